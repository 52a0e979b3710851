"""Checks the arguments of `colorkey` that say what a key shows."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from numpy.typing import ArrayLike

from .._color.packing import Packed, as_panels
from .._diagram.escaping import literal
from .._diagram.units import NumberFormat
from .._input.names import order_by_name, read_labels
from .._input.numbers import read_floats
from .._input.options import check_choice, check_three
from .._input.types import Keywords, Properties
from .._math.types import Floats
from .defaults import FadeScale, KeyDefaults, MissingStyle, Units
from .style import font_size
from .words import NO_DATA, fill_template, read_words

Form = Literal["centered", "plain", "crosshair", "relative", "spokes"]
FORMS: list[Form] = ["centered", "plain", "crosshair", "relative", "spokes"]
UNITS: list[Units] = ["percent", "points", "points+percent", "ratio", "logratio"]
PartLabels = Sequence[str] | Mapping[Hashable, str]
Corners = Sequence[str] | Mapping[Hashable, str]
_CORNERS = ("top", "left", "right")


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
