"""The steps that ternary plots share: check, fit the norm, draw, and add the key."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import EllipsisType

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection
from matplotlib.colors import Colormap
from matplotlib.image import AxesImage

from ... import simplex
from ..._color.colormaps import CompositionColormap
from ..._color.mappables import set_cursor_formatter, set_fit_data
from ..._color.norms import CompositionNorm, TernaryNorm, check_pair
from ..._color.packing import compose, pack
from ..._errors import undo_on_error
from ..._input.arrays import align
from ..._input.centers import Weighted
from ..._input.checks import check_number, refuse_keywords
from ..._input.parts import Parts
from ..._input.positions import name_texts
from ..._input.samples import positive_amounts
from ..._input.types import Keywords, Properties
from ..._key.colorkey import check_key_options, colorkey
from ..._key.options import (
    NO_DATA,
    KeyOptions,
    MissingStyle,
    per_point,
    set_key_options,
)
from ..._key.part_units import warn_unit_dependence
from ..._math.types import Floats, Ints
from ..._mpl.colors import background_color, blend
from ..._mpl.text import literal
from .fade import FadeBackground, FadeMapping
from .missing import FINE_HATCH, HATCH, HATCH_COLOR, mark_missing, shows_missing
from .panels import Panels

#: Keywords that belong elsewhere, and where.
MISPLACED = {
    **{
        name: f"pass key_kws={{{name!r}: ...}}"
        for name in (
            "title",
            "form",
            "units",
            "part_units",
            "crop",
            "show_data",
            "missing",
        )
    },
    **dict.fromkeys(("legend", "cbar", "colorbar"), "use key= and key_kws="),
    **dict.fromkeys(
        ("c", "array", "vmin", "vmax"), "the parts and the norm set the colors"
    ),
    **dict.fromkeys(
        ("size", "max_size"),
        "only discs and lines have a size. To show the amounts here, use fade=",
    ),
    "crs": "this plot is no map. Use scatterplot, hexbin, choropleth or imshow",
    **{name: f"call facet(plot, data, {name}=...)" for name in ("col", "row")},
}
#: Colors whose channels all differ by less than this are easily confused.
_ALIKE = 0.13

#: An index into the values.
Where = int | slice | Ints | EllipsisType


def check_weights_count(weights: object, norm: CompositionNorm) -> None:
    """Refuse *weights* that would have no effect."""
    if weights is not None and not norm._fits_center:
        raise ValueError(
            f"weights only count toward a learned center, but norm is {norm!r}; pass "
            "center='pooled' or center='mean'."
        )


def _change(before: Parts, now: Parts) -> Parts:
    """Return the change in each row, with the amounts that a pooled center adds up."""
    start, end = positive_amounts(before), now.amounts()
    change = simplex.change(start, end)
    # What is unknown at one date would pass for a change of the sums.
    start[np.isnan(change)] = end[np.isnan(change)] = np.nan

    def holding(parts: Parts, amounts: Floats) -> Parts:
        return replace(parts, arrays=tuple(np.moveaxis(amounts, -1, 0)))

    dates = holding(now, end), holding(before, start)
    return replace(holding(now, change), dates=dates)


@dataclass
class Coloring:
    """Composed values, their scale and their key. Making one changes nothing."""

    values: Floats
    norm: CompositionNorm
    cmap: CompositionColormap
    key_options: KeyOptions
    data: Weighted  #: what the norm is to learn from
    fading: FadeMapping | None = None
    hatch: str | None = None  #: of what has no data; ``None`` is where it is needed

    @classmethod
    def of_parts(
        cls,
        parts: Parts,
        names: Sequence[Hashable],
        norm: CompositionNorm | None,
        cmap: str | Colormap,
        *,
        before: Parts | None = None,
        weights: Floats | None = None,
        fading: FadeMapping | None = None,
        hatch: str | None = None,
        key_options: KeyOptions | None = None,
    ) -> "Coloring":
        """Color checked parts, whose totals allow a pooled center.

        The *names*, if there are any, label the key unless *key_options* have labels.
        With *before*, the colors show the change from there.
        """
        norm, cmap = check_pair(norm, cmap)
        check_weights_count(weights, norm)
        options = key_options or KeyOptions()
        options = replace(options, among=parts.whole.larger or options.among)
        if weights is not None:
            options = replace(options, weighted=True)
        if before is not None:
            parts = _change(before, parts)
            options = replace(options, units="ratio", crop=True, change=True)
        if names:
            labels = options.labels or tuple(map(literal, name_texts(names)))
            options = replace(options, labels=labels, names=tuple(names))
        data = Weighted(parts, weights)
        return cls(pack(parts), norm, cmap, options, data, fading, hatch)

    def rearranged(self, rows: Ints) -> "Coloring":
        """Put the values of *rows* in that array's shape; -1 is an empty place."""
        fading = self.fading
        if fading is not None:
            fading = replace(fading, amounts=np.append(fading.amounts, np.nan)[rows])
        return replace(self, values=np.append(self.values, np.nan)[rows], fading=fading)

    def artist_kws(self, kwargs: Keywords, where: Where = ...) -> Properties:
        """Add the scale to the user's keywords, for an artist of ``values[where]``."""
        refuse_keywords(kwargs, MISPLACED)
        style = {"norm": self.norm, "cmap": self.cmap, **kwargs}
        if self.fading is None or not self.values[where].size:
            return style
        alpha = style.get("alpha")
        if alpha is not None and np.ndim(alpha):
            raise ValueError(
                "fade and an array as alpha each set the opacities; pass only one."
            )
        strength = 1 if alpha is None else check_number(alpha, "alpha", 0, 1)
        self.fading = replace(self.fading, strength=strength)
        opacity = self.fading.opacity(self.fading.amounts[where])
        return {**style, "alpha": np.where(np.isnan(self.values[where]), 1, opacity)}

    @contextmanager
    def fitting(self, key_kws: Keywords | None) -> Iterator[None]:
        """Check the key's options and fit the norm, which an error then undoes."""
        check_key_options(key_kws, self.key_options)
        with undo_on_error() as undo:
            self.norm._fit(self.data).commit(undo)
            yield
        if self.fading is not None:
            self.fading.commit()

    @contextmanager
    def drawing(
        self,
        panels: Panels,
        key: bool,
        key_kws: Keywords | None,
        *,
        cover: bool = False,
        outline: bool = False,
        gaps: str | None = None,
    ) -> Iterator[list[Axes]]:
        """Yield the Axes to draw in, and then add one key for all of them.

        *cover* and *outline* are those of `mark_missing`. With either, what fades
        hides a base map. *gaps* is the key's text for places that have no item at all.
        """
        with self.fitting(key_kws if key else None), panels.drawing() as axes:
            earlier = self._artists(axes)
            faded = self.fading is not None and (cover or outline)
            backgrounds = {ax: FadeBackground(ax) for ax in axes if faded}
            yield axes
            ours = [item for item in self._artists(axes) if item not in earlier]
            style = self.missing_style(axes[0], FINE_HATCH if outline else HATCH)
            options = self._options_for(ours, style, gaps)
            for item in ours:
                set_key_options(item, options)
                if isinstance(item, Collection):
                    set_fit_data(item, self.data)
                    if self.fading is not None and item.axes in backgrounds:
                        backgrounds[item.axes].lay_under(item, self.fading.strength)
                    if cover or outline or options.missing_style.hatch:
                        mark_missing(
                            item, options.missing_style, cover=cover, outline=outline
                        )
            panels.arrange()
            if not key:
                self._apply_units(ours, options, key_kws)
            if key and ours:
                added = colorkey(ours[0], **self._colorkey_kws(axes, key_kws or {}))
                if panels.by:
                    panels.reserve_key(added._space.least_size(None))

    def missing_style(self, ax: Axes, pattern: str) -> MissingStyle:
        """Hatch what is missing on request, or if it could be taken for data."""
        hatch = self.hatch
        if hatch is None and self.missing_is_ambiguous(background_color(ax, ax.figure)):
            hatch = pattern
        return (
            MissingStyle(hatch=hatch, edgecolor=HATCH_COLOR)
            if hatch
            else MissingStyle()
        )

    def missing_is_ambiguous(self, background: Floats) -> bool:
        """Test whether the bad color looks like the center, or like a faint item."""
        bad = np.array(self.cmap.get_bad())
        like_faint = self.fading is not None and not bad[3]
        return like_faint or self.center_resembles(bad, background)

    def center_resembles(self, color: Floats, background: Floats) -> bool:
        """Test whether the neutral color is hard to tell from an RGBA *color*."""
        if not isinstance(self.norm, TernaryNorm):
            return False  # sextants have none
        neutral = np.asarray(self.cmap(TernaryNorm()(compose(np.ones((1, 3))))))[0]
        difference = blend(neutral, background) - blend(color, background)
        return bool(np.abs(difference).max() < _ALIKE)

    def _apply_units(
        self, items: Sequence[Artist], options: KeyOptions, key_kws: Keywords | None
    ) -> None:
        """Do for parts with their own units what the key would, had the plot one."""
        given = key_kws if isinstance(key_kws, Mapping) else {}
        if (units := given.get("part_units")) is not None:
            options = options.updated(labels=given.get("labels"), part_units=units)
        if options.part_units is not None:
            warn_unit_dependence(self.norm, options)
            for item in items:
                set_cursor_formatter(
                    item, options.labels or ("",) * 3, options.cursor_unit
                )

    def _colorkey_kws(self, axes: list[Axes], key_kws: Keywords) -> Properties:
        parts = self.data.source
        assert isinstance(parts, Parts)
        if by_row := per_point(key_kws.get("data_kws"), parts.arrays[0].size):
            # The artists hold the rows in another order, in cells or in panels.
            for name, value in by_row.items():
                names = ["data", f"data_kws[{name!r}]"]
                by_row[name] = align([parts.template, value], names)[1]
            data_kws = {**key_kws["data_kws"], **by_row}
            key_kws = {"values": pack(parts), **key_kws, "data_kws": data_kws}
        if len(axes) == 1:
            return {"ax": axes[0], **key_kws}
        if key_kws.get("loc") is None and "ax" not in key_kws:
            return {"ax": axes, **key_kws}
        return {"ax": axes[-1], "values": self.values, **key_kws}  # inside one panel

    def _artists(self, axes: list[Axes]) -> list[Collection | AxesImage]:
        drawn: list[Collection | AxesImage] = []
        for ax in axes:
            drawn += [*ax.collections, *ax.images]
        return [item for item in drawn if item.norm is self.norm]

    def _options_for(
        self, items: list[Collection | AxesImage], style: MissingStyle, gaps: str | None
    ) -> KeyOptions:
        """Add the fade, and the swatch for what is missing, to the key's options."""
        options = self.key_options
        if self.fading is not None:
            options = replace(options, fade=self.fading.scale)
        shapes = [item for item in items if isinstance(item, Collection)]
        if not shapes:  # an image, which stands for a sample of its cells
            missing = NO_DATA if np.isnan(self.values).any() else None
            return replace(
                options, values=self.values, missing=missing, missing_style=style
            )
        if lacking := list(filter(shows_missing, shapes)):
            if all(isinstance(item, LineCollection) for item in lacking):
                style = MissingStyle(dashed=not self.cmap.get_bad()[3])
            return replace(options, missing=NO_DATA, missing_style=style)
        if gaps is not None and style.hatch:
            return replace(options, missing=gaps, missing_style=style)
        return options
