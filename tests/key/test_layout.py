"""Every form and label style, for balanced and extreme centers, in three sizes.

Run ``python -m tests.key.test_layout sheet.png`` to see the cases as a contact sheet.
"""

import itertools
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import mpl_tricolore as tc
from tests.support import plain
from tests.support.data import sample
from tests.support.figures import (
    assert_fits,
    bare_plot,
    drawn_at,
    hide_lines,
    last_pixels,
    render,
)

pytestmark = pytest.mark.matrix

CENTERS = [
    (33.6, 42.8, 23.6),
    (48.4, 50.0, 1.6),
    (4.6, 8.3, 87.2),
    (4, 24, 72),
    (98.3, 0.6, 1.1),
]
FORMS = ["centered", "plain", "crosshair", "relative"]
SIZES = [(3.5, 3), (6.4, 4.8), (8, 3)]
LABELS = [
    "Agriculture, forestry, fishing",
    "Manufacturing and construction",
    "Market and non-market services",
]
CASES = list(itertools.product(SIZES, CENTERS, FORMS, ["percent", "points"]))


def build(size, center, form, units):
    # Well inside the triangle as it is drawn, so that each has a pixel of its own.
    parts = 0.15 + 0.55 * sample(2, 3)
    parts = parts * center if form in ("centered", "relative") else parts
    mesh = bare_plot(parts, tc.TernaryNorm(center), figsize=size, dpi=200)
    mesh.figure.subplots_adjust(0.08, 0.02, 0.99, 0.98)
    return parts, tc.colorkey(mesh, labels=LABELS, form=form, units=units)


@pytest.mark.parametrize(("size", "center", "form", "units"), CASES)
def test_key(size, center, form, units):
    parts, key = build(size, center, form, units)
    plot = key.mappable.axes
    hide_lines(key)
    texts = assert_fits(key, [plot])
    assert set(LABELS) <= {text.get_text() for text in texts}
    for axis in key.ax.taxis, key.ax.laxis, key.ax.raxis:
        assert any(label in texts for label in axis.get_ticklabels())
    corners = drawn_at(key.ax, np.eye(3))
    sides = np.hypot(*(corners - np.roll(corners, 1, axis=0)).T)
    assert np.ptp(sides) < 0.01
    assert sides[0] > 0.6 * plot.figure.dpi

    cells = plot.transData.transform([(x + 0.5, y + 0.5) for y, x in np.ndindex(2, 3)])
    in_plot = last_pixels(plot.figure, cells)
    plain.assert_colors(in_plot, plain.colors(parts, center).reshape(-1, 3))
    # A pixel has the color of its own middle, which is up to half a pixel away.
    in_key = last_pixels(plot.figure, places := drawn_at(key.ax, parts))
    middles = np.floor(places) + 0.5
    under = (key.ax.transProjection + key.ax.transData).inverted().transform(middles)
    plain.assert_colors(in_key, plain.colors(under, center))
    if form in ("centered", "relative"):  # where half a pixel makes little difference
        plain.assert_colors(in_key, in_plot, 4)


if __name__ == "__main__":
    rows = []
    for size in SIZES:
        for center in CENTERS:
            cases = [case for case in CASES if case[:2] == (size, center)]
            tiles = [render(build(*case)[1].ax.figure)[:, -460:] for case in cases]
            rows.append(np.hstack(tiles))
            plt.close("all")
    plt.imsave(sys.argv[1], np.vstack(rows))
