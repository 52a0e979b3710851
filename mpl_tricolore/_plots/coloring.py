"""The steps that every ternary plot of a table shares: color it, then add its key."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import simplex
from .._color.colormaps import CompositionColormap
from .._color.norms import (
    CompositionNorm,
    TernaryNorm,
    check_pair,
    learn_parts,
    learns_center,
)
from .._color.packing import pack
from .._input.options import check_columns, literal, refuse_keywords
from .._input.parts import Parts, from_columns, from_stacked
from .._input.samples import positive
from .._input.tables import columns
from .._input.weights import read_weights
from .._key.create import colorkey
from .._key.defaults import KeyDefaults, remember
from .._math.types import Floats
from .fading import Fading
from .panels import Panels

_MISPLACED = {
    **{
        name: f"pass norm=TernaryNorm({name}=...)"
        for name in ("center", "spread", "breaks")
    },
    **{
        name: f"pass key_kws={{{name!r}: ...}}"
        for name in ("labels", "title", "form", "units", "crop", "show_data", "missing")
    },
    **dict.fromkeys(("legend", "cbar", "colorbar"), "use key= and key_kws="),
    **dict.fromkeys(
        ("c", "array", "vmin", "vmax"), "the parts and the norm set the colors"
    ),
}


@dataclass
class Coloring:
    """Composed values, the scale that has learned from them, and key defaults."""

    values: Floats
    norm: CompositionNorm
    cmap: CompositionColormap
    key_defaults: KeyDefaults
    parts: Parts
    weights: Floats | None = None
    fading: Fading | None = None

    @classmethod
    def of_parts(
        cls,
        parts: Parts,
        names: Sequence[Any],
        norm: Any,
        cmap: Any,
        weights: Any = None,
        fade: Fading | None = None,
    ) -> "Coloring":
        """Color checked parts. Their totals are at hand, so a pooled center works."""
        norm, cmap = check_pair(norm, cmap)
        if weights is not None and not learns_center(norm):
            raise ValueError(
                f"weights only count toward a learned center, but norm is {norm!r}; "
                "pass norm=TernaryNorm(center='mean')."
            )
        defaults = KeyDefaults(tuple(map(literal, names)), names=tuple(names))
        return cls(pack(parts), norm, cmap, defaults, parts, weights, fade)

    @classmethod
    def of_table(
        cls, data: Any, parts: Any, before: Any, weights: Any, norm: Any, cmap: Any
    ) -> "Coloring":
        """Color three columns, or their change since the columns *before*."""
        names = check_columns(parts, "parts")
        read = from_columns(data, names)
        if weights is not None:
            if isinstance(weights, str):
                weights = columns(data, [("parts", names[0]), ("weights", weights)])[1]
            weights = read_weights(weights, read.shape, read.template)
        if before is None:
            coloring = cls.of_parts(read, names, norm, cmap, weights)
        else:
            earlier = check_columns(before, "before")
            both = from_columns(data, [*names, *earlier], "before")
            start = positive(Parts(both.arrays[3:], both.names[3:]))
            change = from_stacked(simplex.change(start, read.amounts()))
            norm = TernaryNorm(spread="auto") if norm is None else norm
            coloring = cls.of_parts(change, names, norm, cmap, weights)
            coloring.key_defaults = replace(
                coloring.key_defaults, units="ratio", crop=True
            )
        return coloring

    @contextmanager
    def drawing(
        self, panels: Panels, key: bool, key_kws: Mapping[str, Any] | None
    ) -> Iterator[list[Axes]]:
        """Teach the norm, yield the Axes, and then add one key for all of them."""
        with panels.drawing() as axes:
            learn_parts(self.norm, self.parts, self.weights)
            earlier = {item for ax in axes for item in ax.collections}
            yield axes
            artists = [
                item
                for ax in axes
                for item in ax.collections
                if item.norm is self.norm and item not in earlier
            ]
            self.note_missing()
            if self.fading is not None:
                self.key_defaults = replace(self.key_defaults, fade=self.fading.scale)
            for artist in artists:
                remember(artist, self.key_defaults)
            if key and artists:
                parents = axes if len(axes) > 1 else axes[0]
                colorkey(artists[0], **{"ax": parents, **(key_kws or {})})

    def artist_kws(self, kwargs: Mapping[str, Any], where: Any = ...) -> dict[str, Any]:
        """Add this scale to the keywords that the user gave for the artist."""
        refuse_keywords(kwargs, _MISPLACED)
        learn_parts(self.norm, self.parts, self.weights)
        style = {"norm": self.norm, "cmap": self.cmap, **kwargs}
        if self.fading is not None:
            style["alpha"] = self.fading.opacity(self.fading.amounts[where])
        return style

    def note_missing(self, shown: Any = True) -> None:
        """Have the key explain the bad color, if a *shown* row has it."""
        if (np.isnan(self.values) & shown).any():
            self.key_defaults = replace(self.key_defaults, missing="No data")

    def add_key(
        self, artist: Any, ax: Axes, key: bool, key_kws: Mapping[str, Any] | None
    ) -> None:
        """Add the key, if it is wanted. One that is added later reads the same."""
        remember(artist, self.key_defaults)
        if key:
            colorkey(artist, **{"ax": ax, **(key_kws or {})})
