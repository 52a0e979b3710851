"""The ``fade`` argument: an opacity that shows the amount behind each composition.

Every plot takes the same steps. `read_fade` splits the argument. The plot finds an
amount for each item that it draws, and `FadeSpec.fit` makes the scale from those.
"""

import copy
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, LineCollection
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..._color.norms import CompositionNorm
from ..._errors import warn
from ..._input.arrays import align, read_floats
from ..._input.centers import PERCENT_ROUNDING
from ..._input.checks import is_instance
from ..._input.tables import column, columns, names_column
from ..._input.types import ColumnName, NoData, Table
from ..._key.options import FadeScale
from ..._math.types import Floats
from ..._mpl.colors import background_color
from ..._mpl.outlines import RegionCollection
from ..._mpl.text import literal
from .missing import shapes_of

#: ``True`` for the total, a column or an array, a scale, or the last two as a pair.
FadeLike = (
    bool
    | ColumnName
    | ArrayLike
    | Normalize
    | tuple[bool | ColumnName | ArrayLike, Normalize]
    | None
)

#: The least opacity. It tells a small amount from a missing one.
_MIN_OPACITY = 0.12
#: By default, amounts above about this quantile are opaque. Were it the largest
#: amount, one city would bleach the whole map.
_OPAQUE_FROM = 0.75
_ROUND_MULTIPLES = np.array([1, 1.5, 2, 3, 4, 5, 6, 8, 10])
_MAX_TICKS = 4
_BAR_STEPS = 33  # the cells in the key's bar
#: A tick may miss its opacity by this much to be a 1, 2 or 5 times a power of ten.
_ODD_TICK_COST = 0.06


@dataclass(frozen=True)
class FadeMapping:
    """A scale from amounts to opacities."""

    amounts: Floats  #: those that it was fitted to
    label: str
    norm: Normalize  #: a copy, with its limits
    given: Normalize | None = None  #: the caller's own
    strength: float = 1.0  #: the artist's overall alpha
    of_total: bool = False  #: whether the amounts are the sums of the parts

    def opacity(self, amounts: ArrayLike) -> Floats:
        """Return the alpha of each amount. An unknown one is the faintest."""
        low, high = self._limits
        values = np.asarray(amounts, dtype=float)
        with np.errstate(invalid="ignore", divide="ignore"):
            clipped = np.clip(np.nan_to_num(values, nan=low), low, high).reshape(-1)
            levels = np.ma.filled(self._levels(clipped), 0)
        alphas = _MIN_OPACITY + (1 - _MIN_OPACITY) * levels.clip(0, 1)
        return np.reshape(self.strength * alphas, values.shape)

    @property
    def scale(self) -> FadeScale:
        """What the key shows: a bar of opacities, with a few round amounts."""
        low, high = self._limits
        amounts = np.linspace(low, high, _BAR_STEPS)
        if low < high and self.norm.scaled() and not hasattr(self.norm, "boundaries"):
            amounts = np.asarray(self.norm.inverse(np.linspace(0, 1, _BAR_STEPS)))
            amounts[[0, -1]] = low, high
        return FadeScale(
            self.label,
            tuple(amounts.tolist()),
            tuple(self.opacity(amounts).tolist()),
            tuple(self._ticks().tolist()),
            self.of_total,
        )

    def commit(self) -> None:
        """Give the caller's norm the limits that it lacked, as matplotlib would."""
        if self.given is not None and not self.given.scaled() and self.norm.scaled():
            self.given.autoscale_None(np.array(self._limits))

    @property
    def _limits(self) -> tuple[float, float]:
        low, high = self.norm.vmin, self.norm.vmax
        return (0.0, 0.0) if low is None or high is None else (low, high)

    def _levels(self, amounts: Floats) -> Floats:
        """Map amounts within the limits to 0-1. If these are equal, nothing fades."""
        low, high = self._limits
        if low == high:
            return np.ones_like(amounts)
        colors = getattr(self.norm, "Ncmap", None)  # a BoundaryNorm gives indices
        if colors is None:
            return np.ma.asarray(self.norm(amounts), dtype=float)
        inside = np.minimum(amounts, np.nextafter(high, low))
        levels: Floats = np.ma.asarray(self.norm(inside)) / max(colors - 1, 1)
        return levels

    def _ticks(self) -> Floats:
        """Return round amounts whose opacities are about evenly spaced."""
        low, high = self._limits
        if low == high:
            return np.array([high], dtype=float)
        if (boundaries := getattr(self.norm, "boundaries", None)) is not None:
            return np.array(boundaries, dtype=float)
        candidates = round_numbers(low, high)
        known = self.amounts[np.isfinite(self.amounts)]
        if (known % 1 == 0).all() and high - low >= 1:
            candidates = candidates[candidates % 1 == 0]
        if len(candidates) < 2:
            candidates = np.array([low, high], dtype=float)
        levels = np.ma.filled(self._levels(candidates), 0)
        wanted = np.linspace(0, 1, _MAX_TICKS)
        digits = np.array([f"{abs(number):e}"[:4] for number in candidates])
        awkward = _ODD_TICK_COST * ~np.isin(digits, ["0.00", "1.00", "2.00", "5.00"])
        awkward[[0, -1]] = 0
        best = (np.abs(levels - wanted[:, None]) + awkward).argmin(axis=1)
        steps: Floats = candidates[np.unique(best)]
        return steps


class FadeSpec(NamedTuple):
    """What ``fade=`` asks for."""

    by: ColumnName | ArrayLike | None  #: ``None`` is the total
    norm: Normalize | None
    name: str  #: of the column or the array, if it has one
    nodata: NoData = None  #: what stands for missing in the column

    def read(self, values: object) -> Floats:
        """Read amounts. They may be negative, if `check` then allows it."""
        name = f"fade={self.name!r}" if self.name else "fade"
        return read_floats(values, name, self.nodata)

    def read_rows(
        self,
        data: Table,
        first: ColumnName,
        shape: tuple[int, ...],
        template: object = None,
    ) -> Floats:
        """Read a column or an array, in the order of *template* or else of *first*."""
        values: object = self.by
        if names_column(data, self.by):
            values = columns(data, [("data", first), ("fade", self.by)])[1]
        else:
            template = column(data, first, "data") if template is None else template
            values = align([template, values], ["data", "fade"])[1]
        amounts = self.read(values)
        if amounts.shape != shape:
            raise ValueError(
                f"fade has shape {amounts.shape}, but data has {shape[0]} rows. "
                "Pass True, a column, or an amount for each row; for one opacity, "
                "pass alpha=."
            )
        return amounts

    def check(self, amounts: Floats) -> None:
        """Refuse negative amounts, unless the user has given a scale for them.

        A plot that adds rows up must call this first, since a sum would hide them.
        """
        low, high = np.nanmin(amounts, initial=0), np.nanmax(amounts, initial=0)
        noise = min(1e-6 * float(high), 0.5)  # as from a subtraction, but never a code
        if self.norm is None and low < -noise:
            raise ValueError(
                f"fade holds {low:g}, but amounts cannot be negative. If it is a fill "
                "value, replace it with NaN; otherwise give a scale, as in "
                "fade=(column, Normalize())."
            )

    def fit(
        self,
        totals: Floats,
        amounts: Floats | None = None,
        *,
        items: Literal["rows", "places", "cells", "sampled cells"] = "cells",
        total_label: str = "Total",
        default_label: str = "",
    ) -> FadeMapping:
        """Make the scale, without changing the caller's norm.

        Each of the *items* has the total of its parts, and one of the *amounts* unless
        the fade goes by the total. Those without a composition do not count.
        """
        present = totals > 0
        of_total = self.by is None or amounts is None
        if amounts is None or of_total:
            amounts, label = totals, total_label
            warn_equal_totals(totals[present], "fade", "nothing fades")
        else:
            label = literal(self.name) if self.name else default_label
        unknown = np.flatnonzero(present & np.isnan(amounts))
        if unknown.size:
            first = f", first in row {unknown[0]}" if items == "rows" else ""
            where = f"{unknown.size} {items} that have parts{first}"
            warn_missing_fade(where, "They are drawn faintest")
        amounts = np.where(present, amounts, np.nan)
        self.check(amounts)
        norm = self._fit_norm(amounts)
        return FadeMapping(amounts, label, norm, self.norm, of_total=of_total)

    def _fit_norm(self, amounts: Floats) -> Normalize:
        known = amounts[np.isfinite(amounts)]
        if self.norm is None:
            return _default_norm(known)
        norm = copy.deepcopy(self.norm)
        if known.size:
            norm.autoscale_None(known)
        if norm.scaled():
            try:
                norm(np.array([norm.vmin, norm.vmax]))
            except ValueError as error:
                raise ValueError(
                    f"fade has a {type(norm).__name__} from {norm.vmin:g} to "
                    f"{norm.vmax:g}, which is no scale ({error}). Give it a vmin "
                    "below its vmax, and above zero if it is logarithmic."
                ) from None
        return norm


def read_fade(
    fade: FadeLike, data: object = None, nodata: NoData = None
) -> FadeSpec | None:
    """Split the argument into the scale, and what of the table *data* to fade by."""
    by: Any = fade
    norm = None
    if isinstance(fade, Normalize):
        by, norm = True, fade
    elif isinstance(fade, tuple | list) and any(isinstance(i, Normalize) for i in fade):
        if len(fade) != 2 or isinstance(fade[0], Normalize):
            raise TypeError(
                f"fade={fade!r} is not a pair of amounts and their scale; pass one "
                "such as ('people', LogNorm())."
            )
        by, norm = fade
    if isinstance(by, type) or isinstance(norm, CompositionNorm):
        raise TypeError(
            f"fade={fade!r} cannot scale amounts; pass an ordinary matplotlib norm, "
            "such as Normalize(0, 100) or LogNorm()."
        )
    if by is None or isinstance(by, bool | np.bool_):
        return FadeSpec(None, norm, "") if by or norm is not None else None
    if names_column(data, by):
        return FadeSpec(by, norm, str(by), nodata)
    name = getattr(by, "name", None)
    unnamed = name is None or is_instance(by, "dask.array", "Array")  # it has a token
    return FadeSpec(by, norm, "" if unnamed else str(name))


def warn_missing_fade(where: str, effect: str) -> None:
    """Warn of items that have a composition, but no amount to fade by."""
    warn(f"fade is missing in {where}. {effect}; fill them in, or drop them.")


def warn_equal_totals(totals: Floats, argument: str, effect: str) -> None:
    """Warn of totals that are all 1 or all 100."""
    for whole in (1, 100) if len(totals) > 1 else ():
        if np.allclose(totals, whole, rtol=PERCENT_ROUNDING):
            warn(
                f"{argument} goes by the total, but the parts always add up to "
                f"{whole}, so {effect}. Pass the counts behind these shares as "
                f"{argument}=."
            )


def _default_norm(amounts: Floats) -> Normalize:
    """Go by the square root, as the precision of a share does."""
    positive = amounts[amounts > 0]
    if not positive.size:
        return Normalize(0, 0)
    typical = float(np.quantile(positive, _OPAQUE_FROM, method="lower"))
    candidates = round_numbers(typical / 10, typical * (1 + 1e-6), ends=False)
    if (positive % 1 == 0).all():
        candidates = candidates[candidates % 1 == 0]
    return PowerNorm(0.5, 0, candidates[-1])


def round_numbers(low: float, high: float, *, ends: bool = True) -> Floats:
    """List the round numbers between two limits, with these if *ends* and round."""
    found = [np.empty(0)]
    if high > 0:
        powers = 10.0 ** (np.floor(np.log10(high)) - np.arange(13))
        found.append(np.outer(powers, _ROUND_MULTIPLES).ravel())
    if ends:
        found.append(
            np.asarray(MaxNLocator(10, steps=[1, 2, 5]).tick_values(low, high))
        )
        found.append(np.array([float(f"{end:.2g}") for end in (low, high)]))
    numbers = np.unique([float(f"{number:.12g}") for number in np.concatenate(found)])
    within: Floats = numbers[(numbers >= low) & (numbers <= high)]
    return within


class FadeBackground(Artist):
    """Hides a base map under the faint items of the collection that is added next.

    They then fade into the background color, as their key shows them.
    """

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax, self._strength = ax, 1.0
        self._items: Collection | None = None
        ax.add_artist(self).set_in_layout(False)

    def lay_under(self, items: Collection, strength: float) -> None:
        """Follow *items*. Their overall alpha, *strength*, still lets a map through."""
        if isinstance(items, RegionCollection) and strength == 1:
            items.hides_base = True  # opaque colors can close the seams between them
        elif self._items is None:
            self._items, self._strength = items, strength

    @property
    def zorder(self) -> float:  # type: ignore[override]
        """That of the items, so that it is always drawn just before them."""
        return 0 if self._items is None else self._items.get_zorder()

    def draw(self, renderer: RendererBase) -> None:
        items, ax = self._items, self._ax
        if items is None or items.axes is None or not items.get_visible():
            return
        alphas = np.asarray(items.get_alpha(), dtype=float)
        faint = alphas < self._strength
        alone = len([*ax.collections, *ax.images, *ax.patches, *ax.lines]) == 1
        if alone or not alphas.ndim or not faint.any():
            return
        colors = np.ones((np.count_nonzero(faint), 4))
        colors[:, :3] = background_color(ax, ax.figure)
        colors[:, 3] = 1 - (1 - self._strength) / (1 - alphas[faint])
        sheet = shapes_of(items, faint)
        if isinstance(items, LineCollection):
            widths = np.resize(items.get_linewidth(), len(faint))[faint]
            sheet.set(facecolor="none", edgecolor=colors, linewidth=widths)
        else:
            sheet.set(color=colors, linewidth=np.min(items.get_linewidth()))
        sheet.set_rasterized(bool(items.get_rasterized()))
        sheet.draw(renderer)
