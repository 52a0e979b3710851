"""The diagram, on its own and as the key of a map."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyArrowPatch, Polygon
from numpy.typing import ArrayLike

from .._errors import shown, undo_on_error
from .._input.arrays import align
from .._input.checks import (
    MAX_SHRINK,
    check_choice,
    check_integer,
    check_limit,
    check_number,
    refuse_common,
)
from .._input.names import read_labels
from .._input.tables import clean_label, is_table
from .._input.types import ColumnName, Keywords, PartsLike, Properties
from .._key.options import LOCATIONS, KeyOptions
from .._key.space import reserve_room
from .._math import schemes
from .._math.types import Floats
from .._mpl.axes import BeforeDraw
from .._mpl.text import font_size, literal
from .._plots.shared.panels import Panels
from ._labels import LabelLayout
from ._measures import (
    CORNERS,
    HEXAGON,
    LARGEST_STD,
    RADIUS,
    Ratios,
    is_outside,
    path_vertices,
)

_OPTIONS = {"labels", "names", "path", "wide_white", "hexagon", "rings"}

MAX_NAMES = 50_000
_RINGS = 0.1, 0.2, 0.3, 0.4
_MAX_RINGS = 50

_PIXELS = 400
#: The least width and height of a key, in font sizes.
_KEY_SIZE = 16, 14


def diagram(
    values: PartsLike | None = None,
    z: ArrayLike = 1,
    *,
    labels: Sequence[str] | Mapping[ColumnName, str] | None = None,
    names: Sequence[object] | None = None,
    path: int | None = None,
    wide_white: bool = False,
    hexagon: bool | None = None,
    rings: bool | Sequence[float] = False,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw the diagram, with a point for each row of *values*.

    Parameters
    ----------
    values, z
        As for `measure`. Without values, only the colors are drawn.
    labels : three str or dict, optional
        The names of the axes, in order or by column. The default is a table's
        columns, or A, B and C.
    names : list, optional
        A name for each point. One that has no room is left out.
    path : int, optional
        The position of the row whose three steps are drawn as arrows.
    wide_white : bool, default: False
        As for `colorize`.
    hexagon : bool, optional
        Color the whole hexagon that points can reach. The default is to do so
        if one lies outside the triangle, or if there are none. With ``False``,
        such a point lies on the bare background.
    rings : bool or list of float, default: False
        Circles on which the three ratios have these standard deviations, the
        ``std`` of `measure`. ``True`` means 0.1, 0.2, 0.3 and 0.4.
    ax : Axes, optional
        The default is the current Axes.
    **kwargs
        Passed to ``Axes.scatter``.

    Returns
    -------
    Axes
        Its coordinates are the ``x`` and ``y`` of `measure`.

    Examples
    --------
    >>> ax = tc.dissimilarity.diagram([[3, 6, 10]], z=10, names=["Example"], path=0)
    """
    _refuse_ternary_options(kwargs)
    content = _read_content(values, z, labels, names, path, wide_white, hexagon, rings)
    with Panels.of(ax).drawing() as (ax,):
        _draw(ax, content, font_size(mpl.rcParams["axes.labelsize"]), kwargs)
    return ax


def key(
    values: PartsLike | None = None,
    z: ArrayLike = 1,
    *,
    location: Literal["right", "left", "top", "bottom"] = "right",
    shrink: float = 1.0,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Add the diagram beside a map that `colorize` has colored, as its key.

    It takes its room from *ax*, on the side *location*, as
    `~mpl_tricolore.colorkey` does. Further keywords go to `diagram`.

    Returns
    -------
    Axes
        The key's.

    Examples
    --------
    >>> values = np.random.default_rng(0).random((6, 8, 3))
    >>> image = plt.imshow(tc.dissimilarity.colorize(values))
    >>> key = tc.dissimilarity.key(labels=["Rent", "Income", "Age"])
    """
    side = check_choice(location, "location", LOCATIONS)
    shrink = check_number(shrink, "shrink", 0, MAX_SHRINK, exclusive=True)
    options = {name: kwargs.pop(name) for name in _OPTIONS & kwargs.keys()}
    _refuse_ternary_options(kwargs)
    content = _read_content(values, z, **options)
    em = font_size(mpl.rcParams["axes.labelsize"])
    with Panels.of(ax).drawing() as (ax,), undo_on_error() as undo:
        place = KeyOptions(location=side, shrink=shrink)
        space = reserve_room(ax, place, np.multiply(_KEY_SIZE, em))
        undo.callback(space.release)
        assert space.spacer is not None
        inset = space.spacer.inset_axes((0, 0, 1, 1))
        _draw(inset, content, 0.85 * em, {"s": 5, **kwargs})
    return inset


def _refuse_ternary_options(kwargs: Keywords) -> None:
    refuse_common(
        kwargs,
        "this diagram shows three values on one fixed scale, and no composition. For "
        "one, use scatterplot",
        parts="pass the three columns themselves, as the first argument",
        total="pass the values' upper bound as z=",
        nodata="replace the fill values with NaN first",
        **dict.fromkeys(("size", "max_size"), "pass the dots' areas as s="),
    )


class _Content(NamedTuple):
    """The arguments of `diagram`, checked."""

    points: Floats
    labels: Sequence[str]
    names: list[object] | None
    steps: Floats | None  #: the three ratios of the row whose path is drawn
    wide_white: bool
    hexagon: bool
    outside: bool  #: whether anything lies beyond the triangle
    rings: Sequence[float]


def _draw(ax: Axes, content: _Content, em: float, kwargs: Keywords) -> None:
    if len(content.points):  # first, since the user's keywords may be refused
        ax.scatter(*content.points.T, **_dot_style(kwargs))
    _draw_surface(ax, content.wide_white, content.hexagon, content.rings)
    fitter = LabelLayout(ax, content.labels, em, content.hexagon or content.outside)
    if content.steps is not None:
        _draw_path(ax, content.steps)
        fitter.avoid_path(path_vertices(content.steps))
    fitter.add_rings(content.rings, below=content.hexagon)
    if content.names is not None:
        present = np.flatnonzero(~np.isnan(content.points[:, 0]))
        fitter.add_names(content.points[present], [content.names[i] for i in present])
    ax.add_artist(BeforeDraw(fitter))


def _dot_style(kwargs: Keywords) -> Properties:
    """Make dots black with a thin white rim, unless the user says otherwise."""
    style: Properties = {"s": 14, "zorder": 2.5, "clip_on": False}
    if not kwargs.keys() & {"lw", "linewidth"}:
        style["linewidths"] = 0.5
    if not kwargs.keys() & {"c", "color", "facecolor", "facecolors"}:
        style.update(facecolor="black", edgecolors="white")
    return {**style, **kwargs}


def _read_content(
    values: PartsLike | None,
    z: ArrayLike,
    labels: Sequence[str] | Mapping[ColumnName, str] | None = None,
    names: Sequence[object] | None = None,
    path: int | None = None,
    wide_white: bool = False,
    hexagon: bool | None = None,
    rings: bool | Sequence[float] = False,
) -> _Content:
    """Check the arguments of `diagram`."""
    ratios = Ratios(np.empty((0, 3)) if values is None else values, z, -1)
    listed = None if names is None else _read_names(names, ratios)
    rows = ratios.rows()
    points = rows @ CORNERS
    reached, steps = points[~np.isnan(points[:, 0])], None
    if path is not None:
        steps = rows[check_integer(path, "path", 0, len(rows) - 1)]
        reached = np.vstack([reached, path_vertices(steps)])
    outside = is_outside(reached)
    if hexagon is None:
        hexagon = outside or not len(reached)

    own = ratios.parts.labels
    if labels is not None:
        texts: Sequence[str] = read_labels(labels, own, write=literal)
    elif own and (is_table(values) or all(isinstance(name, str) for name in own)):
        texts = [literal(name) for name in own]
    else:
        texts = ["A", "B", "C"]
    stds = _read_rings(rings)
    return _Content(points, texts, listed, steps, wide_white, hexagon, outside, stds)


def _read_names(names: Sequence[object], ratios: Ratios) -> list[object]:
    remedy = "Few of them could be shown: name only the points that matter."
    check_limit(ratios.count, MAX_NAMES, "named points", remedy)
    if isinstance(names, str) and len(names) != ratios.count:
        names = [names]
    found = list(align([ratios.parts.template, names], ["values", "names"])[1])
    if len(found) != ratios.count:
        raise ValueError(
            f"names has {len(found)} items for {ratios.count} rows; give one for each."
        )
    return [clean_label(name) for name in found]


def _read_rings(rings: bool | Sequence[float] | None) -> Sequence[float]:
    if rings is None or isinstance(rings, bool | np.bool_):
        return _RINGS if rings else ()
    try:
        if isinstance(rings, range):  # before it is listed
            check_integer(len(rings[: _MAX_RINGS + 1]), "rings", 0, _MAX_RINGS)
        stds = np.ravel(np.array(rings, dtype=object)).tolist()
        check_integer(len(stds), "rings", 0, _MAX_RINGS)
        return sorted(
            {check_number(x, "rings", 0, LARGEST_STD, exclusive=True) for x in stds}
        )
    except ValueError:
        raise ValueError(
            f"rings={shown(rings)} must be True, or up to {_MAX_RINGS} standard "
            f"deviations between 0 and {LARGEST_STD:.3f}. They refer to the ratios, "
            "so divide one in the values' unit by z."
        ) from None


def _draw_surface(
    ax: Axes, wide_white: bool, hexagon: bool, rings: Sequence[float]
) -> None:
    """Draw the colors, the outline, the three axes and the *rings*."""
    edge = 1.02 * RADIUS
    steps = np.linspace(-edge, edge, 2 * _PIXELS + 1, dtype=np.float32)[1::2]
    points = np.stack(np.meshgrid(steps, steps)).reshape(2, -1)
    # Ratios that differ by a constant have one color, so any solution serves.
    rgb = schemes.wheel(2 * CORNERS.astype(np.float32) @ points, wide_white=wide_white)
    pixels = np.rint(255 * rgb).astype(np.uint8).T.reshape(_PIXELS, _PIXELS, 3)
    image = ax.imshow(pixels, origin="lower", extent=(-edge, edge, -edge, edge))
    image.set(mouseover=False, in_layout=False)

    outline = _add_outline(ax, HEXAGON if hexagon else CORNERS)
    outline.set_edgecolor(mpl.rcParams["axes.edgecolor"])
    image.set_clip_path(outline)
    if hexagon:
        _add_outline(ax, CORNERS).set(edgecolor="black", alpha=0.4, linestyle=":")
    for std in rings:
        ring = Circle((0, 0), RADIUS * std / LARGEST_STD, fill=False, in_layout=False)
        ring.set(edgecolor="black", alpha=0.45, linewidth=0.5)
        ax.add_patch(ring).set_clip_path(outline)
    for corner in CORNERS:
        arrow = _add_arrow(ax, np.zeros(2), corner)
        arrow.set(linewidth=0.6, mutation_scale=7, alpha=0.7)
    ax.set_axis_off()


def _draw_path(ax: Axes, ratios: Floats) -> None:
    """Draw the three steps that lead to one point."""
    stops = path_vertices(ratios)
    for start, stop, ratio in zip(stops, stops[1:], ratios, strict=False):
        if ratio > 0:
            _add_arrow(ax, start, stop).set(
                linewidth=1.3, mutation_scale=10, zorder=2.4
            )


def _add_outline(ax: Axes, corners: Floats) -> Polygon:
    outline = Polygon(corners, fill=False, linewidth=0.6)
    ax.add_patch(outline).set(clip_on=False, in_layout=False)
    return outline


def _add_arrow(ax: Axes, start: Floats, stop: Floats) -> FancyArrowPatch:
    arrow = FancyArrowPatch(
        tuple(start), tuple(stop), arrowstyle="-|>", shrinkA=0, shrinkB=0
    )
    ax.add_patch(arrow).set(color="black", clip_on=False, in_layout=False)
    return arrow
