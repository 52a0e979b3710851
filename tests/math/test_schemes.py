"""The colors against R, and against a plain float64 implementation."""

import csv
import json
from functools import cache

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_rgba_array

import mpl_tricolore as tc
from mpl_tricolore._math.colorspace import hcl_to_srgb
from tests.support import plain
from tests.support.data import REFERENCE, sample

CASES = json.loads((REFERENCE / "tricolore.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_r_tricolore(case):
    if case["scheme"] == "sextant":
        norm, cmap = tc.SextantNorm(case["center"]), mpl.colormaps["tricolore_sextant"]
        levels = 0
    else:
        norm = tc.TernaryNorm(case["center"], case["spread"], case["breaks"])
        cmap = tc.TernaryColormap(
            *(case[k] for k in ("hue", "chroma", "lightness", "contrast"))
        )
        levels = 2 if case["hue"] == 0.2 else 4  # R rounds pi in its hue angles
    expected = to_rgba_array(case["hex"])
    plain.assert_colors(cmap(norm(tc.compose(case["parts"]))), expected, levels)
    plain.assert_colors(tc.colorize(case["parts"], norm, cmap), expected, levels)
    texts = tc.hex_colors(case["parts"], norm, cmap)
    plain.assert_colors(to_rgba_array(list(texts)), expected, levels + 1e-9)


def test_the_lexis_papers_colors_are_mixed_in_cielab():
    # Pixels of the ternary key in Schöley and Willekens (2017).
    published = {
        (13, 1, 1): (255, 186, 0),
        (7, 7, 1): (111, 166, 106),
        (1, 13, 1): (0, 243, 255),
        (1, 1, 13): (255, 142, 255),
        (1, 4, 10): (172, 154, 255),
    }
    cmap = tc.TernaryColormap(80 / 360, 0.7, 0.9, 0.5, space="lab")
    expected = np.array(list(published.values())) / 255
    plain.assert_colors(tc.colorize(list(published), cmap=cmap), expected, 1)


def test_r_hcl():
    with open(REFERENCE / "hcl.csv") as file:
        rows = list(csv.DictReader(file))
    hcl = np.array([[row[k] for k in "hcl"] for row in rows], dtype=float)
    plain.assert_colors(
        hcl_to_srgb(*hcl.T).T, to_rgba_array([row["hex"] for row in rows])
    )


@cache
def with_traces(n):
    rng = np.random.default_rng(3)
    return np.vstack([sample(n, alpha=(1, 1, 1)), 10 ** rng.uniform(-12, 0, (n, 3))])


@pytest.mark.parametrize("center", [(1, 1, 1), (4, 24, 72), (1e-10, 1e-6, 1)])
@pytest.mark.parametrize("spread", [0.1, 1, 2.5, 300])
@pytest.mark.parametrize(
    "look", [(0.2, 0.7, 0.8, 0.4), (0.55, 1, 0.6, 1), (1, 0.1, 0.07, 0)]
)
def test_colors_match_float64(center, spread, look):
    parts = with_traces(10_000)
    expected = plain.colors(parts, center, spread, None, *look)
    norm, cmap = tc.TernaryNorm(center, spread), tc.TernaryColormap(*look)
    plain.assert_colors(tc.colorize(parts, norm, cmap), expected)
    plain.assert_colors(cmap(norm(tc.compose(parts))), expected)


@pytest.mark.parametrize("breaks", [2, 4, 7, 10, 100])
@pytest.mark.parametrize("cut", ["shares", "centered"])
def test_classes_match_float64(breaks, cut):
    parts, center = with_traces(100_000), np.array([1e-7, 0.3, 0.7])
    norm = tc.TernaryNorm(center, breaks=breaks, cut=cut)
    divisor = center if cut == "centered" else 1
    corners = plain.close(norm.class_corners / divisor)
    found = corners.mean(axis=1)[tc.classify(parts, norm)]
    # Where float64 rounds a share up to 1, the formula would have no class.
    expected = plain.centroids(np.maximum(plain.close(parts / divisor), 1e-14), breaks)
    assert np.abs(found - expected).max() < 1e-9
    plain.assert_colors(
        tc.colorize(parts, norm), plain.colors(expected * divisor, center)
    )


@pytest.mark.parametrize("center", [(1, 1, 1), (4, 24, 72), (1e-9, 1e-5, 1)])
def test_sextants_match_float64(center):
    parts = with_traces(100_000)
    exceeds = np.array(
        [[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 1, 1], [0, 0, 1], [1, 0, 1]]
    )
    found = exceeds[tc.classify(parts, tc.SextantNorm(center))]
    np.testing.assert_array_equal(found, plain.close(parts) > plain.close(center))
