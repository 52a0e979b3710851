"""Makes room for a key: in the user's Axes, inside the plot, or beside it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import colorbar
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure, SubFigure
from matplotlib.gridspec import (
    GridSpec,
    GridSpecBase,
    GridSpecFromSubplotSpec,
    SubplotSpec,
)
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

from .._diagram.axes import BareAxes, TricoloreAxes
from .._input.checks import check_choice, check_number
from .._input.types import Keywords, Properties
from .._math.types import Floats, Ints
from .._mpl.text import font_size
from .options import Options

Anchor = tuple[float, float]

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
NARROWEST, WIDEST = 9.5, 18

LOCATIONS = ("right", "left", "top", "bottom")
_ANCHORS: dict[str, Any] = dict(zip(LOCATIONS, "EWNS", strict=True))
_PLACEHOLDER_FRACTION = 1e-3


class KeySpace:
    """The whole of an Axes that the user has set aside."""

    def __init__(self, host: Axes) -> None:
        self.host = host
        self.keeps_host = False  #: whether `release` leaves the Axes to its owner

    def box(self, renderer: RendererBase) -> Bbox:
        """Return the room in display coordinates."""
        locator = self.host.get_axes_locator()
        if locator is None or hasattr(locator, "room"):
            position = self.host.get_position(original=True)
        else:
            position = locator(self.host, renderer)
        return self._to_display(position)

    def locate(self, ax: Axes, renderer: RendererBase) -> Bbox:
        """Serve as the locator of an Axes that fills the room."""
        return self.box(renderer).transformed(
            self.host.figure.transSubfigure.inverted()
        )

    def anchor(self, size: Floats) -> Anchor:
        """Return where in the room a key of *size* pixels sits."""
        return 0.5, 0.5

    def subplotspec(self) -> SubplotSpec | None:
        """Return the grid cell with which tight layout should count the key."""
        return self.host.get_subplotspec()

    def vacate(self, triangle: Axes) -> None:
        """Remove the key's Axes and give the room back, unless they are gone."""
        if triangle is not self.host and _is_in_figure(triangle):
            triangle.remove()
        if _is_in_figure(self.host):
            self.release()

    def release(self) -> None:
        """Give the room back."""
        if not self.keeps_host:
            self.host.remove()

    def _to_display(self, position: Bbox) -> Bbox:
        return position.transformed(self.host.figure.transSubfigure)


class InsetSpace(KeySpace):
    """A part of the plot's own Axes, as for a legend."""

    def __init__(
        self,
        host: Axes,
        loc: Anchor | None,
        shrink: float,
        pad: float,
        em: float,
        rows: int,
    ) -> None:
        super().__init__(host)
        self._loc, self._shrink, self._pad, self._em = loc, shrink, pad, em
        self._rows = rows  # of text, beyond the three labels

    def _area(self) -> Bbox:
        area = self._to_display(self.host.get_position())
        return area.padded(-self._pad * min(area.size))

    def box(self, renderer: RendererBase) -> Bbox:
        area = self._area()
        em = self._em * self.host.figure.dpi / 72
        width = np.clip(0.36 * area.width, NARROWEST * em, WIDEST * em) * self._shrink
        size = np.minimum([width, 1.1 * width + 1.1 * self._rows * em], area.size)
        return Bbox.from_bounds(0, 0, *size).anchored(self.anchor(size), area)

    def anchor(self, size: Floats) -> Anchor:
        return self._loc or self._emptiest(size)

    def _emptiest(self, size: Floats) -> Anchor:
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


def _is_in_figure(ax: Axes) -> bool:
    """Test that an Axes has not been removed, on its own or with all others."""
    figure = ax.get_figure(root=True)
    if figure is None:
        return False
    return ax in figure.axes or any(
        ax in _descendant_axes(other) for other in figure.axes
    )


def _descendant_axes(ax: Axes) -> list[Axes]:
    children: list[Axes] = list(ax.child_axes)  # type: ignore[arg-type]
    return [
        *children,
        *(inner for child in children for inner in _descendant_axes(child)),
    ]


class SideSpace(KeySpace):
    """A strip beside the *parents*, as for a colorbar.

    Its thickness is *fraction* of theirs, or *points*, or else what suits a
    key whose font has the size *em*, and which has *rows* of extra text.
    """

    def __init__(
        self,
        parents: list[Axes],
        location: str,
        *,
        em: float = 10,
        fraction: float | None = None,
        points: float | None = None,
        shrink: float = 1,
        pad: float | None = None,
        rows: int = 0,
    ) -> None:
        self._parents, self._location = parents, location
        self._em, self._fraction, self._points = em, fraction, points
        self._shrink, self._rows = shrink, rows
        self._across = int(location in ("top", "bottom"))  # the axis of its thickness
        self._far = int(location in ("right", "top"))
        self._saved = [
            (ax.get_position(original=True).frozen(), ax.get_anchor()) for ax in parents
        ]
        self._span = Bbox.union([box for box, _ in self._saved]).size
        root: Any = parents[0].get_figure(root=True)
        shared = {ax.get_gridspec() for ax in parents}
        self._on_grid = len(shared) == 1 and None not in shared
        #: Whether constrained layout keeps the strip free.
        self.managed = self._on_grid and isinstance(
            root.get_layout_engine(), ConstrainedLayoutEngine
        )
        current = root.gca()
        super().__init__(self._make_host(0.025 if pad is None else pad))
        root.sca(current)
        self.host.set_label("<key>")
        self.host.set_axis_off()
        self.host.set_navigate(False)
        for axis in self.host.xaxis, self.host.yaxis:
            axis.set_major_locator(NullLocator())

    def _make_host(self, pad: float) -> Axes:
        parents = self._parents
        common: Properties = {"location": self._location, "pad": pad}
        host: Axes
        if self.managed:
            # The engine sizes a colorbar from its parents, which it shrinks in turn,
            # and does not converge for one this wide. So the host is a sliver, and
            # a spacer claims the thickness.
            host, _ = colorbar.make_axes(
                parents, fraction=_PLACEHOLDER_FRACTION, **common
            )
            host.add_artist(_Spacer(self))
            for parent in parents:
                # The engine mistakes the slack around a fixed aspect for room that
                # labels can use. Starting without any, its two passes are enough.
                _set_position(parent, parent.get_position())
            return host
        fraction = self._thickness() / self._parents_size()[self._across]
        axis, after = 1 - self._across, self._location in ("right", "bottom")
        if not self._on_grid:
            host, _ = colorbar.make_axes(parents, fraction=fraction, **common)
            host.set_box_aspect(None)
            return host
        if len(parents) > 1:
            return _insert_row_or_column(parents, axis, after, fraction)
        parents[0].set_anchor(_ANCHORS[self._location])
        return _split_cell(parents[0], axis, after, fraction, pad)

    def _parents_size(self) -> Floats:
        """Return in points what the parents had at first, at today's figure size."""
        figure = self._parents[0].figure
        size: Floats = np.multiply(self._span, figure.bbox.size) * 72 / figure.dpi
        return size

    def _thickness(self) -> float:
        size = self._parents_size()
        length, other = size[self._across], size[1 - self._across]
        if self._fraction is not None:
            return float(self._fraction * length)
        if self._points is not None:
            return float(min(self._points, 0.65 * length))
        least, most = np.array([NARROWEST, WIDEST]) * self._em
        if self._across:
            wanted = np.clip(0.42 * length, 0.9 * least, 0.85 * most)
            wanted += 1.2 * self._rows * self._em
        else:
            wanted = np.clip(min(0.46 * length, 1.2 * other), least, most)
        return float(min(wanted * self._shrink, (0.5 + 0.08 * self._across) * length))

    def strip(self) -> Bbox:
        """Return the whole strip in display coordinates."""
        box = self._to_display(self.host.get_position(original=True))
        if not self.managed:
            return box
        size = np.array(box.size)
        size[self._across] = self._thickness() * self.host.figure.dpi / 72
        return Bbox([box.min, box.min + size])

    def box(self, renderer: RendererBase) -> Bbox:
        corners = self.strip().get_points().copy()
        if not self.managed and self._is_decorated():
            # Nothing else keeps the strip clear of the parents' tick labels.
            boxes = [ax.get_tightbbox(renderer) for ax in self._with_twins()]
            edge = Bbox.union([box for box in boxes if box]).get_points()[self._far]
            low, high = corners[:, self._across]
            middle = (low + high) / 2
            limits = (low, middle) if self._far else (middle, high)
            corners[1 - self._far, self._across] = np.clip(edge[self._across], *limits)
        along = min(self._shrink, 1)
        return Bbox(corners).expanded(*((along, 1) if self._across else (1, along)))

    def _is_decorated(self) -> bool:
        return self._location != "right" or any(
            ax.name != "rectilinear"
            or ax.child_axes
            or ax.yaxis.get_ticks_position() == "right"
            for ax in self._with_twins()
            if ax.axison
        )

    def _with_twins(self) -> list[Axes]:
        return [ax for parent in self._parents for ax in _with_twins(parent)]

    def release(self) -> None:
        spec: Any = self.host.get_subplotspec()
        super().release()
        if spec is not None and len(self._parents) > 1:
            _remove_row_or_column(self._parents[0].figure, spec, 1 - self._across)
        for parent, (box, anchor) in zip(self._parents, self._saved, strict=True):
            colorbars = vars(parent)["_colorbars"]
            if self.host in colorbars:
                colorbars.remove(self.host)
            parent.set_anchor(anchor)
            if spec is None:
                _set_position(parent, box)
            elif len(self._parents) == 1:
                for ax in _with_twins(parent):
                    ax.set_subplotspec(cell_of(spec.get_gridspec()))


def _set_position(ax: Axes, box: Bbox) -> None:
    """Set an Axes' position without taking it out of the layout."""
    in_layout = ax.get_in_layout()
    ax.set_position(box)
    ax.set_in_layout(in_layout)


class _Spacer(Artist):
    """Tells constrained layout how much room the key takes."""

    def __init__(self, room: SideSpace) -> None:
        super().__init__()
        self._room = room
        self.set_clip_on(False)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox:
        return self._room.strip()


def cell_of(grid: GridSpecBase) -> Any:
    """Return the cell that a nested grid fills, or ``None`` for a top one."""
    return vars(grid).get("_subplot_spec")


def _with_twins(ax: Axes) -> list[Axes]:
    """List an Axes and its twins."""
    spec = ax.get_subplotspec()
    twins = [a for a in ax.figure.axes if spec and a.get_subplotspec() == spec]
    return twins or [ax]


def _split_cell(
    parent: Axes, axis: int, after: bool, fraction: float, pad: float
) -> Axes:
    """Return a new Axes that takes *fraction* of the cell of *parent*."""
    spec: Any = parent.get_subplotspec()
    ratios = [1 - fraction - pad, fraction][:: 1 if after else -1]
    gap = 2 * pad / (1 - pad)  # a grid counts its gaps in mean cell sizes
    if axis:
        grid = spec.subgridspec(1, 2, width_ratios=ratios, wspace=gap)
    else:
        grid = spec.subgridspec(2, 1, height_ratios=ratios, hspace=gap)
    for ax in _with_twins(parent):
        ax.set_subplotspec(grid[int(not after)])
    return parent.figure.add_subplot(grid[int(after)], axes_class=BareAxes)


def _insert_row_or_column(
    parents: list[Axes], axis: int, after: bool, fraction: float
) -> Axes:
    """Return a new Axes beside the *parents*, with *fraction* of their joint size."""
    figure = parents[0].figure
    grid: Any = parents[0].get_gridspec()
    specs = [ax.get_subplotspec() for ax in parents]
    spans = np.array([_spans(spec) for spec in specs if spec is not None])
    cell = np.column_stack([spans[..., 0].min(axis=0), spans[..., 1].max(axis=0)])
    at = cell[axis, int(after)]
    ratios = _ratios(grid)
    taken = sum(ratios[axis][slice(*cell[axis])])
    ratios[axis].insert(at, taken * fraction / (1 - fraction))
    wider = _move_to_new_grid(figure, grid, ratios, axis, at, 1)
    cell[axis] = at, at + 1
    return figure.add_subplot(_subplotspec(wider, cell), axes_class=BareAxes)


def _remove_row_or_column(
    figure: Figure | SubFigure, spec: SubplotSpec, axis: int
) -> None:
    """Undo `_insert_row_or_column`, given the cell of the Axes that it made."""
    grid, at = spec.get_gridspec(), _spans(spec)[axis, 0]
    ratios = _ratios(grid)
    del ratios[axis][at]
    _move_to_new_grid(figure, grid, ratios, axis, at, -1)


def _move_to_new_grid(
    figure: Figure | SubFigure,
    old: Any,
    ratios: list[list[float]],
    axis: int,
    at: int,
    shift: int,
) -> GridSpecBase:
    """Move all that lies on a grid to a new one, shifting what follows *at*."""
    shape = len(ratios[0]), len(ratios[1])
    new: GridSpecBase
    sizes: Properties = {"height_ratios": ratios[0], "width_ratios": ratios[1]}
    if isinstance(old, GridSpecFromSubplotSpec):
        gaps = {name: vars(old)[f"_{name}"] for name in ("wspace", "hspace")}
        new = cell_of(old).subgridspec(*shape, **sizes, **gaps)
    else:
        own = {
            name: getattr(old, name) for name in old.locally_modified_subplot_params()
        }
        new = GridSpec(shape[0], shape[1], figure, **sizes, **own)  # type: ignore[arg-type]

    def moved(spec: SubplotSpec) -> SubplotSpec:
        spans = _spans(spec)
        spans[axis] += shift * (spans[axis] >= [at, at + 1])
        return _subplotspec(new, spans)

    for ax in figure.axes:
        spec, nested = ax.get_subplotspec(), None
        while spec is not None and spec.get_gridspec() is not old:
            nested = spec.get_gridspec()
            spec = cell_of(nested)
        if spec is not None and nested is not None:
            vars(nested)["_subplot_spec"] = moved(spec)
        elif spec is not None:
            ax.set_subplotspec(moved(spec))
    for ax in figure.axes:
        if (spec := ax.get_subplotspec()) and ax.get_in_layout():
            ax.set_subplotspec(spec)  # which updates its position
    return new


def _ratios(grid: GridSpecBase) -> list[list[float]]:
    both = grid.get_height_ratios(), grid.get_width_ratios()
    return [np.asarray(ratios).tolist() for ratios in both]


def _spans(spec: SubplotSpec) -> Ints:
    """Return the first and the one-past-last row and column."""
    return np.array([[span.start, span.stop] for span in (spec.rowspan, spec.colspan)])


def _subplotspec(grid: GridSpecBase, spans: Ints) -> SubplotSpec:
    return grid[slice(*spans[0]), slice(*spans[1])]


@dataclass(frozen=True)
class Placement:
    """Where a key is to go."""

    cax: Axes | None
    inside: bool
    anchor: Anchor | None  #: within the plot; ``None`` is the emptiest corner
    side: str
    fraction: float | None
    shrink: float
    pad: float | None

    def check_parents(self, parents: list[Axes]) -> list[Axes]:
        """Return the Axes that give the room."""
        if self.cax is not None:
            return [self.cax]
        if not parents:
            raise ValueError(
                "The mappable is not in an Axes, so there is nowhere to put its key; "
                "pass ax= or cax=."
            )
        if self.inside and len(parents) > 1:
            raise ValueError("loc puts the key inside one Axes; pass one as ax.")
        return parents

    def take_room(
        self, parents: list[Axes], options: Options
    ) -> tuple[KeySpace, TricoloreAxes]:
        """Take the room from the *parents*, and add the triangle's Axes."""
        root: Any = parents[0].get_figure(root=True)
        current = root.gca()
        em = options.fontsize or font_size(mpl.rcParams["axes.labelsize"])
        rows = options.extra_rows
        if self.cax is not None:
            room = KeySpace(self.cax)
        elif self.inside:
            pad = 0.015 if self.pad is None else self.pad
            room = InsetSpace(parents[0], self.anchor, self.shrink, pad, em, rows)
        else:
            room = SideSpace(
                parents,
                self.side,
                em=em,
                fraction=self.fraction,
                shrink=self.shrink,
                pad=self.pad,
                rows=rows,
            )
        triangle = _add_triangle(room.host, own_host=self.cax is not None)
        root.sca(current)
        return room, triangle


def check_placement(given: Keywords) -> Placement:
    """Check the keywords *given* to `colorkey`; those left out have their default."""
    cax, location, loc, pad, fraction = map(
        given.get, ("cax", "location", "loc", "pad", "fraction")
    )
    shrink = check_number(given.get("shrink", 1), "shrink", 0, np.inf, exclusive=True)
    if pad is not None:
        pad = check_number(pad, "pad", 0, 0.45)
    if fraction is not None:
        most = 1 - (pad or 0.03)
        fraction = check_number(fraction, "fraction", 0, most, exclusive=True)
    places = [n for n in ("cax", "location", "loc") if given.get(n) is not None]
    if len(places) > 1:
        raise ValueError(f"{' and '.join(places)} each place the key; pass only one.")
    if cax is not None and not isinstance(cax, Axes):
        raise TypeError(f"cax={cax!r} is not an Axes; pass a single one.")
    if isinstance(loc, str) and loc in LOCATIONS and loc not in LOCS:
        raise ValueError(f"loc={loc!r} names a side; pass it as location=.")
    if isinstance(location, str) and location in LOCS and location not in LOCATIONS:
        raise ValueError(f"location={location!r} is a place inside; pass it as loc=.")
    side = check_choice(location or "right", "location", LOCATIONS)
    anchor = None if loc is None else _read_loc(loc)
    return Placement(cax, loc is not None, anchor, side, fraction, shrink, pad)


def list_axes(ax: Axes | Iterable[Axes] | None) -> list[Axes]:
    """Return one Axes or several, however they are nested, as a list."""
    if ax is None:
        return []
    several = ax.values() if isinstance(ax, Mapping) else ax
    listed = list(several) if isinstance(several, Iterable) else [ax]
    parents = list(np.array(listed, dtype=object).flat)
    if not parents or not all(isinstance(parent, Axes) for parent in parents):
        raise TypeError(f"ax={ax!r} is not an Axes; pass one, or a list of them.")
    if len({parent.figure for parent in parents}) > 1:
        raise ValueError("ax holds Axes of several figures; pass those of one.")
    return parents


def _read_loc(loc: str | Anchor) -> Anchor | None:
    if isinstance(loc, str) or np.shape(loc) != (2,):
        return LOCS.get(check_choice(loc, "loc", ["best", *LOCS]))
    return check_number(loc[0], "loc[0]", 0, 1), check_number(loc[1], "loc[1]", 0, 1)


def _add_triangle(host: Axes, *, own_host: bool) -> TricoloreAxes:
    if own_host and isinstance(host, TricoloreAxes) and host.get_axes_locator() is None:
        return host
    if own_host:
        host.set_axis_off()
    triangle = TricoloreAxes(host.figure, (0, 0, 1, 1), label="<colorkey triangle>")
    if host in host.figure.axes:
        triangle.set_zorder(host.get_zorder())
        host.figure.add_axes(triangle)
    else:  # an inset, which its figure does not list
        host.add_child_axes(triangle)
    return triangle
