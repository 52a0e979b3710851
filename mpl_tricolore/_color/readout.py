"""Status bar text that shows three shares in place of a packed number."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.artist import Artist
from numpy.typing import ArrayLike

from .._input.numbers import read_floats
from .._math.types import Floats
from .packing import Packed, is_packed


def format_shares(shares: Floats, labels: Sequence[str] | None = None) -> str:
    """Write one composition in percent, with two digits even for trace parts."""
    percents = [float(f"{100 * share:.5g}") for share in shares]
    texts = [f"{p:.2g}%" if 0 < p < 1 else f"{p:.1f}%" for p in percents]
    if labels is not None:
        names = (" ".join(label.replace(r"\$", "$").split()) for label in labels)
        texts = [f"{name} {t}".strip() for name, t in zip(names, texts, strict=True)]
    return ", ".join(texts)


@dataclass
class _CursorFormatter:
    """Serves as one artist's ``format_cursor_data``."""

    artist: Artist
    labels: Sequence[str] | None = None

    def __call__(self, data: ArrayLike) -> str:
        values = read_floats(data, "data").ravel()
        values = values[~np.isnan(values)]
        if not values.size:
            return "[]"
        if not is_packed(values[-1]):  # the artist has been given other data
            return type(self.artist).format_cursor_data(self.artist, data)
        return f"[{format_shares(Packed(values[-1:]).shares()[0], self.labels)}]"


def set_cursor_formatter(artist: Artist, labels: Sequence[str] | None = None) -> None:
    """Give one artist a `_CursorFormatter`, unless the user has set a formatter."""
    own = vars(artist).get("format_cursor_data")
    if own is None or (isinstance(own, _CursorFormatter) and labels is not None):
        vars(artist)["format_cursor_data"] = _CursorFormatter(artist, labels)
