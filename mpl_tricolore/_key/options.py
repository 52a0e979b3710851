"""The options of a key, in one record.

A plot leaves a `KeyOptions` on its artist, so that a key that is added later reads
the same. `colorkey` updates that record with the user's arguments.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colorizer import ColorizingArtist
from matplotlib.colors import is_color_like
from matplotlib.path import Path
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from .._color.mappables import CursorUnit
from .._color.packing import Packed, as_panels
from .._diagram.units import NumberFormat
from .._errors import shown, suggest
from .._input.arrays import read_floats
from .._input.checks import (
    MAX_SHRINK,
    check_choice,
    check_font_size,
    check_number,
    check_three,
)
from .._input.names import names_of, order_by_name, read_labels
from .._input.table_parts import PartSource
from .._input.types import Keywords, Properties
from .._math.types import Floats
from .._mpl.compat import Attribute
from .._mpl.text import font_size, literal

#: What a plot calls its missing values, unless ``words`` replaces it.
NO_DATA = "No data"
#: How a line without data is drawn.
MISSING_DASHES: Keywords = {"linewidth": 0.7, "linestyle": (0, (3, 2))}

#: Every word that a key writes by itself. ``{}`` stands for what is filled in.
WORDS = {
    "%": "%",
    "center": "center",
    "mean": "mean",
    "each": "{} each",
    "points": "Percentage points",
    "points+percent": "Percentage points (percent)",
    "ratio": "Change relative to the others",
    "logratio": "ln(share / center)",
    "relative": "Centered shares",
    "relative points": "Centered shares, in points from 33%",
    "relative ratio": "Centered shares, as ratios",
    "part_units": "Ratio to center, over the mean ratio of the other two",
    "contours": "Contours: {} and {} of data",
    "among": "Shares among these three",
    "beyond": "Colors continue past the edges",
    "missing": NO_DATA,
    "fade": "{}",
    "size": "{}",
}

Units = Literal["percent", "points", "points+percent", "ratio", "logratio"]


Form = Literal["centered", "plain", "crosshair", "relative", "spokes"]
FORMS: list[Form] = ["centered", "plain", "crosshair", "relative", "spokes"]
UNITS: list[Units] = ["percent", "points", "points+percent", "ratio", "logratio"]
PartLabels = Sequence[str] | Mapping[Hashable, str]
PartUnits = Sequence[str] | Mapping[Hashable, str] | Literal[False]
Corners = Sequence[str] | Mapping[Hashable, str]
_CORNERS = ("top", "left", "right")
#: A place within an Axes, from (0, 0) at the lower left to (1, 1).
Anchor = tuple[float, float]
LOCS: dict[str, Anchor] = {
    "upper right": (1, 1),
    "upper left": (0, 1),
    "lower left": (0, 0),
    "lower right": (1, 0),
    "right": (1, 0.5),
    "center left": (0, 0.5),
    "center right": (1, 0.5),
    "lower center": (0.5, 0),
    "upper center": (0.5, 1),
    "center": (0.5, 0.5),
}
_COLORS = {"color", "fc", "facecolor", "facecolors", "ec", "edgecolor", "edgecolors"}
_PER_POINT = {"s", "sizes", "c", "alpha", "lw", "linewidth", "linewidths", *_COLORS}
LOCATIONS = ("right", "left", "top", "bottom")


def read_words(words: Mapping[str, str] | None) -> dict[str, str]:
    """Return all words, with the user's in place of ours."""
    if words is None:
        return dict(WORDS)
    if not isinstance(words, Mapping):
        raise TypeError(
            f"words={words!r} is not a dict; pass one such as {{'center': 'Mitte'}}."
        )
    for name, text in words.items():
        if name not in WORDS:
            raise ValueError(
                f"words has the key {name!r}, which is none of {list(WORDS)}. "
                + suggest(name, WORDS)
            )
        if not isinstance(text, str):
            raise TypeError(f"words[{name!r}]={text!r} is not text; pass a str.")
    return {**WORDS, **words}


def with_labels(key_kws: Keywords | None, labels: PartLabels | None) -> Keywords | None:
    """Add a plot's *labels* to its *key_kws*."""
    if labels is None or not isinstance(key_kws, Mapping | None):
        return key_kws
    if key_kws and key_kws.get("labels") is not None:
        raise ValueError(
            f"labels={shown(labels)} is short for key_kws={{'labels': ...}}; pass only "
            "one of them."
        )
    return {**(key_kws or {}), "labels": labels}


def per_point(data_kws: object, count: int) -> Properties:
    """Return those of *data_kws* that have a value for each of *count* points."""
    given = data_kws if isinstance(data_kws, Mapping) else {}
    return {
        name: value
        for name, value in given.items()
        if name in _PER_POINT
        and np.iterable(value)
        and not isinstance(value, str)
        and count in (len(value), getattr(value, "size", None))  # type: ignore[arg-type]
        and not (name in _COLORS and is_color_like(value))
    }


def fill_template(template: str, *items: str) -> str:
    """Put *items* in place of ``{}``, leaving the braces of mathtext alone."""
    first, *rest = template.split("{}")
    filled = zip((*items, *[""] * len(rest)), rest, strict=False)
    return first + "".join(item + piece for item, piece in filled)


@dataclass(frozen=True)
class FadeScale:
    """How a plot's opacity follows an amount."""

    label: str
    amounts: tuple[float, ...]  #: rising, and evenly spaced along the bar
    alphas: tuple[float, ...]  #: the opacity at each
    ticks: tuple[float, ...] = ()  #: the round amounts to label
    of_total: bool = False  #: whether the amount is the sum of the parts


@dataclass(frozen=True)
class SizeScale:
    """How a plot's markers or lines grow with an amount."""

    label: str
    amounts: tuple[float, ...]  #: a few round ones, rising
    sizes: tuple[float, ...]  #: the area or the width of each
    marker: Path | None  #: of the area 1; ``None`` for lines
    #: Returns a factor for the sizes, if these follow the figure.
    zoom: Callable[[], float] | None = None


@dataclass(frozen=True)
class MissingStyle:
    """How a plot draws what has no data."""

    color: ColorType | None = None  #: ``None`` is the colormap's bad color
    hatch: str | None = None
    edgecolor: ColorType | None = None  #: of the hatch
    dashed: bool = False  #: whether it is a line, and has no color of its own


@dataclass(frozen=True, eq=False)
class KeyOptions:
    """What a key shows, and where. `colorkey` describes most of the fields."""

    # What only a plot can say
    #: The parts' own names, by which labels and compositions are matched.
    names: tuple[Hashable, ...] | None = None
    source: PartSource | None = None  #: how a row of the plot's table gives them
    #: Whether the three parts are known to belong to a larger whole.
    among: bool = False
    change: bool = False  #: whether the colors show a change, in which units cancel
    weighted: bool = False  #: whether the plot has weights for its center
    missing_style: MissingStyle = field(default_factory=MissingStyle)
    fade: FadeScale | None = None
    size: SizeScale | None = None

    # What the key shows
    labels: tuple[str, ...] | None = None
    title: str = ""
    form: Form = "centered"
    units: Units = "percent"
    part_units: tuple[str, ...] | None = None
    #: Those that the parts declare, if the user has asked for shares all the same.
    unused_units: tuple[str, ...] | None = None
    order: tuple[int, ...] = (0, 1, 2)  #: the part at the top, left and right corner
    #: Composed values that stand for the data, where the artist's array does not.
    values: Floats | None = None
    show_data: bool | str = False
    show_center: bool | None = None
    data_kws: Properties = field(default_factory=dict)
    crop: bool | None = None
    missing: str | None = None
    words: dict[str, str] = field(default_factory=WORDS.copy)
    fontsize: float | None = None
    frameon: bool | None = None  #: ``None`` is where the key lies on something

    # Where it goes
    cax: Axes | None = None
    location: str | None = None  #: ``None`` is wherever the plot loses least
    inside: bool = False
    anchor: Anchor | None = None  #: if inside; ``None`` is wherever it hides nothing
    fraction: float | None = None
    shrink: float = 1.0
    pad: float | None = None

    def updated(self, **arguments: Any) -> "KeyOptions":
        """Check arguments of `colorkey`. Those that are not ``None`` replace ours."""
        given = {name: value for name, value in arguments.items() if value is not None}
        return self._with_content(given)._with_units(given)._with_placement(given)

    @cached_property
    def number_format(self) -> NumberFormat:
        """How the key writes numbers."""
        return NumberFormat(self.words["%"])

    @property
    def centered_grid(self) -> bool:
        """Whether the grid shows centered shares, which have no units."""
        own_units = self.part_units is not None and not self.change
        return own_units or self.form == "relative"

    @property
    def cursor_unit(self) -> CursorUnit:
        """What the status bar shows."""
        if self.part_units is None:
            return "shares"
        return "centered ratios" if self.centered_grid else "ratios"

    @property
    def label_size(self) -> float:
        """The size of the parts' names in points, before any shrinking."""
        return self.fontsize or font_size(mpl.rcParams["axes.labelsize"])

    def _with_content(self, given: Keywords) -> "KeyOptions":
        labels = self.labels or ("", "", "")
        if "labels" in given:
            labels = read_labels(given["labels"], self.names, write=literal)
        words = read_words(given.get("words"))
        missing = words["missing"] if self.missing == NO_DATA else self.missing
        crop, fontsize = given.get("crop", self.crop), given.get("fontsize")
        frameon = given.get(
            "frameon", None if mpl.rcParams["legend.frameon"] else False
        )

        def choice(name: str, choices: Sequence[Any]) -> Any:
            return check_choice(given.get(name, getattr(self, name)), name, choices)

        return replace(
            self,
            labels=tuple(map(str, labels)),
            title=given.get("title", self.title),
            form=choice("form", FORMS),
            units=choice("units", UNITS),
            order=_read_corners(given.get("corners", _CORNERS), self.names or labels),
            values=_read_values(given.get("values", self.values)),
            show_data=choice("show_data", [False, True, "points", "density"]),
            show_center=choice("show_center", [None, False, True]),
            data_kws=dict(given.get("data_kws", self.data_kws)),
            crop=None if crop is None else bool(crop),
            missing=given.get("missing", missing),
            words=words,
            fontsize=None if fontsize is None else font_size(check_font_size(fontsize)),
            frameon=None if frameon is None else bool(frameon),
        )

    def _with_units(self, given: Keywords) -> "KeyOptions":
        """Apply ``part_units``. What the user asks for beats the plot's own."""
        units = self.part_units
        if "part_units" in given:
            units = self._read_part_units(given["part_units"])
        if units is None:
            return replace(self, part_units=None)
        if given.get("units", "ratio") != "ratio":
            asked, remedy = f"units={self.units!r}", "leave it out"
        elif self.form in ("plain", "crosshair") and not self.change:
            asked, remedy = f"form={self.form!r}", "use 'centered' or 'spokes'"
        else:
            return replace(self, part_units=units, units="ratio", among=False)
        if "part_units" not in given:
            return replace(self, part_units=None, unused_units=units)
        raise ValueError(
            f"{asked} shows shares, which parts with part_units="
            f"{shown(given['part_units'])} do not have; {remedy}."
        )

    def _read_part_units(self, given: Any) -> tuple[str, ...] | None:
        if given is False:
            return None
        units = given
        if keys := names_of(given) if hasattr(given, "items") else None:
            # A dict may go by the parts' own names, or by their labels.
            labels = self.labels if any(self.labels or ()) else None
            by_label = set(keys) & set(labels or ()) - set(self.names or ())
            names = labels if by_label else self.names or labels
            own = dict(zip(names or (), self.part_units or ("",) * 3, strict=False))
            units = read_labels(given, names, "part_units", write=own.__getitem__)
        units = check_three(units, "part_units")
        if not all(isinstance(unit, str) for unit in units):
            raise TypeError(
                f"part_units={shown(given)} must hold three texts, such as ['%', "
                "'ppm', 'ppm']; write '' for a part without a unit."
            )
        return tuple(map(str, units))

    def _with_placement(self, given: Keywords) -> "KeyOptions":
        cax, location, loc = map(given.get, ("cax", "location", "loc"))
        shrink, pad, fraction = given.get("shrink", 1), None, None
        shrink = check_number(shrink, "shrink", 0, MAX_SHRINK, exclusive=True)
        if "pad" in given:
            pad = check_number(given["pad"], "pad", 0, 0.45)
        if "fraction" in given:
            most = 1 - (pad or 0.03)  # the plot must keep something
            fraction = given["fraction"]
            fraction = check_number(fraction, "fraction", 0, most, exclusive=True)
        _check_one_place(cax, location, loc)
        if location is None and loc is None and fraction is not None:
            location = "right"
        return replace(
            self,
            cax=cax,
            location=check_choice(location, "location", LOCATIONS)
            if location
            else None,
            inside=loc is not None,
            anchor=None if loc is None else _read_loc(loc),
            fraction=fraction,
            shrink=shrink,
            pad=pad,
        )


_KEY_OPTIONS: Attribute[KeyOptions] = Attribute("_tricolore_key_options")


def set_key_options(artist: ColorizingArtist, options: KeyOptions) -> None:
    """Keep *options* as the defaults for the key of *artist*."""
    _KEY_OPTIONS.set(artist, options)


def get_key_options(artist: object) -> KeyOptions:
    """Return the defaults for the key of *artist*."""
    return _KEY_OPTIONS.get(artist) or KeyOptions()


def _check_one_place(cax: object, location: object, loc: object) -> None:
    given = {"cax": cax, "location": location, "loc": loc}
    places = [name for name, value in given.items() if value is not None]
    if len(places) > 1:
        raise ValueError(f"{' and '.join(places)} each place the key; pass only one.")
    if cax is not None and not isinstance(cax, Axes):
        raise TypeError(f"cax={cax!r} is not an Axes; pass a single one.")
    if isinstance(loc, str) and loc in LOCATIONS and loc not in LOCS:
        raise ValueError(f"loc={loc!r} names a side; pass it as location=.")
    if isinstance(location, str) and location in LOCS and location not in LOCATIONS:
        raise ValueError(f"location={location!r} is a place inside; pass it as loc=.")


def _read_loc(loc: str | Anchor) -> Anchor | None:
    if isinstance(loc, str) or np.shape(loc) != (2,):
        return LOCS.get(check_choice(loc, "loc", ["best", *LOCS]))
    return check_number(loc[0], "loc[0]", 0, 1), check_number(loc[1], "loc[1]", 0, 1)


def _read_values(values: ArrayLike | None) -> Floats | None:
    if values is None:
        return None
    panels = [read_floats(panel, "values").ravel() for panel in as_panels(values)]
    joined = np.concatenate(panels)
    Packed.read(joined).spot_check()
    return joined


def _read_corners(corners: Corners, names: Sequence[Hashable]) -> tuple[int, ...]:
    """Return the part at each corner, given the corner of each part."""
    if isinstance(corners, Mapping):
        if set(corners) != set(names):
            raise ValueError(
                f"corners={corners!r} must have the keys {list(names)}; or list the "
                "corner of each part, as in ['left', 'top', 'right']."
            )
        order = order_by_name(list(corners), names, "corners", "the parts")
        corners = [list(corners.values())[i] for i in order or range(3)]
    places = check_three(corners, "corners")
    if sorted(map(str, places)) != sorted(_CORNERS):
        raise ValueError(
            f"corners={corners!r} must name 'top', 'left' and 'right' once each, in "
            "the order of the parts; ['left', 'top', 'right'] puts the second on top."
        )
    return tuple(places.index(corner) for corner in _CORNERS)
