"""Finds the key its room: beside Axes, inside one, or in an Axes of its own."""

from typing import Any

import numpy as np
from matplotlib import colorbar
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.gridspec import GridSpec, GridSpecFromSubplotSpec, SubplotSpec
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

Anchor = tuple[float, float]

LOCATIONS = ("right", "left", "top", "bottom")
LOCS: dict[str, Anchor] = {
    "upper right": (1, 1),
    "upper left": (0, 1),
    "lower left": (0, 0),
    "lower right": (1, 0),
    "right": (1, 0.5),
    "center left": (0, 0.5),
    "center right": (1, 0.5),
    "lower center": (0.5, 0),
    "upper center": (0.5, 1),
    "center": (0.5, 0.5),
}
# A key's width in font sizes: what it needs at least, and what it can use.
_NARROWEST, _WIDEST = 9.5, 16
_SLIVER = 1e-3


class Room:
    """The whole of an Axes that the user has set aside."""

    def __init__(self, host: Axes) -> None:
        self.host = host

    def box(self, renderer: Any) -> Bbox:
        """Return the room in display coordinates."""
        locator = self.host.get_axes_locator()
        if locator is None or hasattr(locator, "room"):
            position = self.host.get_position(original=True)
        else:
            position = locator(self.host, renderer)
        return self._to_display(position)

    def locate(self, ax: Axes, renderer: Any) -> Bbox:
        """Serve as the locator of an Axes that fills the room."""
        return self.box(renderer).transformed(
            self.host.figure.transSubfigure.inverted()
        )

    def anchor(self, size: Any) -> Anchor:
        """Return where in the room a key of *size* pixels sits."""
        return 0.5, 0.5

    def subplotspec(self) -> SubplotSpec | None:
        """Return the grid cell with which tight layout should count the key."""
        return self.host.get_subplotspec()

    def release(self) -> None:
        """Give the room back."""
        self.host.remove()

    def _to_display(self, position: Bbox) -> Bbox:
        return position.transformed(self.host.figure.transSubfigure)


class Inside(Room):
    """A part of the plot's own Axes, as for a legend."""

    def __init__(
        self, host: Axes, loc: Anchor | None, shrink: float, pad: float, em: float
    ) -> None:
        super().__init__(host)
        self._loc, self._shrink, self._pad, self._em = loc, shrink, pad, em

    def _area(self) -> Bbox:
        area = self._to_display(self.host.get_position())
        return area.padded(-self._pad * min(area.size))

    def box(self, renderer: Any) -> Bbox:
        area = self._area()
        em = self._em * self.host.figure.dpi / 72
        width = np.clip(0.36 * area.width, _NARROWEST * em, _WIDEST * em) * self._shrink
        size = np.minimum([width, 1.25 * width], area.size)
        return Bbox.from_bounds(0, 0, *size).anchored(self.anchor(size), area)

    def anchor(self, size: Any) -> Anchor:
        return self._loc or self._emptiest(size)

    def _emptiest(self, size: Any) -> Anchor:
        """Choose the corner that covers the fewest vertices, once."""
        points = [
            line.get_transform().transform(line.get_xydata())
            for line in self.host.lines
        ]
        for item in self.host.collections:
            if len(np.asarray(item.get_offsets())) > 1:
                points.append(item.get_offset_transform().transform(item.get_offsets()))
            elif not hasattr(item, "get_coordinates"):  # a mesh fills all corners
                transform = item.get_transform()
                points += [transform.transform(p.vertices) for p in item.get_paths()]
        vertices = np.vstack([np.empty((0, 2)), *points])
        box, area = Bbox.from_bounds(0, 0, *size), self._area()
        corners = list(LOCS.values())[:4]
        self._loc = min(
            corners, key=lambda c: box.anchored(c, area).count_contains(vertices)
        )
        return self._loc

    def release(self) -> None:
        pass


class Beside(Room):
    """A strip taken from one or more Axes, as for a colorbar."""

    def __init__(
        self,
        parents: list[Axes],
        location: str,
        fraction: float | None,
        shrink: float,
        pad: float | None,
        em: float,
    ) -> None:
        self._parents, self._location, self._shrink = parents, location, shrink
        self._across = int(location in ("top", "bottom"))  # the axis of its thickness
        figure = parents[0].figure
        root = parents[0].get_figure(root=True)
        assert root is not None
        specs = [ax.get_subplotspec() for ax in parents]
        grids = {spec and spec.get_gridspec() for spec in specs}
        on_one_grid = len(grids) == 1 and None not in grids
        self._managed = on_one_grid and isinstance(
            root.get_layout_engine(), ConstrainedLayoutEngine
        )
        self._saved = {ax: _state(ax) for ax in figure.axes if ax.figure is figure}

        span = Bbox.union([ax.get_position(original=True) for ax in parents])
        points = span.size * figure.bbox.size * 72 / figure.dpi
        if fraction is None:
            fraction = self._default_fraction(points, em)
        self._thickness = fraction * points[self._across]
        if pad is None:
            pad = 0.02 if self._managed else 0.03
        common: dict[str, Any] = {"location": location, "pad": pad}
        if self._managed:
            # The engine sizes a colorbar from its parents, which it shrinks in turn,
            # and does not converge for one this wide. So the host is a sliver, and
            # a spacer claims a fixed width.
            host, _ = colorbar.make_axes(parents, fraction=_SLIVER, **common)
            host.add_artist(_Spacer(self))
        elif on_one_grid and len(parents) == 1:
            host, _ = colorbar.make_axes_gridspec(
                parents[0], fraction=fraction, **common
            )
        elif on_one_grid:
            host = self._widen_grid(fraction)
        else:
            host, _ = colorbar.make_axes(parents, fraction=fraction, **common)
        super().__init__(host)
        host.set_label("<colorkey>")
        host.set_axis_off()
        host.set_navigate(False)
        if not self._managed:
            host.set_box_aspect(None)
        self._saved = {ax: old for ax, old in self._saved.items() if old != _state(ax)}

    def _default_fraction(self, points: Any, em: float) -> float:
        length, other = points[self._across], points[1 - self._across]
        if self._across:
            wanted = np.clip(0.42 * length, 0.9 * _NARROWEST * em, 0.85 * _WIDEST * em)
        else:
            wanted = np.clip(0.42 * length, _NARROWEST * em, _WIDEST * em)
            wanted = min(wanted, max(1.2 * other, _NARROWEST * em))
        return float(min(wanted * self._shrink / length, 0.5))

    def strip(self) -> Bbox:
        """Return the whole strip in display coordinates."""
        box = self._to_display(self.host.get_position(original=True))
        if not self._managed:
            return box
        size = box.size.copy()
        size[self._across] = self._thickness * self.host.figure.dpi / 72
        return Bbox([box.min, box.min + size])

    def box(self, renderer: Any) -> Bbox:
        strip = self.strip()
        corners = strip.get_points().copy()
        far = int(self._location in ("right", "top"))
        if not self._managed and self._is_decorated():
            # Nothing else keeps the strip clear of the parents' tick labels.
            boxes = [ax.get_tightbbox(renderer) for ax in self._parents]
            edge = Bbox.union([b for b in boxes if b]).get_points()[far, self._across]
            low, high = corners[:, self._across]
            most = 0.5 * (high - low)
            limits = (low, low + most) if far else (high - most, high)
            corners[1 - far, self._across] = np.clip(edge, *limits)
        factors = (self._shrink, 1.0) if self._across else (1.0, self._shrink)
        return Bbox(corners).expanded(*factors)

    def _is_decorated(self) -> bool:
        return self._location != "right" or any(
            ax.name != "rectilinear" or ax.yaxis.get_ticks_position() != "left"
            for ax in self._parents
            if ax.axison
        )

    def _widen_grid(self, fraction: float) -> Axes:
        """Move all Axes of the parents' grid to one with another row or column.

        matplotlib's own way for several parents is undone by tight layout.
        """
        index = 1 - self._across  # rows are 0, columns 1
        old: Any = self._parents[0].get_gridspec()
        spans = np.array([_spans(ax) for ax in self._parents])
        cell = np.column_stack([spans[:, :, 0].min(axis=0), spans[:, :, 1].max(axis=0)])
        at = cell[index, int(self._location in ("right", "bottom"))]
        ratios = [list(old.get_height_ratios()), list(old.get_width_ratios())]
        taken = sum(ratios[index][slice(*cell[index])])
        ratios[index].insert(at, taken * fraction / (1 - fraction))
        shape = len(ratios[0]), len(ratios[1])
        sizes = {"height_ratios": ratios[0], "width_ratios": ratios[1]}
        figure = self._parents[0].figure
        if isinstance(old, GridSpecFromSubplotSpec):
            old = vars(old)
            spacing = {"wspace": old["_wspace"], "hspace": old["_hspace"]}
            new = old["_subplot_spec"].subgridspec(*shape, **sizes, **spacing)
        else:
            own = {
                name: getattr(old, name)
                for name in old.locally_modified_subplot_params()
            }
            new = GridSpec(*shape, figure=figure, **sizes, **own)  # type: ignore[arg-type]
        grid = self._parents[0].get_gridspec()
        for ax in [ax for ax in self._saved if ax.get_gridspec() is grid]:
            moved = _spans(ax)
            moved[index] += [moved[index, 0] >= at, moved[index, 1] > at]
            ax.set_subplotspec(new[slice(*moved[0]), slice(*moved[1])])
        cell[index] = at, at + 1
        return figure.add_subplot(new[slice(*cell[0]), slice(*cell[1])])

    def release(self) -> None:
        for parent in self._parents:
            colorbars = vars(parent)["_colorbars"]
            if self.host in colorbars:
                colorbars.remove(self.host)
        super().release()
        for ax, (spec, bounds, anchor) in self._saved.items():
            if spec is not None:
                ax.set_subplotspec(spec)
            else:
                in_layout = ax.get_in_layout()
                ax.set_position(bounds)
                ax.set_in_layout(in_layout)
            ax.set_anchor(anchor)


class _Spacer(Artist):
    """Tells constrained layout how much room the key takes."""

    def __init__(self, room: Beside) -> None:
        super().__init__()
        self._room = room
        self.set_clip_on(False)

    def get_tightbbox(self, renderer: Any = None) -> Bbox:
        return self._room.strip()


def _state(ax: Axes) -> tuple[Any, Any, Any]:
    return ax.get_subplotspec(), ax.get_position(original=True).bounds, ax.get_anchor()


def _spans(ax: Axes) -> Any:
    """Return the first and the one-past-last row and column of an Axes."""
    spec: Any = ax.get_subplotspec()
    return np.array([[span.start, span.stop] for span in (spec.rowspan, spec.colspan)])
