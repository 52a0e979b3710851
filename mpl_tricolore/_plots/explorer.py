"""Sliders for trying a scale's parameters on the user's own plot."""

import copy
import math
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.widgets import Button, CheckButtons, Slider

from .._color.colormaps import TernaryColormap
from .._color.mappables import data_of_mappables
from .._color.norms import CompositionNorm, TernaryNorm, check_norm
from .._key.colorkey import COLORKEY, colorkey
from .._key.mappables import check_mappable
from .._math.aitchison import close
from .._math.types import BARYCENTER
from .._mpl.compat import Attribute

_PARTS = ("top", "left", "right")
_COLOR_PARAMETERS = ("hue", "chroma", "lightness", "contrast")
_ROW = 0.3  # inches
_EXPLORER: Attribute["Explorer"] = Attribute("_tricolore_explorer")


class Explorer:
    """A window of controls that recolor a plot and its key. `explore` opens it.

    Attributes
    ----------
    figure : Figure
        The window of controls.
    widgets : dict
        The sliders and buttons, by name.
    """

    def __init__(self, mappable: ScalarMappable) -> None:
        self._mappable = mappable
        self._initial = copy.copy(self._norm), mappable.cmap
        ranges = self._ranges()
        self._height = _ROW * (len(ranges) + 4.5)
        self.figure = _new_window(self._height)
        self.widgets: dict[str, Any] = {}
        for row, (name, (low, high, step)) in enumerate(ranges.items()):
            label = f"center, {name}" if name in _PARTS else name
            ax = self._add_axes(row, 0.2, 0.62)
            slider = Slider(ax, label, low, high, valstep=step, initcolor="none")
            slider.label.set_x(-0.04)
            slider.drawon = False  # `_update` draws once for all controls
            slider.on_changed(partial(self._slide, name))
            self.widgets[name] = slider
        self._add_buttons(len(ranges) + 0.4)
        self._text = self.figure.text(
            0.04, 0.04, "", family="monospace", size=8, wrap=True
        )
        self._update()

    @property
    def code(self) -> str:
        """The two lines that build the chosen ``norm`` and ``cmap``."""
        cmap = self._mappable.cmap
        registered = mpl.colormaps.get(cmap.name)
        bad = tuple(cmap.get_bad())
        if registered is not None and registered.with_extremes(bad=bad) == cmap:
            text = f"plt.get_cmap({cmap.name!r})" if any(bad) else repr(cmap.name)
        else:
            text = f"tc.{cmap!r}"
        if any(bad):
            text += f".with_extremes(bad={to_hex(bad, keep_alpha=True)!r})"
        return f"norm = tc.{self._mappable.norm!r}\ncmap = {text}"

    @property
    def _norm(self) -> CompositionNorm:
        return check_norm(self._mappable.norm, "mappable.norm")

    def _ranges(self) -> dict[str, tuple[float, float, float | None]]:
        """Return each slider's range and step. That of the spread is logarithmic."""
        ranges: dict[str, tuple[float, float, float | None]] = {}
        if isinstance(self._mappable.cmap, TernaryColormap):
            ranges.update(dict.fromkeys(_COLOR_PARAMETERS, (0, 1, 0.01)))
        if isinstance(self._norm, TernaryNorm):
            now = self._settings()
            ranges["spread"] = min(-1, now["spread"]), max(1.5, now["spread"]), None
            ranges["breaks"] = 1, max(20, now["breaks"]), 1
        return ranges | dict.fromkeys(_PARTS, (0.1, 99.8, 0.1))

    def _add_axes(self, row: float, left: float, width: float) -> Axes:
        step = _ROW / self._height
        return self.figure.add_axes((left, 1 - step * (row + 1.2), width, 0.8 * step))

    def _add_buttons(self, row: float) -> None:
        for place, name in enumerate(["equal", "mean", "reset"]):
            button = Button(
                self._add_axes(row, 0.04 + 0.2 * place, 0.18),
                name if name == "reset" else f"{name} center",
                color=mpl.rcParams["axes.facecolor"],
                hovercolor="0.6",
            )
            button.on_clicked(partial(self._press, name))
            self.widgets[name] = button
        if isinstance(self._norm, TernaryNorm):
            box = CheckButtons(self._add_axes(row, 0.64, 0.33), ["cut after centering"])
            box.ax.set_frame_on(False)
            box.drawon = False
            box.on_clicked(partial(self._press, "cut"))
            self.widgets["cut"] = box

    def _settings(self) -> dict[str, float]:
        """Return the position of each slider that the plot's scale calls for."""
        norm, cmap = self._norm, self._mappable.cmap
        center = BARYCENTER if norm.center is None else norm.center
        settings = dict(zip(_PARTS, 100 * np.array(center), strict=True))
        if isinstance(cmap, TernaryColormap):
            settings.update({name: getattr(cmap, name) for name in _COLOR_PARAMETERS})
        if isinstance(norm, TernaryNorm):
            settings.update(
                spread=math.log10(norm.spread or 1), breaks=norm.breaks or 1
            )
        return settings

    def _slide(self, name: str, value: float) -> None:
        norm, old = self._norm, self._mappable.cmap
        settings = {**self._settings(), name: round(float(value), 3)}
        if name in _COLOR_PARAMETERS and isinstance(old, TernaryColormap):
            numbers = [settings[key] for key in _COLOR_PARAMETERS]
            cmap = TernaryColormap(*numbers, space=old.space)
            self._mappable.set_cmap(cmap.with_extremes(bad=tuple(old.get_bad())))
        elif name == "spread" and isinstance(norm, TernaryNorm):
            norm.spread = float(f"{10**value:.2g}")
        elif name == "breaks" and isinstance(norm, TernaryNorm):
            norm.breaks = None if value < 2 else int(value)
        elif name in _PARTS:  # the other two parts keep their ratio
            others = np.array([settings[part] * (part != name) for part in _PARTS])
            center = close(others) * (100 - settings[name])
            center[_PARTS.index(name)] = settings[name]
            norm.center = center
        self._update()

    def _press(self, name: str, event: object) -> None:
        norm = self._norm
        if name == "equal":
            norm.center = None
        elif name == "mean" and data_of_mappables(norm):
            norm.center = "mean"
        elif name == "cut" and isinstance(norm, TernaryNorm):
            norm.cut = "centered" if self.widgets["cut"].get_status()[0] else "shares"
        elif name == "reset":
            norm._restore(self._initial[0])
            self._mappable.set_cmap(self._initial[1])
        self._update()

    def _update(self) -> None:
        """Make the controls, the code and the plot agree."""
        norm = self._norm
        for name, value in self._settings().items():
            slider = self.widgets.get(name)
            if slider is None:
                continue
            slider.eventson = False
            slider.set_val(value)
            slider.eventson = True
            if name == "spread":
                slider.valtext.set_text(f"{10**value:.3g}")
            elif name == "breaks":
                slider.valtext.set_text(f"{value:.0f}" if value > 1 else "continuous")
            else:
                slider.valtext.set_text(
                    f"{value:.1f}%" if name in _PARTS else f"{value:.2f}"
                )
        box = self.widgets.get("cut")
        if box is not None and isinstance(norm, TernaryNorm):
            box.eventson = False
            box.set_active(0, norm.cut == "centered")
            box.eventson = True
        self._text.set_text(self.code)
        self.figure.canvas.draw_idle()
        key = COLORKEY.get(self._mappable)
        plot = getattr(key.ax if key else self._mappable, "figure", None)
        if plot is not None:
            plot.canvas.draw_idle()


def _new_window(height: float) -> Figure:
    """Open a figure, and leave the user's the current one."""
    import matplotlib.pyplot as plt

    current = plt.gcf() if plt.get_fignums() else None
    figure = plt.figure(figsize=(6.2, height), layout="none")
    if current is not None:
        plt.figure(current)
    return figure


def explore(mappable: ScalarMappable) -> Explorer:
    """Open sliders for every parameter of a plot's norm and colormap.

    They recolor the plot and its key, which is added if there is none. The
    window shows the code for the current choice. This needs an interactive
    backend, such as ``ipympl`` in a notebook.

    Parameters
    ----------
    mappable : ScalarMappable
        A mesh, image or collection with a ternary norm.

    Returns
    -------
    Explorer

    Examples
    --------
    >>> values = tc.compose(np.random.default_rng(0).dirichlet([2, 3, 4], (8, 8)))
    >>> mesh = plt.pcolormesh(values, norm=tc.TernaryNorm(), cmap="tricolore")
    >>> explorer = tc.explore(mesh)
    >>> explorer.widgets["breaks"].set_val(4)
    >>> print(explorer.code)
    norm = tc.TernaryNorm(center=None, spread=1, breaks=4)
    cmap = 'tricolore'
    """
    check_mappable(mappable)
    if COLORKEY.get(mappable) is None:
        colorkey(mappable)
    explorer = Explorer(mappable)
    # Widgets stop working once nothing refers to them.
    _EXPLORER.set(explorer.figure, explorer)
    return explorer
