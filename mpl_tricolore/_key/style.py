"""The key's options, and the look that they and rcParams give it."""

from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontProperties
from matplotlib.patches import FancyBboxPatch, Rectangle
from matplotlib.text import Text

from .._diagram.axes import TricoloreAxes
from . import scales
from .layout import Captions


@dataclass(frozen=True)
class Options:
    """The checked arguments of `colorkey` that say what the key shows."""

    labels: tuple[str, str, str]
    title: str
    form: scales.Form
    units: scales.Units
    values: Any
    show_data: bool | str
    data_kws: dict[str, Any]
    crop: bool
    missing: str
    fontsize: float | None
    frameon: bool

    @property
    def extra_rows(self) -> int:
        """About how many lines of text come on top of the three labels."""
        has_centers = self.units == "points" or self.form == "relative"
        has_note = has_centers or self.units == "ratio" or self.show_data == "density"
        return 2 * has_centers + has_note + bool(self.title) + bool(self.missing)


def font_size(size: Any) -> float:
    """Return a size such as ``"small"`` in points."""
    return FontProperties(size=size).get_size_in_points()


def decorate(ax: TricoloreAxes, options: Options) -> Captions:
    """Style the triangle, and add the texts and patches around it."""
    rc = mpl.rcParams
    label_size = options.fontsize or font_size(rc["axes.labelsize"])
    small = 0.8 * (options.fontsize or font_size(rc["xtick.labelsize"]))
    ax.set_labels(options.labels, fontsize=label_size)
    ax.set_title(options.title, fontsize=label_size, fontweight="bold")
    ax.set_axisbelow("line")
    ax.grid(True, color="white", alpha=0.55, linewidth=0.5, linestyle="-")
    sides = {"tick1On": True, "tick2On": False, "label1On": True, "label2On": False}
    ax.tick_params(
        direction="out", length=4.5, width=0.7, pad=1, labelsize=small, **sides
    )
    ax.patch.set_visible(False)
    for spine in ax.spines.values():
        spine.set_visible(False)

    def text(content: str = "") -> Text:
        color = ax.taxis.label.get_color()
        added: Text = ax.add_artist(
            Text(text=content, size=small, color=color, clip_on=False)
        )
        return added

    swatch = Rectangle((0, 0), 1, 1, linewidth=0.5, edgecolor="0.5", clip_on=False)
    swatch.set_visible(bool(options.missing))
    face = rc["legend.facecolor"]
    backing = FancyBboxPatch((0, 0), 1, 1, "round,pad=0,rounding_size=2", zorder=-1)
    backing.set(
        facecolor=rc["axes.facecolor"] if face == "inherit" else face,
        edgecolor=rc[
            "axes.edgecolor"
            if rc["legend.edgecolor"] == "inherit"
            else "legend.edgecolor"
        ],
        linewidth=0.6,
        alpha=max(rc["legend.framealpha"] or 1, 0.92),
        visible=options.frameon,
        clip_on=False,
    )
    ax.add_artist(swatch)
    ax.add_artist(backing)
    return Captions(
        [text(), text(), text()], text(), text(options.missing), swatch, backing
    )
