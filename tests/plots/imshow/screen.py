"""Axes whose pixels are known exactly, and colors worked out without imshow."""

import matplotlib.pyplot as plt
import numpy as np

import mpl_tricolore as tc


def screen(width, height, **subplot_kw):
    """Return an Axes that fills a figure of so many pixels, on no background."""
    figure = plt.figure(figsize=(width / 8, height / 8), dpi=8, facecolor="none")
    ax = figure.add_axes((0, 0, 1, 1), **subplot_kw)
    ax.set_axis_off()
    return ax


def show(parts, width, height, **kwargs):
    options = {"key": False, "aspect": "auto", **kwargs}
    return tc.imshow(parts, ax=screen(width, height), **options)


def pixels(ax):
    ax.figure.canvas.draw()
    return np.array(ax.figure.canvas.buffer_rgba())


def assert_shows(found, sums, norm=None):
    """Compare RGBA bytes with the colors of *sums*; missing ones are transparent."""
    expected = 255 * tc.colorize(sums, norm)
    np.testing.assert_allclose(found[..., 3], expected[..., 3], atol=0.51)
    shown = expected[..., 3] > 0
    np.testing.assert_allclose(found[shown], expected[shown], atol=1.6)


def block_sums(parts, rows, columns):
    """Sum the cells within each of *rows* by *columns* equal pixels, by area."""
    sums = np.nan_to_num(np.asarray(parts, dtype=float))
    for axis, count in enumerate((rows, columns)):
        size = sums.shape[axis]
        edges = np.arange(count + 1) * size / count
        cells = np.arange(size)
        overlap = np.minimum(edges[1:, None], cells + 1)
        overlap = (overlap - np.maximum(edges[:-1, None], cells)).clip(0)
        sums = np.moveaxis(np.tensordot(overlap, sums, (1, axis)), 0, axis)
    return sums


def counts(rows, columns, seed=0):
    """Return a raster whose cells differ much in both their shares and totals."""
    rng = np.random.default_rng(seed)
    return rng.gamma(0.3, 1, (rows, columns, 3)) * rng.gamma(1, 9, (rows, columns, 1))
