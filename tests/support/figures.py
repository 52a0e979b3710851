"""Reads pixels and geometry from figures."""

import itertools
from unittest import mock

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backend_bases import MouseEvent, NavigationToolbar2
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text

import mpl_tricolore as tc
from tests.support.data import sample

LABELS = ["Primary", "Secondary", "Tertiary"]


def render(figure):
    figure.canvas.draw()
    return np.asarray(figure.canvas.buffer_rgba()) / 255


def pixels_at(figure, points, image=None):
    """Return the RGBA at display coordinates."""
    image = render(figure) if image is None else image
    x, y = np.floor(np.reshape(points, (-1, 2))).astype(int).T
    return image[len(image) - 1 - y, x]


def colors_at(ax, points):
    """Return the RGBA at data coordinates."""
    image = render(ax.figure)
    return pixels_at(
        ax.figure, ax.transData.transform(np.reshape(points, (-1, 2))), image
    )


def drawn_at(ax, shares):
    """Return the display coordinates where ``ax.scatter`` puts shares."""
    points = ax.scatter(*np.reshape(shares, (-1, 3)).T)
    places = points.get_offset_transform().transform(points.get_offsets())
    points.remove()
    return np.asarray(places)


def key_colors(key, shares):
    """Return the key's pixels at compositions, with the lines on top hidden."""
    key.ax.grid(False)
    render(key.ax.figure)
    for line in key.ax.lines:
        line.set_visible(False)
    image = render(key.ax.figure)
    return pixels_at(key.ax.figure, drawn_at(key.ax, shares), image)


def corner_ahead(ax, arrow):
    """Return the part whose corner lies farthest in an arrow's direction."""
    outline = arrow.get_transform().transform(arrow.get_xy())
    direction = outline[3] - outline[[0, 6]].mean(axis=0)
    return int((drawn_at(ax, np.eye(3)) @ direction).argmax())


def mesh_plot(parts=None, norm=None, cmap="tricolore", **figure):
    parts = sample(4, 5) if parts is None else parts
    _, ax = plt.subplots(**{"layout": "constrained", **figure})
    return ax.pcolormesh(tc.compose(parts), norm=norm or tc.TernaryNorm(), cmap=cmap)


def drawn_texts(figure):
    """Draw the figure once, and return each text that showed, with its box."""
    found = {}
    original = Text.draw

    def draw(text, renderer):
        original(text, renderer)
        if (
            isinstance(renderer, RendererAgg)
            and text.get_visible()
            and text.get_text().strip()
        ):
            box = text.get_window_extent(renderer)
            if box.width > 0:
                found[text] = box.frozen()

    with mock.patch.object(Text, "draw", draw):
        figure.canvas.draw()
    return found


def overlap(a, b):
    return min(min(a.x1, b.x1) - max(a.x0, b.x0), min(a.y1, b.y1) - max(a.y0, b.y0))


def assert_tidy(figure, *, ignore=lambda text: False):
    """Check on the first draw that no texts overlap or leave the figure."""
    texts = {t: box for t, box in drawn_texts(figure).items() if not ignore(t)}
    for text, box in texts.items():
        assert (box.min >= -0.5).all(), f"{text} leaves the figure"
        assert (box.max <= figure.bbox.max + 0.5).all(), f"{text} leaves the figure"
    for (a, first), (b, second) in itertools.combinations(texts.items(), 2):
        assert overlap(first, second) <= 0, f"{a} overlaps {b}"
    return texts


def tick_labels(axis):
    axis.figure.canvas.draw()
    return [label.get_text() for label in axis.get_ticklabels()]


def status_bar(ax, point):
    """Return what the toolbar shows with the mouse at data coordinates."""
    ax.figure.canvas.draw()
    event = MouseEvent(
        "motion_notify_event", ax.figure.canvas, *ax.transData.transform(point)
    )
    return NavigationToolbar2._mouse_event_to_message(event)
