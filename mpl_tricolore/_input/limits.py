"""The largest plots that are drawn. Check them before anything is allocated."""

import itertools
import math
from collections.abc import Collection, Mapping

import numpy as np

#: Cells of one mesh, empty ones included. Days by ages over a century are 4 million.
MAX_CELLS = 10_000_000
#: Amounts in one grid: its cells times its groups.
MAX_AMOUNTS = 50_000_000
#: Groups, or panels, that are drawn. The data may hold any number.
MAX_GROUPS = 200
#: Years from the first edge of a Lexis axis to its last.
MAX_YEARS = 5_000


def check_limit(count: float, limit: int, what: str, remedy: str) -> None:
    """Refuse too many: "data has {count} *what*; the limit is ... *remedy*"."""
    if count > limit:
        raise ValueError(
            f"data has {count:,.0f} {what}; the limit is {limit:,}. {remedy}"
        )


def check_cells(sizes: Mapping[str, int], remedy: str, limit: int = MAX_CELLS) -> None:
    """Refuse a grid that is too large. *sizes* names the length of each side."""
    sides = " by ".join(f"{size:,} {name}" for name, size in sizes.items())
    check_limit(math.prod(sizes.values()), limit, f"cells ({sides})", remedy)


def shown(value: object, most: int = 60) -> str:
    """Return a repr that keeps a message short."""
    plain = value.item() if isinstance(value, np.number | np.str_) else value
    text = " ".join(repr(plain).split("\n"))
    return text if len(text) <= most else f"{text[: most - 4]} ..."


def listed(items: Collection[object], most: int = 8) -> str:
    """List the first few *items* for a message, and count the others."""
    text = ", ".join(map(shown, itertools.islice(items, most)))
    return text if len(items) <= most else f"{text} and {len(items) - most:,} more"
