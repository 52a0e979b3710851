"""Checks the arguments of `colorkey` that say where a key goes, and puts it there."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from .._diagram.axes import TricoloreAxes
from .._input.options import check_choice, check_number
from .._input.types import Keywords
from .beside import LOCATIONS, SideSpace
from .options import Options
from .room import LOCS, Anchor, InsetSpace, KeySpace
from .style import font_size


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
