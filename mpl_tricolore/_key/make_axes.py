"""Makes the Axes of a key: in the user's own, inside the plot, or beside it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._diagram.axes import TricoloreAxes
from .options import KeyOptions
from .space import CaxSpace, InsetSpace, KeySpace, ParentSpace


def check_parents(parents: list[Axes], options: KeyOptions) -> list[Axes]:
    """Return the Axes that are to give the room."""
    if options.cax is not None:
        return [options.cax]
    if not parents:
        raise ValueError(
            "The mappable is not in an Axes, so there is nowhere to put its key; "
            "pass ax= or cax=."
        )
    if options.inside and len(parents) > 1:
        raise ValueError("loc puts the key inside one Axes; pass one as ax.")
    return parents


def make_axes(
    parents: list[Axes], options: KeyOptions
) -> tuple[KeySpace, TricoloreAxes]:
    """Claim the room from the *parents*, and add the triangle's Axes."""
    root: Any = parents[0].get_figure(root=True)
    current = root.gca()
    space: KeySpace
    if options.cax is not None:
        space = CaxSpace(options.cax, options)
    elif options.anchor is not None:
        space = InsetSpace(parents[0], options)
    else:
        space = ParentSpace(parents, options)
    triangle = _add_triangle(space.ax, users_ax=options.cax is not None)
    root.sca(current)
    return space, triangle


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


def _add_triangle(ax: Axes, *, users_ax: bool) -> TricoloreAxes:
    """Add the key's Axes on top of *ax*, unless the user has made one to be it."""
    if users_ax and isinstance(ax, TricoloreAxes) and ax.get_axes_locator() is None:
        return ax
    if users_ax:
        ax.set_axis_off()
    triangle = TricoloreAxes(ax.figure, (0, 0, 1, 1), label="<colorkey triangle>")
    if ax in ax.figure.axes:
        triangle.set_zorder(ax.get_zorder())
        ax.figure.add_axes(triangle)
    elif users_ax:  # an inset, which its figure does not list
        ax.add_child_axes(triangle)
    else:  # above the Axes that holds the inset
        triangle.set_zorder(max(other.get_zorder() for other in ax.figure.axes))
        ax.figure.add_axes(triangle)
    return triangle
