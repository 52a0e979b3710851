"""Ticks for an axis on which a column's numbers, dates or names have been drawn."""

from matplotlib.axis import Axis
from matplotlib.dates import date2num
from matplotlib.ticker import AutoLocator, ScalarFormatter

from ..._input.positions import Positions
from ..._mpl.ticks import set_category_ticks, set_date_ticks


def set_position_ticks(axis: Axis, positions: Positions) -> None:
    """Tick an axis on which *positions* have been drawn."""
    places = positions.distinct
    if positions.zone is not None or (
        places.dtype.kind == "M" and not positions.labels
    ):
        set_date_ticks(axis, positions.zone)
    elif positions.labels:
        places = date2num(places) if places.dtype.kind == "M" else places  # type: ignore[no-untyped-call]
        set_category_ticks(axis, places, positions.labels, ordered=positions.ordered)
    elif places.dtype.kind == "f" and len(places) > 1 and (places % 1 == 0).all():
        if type(own := axis.get_major_locator()) is AutoLocator:  # no year 2000.5
            own.set_params(integer=True, steps=[1, 2, 5, 10])
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_useOffset(False)
