"""An EPS file shows what the screen does, although it has no transparency."""

import io
import shutil
import subprocess

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import mpl_tricolore as tc
from tests.support.data import sample
from tests.support.figures import LABELS, render
from tests.support.maps import squares

pytestmark = pytest.mark.skipif(shutil.which("gs") is None, reason="needs Ghostscript")

AMOUNTS = np.linspace(1, 60, 48)[:, None] * sample(48)
X, Y = np.indices((8, 6)).reshape(2, -1)
TABLE = {"x": X, "y": Y, **dict(zip(LABELS, AMOUNTS.T, strict=True))}
COLUMNS = {"x": "x", "y": "y", "parts": LABELS, "key": False}
RASTER = AMOUNTS.reshape(6, 8, 3).copy()
RASTER[1:4, 2:6] = np.nan
PLOTS = {
    "hexbin": lambda: tc.hexbin(TABLE, gridsize=8, fade=True, **COLUMNS),
    "heatmap": lambda: tc.heatmap(TABLE, fade=True, **COLUMNS),
    "scatterplot": lambda: tc.scatterplot(TABLE, s=900, fade=True, **COLUMNS),
    "choropleth": lambda: tc.choropleth(
        squares(8, 6), parts=LABELS, alpha=0.4, key=False
    ),
    "imshow": lambda: tc.imshow(RASTER, key=False),
    "faded imshow": lambda: tc.imshow(
        RASTER, fade=True, missing_hatch=False, key=False
    ),
    "ax.imshow": lambda: plt.imshow(tc.compose(RASTER), "tricolore", tc.TernaryNorm()),
}


def printed(figure):
    figure.savefig(file := io.BytesIO(), format="eps")
    command = f"gs -q -dEPSCrop -r{figure.dpi:.0f} -sDEVICE=png16m -o - -".split()
    png = subprocess.run(
        command, input=file.getvalue(), capture_output=True, check=True
    )
    return plt.imread(io.BytesIO(png.stdout))


def differing_share(figure):
    """Compare away from edges, which Ghostscript does not smooth."""
    screen = render(figure)[..., :3]
    flat = np.ptp(sliding_window_view(screen.sum(axis=2), (5, 5)), axis=(2, 3)) < 0.02
    assert flat.mean() > 0.5
    return (np.abs(printed(figure) - screen).max(axis=2) > 0.02)[2:-2, 2:-2][
        flat
    ].mean()


@pytest.mark.parametrize("name", PLOTS)
@pytest.mark.parametrize("paper", ["white", "navy"])
@pytest.mark.matrix
def test_gaps_and_faint_colors(name, paper):
    figure = plt.figure(figsize=(4, 3), dpi=144, facecolor=paper)
    figure.add_axes((0, 0, 1, 1)).set_axis_off()
    PLOTS[name]()
    assert differing_share(figure) < 0.002


@pytest.mark.parametrize("name", ["imshow", "ax.imshow"])
def test_a_base_map_shows_in_the_gaps(name):
    figure = plt.figure(figsize=(4, 3), dpi=72)
    figure.add_axes((0, 0, 1, 1)).axhspan(0, 5, color="red", zorder=-1)
    PLOTS[name]()
    assert printed(figure)[90, 144].tolist() == [1, 0, 0]


@pytest.mark.slow
def test_many_dots_do_not_hide_the_key():
    figure, ax = plt.subplots(figsize=(4, 3), dpi=144)
    scale = plt.cm.ScalarMappable(tc.TernaryNorm(), "tricolore")
    values = tc.compose(sample(1500, alpha=[60, 60, 60]))
    key = tc.colorkey(scale, cax=ax, values=values, show_data=True)
    key.ax.grid(False)
    image, screen = printed(figure)[::-1], render(figure)[::-1]
    x, y = (key.ax.transProjection + key.ax.transData).transform([[8, 1, 1]])[0]
    np.testing.assert_allclose(
        image[int(y), int(x)], screen[int(y), int(x), :3], atol=0.03
    )
    assert image[150:250, 250:330].min() > 0.1
