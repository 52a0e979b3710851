"""Finds the Axes to draw in, measures it, and hooks into its draws."""

from collections.abc import Callable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.transforms import Bbox

from .._math.types import Floats


def check_axes(ax: Axes | None) -> Axes | None:
    """Return *ax* if it is one Axes or ``None``."""
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax={ax!r} is not an Axes; pass a single one.")
    return ax


def current_axes(ax: Axes | None) -> Axes:
    """Return *ax*, or pyplot's current Axes. A new figure lays itself out."""
    if (ax := check_axes(ax)) is not None:
        return ax
    import matplotlib.pyplot as plt

    if not plt.get_fignums():
        plt.figure(layout="tight")  # unlike the others, it survives tight_layout()
    return plt.gca()


def size_in_points(ax: Axes) -> Floats:
    """Return the width and height that an Axes has now."""
    return np.array([side * 72 / ax.figure.dpi for side in ax.bbox.size])


def full_size_in_points(ax: Axes) -> Floats:
    """Return the width and height that an Axes may take, whatever its aspect."""
    box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
    return np.array([side * 72 / ax.figure.dpi for side in box.size])


def set_position(ax: Axes, box: Bbox) -> None:
    """Set an Axes' position without taking it out of the layout."""
    in_layout = ax.get_in_layout()
    ax.set_position(box)
    ax.set_in_layout(in_layout)


def limits_restorer(ax: Axes, *properties: str) -> Callable[[], None]:
    """Return a function that gives *ax* back its limits, and any other *properties*."""
    data, unset = ax.dataLim.frozen(), ax.ignore_existing_data_limits
    names = [*properties, "xmargin", "ymargin", "xlim", "ylim"]
    names += ["autoscalex_on", "autoscaley_on"]
    settings = {name: getattr(ax, f"get_{name}")() for name in names}

    def restore() -> None:
        ax.dataLim.set(data)
        ax.ignore_existing_data_limits = unset
        for name, value in settings.items():
            # Limits would also end the autoscaling of all Axes that share them.
            options = {"auto": None} if name in ("xlim", "ylim") else {}
            if getattr(ax, f"get_{name}")() != value:
                getattr(ax, f"set_{name}")(value, **options)

    return restore


def is_in_figure(ax: Axes) -> bool:
    """Test that an Axes has not been removed, on its own or with all others."""
    figure = ax.get_figure(root=True)
    if figure is None:
        return False
    return ax in figure.axes or any(
        ax in _descendant_axes(other) for other in figure.axes
    )


def _descendant_axes(ax: Axes) -> list[Axes]:
    children: list[Axes] = list(ax.child_axes)  # type: ignore[arg-type]
    return [
        *children,
        *(inner for child in children for inner in _descendant_axes(child)),
    ]


class BeforeDraw(Artist):
    """Calls a function of the renderer ahead of all other artists of its parent.

    Only then is the drawn size known, on which the fit of labels depends.
    """

    def __init__(self, function: Callable[[RendererBase], object]) -> None:
        super().__init__()
        self._function = function
        self.set(zorder=-1e9, in_layout=False)

    def draw(self, renderer: RendererBase) -> None:
        self._function(renderer)


class BeforeLayout(BeforeDraw):
    """Also calls its function when a layout engine measures its Axes.

    The function may return a box that the engine is to keep free.
    """

    def __init__(self, function: Callable[[RendererBase | None], Bbox | None]) -> None:
        super().__init__(function)
        self._prepare = function
        self.set(in_layout=True, clip_on=False)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox | None:
        return self._prepare(renderer)
