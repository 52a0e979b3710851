"""The radial tree, whose names are fitted to the size at which it is drawn."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text

from .._input.checks import check_font_size
from .._input.types import ColumnName
from .._math.types import Bools, Floats, Ints
from .._mpl.axes import BeforeDraw, full_size_in_points, size_in_points
from .._mpl.colors import opaque_colors, text_color
from .._mpl.compat import show_wrapped
from .._mpl.placing import Occupancy, box_axes, boxes_around
from .._mpl.text import (
    LINE_HEIGHT,
    SMALL_FONT,
    SMALLEST_FONT,
    Ruler,
    find_repeats,
    fit_text,
    literal,
    shorten_distinctly,
)
from .._plots.shared.panels import Panels
from ._colors import USE_VALUE, NodeColors, node_colors, refuse_ternary_options
from ._hierarchy import Children, list_preorder
from ._reading import TreeLike, read_tree

_CURVE = np.linspace(0, 1, 12)

_GAP = 6.0  # points between a leaf and its name
_MAX_NAMES = 1000  #: of leaves, and of branches
#: The share of the radius that leaves' names may take, and the scale of the
#: branches' font. Leaves give way first.
_ATTEMPTS = (0.42, 1), (0.34, 1), (0.26, 1), (0.26, 0.85), (0.2, 0.72)
_FEW_BRANCHES = 60  # with more, only the last attempt is worth its time
_ENOUGH_LETTERS = 9  # a name that is cut after more than these can still be read

_PAD = 0.2  #: around a name, in font sizes
_SHORTEST = 3.7  # the width of a first name, in font sizes
#: The widths, in font sizes, and the numbers of lines through which a name grows.
_GROWTH_STEPS = (
    (4.5, 1),
    (6, 1),
    (5, 2),
    (6.5, 2),
    (8, 1),
    (8, 2),
    (11, 1),
    (9, 3),
    (11, 3),
)
#: Between names, in font sizes. The tree's lines show in a loose gap.
_TIGHT_GAP, _LOOSE_GAP = 0.2, 0.8
_LEVEL_SPACING = 3.5  # in font sizes; branches that are nearer get turned names
# A name may slide off its node by these fractions of its half width and height.
_STEPS = 0, -0.4, 0.4, -0.8, 0.8
_SLIDES = np.array(
    sorted(product(_STEPS, _STEPS), key=lambda xy: 1.5 * xy[0] ** 2 + xy[1] ** 2)
)
_OUTWARD = np.array(list(product((1.3, 2, 3, 4), (0, -0.5, 0.5))))  # a last resort
_NODE_SIZE = 2.0  # the points that a branch without a name keeps free
_FAMILY_GAP = 0.4  # between the leaves of two parents, in steps between siblings
#: A level is not named if its names, side by side, would fill over so many radians.
_FULL_RING = 1.5 * np.pi
_FEW_ON_RING = 9  # up to so many names stay horizontal, however close
_MAX_VIEW_RATIO = 1.6  # a longer view would give the names no more room


def radial(
    data: TreeLike,
    *,
    levels: Sequence[ColumnName] | None = None,
    pairs: bool = False,
    colors: NodeColors | None = None,
    root: str | None = None,
    fontsize: float | str = "x-small",
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a hierarchy as a tree around its root, with the leaves on a circle.

    Branches are named first: to make room for them, the leaves' names are
    shortened, and then the font shrinks. Only a tree that is too large for its
    Axes loses names, from the leaves inward.

    Parameters
    ----------
    data, levels, pairs, colors, fontsize, ax
        As for `treemap`.
    root : str, optional
        The name in the center. By default, a node with which all paths begin is
        drawn there.
    **kwargs
        Passed to ``Axes.scatter``.

    Returns
    -------
    Axes

    Examples
    --------
    >>> world = {"Europe": ["France", "Spain"], "Asia": ["Japan"]}
    >>> ax = tc.tree.radial(world, root="World")
    """
    refuse_ternary_options(kwargs, value=USE_VALUE)
    panels, tree = Panels.of(ax), read_tree(data, levels, pairs).tree
    fills = node_colors(tree, colors)
    font = FontProperties(size=check_font_size(fontsize))
    leaves = tree.leaves()
    branches = [0] * (root is not None) + [
        n for n in tree.preorder() if tree.children[n]
    ]
    branches.sort(key=lambda node: len(tree.paths[node]))
    del branches[_MAX_NAMES:]
    names = [str(root), *(literal(path[-1]) for path in tree.paths[1:])]

    depths = np.array([len(path) for path in tree.paths])
    if root is None and len(tree.children[0]) == 1 and branches:
        depths[1:] -= 1
    radii = depths / max(depths.max(), 1)
    radii[leaves] = 1
    angles = _layout_angles(tree.children)
    points = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

    size = float(np.clip(2000 / max(len(leaves), 1), 2, 45))
    style: dict[str, Any] = {"s": size, "linewidths": 0, "zorder": 2.5}
    if not kwargs.keys() & {"color", "facecolor", "facecolors"}:
        style["c"] = fills[1:]
    parents = np.array(tree.parents)
    edges = _edge_curves(parents, radii, angles)
    lines = _lines_by_branch(edges, parents, branches)

    with panels.drawing() as (ax,):
        ax.add_collection(LineCollection(list(edges), colors=fills[1:], linewidths=0.9))
        ax.scatter(*points[1:].T, **{**style, **kwargs})
        ax.set_aspect("equal")
        ax.set_axis_off()
        fitter = _RadialNames(
            ax, font, _Branches(points[branches], depths[branches], *lines)
        )
        fitter.add_leaves([names[node] for node in leaves], points[leaves])
        fitter.add_branches([names[node] for node in branches], fills[branches])
        ax.add_artist(BeforeDraw(fitter))
    return ax


def _lines_by_branch(
    edges: Floats, parents: Ints, branches: list[int]
) -> tuple[Floats, Ints]:
    """Return points on the edges, and which of the *branches* each edge joins."""
    ranks = np.full(len(parents), -1)
    ranks[branches] = np.arange(len(branches))
    step = len(edges) // _MAX_NAMES + 1
    # Near its parent, an edge cannot be told from those of its siblings.
    outer = edges[::step, len(_CURVE) // 2 :]
    owners = np.column_stack([ranks, ranks[parents]])[1::step]
    owners = np.repeat(owners, outer.shape[1], axis=0)
    # The center, where the top branches meet, belongs to none of them.
    return np.vstack([outer.reshape(-1, 2), [0, 0]]), np.vstack([owners, [-1, -1]])


def _edge_curves(parents: Ints, radii: Floats, angles: Floats) -> Floats:
    """Return curves that turn early, and then run outward to each node."""
    above = parents[1:]
    start = np.where(radii[above] == 0, angles[1:], angles[above])
    turn = _CURVE**2 * (3 - 2 * _CURVE)
    angle = start[:, None] + (angles[1:] - start)[:, None] * turn
    radius = radii[above, None] + (radii[1:] - radii[above])[:, None] * _CURVE
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)


def _layout_angles(children: Children) -> Floats:
    """Spread the leaves around a circle, with a gap between families."""
    places = np.zeros(len(children))
    place, after_leaf = 0.0, False
    for node in list_preorder(children):
        if children[node]:
            place += _FAMILY_GAP * after_leaf
        else:
            places[node] = place
            place += 1
        after_leaf = not children[node]
    for node in reversed(range(len(children))):
        if children[node]:
            places[node] = (places[children[node][0]] + places[children[node][-1]]) / 2
    return np.pi / 2 - 2 * np.pi * (places + 0.7) / (place + _FAMILY_GAP)


class _Branches(NamedTuple):
    """The nodes to name, from the root outward, in a tree of radius one."""

    points: Floats
    depths: Ints
    lines: Floats  #: points along the tree's lines
    owners: Ints  #: for each of those, the branches at both ends of its line, or -1


class _RadialNames:
    """Sizes the circle, and writes leaves around it and branches inside it."""

    def __init__(self, ax: Axes, font: FontProperties, nodes: _Branches) -> None:
        self._ax, self._font, self._nodes = ax, font, nodes
        self._leaves: list[Text] = []
        self._branches: list[Text] = []
        self._tips: Floats = np.empty((0, 2))
        self._fitted_to: tuple[float, ...] = ()
        # The view has the shape of the room, so that the names can use all of it.
        room = np.maximum(full_size_in_points(ax), 1)
        self._shape = np.minimum(room / room.min(), _MAX_VIEW_RATIO)
        self._set_view(1.1)

    def add_leaves(self, names: list[str], points: Floats) -> None:
        """Name the leaves, given in their order around the circle."""
        step = len(names) // _MAX_NAMES + 1
        self._tips = points[::step]
        for name, (x, y) in zip(names[::step], self._tips, strict=True):
            text = self._add(name, x, y)
            text.set(rotation=_upright(np.arctan2(y, x)), rotation_mode="anchor")
            text.set_horizontalalignment("right" if x < 0 else "left")
            self._leaves.append(text)

    def add_branches(self, names: list[str], fills: Floats) -> None:
        """Name the branches, given from the root outward."""
        fills = opaque_colors(fills, self._ax)
        for name, (x, y), fill in zip(names, self._nodes.points, fills, strict=True):
            box = {"boxstyle": f"round,pad={_PAD}", "lw": 0, "facecolor": fill}
            text = self._add(name, x, y)
            text.set(color=text_color(fill), bbox=box, ha="center")
            self._branches.append(text)

    def _add(self, name: str, x: float, y: float) -> Text:
        text = self._ax.text(x, y, name, fontproperties=self._font)
        text.set(in_layout=False, visible=False, va="center")
        return text

    def _set_view(self, limit: float) -> None:
        x, y = (limit * self._shape).tolist()
        self._view = (-x, x), (-y, y)
        self._ax.set(xlim=self._view[0], ylim=self._view[1])

    def _state(self) -> tuple[float, ...]:
        texts = (hash(text.get_text()) for text in self._leaves + self._branches)
        return (*size_in_points(self._ax), *self._ax.viewLim.bounds, *texts)

    def __call__(self, renderer: RendererBase) -> None:
        if self._state() == self._fitted_to:
            return
        ax = self._ax
        halves = size_in_points(ax) / 2
        zoomed = (ax.get_xlim(), ax.get_ylim()) != self._view
        if zoomed:
            radii = [2 * halves[0] / abs(ax.viewLim.width)] * len(_ATTEMPTS)
        else:
            radii = [self._radius(halves, share) for share, _ in _ATTEMPTS]
        radius = self._fit_branches(radii)
        if not zoomed:
            self._set_view(halves.min() / radius)
        self._fit_leaves(radius, ax.viewLim.get_points() * radius)
        self._fitted_to = self._state()

    def _radius(self, halves: Floats, share: float) -> float:
        """Return the radius that leaves room for whole names, or else *share*."""
        ruler = Ruler(self._font)
        widths = np.array([ruler.width(text.get_text()) for text in self._leaves])
        reach = _distance_to_edge(
            self._tips, np.array([-halves, halves]), 0.7 * ruler.size
        )
        whole = (reach - widths - 0.1).min(initial=np.inf)
        half = halves.min()
        return float(max(np.clip(whole, (1 - share) * half, half) - _GAP, 1))

    def _fit_branches(self, radii: list[float]) -> float:
        """Take the first attempt that names all branches well, or else the best."""
        names = [text.get_text() for text in self._branches]
        full = self._font.get_size_in_points()
        sizes = [fit_text(full, scale) for _, scale in _ATTEMPTS]
        attempts = list(dict.fromkeys(zip(radii, sizes, strict=True)))
        results = []
        for radius, size in attempts[-1:] if len(names) > _FEW_BRANCHES else attempts:
            labels = _place_branch_labels(
                names, self._nodes, radius, Ruler(self._font, size)
            )
            shown = [label.text for label in labels if label is not None]
            legible = sum(
                len(text) > _ENOUGH_LETTERS or not _is_shortened(text) for text in shown
            )
            results.append(((len(shown), legible), radius, size, labels))
            # The smallest font is only for names that would otherwise be left out.
            if legible == len(names) or (len(shown) == len(names) and size < full):
                break
        _, radius, size, labels = max(results, key=lambda result: result[0])
        shown = [label.text if label else "" for label in labels]
        shown = _make_distinct(names, shown, Ruler(self._font, size))
        for text, label, short in zip(self._branches, labels, shown, strict=True):
            text.set_visible(label is not None)
            if label is not None:
                show_wrapped(text, short)
                text.set(position=label.center / radius, size=size)
                text.set(rotation=_upright(label.angle), rotation_mode="anchor")
        return radius

    def _fit_leaves(self, radius: float, view: Floats) -> None:
        """Wrap the names if they lie far apart; shrink or thin them if too near."""
        places = self._tips * (radius + _GAP)
        steps = np.hypot(*(places - np.roll(places, 1, axis=0)).T)
        step = steps.min() if len(places) > 1 else radius
        size = self._font.get_size_in_points()
        if step / LINE_HEIGHT > SMALLEST_FONT:
            size = fit_text(size, 0.99 * step / (LINE_HEIGHT * size), smallest=0)
        else:  # some names must go in any case, so keep the others legible
            size = fit_text(size, 0, SMALL_FONT)
        ruler, line = Ruler(self._font, size), size * LINE_HEIGHT
        most = int(np.clip(step / (1.1 * line), 1, 3))
        rooms = _distance_to_edge(self._tips, view, most * line / 2) - radius - _GAP
        names = [text.get_text() for text in self._leaves]
        taken: list[Floats] = []
        shown = []
        for name, place, room in zip(names, places, rooms, strict=True):
            free = all(np.hypot(*(place - p)) > line for p in taken[:1] + taken[-1:])
            shown.append(_fit_leaf(name, room, most, ruler) if free else "")
            taken += [place] * bool(shown[-1])
        shown = _make_distinct(names, shown, ruler)
        for text, place, short in zip(self._leaves, places, shown, strict=True):
            show_wrapped(text, short)
            text.set(position=place / radius, visible=bool(short), size=size)


def _make_distinct(names: list[str], shown: list[str], ruler: Ruler) -> list[str]:
    """Within the room that they have, change names that were cut to the same text."""
    shown = shown.copy()
    for group in find_repeats(shown):
        alike = shown[group[0]]
        if _is_shortened(alike):
            width, lines = ruler.width(alike), alike.count("\n") + 1
            apart = shorten_distinctly([names[i] for i in group], ruler, width, lines)
            if len(set(apart)) > 1 and max(map(ruler.width, apart)) <= width:
                for index, short in zip(group, apart, strict=True):
                    shown[index] = short
    return shown


def _fit_leaf(name: str, room: float, lines: int, ruler: Ruler) -> str:
    if room < 2 * ruler.size and ruler.width(name) > room:
        return ""
    return ruler.fit(name, room, lines) or ruler.shorten(" ".join(name.split()), room)


def _distance_to_edge(directions: Floats, view: Floats, half_height: float) -> Floats:
    """Return how far from the center a name in each direction can end in *view*."""
    sides = np.where(directions < 0, -view.min(axis=0), view.max(axis=0))
    slant = np.abs(directions)
    ends = (sides - 1 - half_height * slant[:, ::-1]) / np.maximum(slant, 1e-9)
    reach: Floats = ends.min(axis=1)
    return reach


def _upright(angle: float) -> float:
    """Return the rotation in degrees of text along a direction, never upside down."""
    return float(np.degrees(angle) + 180 * (np.cos(angle) < 0))


class _BranchLabel(NamedTuple):
    """A name as it is shown, and where."""

    text: str
    center: Floats
    angle: float  #: in radians
    clear: bool  #: whether it covers only its own lines


def _place_branch_labels(
    names: Sequence[str], branches: _Branches, radius: float, ruler: Ruler
) -> list[_BranchLabel | None]:
    """Give each branch a name inside the circle, as far as there is room.

    Every branch first gets the shortest name that can be read. Then the names grow in
    turn, so that a long one never takes the place of its neighbor. Lengths are in
    points, from the tree's center.
    """
    placer = _BranchPlacer(branches, radius, ruler)
    outward = np.arctan2(branches.points[:, 1], branches.points[:, 0])
    for depth in np.unique(branches.depths):
        level = np.flatnonzero(branches.depths == depth).tolist()
        room = _FULL_RING * placer.radius_of(level[0])
        if depth > 1 and len(level) * ruler.size > room:
            break  # a few names, picked by chance, would only hide the tree
        turned = _is_crowded(branches.points[level] * radius, ruler.size)
        for index in level:
            short = ruler.shorten(
                " ".join(names[index].split()), _SHORTEST * ruler.size
            )
            placer.place_first(index, short, outward[index], turned)
    roots = np.flatnonzero(branches.depths == 0).tolist()
    _grow(placer, {index: names[index] for index in roots}, ruler, _TIGHT_GAP)
    _grow(placer, dict(enumerate(names)), ruler, _LOOSE_GAP)
    return placer.labels


def _grow(
    placer: "_BranchPlacer", names: dict[int, str], ruler: Ruler, gap: float
) -> None:
    for width, lines in _GROWTH_STEPS:
        for index, name in names.items():
            label = placer.labels[index]
            if label is not None and _is_shortened(label.text):
                longer = ruler.fit(name, width * ruler.size, lines)
                if _letters(longer) > _letters(label.text):
                    # Turned names lie side by side, with no lines between them.
                    own_gap = _TIGHT_GAP if label.angle or width < 5 else gap
                    placer.place(index, longer, label.angle, own_gap, label.clear)


def _is_shortened(text: str) -> bool:
    """Test whether a name has lost its end."""
    return text.endswith("…")


def _letters(text: str) -> int:
    return len("".join(text.split())) - _is_shortened(text)


def _is_crowded(ring: Floats, em: float) -> bool:
    """Test whether a level is too full for horizontal names."""
    if len(ring) <= _FEW_ON_RING:
        return False
    gaps = np.hypot(*(ring - np.roll(ring, 1, axis=0)).T)
    return bool(np.quantile(gaps, 0.25) < _LEVEL_SPACING * em)


class _BranchPlacer:
    """One box for each branch: its name, or else just its node."""

    def __init__(self, branches: _Branches, radius: float, ruler: Ruler) -> None:
        self.labels: list[_BranchLabel | None] = [None] * len(branches.points)
        self._branches, self._radius, self._ruler = branches, radius, ruler
        self._points, self._lines = branches.points * radius, branches.lines * radius
        self._taken = Occupancy(boxes_around(self._points, np.full(2, _NODE_SIZE)))
        self._blocking = np.ones(len(self._points), bool)

    def radius_of(self, index: int) -> float:
        """Return a branch's distance from the center."""
        return float(np.hypot(*self._points[index]))

    def place_first(self, index: int, text: str, outward: float, turned: bool) -> None:
        """Set a first name. If it must, it covers lines, and then deeper nodes."""
        angle, other_angle = (outward, 0) if turned else (0, outward)
        if not (
            self.place(index, text, angle, _TIGHT_GAP, True)
            or self.place(index, text, angle, _TIGHT_GAP, False)
            or self.place(index, text, other_angle, _TIGHT_GAP, True)
        ):
            self._blocking = self._branches.depths <= self._branches.depths[index]
            if not self.place(index, text, angle, _TIGHT_GAP, False):
                self.place(index, text, outward, _TIGHT_GAP, False, _OUTWARD)
            self._blocking[:] = True

    def place(
        self,
        index: int,
        text: str,
        angle: float,
        gap: float,
        clear: bool,
        slides: Floats = _SLIDES,
    ) -> bool:
        """Set a branch's name, if there is a free place at its node."""
        ruler, point, sides = self._ruler, self._points[index], box_axes(angle)
        half = np.array([ruler.width(text), ruler.height(text)]) / 2 + _PAD * ruler.size
        centers = point + (slides * half * point.any()) @ sides  # the root stays put
        free = np.hypot(*(np.abs(centers @ sides.T) + half).T) < self._radius - 3
        boxes = boxes_around(centers, 2 * half)
        overlaps = self._taken.overlaps(boxes, gap * ruler.size, angle)
        overlaps[:, index] = False
        free &= ~(overlaps & self._blocking).any(axis=1)
        if clear and point.any() and free.any():
            free &= ~self._covers_lines(index, centers, half, sides)
        if free.any():
            best = free.argmax()
            self._taken.replace(index, boxes[best], angle)
            self.labels[index] = _BranchLabel(text, centers[best], angle, clear)
        return bool(free.any())

    def _covers_lines(
        self, index: int, centers: Floats, half: Floats, sides: Floats
    ) -> Bools:
        near = np.hypot(*(self._lines - self._points[index]).T) < 2 * np.hypot(*half)
        foreign = self._lines[near & (self._branches.owners != index).all(axis=1)]
        inside = np.abs((centers[:, None] - foreign) @ sides.T) < half
        met: Bools = inside.all(axis=2).any(axis=1)
        return met
