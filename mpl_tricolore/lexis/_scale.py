"""The color scale that the small multiples share, and its colorbar."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import QuadMesh
from matplotlib.colorizer import Colorizer
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap, Normalize
from matplotlib.ticker import Formatter, Locator, MaxNLocator
from numpy.typing import ArrayLike

from .._color.colormaps import CompositionColormap
from .._color.norms import CompositionNorm
from .._diagram.text import Ruler
from .._input.limits import shown
from .._input.numbers import read_floats
from .._input.options import check_integer, check_number
from .._input.types import Keywords, Properties
from .._math.types import Floats
from .._plots.canvas import size_in_points

_MAX_BINS = 254
_EXTEND = ("neither", "min", "max", "both")


@dataclass(frozen=True)
class _SharedScale:
    """An ordinary norm and colormap, fitted to all panels."""

    norm: Normalize
    cmap: Colormap
    extend: str
    shares: bool
    fitted: Normalize  #: a copy of the norm, with the limits that it is to learn

    @classmethod
    def of(
        cls,
        values: Floats,
        cmap: str | Colormap | None,
        bins: int | ArrayLike | None,
        norm: Normalize | str | None,
        limits: tuple[float | None, float | None],
        *,
        shares: bool,
    ) -> "_SharedScale":
        """Check the arguments. Only *shares* are cut into bins by default."""
        if cmap is None:  # stopping short of the darkest blue keeps the outline visible
            cmap = ListedColormap(mpl.colormaps["YlGnBu"](np.linspace(0.03, 0.85, 256)))
        cmap = mpl.colormaps.get_cmap(cmap)
        _check_choices(cmap, bins, norm, limits)
        known = values[np.isfinite(values)]
        low, high = _check_limits(limits, shares)
        if norm is None and (shares or bins is not None):
            ends = (0, 1) if shares or not known.size else (known.min(), known.max())
            low = ends[0] if low is None else low
            edges = _bin_edges(bins, low, ends[1] if high is None else high, shares)
            extend: Any = _find_extend(known, edges[0], edges[-1])
            norm = BoundaryNorm(edges, cmap.N, extend == "neither", extend=extend)
            return cls(norm, cmap, extend, shares, norm)
        if not isinstance(norm, Normalize):
            norm = cast("Normalize", Colorizer(norm=norm or "linear").norm)
            norm.vmin, norm.vmax = low, high
        fitted = copy.deepcopy(norm)
        fitted.autoscale_None(known if known.size else np.array([0.01, 1]))
        return cls(
            norm, cmap, _find_extend(known, fitted.vmin, fitted.vmax), shares, fitted
        )

    @property
    def artist_kws(self) -> Properties:
        """The keywords for each panel's mesh."""
        return {"norm": self.norm, "cmap": self.cmap}

    @contextmanager
    def taught(self) -> Iterator[None]:
        """Give the norm the limits that it lacks, and take them back after an error."""
        before = self.norm.vmin, self.norm.vmax
        self.norm.autoscale_None(np.array([self.fitted.vmin, self.fitted.vmax]))
        try:
            yield
        except BaseException:
            self.norm.vmin, self.norm.vmax = before
            raise

    def add_key(
        self, mesh: QuadMesh, axes: list[Axes], kws: Keywords, *, below: bool
    ) -> None:
        """Add one colorbar for all *axes*."""
        style: Properties = {"aspect": 40 if below else 25}
        if not isinstance(self.norm, BoundaryNorm):
            style["extend"] = self.extend
        if below and not kws.keys() & {"location", "orientation", "cax"}:
            style.update(location="bottom", shrink=0.7)
        bar = axes[0].figure.colorbar(mesh, ax=axes, **{**style, **kws})
        bar.ax.tick_params(labelsize="small")
        if below:
            bar.long_axis.label.set_fontsize("small")
        if isinstance(self.norm, BoundaryNorm) and "ticks" not in kws:
            bar.locator = _BinEdgeLocator(np.asarray(self.norm.boundaries))
        if self.shares and "format" not in kws:
            bar.formatter = _PercentFormatter()


class _BinEdgeLocator(Locator):
    """Ticks at the edges of equally long bins: all, or as many as have room."""

    axis: Axis

    def __init__(self, edges: Floats) -> None:
        self._edges = edges

    def __call__(self) -> Any:
        vertical = self.axis is self.axis.axes.yaxis
        ruler = Ruler(self.axis.majorTicks[0].label1.get_fontproperties())
        needed = 1.3 * ruler.size if vertical else ruler.width("100%")
        room = size_in_points(self.axis.axes)[int(vertical)] / len(self._edges)
        return self._edges[:: int(np.ceil(needed / max(room, 1e-3)))]


class _PercentFormatter(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{100 * x:.3g}" + (r"\%" if mpl.rcParams["text.usetex"] else "%")


def _check_choices(
    cmap: Colormap, bins: Any, norm: object, limits: tuple[object, object]
) -> None:
    if isinstance(cmap, CompositionColormap) or isinstance(norm, CompositionNorm):
        raise TypeError(
            "small_multiples shows one share in each panel; pass an ordinary cmap and "
            "norm, such as 'viridis' and Normalize(0, 0.8), or use lexis.surface."
        )
    if not isinstance(norm, Normalize | str | None):
        raise TypeError(f"norm={shown(norm)} is no norm; pass one such as LogNorm().")
    given = {"bins": bins, "norm": norm, "vmin": limits[0], "vmax": limits[1]}
    names = [name for name, value in given.items() if value is not None]
    complete = isinstance(norm, Normalize) or np.ndim(bins) > 0
    if len(names) > 1 and (complete or names[:2] == ["bins", "norm"]):
        raise ValueError(f"{' and '.join(names)} each set the scale; pass one of them.")


def _check_limits(
    limits: tuple[float | None, float | None], shares: bool
) -> tuple[float | None, float | None]:
    bounds = (0, 1) if shares else (-np.inf, np.inf)
    low, high = (
        None if limit is None else check_number(limit, name, *bounds)
        for name, limit in zip(("vmin", "vmax"), limits, strict=True)
    )
    if (bounds[0] if low is None else low) >= (bounds[1] if high is None else high):
        raise ValueError(
            f"vmin={low} and vmax={high} leave no scale; make vmin smaller."
        )
    return low, high


def _bin_edges(bins: Any, low: float, high: float, shares: bool) -> Floats:
    if bins is None:
        steps = np.asarray(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high))
        margin = (steps[1] - steps[0]) / 4
        inner = steps[(steps > low + margin) & (steps < high - margin)]
        return np.concatenate([[low], inner.round(12), [high]])
    if not np.ndim(bins):
        count = check_integer(bins, "bins", 2, _MAX_BINS)
        even = np.linspace(low, high if high > low else low + 1, count + 1)
        return even.round(12) if shares else even
    edges = read_floats(bins, "bins")
    edges = edges.round(12) if shares else edges
    rising = edges.ndim == 1 and 2 < len(edges) <= _MAX_BINS and all(np.diff(edges) > 0)
    if not rising or (shares and not 0 <= edges[0] < edges[-1] <= 1):
        raise ValueError(
            f"bins={shown(bins)} must be a number of bins, or three or more rising "
            f"edges{' from 0 to 1, such as [0, 0.1, 0.2, 0.4, 0.8]' * shares}."
        )
    return edges


def _find_extend(known: Floats, low: Any, high: Any) -> str:
    """Tell at which ends of the scale some values lie beyond it."""
    return _EXTEND[int((known < low).any()) + 2 * int((known > high).any())]
