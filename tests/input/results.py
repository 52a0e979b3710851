"""Turns whatever an entry point returns into numbers that can be compared."""

import folium
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, QuadMesh
from matplotlib.colors import to_rgba_array
from matplotlib.figure import FigureBase
from matplotlib.text import Text


def figure_of(result):
    """Return the figure of a plot, or ``None`` for any other result."""
    if isinstance(result, np.ndarray) and result.dtype == object:
        result = result.flat[0]
    return result.figure if isinstance(result, Axes | FigureBase) else None


def read(result):
    """Return a list of colors or values, and a list of coordinates."""
    figure = figure_of(result)
    if figure is not None:
        found = [item for ax in figure.axes for item in _artists(ax)]
        return [colors for colors, _ in found], [places for _, places in found]
    if isinstance(result, folium.Map):
        result = web_colors(result)
    values = np.asarray(result)
    if values.dtype.kind in "OU":
        values = to_rgba_array(values.tolist())
    return [values.astype(float)], []


def assert_same(actual, expected, *, order_only=False):
    """Compare two `read` results. With *order_only*, only the ranks of places count."""
    for ours, theirs in zip(actual[0], expected[0], strict=True):
        np.testing.assert_allclose(
            ours, theirs, atol=1 / 255 if ours.shape[-1] == 4 else 1e-4
        )
    for ours, theirs in zip(actual[1], expected[1], strict=True):
        if order_only:
            ours, theirs = _ranks(ours), _ranks(theirs)
        np.testing.assert_allclose(ours, theirs, rtol=1e-5, atol=1e-6)


def shown_texts(figure):
    """List what each text would show, and whether it would be set as math."""
    for ax in figure.axes:
        ax.get_xticklabels(), ax.get_yticklabels()
    texts = [text for text in figure.findobj(Text) if text.get_visible()]
    return [
        text._preprocess_math(line)
        for text in texts
        for line in text.get_text().split("\n")
    ]


def web_colors(page):
    (layer,) = [x for x in page._children.values() if isinstance(x, folium.GeoJson)]
    return [feature["properties"]["color"] for feature in layer.data["features"]]


def _artists(ax):
    for image in ax.images:
        yield image.to_rgba(image.get_array()), np.reshape(image.get_extent(), (2, 2)).T
    for patch in ax.patches:
        corners = patch.get_patch_transform().transform(patch.get_path().vertices)
        yield np.array([patch.get_facecolor()]), corners
    for artist in ax.collections:
        if isinstance(artist, LineCollection):
            continue
        artist.update_scalarmappable()
        yield (
            np.empty((0, 4)),
            np.full((1, 2), np.max(artist.get_linewidth(), initial=0)),
        )
        colors, offsets = (
            artist.get_facecolor(),
            np.ma.filled(artist.get_offsets(), np.nan),
        )
        if isinstance(artist, QuadMesh):
            yield colors, artist.get_coordinates().reshape(-1, 2)
        elif len(offsets) > 1 and isinstance(artist, PathCollection):
            order = np.lexsort(offsets.T)
            order = order[np.isfinite(offsets[order]).all(axis=1)]
            yield np.broadcast_to(colors, (len(offsets), 4))[order], offsets[order]
        else:
            vertices = [path.vertices for path in artist.get_paths()]
            moved = [offsets] if offsets.any() else []
            yield colors, np.concatenate([np.empty((0, 2)), *moved, *vertices])


def _ranks(places):
    columns = np.asarray(places).T
    return np.array([np.unique(c.round(6), return_inverse=True)[1] for c in columns])
