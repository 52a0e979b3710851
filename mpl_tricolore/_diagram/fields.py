"""Named regions of the triangle: their outlines, and labels that fit inside."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.patches import Polygon
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, IdentityTransform

from .._input.types import Properties
from .._math import aitchison
from .._math.types import Floats
from .._mpl.compat import show_wrapped
from .._mpl.text import Ruler, fit_text

_CURVE_POINTS = 64  # along one curved border
# A name is tried in so many sizes, at the best points of a grid over its polygon.
_FONT_STEPS, _SEARCH_GRID, _MAX_POSITIONS = 5, 25, 40
#: What a point's distance from the middle counts against its distance from the outline.
_OFF_CENTER_COST = 0.15


def curved_outline(vertices: Floats) -> Floats:
    """Join shares by lines that are straight in log-ratios.

    A vertex with a zero is infinitely far away, so its borders stay straight.
    """
    steps = np.linspace(0, 1, _CURVE_POINTS, endpoint=False)[:, None]
    borders = []
    for start, stop in zip(vertices, np.roll(vertices, -1, axis=0), strict=True):
        if start.all() and stop.all():
            logs = (1 - steps) * np.log(start) + steps * np.log(stop)
            borders.append(aitchison.from_log(logs))
        else:
            borders.append(start[None])
    return np.vstack(borders)


class FieldPolygon(Polygon):
    """A field's outline. It keeps out of legends while it would be an empty box."""

    def __init__(self, vertices: Floats, name: str) -> None:
        edge = mpl.rcParams["axes.edgecolor"]
        super().__init__(vertices, facecolor="none", edgecolor=edge, label=name)
        self.set(linewidth=0.8, zorder=1.8)
        self._name, self._plain_edge = name, self._edge()

    def get_label(self) -> object:
        label = super().get_label()
        if label != self._name or self.get_facecolor()[3] or self.get_hatch():  # type: ignore[misc]
            return label
        others = [] if self.axes is None else self.axes.patches
        edges = [
            p._edge() for p in others if isinstance(p, FieldPolygon) and p is not self
        ]
        return f"_{label}" if self._edge() in [self._plain_edge, *edges] else label

    def _edge(self) -> object:
        return self.get_edgecolor(), self.get_linewidth(), self.get_linestyle()


class FieldLabel(Text):
    """A name that wraps, turns and shrinks to fit its polygon, or is left out."""

    def __init__(self, polygon: Polygon, text: str, **kwargs: Any) -> None:
        defaults: Properties = {"ha": "center", "va": "center", "fontsize": "small"}
        super().__init__(text=text, transform=IdentityTransform(), **defaults)
        self.update(kwargs)
        self.set_in_layout(False)
        self._polygon = polygon
        self._full_size = float(self.get_fontsize())

    def draw(self, renderer: RendererBase) -> None:
        self._fit()
        super().draw(renderer)

    def _fit(self) -> None:
        """Take the largest size that fits: level, or else along the longest side."""
        assert self.axes is not None
        pixels = self.axes.figure.dpi / 72
        outline = np.asarray(self._polygon.get_verts()) / pixels
        border = Path(np.asarray(self.axes.patch.get_verts()) / pixels)
        spots = _label_positions(outline, border)
        edges = np.diff(outline, axis=0)
        x, y = edges[np.hypot(*edges.T).argmax()]
        slant = (np.degrees(np.arctan2(y, x)) + 90) % 180 - 90
        smallest = fit_text(self._full_size, 0)
        for size in np.linspace(self._full_size, smallest, _FONT_STEPS):
            ruler = Ruler(self.get_fontproperties(), size)
            name = self.get_text()
            widths = [np.inf, 0.7 * ruler.width(name), 0]  # one line, two, one a word
            forms = dict.fromkeys(ruler.wrap(name, width) for width in widths)
            for angle, form in [(a, form) for a in (0, slant) for form in forms]:
                half = np.array([ruler.width(form), ruler.height(form)]) / 2
                box = Path.unit_rectangle().transformed(
                    Affine2D().scale(*2 * half).translate(*-half).rotate_deg(angle)
                )
                for spot in spots:
                    placed = Path(box.vertices + spot)
                    if _contains(Path(outline), placed) and _contains(border, placed):
                        self.set(position=spot * pixels, fontsize=size, rotation=angle)
                        show_wrapped(self, form)
                        return
        show_wrapped(self, "")


def _contains(outer: Path, inner: Path) -> bool:
    inside = outer.contains_points(inner.vertices).all()
    return bool(inside) and not outer.intersects_path(inner, filled=False)


def _label_positions(outline: Floats, border: Path) -> Floats:
    """Return the visible inner points that are farthest from the outline."""
    box = Bbox([outline.min(axis=0), outline.max(axis=0)])
    grid = np.linspace(box.min, box.max, _SEARCH_GRID)
    spots = np.stack(np.meshgrid(*grid.T), axis=-1).reshape(-1, 2)
    spots = spots[Path(outline).contains_points(spots) & border.contains_points(spots)]
    starts, edges = outline[:-1], np.diff(outline, axis=0)
    offsets = spots[:, None] - starts
    along = (offsets * edges).sum(axis=2) / ((edges * edges).sum(axis=1) + 1e-12)
    gaps = np.hypot(*(offsets - along.clip(0, 1)[..., None] * edges).T).min(axis=0)
    # Among equally roomy spots, prefer the middle.
    off_center = np.hypot(*(spots - spots.mean(axis=0)).T) if len(spots) else 0
    costs = _OFF_CENTER_COST * off_center - gaps
    best: Floats = spots[np.argsort(costs)[:_MAX_POSITIONS]]
    return best
