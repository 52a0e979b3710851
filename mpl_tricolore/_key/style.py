"""The look that rcParams and the plot's colors give a key."""

import matplotlib as mpl
import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.typing import ColorType

from .._diagram.axes import TricoloreAxes
from .._math.colorspace import lab_to_srgb, srgb_to_lab
from .._math.types import Floats

_LEAST_CONTRAST = 42  # in CIE lightness
_DARK = 42  # below this lightness, white shows better than black


def font_size(size: float | str) -> float:
    """Return a size such as ``"small"`` in points."""
    return FontProperties(size=size).get_size_in_points()


def style_triangle(ax: TricoloreAxes, small: float, *, grid: bool) -> None:
    """Strip a diagram down to its ticks, which get the font size *small*."""
    ax.set_axisbelow("line")
    ax.tick_params(
        direction="out",
        length=4,
        width=0.8,
        pad=1,
        labelsize=small,
        tick1On=grid,
        tick2On=False,
        label1On=True,
        label2On=False,
        gridOn=grid,
        grid_linewidth=0.5,
        grid_linestyle="-",
    )
    ax.patch.set_visible(False)
    for spine in ax.spines.values():
        spine.set_visible(False)


def frame_patch(*, visible: bool) -> FancyBboxPatch:
    """Return the box behind a key, which looks like that of a legend."""
    rc = mpl.rcParams
    face, edge = rc["legend.facecolor"], rc["legend.edgecolor"]
    return FancyBboxPatch(
        (0, 0),
        1,
        1,
        "round,pad=0,rounding_size=2",
        zorder=-1,
        facecolor=rc["axes.facecolor"] if face == "inherit" else face,
        edgecolor=rc["axes.edgecolor"] if edge == "inherit" else edge,
        linewidth=0.6,
        alpha=max(rc["legend.framealpha"] or 1, 0.92),
        visible=visible,
        clip_on=False,
    )


def line_color(color: Floats, background: Floats) -> Floats:
    """Darken or lighten a color until thin lines of it show on *background*."""
    lab, behind = srgb_to_lab(color), srgb_to_lab(background)[0]
    if behind > 50:
        lab[0] = min(lab[0], behind - _LEAST_CONTRAST)
    else:
        lab[0] = max(lab[0], behind + _LEAST_CONTRAST)
    return lab_to_srgb(lab)


def black_or_white(colors: Floats, limit: float = _DARK) -> Floats:
    """Return for each of ``(n, 3)`` colors the one that stands out on it."""
    dark = srgb_to_lab(colors.T)[0][..., None] < limit
    return np.repeat(dark, 3, axis=-1).astype(float)


def grid_color(colors: Floats) -> tuple[ColorType, float]:
    """Return the color and the alpha of lines that show on nearly all *colors*."""
    darkest, typical, lightest = np.quantile(
        srgb_to_lab(colors.T)[0], [0.03, 0.4, 0.93]
    )
    if lightest < 89 and typical < 82:
        return "white", 0.6
    return ("black", 0.35) if darkest > 35 else ("0.55", 0.9)


def halo(width: float, color: ColorType = "white") -> list[AbstractPathEffect]:
    """Return the effect that keeps a dark line or mark visible on dark colors."""
    return [withStroke(linewidth=width + 1.1, foreground=color, alpha=0.65)]
