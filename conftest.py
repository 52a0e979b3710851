"""Setup that the tests and the doctests share."""

import gc

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import settings

import mpl_tricolore as tc

mpl.use("agg")
settings.register_profile(
    "quick", max_examples=60, derandomize=True, deadline=None, database=None
)
settings.load_profile("quick")


def pytest_collection_finish():
    """Keep the garbage collector from walking the libraries, a sixth of the time."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _fresh_matplotlib(doctest_namespace):
    doctest_namespace.update(np=np, plt=plt, tc=tc, simplex=tc.simplex)
    with mpl.rc_context():
        yield
    plt.close("all")
