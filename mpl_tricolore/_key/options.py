"""The options of a key: what its plot says, and what the user passes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.colorizer import ColorizingArtist
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike

from .._color.packing import Packed, as_panels
from .._diagram.units import NumberFormat
from .._errors import suggest
from .._input.arrays import read_floats
from .._input.checks import check_choice, check_three
from .._input.names import order_by_name, read_labels
from .._input.types import Keywords, Properties
from .._math.types import Floats
from .._mpl.text import font_size, literal

#: What a plot calls its missing values, unless ``words`` replaces it.
NO_DATA = "No data"

#: ``{}`` stands for what is filled in.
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
    "contours": "Contours: {} and {} of data",
    "among": "Shares among these three",
    "beyond": "Colors continue past the edges",
    "missing": NO_DATA,
    "fade": "{}",
}

Units = Literal["percent", "points", "points+percent", "ratio", "logratio"]

_ATTRIBUTE = "_key_defaults"  # on the artist, so that copies and pickles keep it

Form = Literal["centered", "plain", "crosshair", "relative", "spokes"]
FORMS: list[Form] = ["centered", "plain", "crosshair", "relative", "spokes"]
UNITS: list[Units] = ["percent", "points", "points+percent", "ratio", "logratio"]
PartLabels = Sequence[str] | Mapping[Hashable, str]
Corners = Sequence[str] | Mapping[Hashable, str]
_CORNERS = ("top", "left", "right")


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


@dataclass(frozen=True)
class MissingStyle:
    """How a plot draws what has no data."""

    color: ColorType | None = None  #: ``None`` is the colormap's bad color
    hatch: str | None = None
    edgecolor: ColorType | None = None  #: of the hatch


@dataclass(frozen=True, eq=False)
class KeyDefaults:
    """The defaults of one artist's key."""

    labels: tuple[str, ...] | None = None
    units: Units = "percent"
    crop: bool | None = None
    missing: str | None = None
    #: The parts' own names, by which labels and compositions are matched.
    names: tuple[Hashable, ...] | None = None
    #: Whether the three parts are evidently percentages of a larger whole.
    among: bool = False
    #: Composed values that stand for the data, where the artist's array does not.
    values: Floats | None = None
    missing_style: MissingStyle = MissingStyle()
    fade: FadeScale | None = None


def set_key_options(artist: ColorizingArtist, defaults: KeyDefaults) -> None:
    """Keep *defaults* for the key of *artist*."""
    vars(artist)[_ATTRIBUTE] = defaults


def get_key_options(artist: object) -> KeyDefaults:
    """Return the defaults for the key of *artist*."""
    return getattr(artist, _ATTRIBUTE, KeyDefaults())


@dataclass(frozen=True, eq=False)
class Options:
    """The checked arguments, and what the plot has told its key."""

    labels: tuple[str, str, str]
    names: tuple[Hashable, ...] | None
    title: str
    form: Form
    units: Units
    order: tuple[int, ...]  #: the part at the top, left and right corner
    values: Floats | None
    show_data: bool | str
    show_center: bool | None
    data_kws: Properties
    crop: bool | None
    missing: str
    missing_style: MissingStyle
    among: bool
    fade: FadeScale | None
    fade_label: str
    words: dict[str, str]
    numerals: NumberFormat
    fontsize: float | None
    frameon: bool

    @property
    def extra_rows(self) -> int:
        """About how many lines of text come on top of the three labels."""
        has_note = self.units != "percent" or self.form == "relative"
        notes = has_note + (self.show_data == "density") + self.among
        others = bool(self.title) + bool(self.missing) + 3 * bool(self.fade)
        return 2 * (self.show_center is not False) + notes + others


def check_options(given: Keywords, defaults: KeyDefaults) -> Options:
    """Check the keywords *given* to `colorkey`; those left out have their default."""

    def option(name: str, default: object = None) -> Any:
        return default if given.get(name) is None else given[name]

    labels = defaults.labels or ("", "", "")
    if given.get("labels") is not None:
        labels = read_labels(given["labels"], defaults.names, write=literal)
    top, left, right = map(str, labels)
    words = read_words(given.get("words"))
    missing = words["missing"] if defaults.missing == NO_DATA else None
    crop, fontsize = option("crop", defaults.crop), given.get("fontsize")
    inside = given.get("loc") is not None
    return Options(
        labels=(top, left, right),
        names=defaults.names,
        title=option("title", ""),
        form=check_choice(option("form", "centered"), "form", FORMS),
        units=check_choice(option("units", defaults.units), "units", UNITS),
        order=_read_corners(option("corners", _CORNERS), defaults.names or labels),
        values=_read_values(option("values", defaults.values)),
        show_data=check_choice(
            option("show_data", False), "show_data", [False, True, "points", "density"]
        ),  # type: ignore[arg-type]
        show_center=check_choice(
            given.get("show_center"), "show_center", [None, False, True]
        ),
        data_kws=dict(option("data_kws", {})),
        crop=None if crop is None else bool(crop),
        missing=option("missing", defaults.missing if missing is None else missing)
        or "",
        missing_style=defaults.missing_style,
        among=defaults.among,
        fade=defaults.fade,
        fade_label=fill_template(words["fade"], defaults.fade.label)
        if defaults.fade
        else "",
        words=words,
        numerals=NumberFormat(words["%"]),
        fontsize=None if fontsize is None else font_size(fontsize),
        frameon=bool(option("frameon", inside and mpl.rcParams["legend.frameon"])),
    )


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
