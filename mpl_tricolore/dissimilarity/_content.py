"""Reads and checks all that a diagram is to show, before any of it is drawn."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._diagram.escaping import literal
from .._input.labeled import align
from .._input.labels import clean_label
from .._input.limits import check_limit, shown
from .._input.names import read_labels
from .._input.options import check_integer, check_number
from .._input.tables import is_table
from .._input.types import ColumnName, PartsLike
from .._math.types import Floats
from ._geometry import CORNERS, LARGEST_STD, is_outside, path_vertices
from ._reading import Ratios

MAX_NAMES = 50_000
_RINGS = 0.1, 0.2, 0.3, 0.4
_MAX_RINGS = 50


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
    stds = np.ravel(np.array(rings, dtype=object)).tolist()
    try:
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
