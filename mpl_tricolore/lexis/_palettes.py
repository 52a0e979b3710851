"""A color for each group."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
from matplotlib.colors import is_color_like, to_rgb
from matplotlib.typing import ColorType

from .._input.limits import listed, shown
from .._input.options import suggest
from .._math.colorspace import hcl_to_srgb
from .._math.types import Floats

#: A color for each group, in their order or by name, or the name of a set.
GroupColors: TypeAlias = Sequence[ColorType] | Mapping[Hashable, ColorType] | str | None

# Dark enough that four tints of each can be told apart.
_DEFAULT_COLORS = (
    "#c1272d", "#0b62b0", "#e08a00", "#1b8a3a", "#7a3fa0",
    "#00929a", "#8a5a2b", "#d6449e", "#8a9400",
)  # fmt: skip
# From tests/lexis/search_colorblind.py.
_COLORBLIND_COLORS = ("#004efa", "#83c50b", "#d03daa", "#6b5000", "#311eb9", "#3b6b45")
_OTHER_COLOR = "#404040"


def is_colorblind(colors: GroupColors) -> bool:
    """Test whether the color-blind-safe set is asked for."""
    return isinstance(colors, str) and colors == "colorblind"


def group_colors(
    groups: Sequence[Hashable], colors: GroupColors, other: Hashable = "Other"
) -> Floats:
    """Return the RGB of each group. In our own sets, the group *other* is gray."""
    if colors is None or is_colorblind(colors):
        count = sum(group != other for group in groups)
        ours = iter(
            _default_colors(count) if colors is None else _colorblind_colors(count)
        )
        colors = [_OTHER_COLOR if group == other else next(ours) for group in groups]
    elif isinstance(colors, Mapping):
        for group in groups:
            if group not in colors:
                raise ValueError(
                    f"colors has no entry for {group!r}. {suggest(group, colors)}"
                )
        colors = [colors[group] for group in groups]
    if (
        isinstance(colors, str)
        or len(colors) < len(groups)
        or not all(map(is_color_like, colors))
    ):
        raise ValueError(
            f"colors={shown(colors)} must be 'colorblind', or hold a color for each of "
            f"the {len(groups)} groups: {listed(groups)}."
        )
    return np.array([to_rgb(color) for color in colors[: len(groups)]]).reshape(-1, 3)


def _default_colors(count: int) -> Sequence[ColorType]:
    if count <= len(_DEFAULT_COLORS):
        return _DEFAULT_COLORS
    steps = np.arange(count)
    hues = steps * 137.508 + 12  # the golden angle keeps neighbors apart
    return list(hcl_to_srgb(hues, np.full(count, 65.0), 42.0 + 12 * (steps % 2)).T)


def _colorblind_colors(count: int) -> Sequence[ColorType]:
    if count > len(_COLORBLIND_COLORS):
        raise ValueError(
            f"colors='colorblind' has {len(_COLORBLIND_COLORS)} colors and a gray for the "
            f"rest, but there are {count} groups. Name fewer with groups=, or use "
            "lexis.small_multiples, which needs no hues."
        )
    return _COLORBLIND_COLORS
