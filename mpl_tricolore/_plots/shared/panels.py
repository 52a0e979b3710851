"""Where a plot draws: one Axes, or the panels that `facet` passes as its ``ax``.

A plot reads its whole table once, and then draws each panel's rows. So the panels
share categories, groups and scales, and a plain call is the case of one panel.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from matplotlib.axes import Axes

from ..._errors import undo_on_error
from ..._geo.maps import projection_of
from ..._input.types import ColumnName
from ..._math.types import Floats, Ints
from ..._mpl.axes import check_axes, current_axes, limits_restorer

_Plot = TypeVar("_Plot", bound=Callable[..., Axes])
_Data = TypeVar("_Data")

#: The plot functions that take `Panels`.
FACETABLE: list[Callable[..., Axes]] = []


def facetable(plot: _Plot) -> _Plot:
    """Declare that *plot* draws through `Panels`, so that `facet` may call it."""
    FACETABLE.append(plot)
    return plot


class Panels:
    """A single panel with all rows: the given Axes, or else the current one."""

    #: The columns or dimensions that tell the panels apart.
    by: tuple[ColumnName, ...] = ()

    def __init__(self, ax: Axes | None) -> None:
        self._ax = check_axes(ax)

    @staticmethod
    def of(ax: "Axes | Panels | None") -> "Panels":
        """Check a plot's ``ax``. No figure is made yet."""
        return ax if isinstance(ax, Panels) else Panels(ax)

    def __len__(self) -> int:
        return 1

    @property
    def rows(self) -> Sequence[Ints | slice]:
        """Each panel's rows, in a table that is in memory."""
        return [slice(None)]

    @property
    def projection(self) -> Any:
        """That of the cartopy maps which the panels will be, or ``None``."""
        pyplot = sys.modules.get("matplotlib.pyplot")
        if self._ax is None and pyplot and pyplot.get_fignums() and pyplot.gcf().axes:
            return projection_of(pyplot.gca())
        return projection_of(self._ax)

    def split(self, data: _Data) -> list[_Data]:
        """Return each panel's part of a table or of a DataArray."""
        return [data]

    @contextmanager
    def drawing(self) -> Iterator[list[Axes]]:
        """Yield the Axes. An error restores them, and closes a new figure."""
        earlier = _figure_numbers()
        with undo_on_error() as undo:
            try:
                axes = self._make_axes()
            finally:
                undo.callback(_close_figures, _figure_numbers() - earlier)
            for ax in axes:
                undo.callback(_restorer(ax))
            yield axes
            self.arrange()

    def reserve(self, inside: Floats, labels: Floats) -> None:
        """Ask a new figure for a width and height in points, and room for labels."""

    def reserve_key(self, size: Floats) -> None:
        """Ask a new figure for room for a key of at least this width and height."""

    def arrange(self) -> None:
        """Finish the panels once they are drawn. It may be called again."""

    def _make_axes(self) -> list[Axes]:
        return [current_axes(self._ax)]


def _restorer(ax: Axes) -> Callable[[], None]:
    """Return a function that takes back what a plot draws and sets on *ax*."""
    children, framed = set(ax.get_children()), ax.axison
    restore_limits = limits_restorer(ax, "aspect", "xlabel", "ylabel")

    def restore() -> None:
        for artist in set(ax.get_children()) - children:
            artist.remove()
        ax.axison = framed
        restore_limits()

    return restore


def _figure_numbers() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def _close_figures(numbers: set[int]) -> None:
    for number in numbers:
        sys.modules["matplotlib.pyplot"].close(number)
