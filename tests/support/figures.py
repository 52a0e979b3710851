"""Reads pixels and geometry from figures."""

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
    if image is None:
        figure.canvas.draw()
        return last_pixels(figure, points)
    x, y = np.floor(np.reshape(points, (-1, 2))).astype(int).T
    return image[len(image) - 1 - y, x]


def last_pixels(figure, points):
    """Return the RGBA at display coordinates, as the last draw left it."""
    return pixels_at(figure, points, np.asarray(figure.canvas.buffer_rgba())) / 255


def colors_at(ax, points):
    """Return the RGBA at data coordinates."""
    ax.figure.canvas.draw()
    return last_pixels(ax.figure, ax.transData.transform(np.reshape(points, (-1, 2))))


def covered(pixels, color):
    """Add up how much of each pixel in a run is *color*, on the first one's."""
    ink = np.asarray(color)[:3] - pixels[0, :3]
    return float(((pixels[:, :3] - pixels[0, :3]) @ ink).sum() / (ink @ ink))


def drawn_at(ax, shares):
    """Return the display coordinates where ``ax.scatter`` puts shares."""
    points = ax.scatter(*np.reshape(shares, (-1, 3)).T)
    places = points.get_offset_transform().transform(points.get_offsets())
    points.remove()
    return np.asarray(places)


def scales(ax):
    return ax.taxis, ax.laxis, ax.raxis


def settle(key):
    """Lay a key out without a draw, which is enough under no layout engine."""
    renderer = key.ax.figure.canvas.get_renderer()
    key.ax.apply_aspect(key.ax.get_axes_locator()(key.ax, renderer))
    return key


def hide_lines(key):
    settle(key).ax.grid(False)
    for line in key.ax.lines:
        line.set_visible(False)


def key_colors(key, shares):
    """Return the key's pixels at compositions, with the lines on top hidden."""
    hide_lines(key)
    key.ax.figure.canvas.draw()
    return last_pixels(key.ax.figure, drawn_at(key.ax, shares))


def corner_ahead(ax, arrow):
    """Return the part whose corner lies farthest in an arrow's direction."""
    outline = arrow.get_transform().transform(arrow.get_xy())
    direction = outline[3] - outline[[0, 6]].mean(axis=0)
    return int((drawn_at(ax, np.eye(3)) @ direction).argmax())


def mesh_plot(parts=None, norm=None, cmap="tricolore", **figure):
    parts = sample(4, 5) if parts is None else parts
    _, ax = plt.subplots(**{"layout": "constrained", **figure})
    return ax.pcolormesh(tc.compose(parts), norm=norm or tc.TernaryNorm(), cmap=cmap)


def bare_plot(parts=None, norm=None, cmap="tricolore", **figure):
    """Return a mesh in Axes without ticks or a layout engine, which draw quickly."""
    mesh = mesh_plot(parts, norm, cmap, **{"layout": None, **figure})
    mesh.axes.set(xticks=[], yticks=[])
    return mesh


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
    boxes = np.reshape([box.extents for box in texts.values()], (-1, 1, 4))
    others = boxes.swapaxes(0, 1)
    shared = np.minimum(boxes, others)[..., 2:] - np.maximum(boxes, others)[..., :2]
    pairs = np.argwhere(np.triu(shared.min(axis=-1) > 0, 1))
    assert not len(pairs), "{} overlaps {}".format(*(list(texts)[i] for i in pairs[0]))
    return texts


def assert_fits(key, plots, *, clear=True):
    """Check that a key's texts are tidy, off the plots and, if *clear*, its colors."""
    figure = key.ax.figure.get_figure(root=True)
    texts = assert_tidy(figure)
    own = key.ax.findobj(plt.Text)
    boxes = [key.ax.bbox, *(box for text, box in texts.items() if text in own)]
    assert all(overlap(box, plot.bbox) <= 0 for box in boxes for plot in plots)
    assert figure.bbox.count_contains(key.ax.bbox.get_points()) == 2
    triangle = key.ax.patch.get_path().transformed(key.ax.patch.get_transform())
    level = [
        box for text, box in texts.items() if text in own and not text.get_rotation()
    ]
    assert not (clear and any(triangle.intersects_bbox(b.padded(-1)) for b in level))
    assert min(text.get_fontsize() for text in texts) >= 5
    return texts


def tick_labels(axis):
    if axis.figure.stale:
        axis.figure.draw_without_rendering()
    return [label.get_text() for label in axis.get_ticklabels()]


def status_bar(ax, point):
    """Return what the toolbar shows with the mouse at data coordinates."""
    ax.figure.canvas.draw()
    event = MouseEvent(
        "motion_notify_event", ax.figure.canvas, *ax.transData.transform(point)
    )
    return NavigationToolbar2._mouse_event_to_message(event)
