"""The key object, which keeps the triangle in step with its mappable."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection
from numpy.typing import ArrayLike

from .. import simplex
from .._color.colormaps import check_cmap
from .._color.norms import CompositionNorm, check_norm, has_learned, scale_of
from .._color.packing import Packed
from .._color.readout import attach_readout
from .._diagram.axes import TricoloreAxes
from .._input.options import check_integer
from .._input.parts import from_stacked
from .._math.aitchison import close
from .._math.types import BARYCENTER, Floats
from . import data as data_layer
from . import scales
from .arrows import SideArrow, ink
from .guides import Highlight, draw_crosshair
from .hover import Probe
from .layout import Layout
from .room import Room
from .style import Options, decorate
from .surface import Palette, Surface, backdrop


def ternary_artists(panels: list[Any]) -> list[Any]:
    """List the images and collections in some Axes that have a ternary norm."""
    artists = [item for ax in panels for item in (*ax.images, *ax.collections)]
    return [item for item in artists if isinstance(item.norm, CompositionNorm)]


class ColorKey:
    """The triangular key of a plot. Create one with `colorkey`.

    It follows later changes to the mappable's norm, colormap, alpha and data.

    Attributes
    ----------
    ax : TricoloreAxes
        The triangle. Plot original shares on it, and style it like any Axes.
    mappable : ScalarMappable
        What the key explains.
    """

    def __init__(
        self,
        peers: list[Any],
        ax: TricoloreAxes,
        room: Room,
        plot: Any,
        options: Options,
    ) -> None:
        self.ax = ax
        self.mappable = mappable = peers[0]
        self._peers = peers
        self._room, self._plot, self._options = room, plot, options
        self._highlight: Highlight | None = None
        self._overlay: list[Artist] = []
        self._tickers: list[Any] = [axis.major.locator for axis in ax._axes_by_part]
        self._tickers += [axis.major.formatter for axis in ax._axes_by_part]
        self._geometry: Any = None
        self._shown_values: list[Any] = []
        self._colors: Any = None

        ax._in_key = True
        ax.set_ternary_min(0, 0, 0)
        self._surface = Surface(ax)
        self._arrows = [ax.add_artist(SideArrow(part)) for part in range(3)]
        self._captions = decorate(ax, options)
        fixed = options.fontsize is not None
        ax.set_axes_locator(Layout(ax, room, self._captions, self._refresh, fixed))
        self._refresh()

        self._probe = None
        if isinstance(mappable, Artist):
            attach_readout(mappable, options.labels)
            if isinstance(mappable, Collection) and mappable.axes is not None:
                self._probe = mappable.axes.add_artist(Probe(mappable))
        self._connection = mappable.callbacks.connect("changed", self._on_change)
        mappable.colorkey = self

    def highlight(self, which: ArrayLike | int | None, **kwargs: Any) -> None:
        """Teach how to read the key, with lines from one spot to the three axes.

        Parameters
        ----------
        which : three numbers, int or None
            A composition, or the id of a class as `classify` gives it. ``None``
            removes the highlight.
        **kwargs
            Line properties.

        Examples
        --------
        >>> fig, ax = plt.subplots()
        >>> scale = plt.cm.ScalarMappable(tc.TernaryNorm(), "tricolore")
        >>> key = tc.colorkey(scale, ax=ax)
        >>> key.highlight([47, 10, 43])
        """
        self._highlight = (
            None if which is None else Highlight(self._spot(which), kwargs)
        )
        self._geometry = None
        self._refresh()

    def remove(self) -> None:
        """Remove the key, and give its room back."""
        self.mappable.callbacks.disconnect(self._connection)
        if getattr(self.mappable, "colorkey", None) is self:
            self.mappable.colorkey = None
        if self._probe is not None and self._probe.axes is not None:
            self._probe.remove()
        if self.ax is not self._room.host:
            self.ax.remove()
        self._room.release()

    def _spot(self, which: Any) -> Floats:
        if np.ndim(which) == 0:
            corners = self.mappable.norm.class_corners
            if corners is None:
                raise ValueError(
                    f"which={which!r} names a class, but the norm is continuous; give "
                    "three shares, or set norm.breaks."
                )
            outline: Floats = corners[
                check_integer(which, "which", 0, len(corners) - 1)
            ]
            return outline
        shares = close(from_stacked(which, name="which").amounts()).reshape(-1, 3)
        if len(shares) != 1 or np.isnan(shares).any():
            raise ValueError(f"which={which!r} must be one complete composition.")
        return shares

    def _values(self) -> list[Any]:
        """List the arrays of data that the key stands for."""
        if self._options.values is not None:
            return [self._options.values]
        arrays = [p.get_array() for p in self._peers if p.norm is self.mappable.norm]
        return [array for array in arrays if array is not None]

    def _on_change(self, mappable: Any) -> None:
        # Colors wait for the next draw: a norm and a colormap that are swapped
        # one after the other need not go together in between.
        if isinstance(self.mappable.norm, CompositionNorm):
            self._update_geometry()
        self.ax.stale = True

    def _refresh(self) -> None:
        """Bring everything up to date; this runs before every draw."""
        norm = check_norm(self.mappable.norm, "mappable.norm")
        cmap = check_cmap(self.mappable.cmap, "mappable.cmap")
        for values in [] if has_learned(norm) else self._values():
            norm.autoscale_None(values)
        self._update_geometry()
        alpha: Any = (
            self.mappable.get_alpha() if isinstance(self.mappable, Artist) else None
        )
        behind_plot = backdrop(self._plot, self.ax.figure)
        palette = Palette(norm, cmap, None if np.ndim(alpha) else alpha, behind_plot)
        if palette.state == self._colors:
            return
        self._surface.set_palette(palette)
        self._captions.swatch.set_facecolor(tuple(palette(np.zeros(3))))
        behind_key = backdrop(
            self._plot if self._options.frameon else None, self.ax.figure
        )
        for axis, arrow, corner in zip(
            self.ax._axes_by_part, self._arrows, palette(np.eye(3)), strict=True
        ):
            color = tuple(ink(corner, behind_key))
            arrow.set_color(color)
            axis.set_tick_params(color=color)
        self._colors = palette.state

    def _update_geometry(self) -> None:
        """Redo what depends on the norm and the data, if either has changed."""
        ax, options, norm = self.ax, self._options, self.mappable.norm
        scale = scale_of(norm)
        own_center = options.form == "crosshair" and scale.center == BARYCENTER
        values = (
            self._values() if options.crop or options.show_data or own_center else []
        )
        same_data = list(map(id, values)) == list(map(id, self._shown_values))
        if scale == self._geometry and same_data:
            return
        self._geometry, self._shown_values, self._colors = scale, values, None
        for artist in self._overlay:
            artist.remove()
        self._overlay = []

        moved = options.form in ("centered", "relative")
        ax._move_center(
            scale.center if moved else BARYCENTER,
            centered_grid=options.form == "relative",
        )
        center: Floats = np.array(scale.center)
        shares: Floats = np.empty((0, 3))
        if values:
            filled = [np.ma.filled(array, np.nan).ravel() for array in values]
            shares = Packed(np.concatenate(filled)).shares()
            shares = shares[~np.isnan(shares[:, 0])]
            if own_center and shares.any(axis=0).all():
                center = simplex.center(shares)
        if options.crop and len(shares):
            shown = (
                shares
                if self._highlight is None
                else np.vstack([shares, self._highlight.shares])
            )
            ax._crop_to(shown, center)
        self._draw_overlay(shares, center)
        self._set_ticks(scale, center)

    def _draw_overlay(self, shares: Floats, center: Floats) -> None:
        ax, options = self.ax, self._options
        centers, note = scales.captions(options.form, options.units, center)
        many = options.show_data is True and len(shares) > data_layer.MOST_POINTS
        if many or options.show_data == "density":
            self._overlay.append(data_layer.draw_density(ax, shares, options.data_kws))
            held = " and ".join(f"{level:.0%}" for level in data_layer.DENSITY_LEVELS)
            note = f"{note}\nContours: {held} of data".strip()
        elif options.show_data:
            self._overlay.append(data_layer.draw_points(ax, shares, options.data_kws))
        if options.form == "crosshair" or options.units != "percent":
            origin = np.array(BARYCENTER) if options.units == "ratio" else center
            if options.form != "relative":
                self._overlay += draw_crosshair(ax, origin)
        if self._highlight is not None:
            self._overlay += self._highlight.draw(ax)
        texts = [*self._captions.centers, self._captions.note]
        for text, content in zip(texts, [*centers, note], strict=True):
            text.set_text(content.replace("%", r"\%") if text.get_usetex() else content)

    def _set_ticks(self, scale: Any, center: Floats) -> None:
        """Install our locators and formatters, but never over the user's."""
        ax, options = self.ax, self._options
        origins = ax._to_grid(center)
        pins: Floats = np.empty((3, 0))
        if self._highlight is not None:
            pins = self._highlight.starts(ax).diagonal()[:, None]
        ours, self._tickers = self._tickers, []
        for axis, origin, pinned in zip(
            ax._axes_by_part, origins, pins.tolist(), strict=True
        ):
            locator, formatter = scales.tickers(
                scale, options.form, options.units, origin, pinned
            )
            if axis.major.locator in ours:
                axis.set_major_locator(locator)
            if axis.major.formatter in ours:
                axis.set_major_formatter(formatter)
            self._tickers += [locator, formatter]
