"""Reads the one composition that a note or a highlight points to."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._input.names import names_of, order_by_name
from .._input.parts import from_stacked
from .._input.tables import is_table
from .._math.aitchison import close
from .._math.types import Floats


def read_composition(
    parts: Any, argument: str, namings: Sequence[Sequence[Hashable] | None]
) -> Floats:
    """Return shares of shape ``(1, 3)``, matched to the first naming that fits."""
    given = names_of(parts)
    known = [names for names in namings if names and len(set(names)) == 3]
    wanted = next((names for names in known if set(names) <= set(given or ())), None)
    order = None
    if wanted is not None and (hasattr(parts, "keys") or is_table(parts)):
        parts = np.transpose([np.ravel(np.asarray(parts[name])) for name in wanted])
    elif given is not None:
        if len(given) != 3 and known:
            raise ValueError(
                f"{argument} lacks some of the parts {list(known[0])}; give it these "
                "names, or pass three numbers."
            )
        for names in [wanted] if wanted else known[:1]:
            order = order_by_name(given, names, f"The names of {argument}", "the parts")
        if isinstance(parts, Mapping):
            parts = np.transpose([np.ravel(value) for value in parts.values()])
    read = from_stacked(parts, name=argument, totals=False).reordered(order)
    shares = close(read.amounts()).reshape(-1, 3)
    if len(shares) != 1:
        raise ValueError(
            f"{argument} holds {len(shares)} compositions; pass exactly one at a time."
        )
    if np.isnan(shares).any():
        raise ValueError(
            f"{argument}={np.ravel(parts).tolist()} must be one complete composition."
        )
    return shares
