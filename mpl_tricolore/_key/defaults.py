"""What a plot tells its key, so that a key that is added later reads the same."""

from dataclasses import dataclass

from matplotlib.colorizer import ColorizingArtist

from .scales import Units

_ATTRIBUTE = "_key_defaults"  # on the artist, so that copies and pickles keep it


@dataclass(frozen=True)
class KeyDefaults:
    """The defaults of one artist's key."""

    labels: tuple[str, ...] | None = None
    units: Units = "percent"
    crop: bool | None = None
    missing: str | None = None


def remember(artist: ColorizingArtist, defaults: KeyDefaults) -> None:
    """Keep *defaults* for the key of *artist*."""
    vars(artist)[_ATTRIBUTE] = defaults


def recall(artist: object) -> KeyDefaults:
    """Return the defaults for the key of *artist*."""
    return getattr(artist, _ATTRIBUTE, KeyDefaults())
