"""Reference values, and the real data that may lie beside the checkout."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

from tests.support import plain

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "tests" / "reference"
LABOR = ["lf_pri", "lf_sec", "lf_ter"]
EDUCATION = ["ed_0to2", "ed_3to4", "ed_5to8"]


def shared(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed; put it in ../shared/data")
    return path


@cache
def france():
    return pytest.importorskip("pandas").read_csv(shared("france_causes_of_death.csv"))


@cache
def europe():
    return pytest.importorskip("geopandas").read_file(
        shared("europe_nuts2_2016.geojson")
    )


@cache
def nace():
    return pytest.importorskip("pandas").read_csv(shared("nace_business.csv"))


def sample(*shape, alpha=(2, 3, 4), seed=0):
    return np.random.default_rng(seed).dirichlet(alpha, shape)


def around(center, deviation, count=400):
    noise = np.random.default_rng(0).normal(0, deviation, (1, count, 3))
    return plain.close(center * np.exp(noise))
