"""Reads the one composition that a note or a highlight is for, and a note's place."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .. import simplex
from .._errors import shown
from .._input.arrays import read_floats
from .._input.checks import check_choice, is_data_array
from .._input.names import names_of, order_by_name
from .._input.parts import from_stacked
from .._input.samples import positive_amounts
from .._input.table_parts import PartSource, read_table_change
from .._input.tables import find_heading
from .._input.types import Keywords
from .._math.aitchison import close
from .._math.types import Floats
from .notes import TEXT_COORDS, NotePlace

_ALIGNMENTS = (
    {"left": 0, "center": 0.5, "right": 1},
    {"bottom": 0, "baseline": 0, "center": 0.5, "center_baseline": 0.5, "top": 1},
)
_MAX_OFFSET = 10_000  # farther than any page reaches
_ALIGNMENT_NAMES = ("ha", "horizontalalignment"), ("va", "verticalalignment")


def read_composition(
    parts: Any,
    argument: str,
    name_lists: Sequence[Sequence[Hashable] | None],
    source: PartSource | None,
) -> Floats:
    """Return shares of shape ``(1, 3)``.

    A row is read as the plot has read its table, which is the *source*. Else the parts
    are matched to the first names that fit.
    """
    given = names_of(parts) or ()

    def holds(names: Sequence[Hashable]) -> bool:
        return all(find_heading(name, given) in given for name in names)

    known = [names for names in name_lists if names and len(set(names)) == 3]
    wanted = next(filter(holds, known), None)
    is_row = source is not None and holds(source.columns)
    only_parts = wanted is not None and len(given) == 3
    if source is not None and is_row and (not only_parts or len(source.columns) == 3):
        amounts = _read_row(parts, source)
    elif wanted is not None:
        columns = _pick(parts, wanted).values()
        amounts = _amounts(np.transpose(list(columns)), argument)
    elif given and len(given) != 3 and known:
        needed = list(known[0] if source is None else source.columns)
        raise ValueError(
            f"{argument} lacks some of the parts {needed}; give it these names, or "
            "pass three numbers."
        )
    else:
        order = None
        if given and known:
            order = order_by_name(
                given, known[0], f"The names of {argument}", "the parts"
            )
        if isinstance(parts, Mapping):
            parts = np.transpose([np.ravel(value) for value in parts.values()])
        amounts = _amounts(parts, argument)[:, order or slice(None)]
    shares = close(amounts).reshape(-1, 3)
    if len(shares) != 1:
        raise ValueError(
            f"{argument} holds {len(shares)} compositions; pass exactly one at a time."
        )
    if np.isnan(shares).any():
        raise ValueError(
            f"{argument}={amounts.ravel().tolist()} must be one complete composition."
        )
    return shares


def _amounts(parts: Any, argument: str) -> Floats:
    return from_stacked(parts, name=argument, totals=False).amounts().reshape(-1, 3)


def _pick(row: Any, names: Sequence[Hashable]) -> dict[Hashable, Any]:
    """Return some fields of a dict, a Series, a named tuple or a table, as columns."""
    given = names_of(row) or ()
    headings = {name: find_heading(name, given) for name in names}
    if isinstance(row, tuple):
        row = dict(zip(given, row, strict=True))
    elif is_data_array(row):
        dim = [name for name, index in row.indexes.items() if len(index) > 1][-1]
        row = {name: row.sel({dim: name}) for name in headings.values()}
    return {name: np.ravel(np.asarray(row[headings[name]])) for name in names}


def _read_row(row: Any, source: PartSource) -> Floats:
    table = _pick(row, source.columns)
    now, then = read_table_change(
        table, source.parts, source.before, source.total, nodata=source.nodata
    )
    if then is None:
        return now.amounts()
    return simplex.change(positive_amounts(then), now.amounts())


def read_note_place(
    xytext: object, coords: Any, properties: Keywords
) -> NotePlace | None:
    """Check *xytext*, its *coords*, and the alignment among the text's *properties*."""
    if xytext is None:
        if coords is not None:
            raise TypeError(
                f"textcoords={coords!r} is given without xytext; pass both."
            )
        return None
    xy = read_floats(xytext, "xytext")
    if xy.shape != (2,) or not (np.abs(xy) <= _MAX_OFFSET).all():
        raise ValueError(
            f"xytext={shown(xytext)} is not a place; pass two numbers of up to "
            f"{_MAX_OFFSET:,}, such as (20, -10) for 20 points to the right of the dot "
            "and 10 below it."
        )
    alignment = [
        next((places[properties[name]] for name in names if name in properties), np.nan)
        for names, places in zip(_ALIGNMENT_NAMES, _ALIGNMENTS, strict=True)
    ]
    coords = check_choice(coords or TEXT_COORDS[0], "textcoords", TEXT_COORDS)
    return NotePlace(xy.copy(), coords, np.array(alignment))
