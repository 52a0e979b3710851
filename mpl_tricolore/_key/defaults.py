"""What a plot tells its key, so that a key that is added later reads the same."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

from matplotlib.colorizer import ColorizingArtist
from matplotlib.typing import ColorType

from .._math.types import Floats

Units = Literal["percent", "points", "points+percent", "ratio", "logratio"]

_ATTRIBUTE = "_key_defaults"  # on the artist, so that copies and pickles keep it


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
