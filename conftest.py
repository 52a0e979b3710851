"""Setup that the tests and the doctests share."""

import gc
import math
import os
import zlib
from collections import defaultdict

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


def pytest_addoption(parser):
    """Offer the run that CI makes."""
    parser.addoption(
        "--all-cases",
        action="store_true",
        help="run slow tests and whole matrices",
    )


def pytest_configure():
    """Keep the threads of one worker's linear algebra off the other workers' cores."""
    os.environ.setdefault("OMP_NUM_THREADS", "1")


def pytest_collection_modifyitems(config, items):
    """Leave out what is slow, and most of each matrix, unless asked for by name."""
    by_name = config.option.keyword or any("::" in arg for arg in config.args)
    if by_name or config.getoption("all_cases"):
        return
    skipped, matrices = set(), defaultdict(list)
    for item in items:
        if item.get_closest_marker("slow"):
            skipped.add(item)
        elif item.get_closest_marker("matrix"):
            matrices[item.nodeid.partition("[")[0]].append(item)
    for cases in matrices.values():
        # Shuffled, since a fixed step could skip all but one value of a parameter.
        cases.sort(key=lambda item: zlib.crc32(item.name.encode()))
        skipped.update(cases[math.ceil(len(cases) / 8) :])
    config.hook.pytest_deselected(items=list(skipped))
    items[:] = [item for item in items if item not in skipped]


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
