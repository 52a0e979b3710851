"""The tick locator for shares on a perturbed axis."""

from typing import TYPE_CHECKING

from matplotlib.ticker import Locator

from .._math.types import Floats
from .choice import TickSpec

if TYPE_CHECKING:
    from .axis import ShareAxis


class ShareLocator(Locator):
    """Picks round shares whose labels fit, together with the other two axes."""

    axis: "ShareAxis"

    def __init__(self, wish: TickSpec | None = None) -> None:
        self.wish = wish or TickSpec()

    def __call__(self) -> Floats:  # type: ignore[override]
        shares: Floats = self.axis.view.plan().scales[self.axis.part].shares
        total: float = self.axis.axes.ternary_sum
        return shares * total

    def tick_values(self, vmin: float, vmax: float) -> Floats:  # type: ignore[override]
        """Return the current ticks that lie between the two values."""
        ticks = self()
        return ticks[(ticks >= min(vmin, vmax)) & (ticks <= max(vmin, vmax))]
