import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import mpl_tricolore as tc
from mpl_tricolore import dissimilarity
from tests.dissimilarity.formulas import REACH, color, position
from tests.support import plain

RATIOS = np.random.default_rng(0).random((500, 3))


def test_the_distance_is_the_standard_deviation():
    z = np.linspace(1, 50, 500)
    found = dissimilarity.measure(RATIOS * z[:, None], z)
    assert_allclose([found.x, found.y], position(*RATIOS.T), atol=1e-12)
    assert_allclose(found.distance / REACH * 2**0.5 / 3, RATIOS.std(axis=1))
    assert_allclose(found.std, RATIOS.std(axis=1))
    assert_allclose((found.angle + 60) // 120 % 3, RATIOS.argmax(axis=1))
    assert_allclose(found.dominant, RATIOS.argmax(axis=1))


def test_the_texts_example_is_green_toward_blue():
    red, green, blue, _ = dissimilarity.colorize([3, 6, 10], 10)
    assert green > blue > red
    assert 180 < dissimilarity.measure([3, 6, 10], 10).angle < 240


@pytest.mark.parametrize("power", [1, 2])
def test_colors_are_hsv(power):
    found = dissimilarity.colorize(RATIOS, wide_white=power == 2)
    plain.assert_colors(found, [color(row, power) for row in RATIOS], 1e-6)


def test_the_wheel_colormap_has_the_same_colors():
    shares = plain.close(RATIOS)
    plain.assert_colors(
        tc.colorize(RATIOS, cmap="tricolore_wheel"),
        [color(row) for row in shares],
        0.01,
    )
    plain.assert_colors(
        tc.colorize(np.eye(3), cmap="tricolore_wheel"),
        [(1, 0, 0), (0, 0, 1), (0, 1, 0)],
        0.01,
    )


def test_zeros_are_white_missing_is_clear_and_labels_match():
    table = pd.DataFrame([[0, 0, 0], [1, np.nan, 1], [4, 0, 0]], index=list("xyz"))
    z = pd.Series({"z": 4, "y": 1, "x": 1})
    assert dissimilarity.colorize(table, z).tolist() == [[1] * 4, [0] * 4, [1, 0, 0, 1]]
    assert dissimilarity.measure(table, z).dominant.to_dict() == {
        "x": -1,
        "y": -1,
        "z": 0,
    }


@pytest.mark.parametrize(
    ("values", "z", "message"),
    [
        (
            [[1, 1, 1], [1, 12, 1]],
            10,
            r"part 2 of 3\) is 12 at position 1, above its bound z=10",
        ),
        ([-1, 0, 0], 1, "negative"),
        ([0, 0, 0], 0, "z is 0"),
        ([[0, 0, 0]], [1, 2], r"z has shape \(2,\)"),
    ],
)
def test_errors(values, z, message):
    with pytest.raises(ValueError, match=message):
        dissimilarity.measure(values, z)


def test_many_rows_are_read_in_runs_and_need_little_memory():
    values = np.tile(RATIOS, (200, 3, 1))
    z = np.linspace(1, 2, 300_000).reshape(200, 1500)
    tracemalloc.start()
    rgba = dissimilarity.colorize(values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < rgba.nbytes + 8e6
    plain.assert_colors(rgba[-1, -9:], [color(row) for row in RATIOS[-9:]], 1e-6)
    assert_allclose(dissimilarity.measure(values, z).std, values.std(axis=-1) / z)
    values[150, 7, 2] = 3
    with pytest.raises(ValueError, match=r"is 3 at position \(150, 7\)"):
        dissimilarity.colorize(values)


def test_fill_values_text_and_noise():
    bands = np.array([[[255, 0], [9, 0]]] * 3, np.uint8)
    raster = xr.DataArray(bands, dims=["band", "y", "x"], attrs={"_FillValue": 255})
    alpha = dissimilarity.colorize(raster, 255, axis="band")[..., 3]
    assert alpha.values.tolist() == [[0, 1], [1, 1]]
    table = {"a": ["0,5", ":"], "b": [1 - 0.9 - 0.1, 0], "c": [1, 1]}
    assert_allclose(dissimilarity.measure(table).x, [0.5, np.nan])


def test_scores_are_no_parts_of_a_total():
    table = pd.DataFrame(RATIOS[:, :2] / 2, columns=["Math", "Verbal"])
    table["Overall"] = table.sum(axis=1)
    assert (dissimilarity.measure(table).dominant == 2).all()
