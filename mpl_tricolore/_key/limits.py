"""What a key shows of a scale and its data: the zoom, the lines and the center.

A spread above 1 squeezes all colors into the middle of the triangle. The key then
zooms: it raises each part's lowest share, its *floor*, to just below the data.

Shares here are those of the key's grid, which in the relative form and with
``part_units`` are centered.
"""

from dataclasses import dataclass, replace

import numpy as np

from .. import simplex
from .._diagram import units
from .._diagram.tick_selection import TickSpec, roundest_shares
from .._diagram.transforms import Centering, perturb
from .._diagram.units import ShareUnit
from .._input.units import with_unit
from .._math.scale import ClassScale, Scale, SextantScale, TriangleScale
from .._math.types import BARYCENTER, Floats
from .mappables import KeyData
from .options import KeyOptions, fill_template

#: A part with less than this share in the mix no longer changes the color.
_INVISIBLE_SHARE = 0.005
#: The shares in the mix between which colors change most.
_COLOR_RANGE = np.array([[0.12], [0.7]])
# The lowest value is an outlier if it lies this many times as far below the center
# as the central data reach. Without it, the key reaches so many times as far.
_OUTLYING, _WITHOUT_OUTLIERS = 3.5, 1.7

_UNITS: dict[str, type[units.ShareUnit]] = {
    "percent": units.ShareUnit,
    "points": units.PointsUnit,
    "points+percent": units.PointsAndPercentUnit,
    "ratio": units.RatioUnit,
    "logratio": units.LogRatioUnit,
}
#: Data are squeezed if they span less of the triangle's width, or of its height.
_SQUEEZED_WIDTH, _SQUEEZED_HEIGHT = 0.38, 0.25
#: A zoom lowers the center, by these weights in turn, until the data are this wide.
_TOP_WEIGHTS, _WANTED_WIDTH = (1.0, 0.75, 0.55, 0.4), 0.35
#: A zoom must enlarge the data this much to be worth its unfamiliar limits.
_MIN_GAIN = 1.15
#: A little inside the central 95%, so that a line in this range surely crosses it.
_CENTRAL_QUANTILES = 0.028, 0.972
#: Data on one side of the center get this much of their reach on the other side too.
_OTHER_SIDE = 0.4
#: The margin below the data, in their span.
_MARGIN = 0.015
#: Rounding may lower a floor by this much of the range that is passed to it.
_ROUNDING_REACH = 0.14


@dataclass(frozen=True, eq=False)
class Zoom:
    """The lowest shares that a key shows."""

    floor: Floats
    cuts: bool = False  #: whether data may lie below it
    top_weight: float = 1.0  #: as in a `Centering`


NO_ZOOM = Zoom(np.zeros(3))


def _central_range(sample: Floats) -> Floats:
    """Return each part's range in the central 95% of the data, of shape ``(2, 3)``."""
    ranges: Floats = np.quantile(sample, _CENTRAL_QUANTILES, axis=0)
    return ranges


def _color_range(center: Floats, spread: float) -> Floats:
    """Return each part's range in which the colors change, of shape ``(2, 3)``."""
    return _with_odds(center, (2 * _COLOR_RANGE / (1 - _COLOR_RANGE)) ** (1 / spread))


def _drawn_extent(sample: Floats, centering: Centering) -> Floats:
    """Return how much of the triangle's width and height the central data take."""
    low, high = _central_range(
        centering.apply(sample) @ np.array([[0, 1], [-0.5, 0], [0.5, 0]])
    )
    spans: Floats = high - low
    return spans


def _is_squeezed(sample: Floats, centering: Centering) -> bool:
    """Test whether the data take only a small part of the whole triangle."""
    width, height = _drawn_extent(sample, centering)
    return bool(width < _SQUEEZED_WIDTH or height < _SQUEEZED_HEIGHT)


def _lower_center(found: Zoom, sample: Floats, centering: Centering) -> Zoom:
    """Move a tall, narrow cloud of data down, until it spans a third of the width."""
    floor = tuple(found.floor.tolist())
    for weight in _TOP_WEIGHTS:
        width, height = _drawn_extent(
            sample, replace(centering, floor=floor, top_weight=weight)
        )
        if width > _WANTED_WIDTH or height < _SQUEEZED_HEIGHT:
            break
    return replace(found, top_weight=weight)


def _zoom_to_colors(center: Floats, spread: float, marked: Floats) -> Zoom:
    """Without data, leave out only where the colors no longer change."""
    floor = _saturated_shares(center, spread)
    if _INVISIBLE_SHARE ** (1 / spread) < 0.2:  # they change nearly everywhere
        return NO_ZOOM
    floor = np.vstack([floor, 0.95 * marked]).min(axis=0)  # clear of the border
    return Zoom(_round_down(floor, center - floor), cuts=True)


def _zoom_to_data(
    sample: Floats,
    lowest: Floats,
    center: Floats,
    marked: Floats,
    spread: float | None = None,
) -> Zoom:
    """Hold the center, what is *marked*, and the data down to their *lowest*.

    Given a *spread*, outliers are left out if the key's edge has their color.
    """
    low, high = _central_range(sample)
    held = lowest
    if spread is not None:
        reach = np.maximum(center - low, (high - low) / 2)
        nearer = center - _WITHOUT_OUTLIERS * reach
        nearer = np.minimum(nearer, _saturated_shares(center, spread))
        outlying = (center - lowest > _OUTLYING * reach) & (reach > 0)
        held = np.where(outlying, np.maximum(lowest, nearer), lowest)
    opposite = center - _OTHER_SIDE * (high - center)
    held = np.vstack([held, marked, opposite, center]).min(axis=0)
    span = np.maximum(high, center) - held
    room = np.minimum(center, 1 - center)
    span = np.where(span > 1e-5 * room, span, 4 * room)  # for constant data
    floor = _round_down(held - _MARGIN * span, span / 3)
    return Zoom(floor, cuts=bool((floor > lowest).any()))


def _saturated_shares(center: Floats, spread: float) -> Floats:
    """Return the shares below which a part adds no color, whatever the others are."""
    return _with_odds(center, _INVISIBLE_SHARE ** (1 / spread))


def _with_odds(shares: Floats, factor: float | Floats) -> Floats:
    """Multiply the odds of shares by *factor*."""
    odds = shares / (1 - shares) * factor
    return odds / (1 + odds)


def _round_down(floor: Floats, reach: Floats) -> Floats:
    """Round down by a small part of *reach*."""
    shares, _ = roundest_shares(ShareUnit(), floor - _ROUNDING_REACH * reach, floor)
    rounded: Floats = shares.clip(0) + 0.0  # the sum turns -0.0 into 0.0
    return rounded


@dataclass(frozen=True, eq=False)
class CenterText:
    """How a key states its center."""

    word: str = ""
    shares: tuple[str, ...] = ("", "", "")
    combined: str = ""  #: all three at once, if they are equal
    proportion: bool = False  #: whether the three hold only relative to each other


class KeyScale:
    """One state of the norm and the data, as a key of one form shows it."""

    def __init__(
        self, scale: Scale, total: float | None, data: KeyData, options: KeyOptions
    ) -> None:
        self.scale, self.data, self._options = scale, data, options
        self.total = total  #: of the center, as in a `Fit`
        form = options.form
        self.center: Floats = np.array(scale.center)
        self._is_mean = False
        if form == "crosshair" and scale.center == BARYCENTER:
            shares = data.shares()
            if shares.any(axis=0).all():
                self.center, self._is_mean = simplex.center(shares), True
        self.centering = Centering(
            BARYCENTER if form in ("plain", "crosshair") else scale.center,
            power=scale.spread if form == "spokes" else 1.0,
            order=options.order,
        )
        self._weights = 1 / self.center if options.centered_grid else np.ones(3)
        self._origin = self._on_grid(self.center)
        self._sample = self._on_grid(data.sample)
        self.focus = self._find_focus()

    def _on_grid(self, shares: Floats) -> Floats:
        return perturb(shares, self._weights)

    def _find_focus(self) -> Floats:
        """Return the range of each part that needs lines, of shape ``(2, 3)``."""
        colorful = _color_range(self._origin, self.scale.spread)
        if len(self._sample) < 3:
            return colorful
        central = _central_range(self._sample)
        varies = central[1] - central[0] > 1e-4 * central[1]
        return np.where(varies, central, colorful)

    def find_zoom(self, all_data: KeyData, marked: Floats) -> Zoom:
        """Decide on the zoom, which holds *all_data* and what is *marked*."""
        crop, scale, sample = self._options.crop, self.scale, self._sample
        marked, origin = self._on_grid(marked), self._origin
        if crop is False or self._options.form == "spokes":
            return NO_ZOOM
        if crop:
            if not len(sample):
                return NO_ZOOM
            lowest = self.data.lowest(self._weights)
            return _zoom_to_data(sample, lowest, origin, marked)
        classes = isinstance(scale, ClassScale)
        if scale.spread <= 1 or (classes and not len(sample)):
            return NO_ZOOM
        if not len(sample):
            return _zoom_to_colors(origin, scale.spread, marked)
        if not _is_squeezed(self.data.sample, self.centering):
            return NO_ZOOM
        lowest = all_data.lowest(self._weights)
        spread = None if classes else scale.spread
        found = _zoom_to_data(sample, lowest, origin, marked, spread)
        if breaks := self._edges_on_grid():  # whole classes, so that edges show
            found = replace(found, floor=np.floor(found.floor * breaks) / breaks)
        if self._is_perturbed:
            found = _lower_center(found, sample, self.centering)
        return found if self._gain(found) > _MIN_GAIN else NO_ZOOM

    @property
    def _is_perturbed(self) -> bool:
        """Whether the grid is perturbed."""
        return self.centering.center != BARYCENTER and not self._options.centered_grid

    def _gain(self, found: Zoom) -> float:
        """Return how many times as large a zoom draws the data."""
        floor = found.floor
        if not self._is_perturbed:
            return float(1 / (1 - floor.sum()))
        zoomed = replace(
            self.centering, floor=tuple(floor.tolist()), top_weight=found.top_weight
        )
        before, after = (
            _drawn_extent(self._sample, centering)
            for centering in (self.centering, zoomed)
        )
        return float((after.sum() + 1e-9) / (before.sum() + 1e-9))

    def _edges_on_grid(self) -> int | None:
        """Return the number of classes along a side, if their edges are grid lines.

        Sextants count as 1: their only edge is the center's line.
        """
        scale, relative = self.scale, self._options.centered_grid
        plain = scale.center == BARYCENTER
        if isinstance(scale, TriangleScale):
            on_grid = plain or (scale.cut == "centered") == relative
            return scale.breaks if on_grid else None
        if isinstance(scale, SextantScale) and (plain or not relative):
            return None if self._options.form == "spokes" else 1
        return None

    @property
    def crossing(self) -> Floats | None:
        """The composition through which three lines stand out, if there is one."""
        form, name = self._options.form, self._options.units
        if self._options.centered_grid or form == "spokes":
            return None
        if name == "percent" and form != "crosshair":
            return None
        return np.array(BARYCENTER) if name == "ratio" else self.center

    def tick_spec(self, part: int, limits: Floats, pinned: list[float]) -> TickSpec:
        """Return what the lines of one part should show."""
        options = self._options
        origin = 1 / 3 if options.units == "ratio" else float(self._origin[part])
        unit = _UNITS[options.units](origin, options.number_format)
        # Where class edges are grid lines, lines anywhere else would only mislead.
        breaks = None if unit.two_sided else self._edges_on_grid()
        if unit.two_sided or options.form == "crosshair" or breaks == 1:
            pinned = [*pinned, origin]
        if breaks is not None and breaks > 1:
            edges = np.arange(1, breaks) / breaks
            if not ((edges > limits[0] + 1e-9) & (edges < limits[1] - 1e-9)).any():
                breaks = None
        low, high = self.focus[:, part].tolist()
        return TickSpec(unit, (low, high), tuple(pinned), breaks)

    @property
    def shows_center(self) -> bool:
        """Whether the center is marked."""
        options = self._options
        if options.show_center is not None:
            return options.show_center
        if options.part_units is not None and not options.change:
            return True
        # Among equal classes, or in a change, a third of each means nothing.
        meaningless = isinstance(self.scale, TriangleScale) or options.units == "ratio"
        return not (meaningless and tuple(self.center) == BARYCENTER)

    def center_text(self) -> CenterText:
        """Return the words that state the center."""
        options = self._options
        zero = options.units not in ("percent", "ratio") and options.form != "relative"
        if not (self.shows_center or zero):
            return CenterText()
        word = options.words["mean" if self._is_mean else "center"]
        # The shares of a change would be growth factors that add up to 100%.
        if options.change if options.centered_grid else options.units == "ratio":
            write = options.number_format.amount
            ratios = units.RatioUnit().value(self.center).tolist()
            return CenterText(word, tuple(f"×{write(ratio)}" for ratio in ratios))
        if options.part_units is not None:
            return self._center_in_units(word, options.part_units)
        spans = 4 * (self.focus[1] - self.focus[0])
        shares = tuple(map(options.number_format.stated, self.center.tolist(), spans))
        if zero:
            return CenterText("0\N{NO-BREAK SPACE}=", shares)
        if tuple(self.center) == BARYCENTER:
            return CenterText(
                word, combined=fill_template(options.words["each"], shares[0])
            )
        return CenterText(word, shares)

    def _center_in_units(self, word: str, part_units: tuple[str, ...]) -> CenterText:
        """State the center's amounts, or else their proportion."""
        write = self._options.number_format.amount
        amounts = self.center * (self.total or 1 / self.center[0])
        texts = tuple(
            with_unit(write(amount), unit, "\N{NO-BREAK SPACE}")
            for amount, unit in zip(amounts.tolist(), part_units, strict=True)
        )
        return CenterText(word, texts, proportion=self.total is None)

    def remarks(self) -> list[str]:
        """Return the lines that say what the ticks show."""
        name, words = self._options.units, self._options.words
        if self._options.part_units is not None and self._options.centered_grid:
            return [words["part_units"]]
        lines = [] if name == "percent" else [words[name]]
        if self._options.form == "relative":
            special = words.get(f"relative {name}")
            lines = [words["relative"], *lines] if special is None else [special]
        return [*lines, words["among"]] if self._options.among else lines
