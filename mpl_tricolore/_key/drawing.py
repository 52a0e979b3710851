"""The triangle of a key: its colors, lines and marks, kept up to date."""

from dataclasses import replace

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.text import Text

from .._color.colormaps import check_cmap
from .._color.norms import check_norm
from .._diagram.axes import TricoloreAxes
from .._diagram.axis import ShareLocator
from .._diagram.units import ShareFormatter
from .._math.types import Floats
from .._mpl.colors import background_color
from .._mpl.compat import remove_child
from .._mpl.postscript import is_postscript
from .artists import (
    DENSITY_LEVELS,
    MAX_POINTS,
    ColorImage,
    DataDots,
    Highlight,
    PlotColors,
    black_or_white,
    draw_center,
    draw_crosshair,
    draw_density,
    draw_spokes,
    grid_color,
    halo,
    line_color,
)
from .captions import Captions
from .limits import NO_ZOOM, KeyScale
from .mappables import KeyData, KeyMappables
from .notes import Note, NotePlace
from .options import KeyOptions, fill_template

#: Places all over a triangle, as its corners' shares.
_GRID_SAMPLES = (
    np.array([(i, j, 8 - i - j) for i in range(9) for j in range(9 - i)]) + 0.5
)
#: When only the data change, the key holds still: it keeps a zoom that the new data
#: fill to this share, and lines whose range covers this share of the new one.
_ZOOM_STILL_SERVES, _FOCUS_STILL_SERVES = 0.7, 0.6
#: The ring is this share of the triangle's side wide, within these limits in points.
_RING_SHARE, _RING_LIMITS = 0.05, (3.2, 4.6)
#: Below this lightness of the center, its ring is white.
_WHITE_RING_BELOW = 65


class KeyDrawing:
    """Redraws what depends on the norm, the colormap and the data, as they change."""

    def __init__(
        self,
        ax: TricoloreAxes,
        mappables: KeyMappables,
        plot: Axes | None,
        options: KeyOptions,
        captions: Captions,
    ) -> None:
        self._ax, self._view, self._mappables = ax, ax._view, mappables
        self._plot, self._options, self._captions = plot, options, captions
        self._image = ColorImage(ax)
        self._highlight: Highlight | None = None
        self._notes: list[Note] = []
        self._overlay: list[Artist] = []
        self._guides: list[Artist] = []
        self._key_scale: KeyScale | None = None
        self._all_data = KeyData([])
        self._zoom = NO_ZOOM
        self._colors: PlotColors | None = None
        self._painted_ground: object = None  # the triangle, and whether it has a frame
        # What was last set here. Anything else is the user's, and stays.
        self._own_tickers: list[object] = [
            axis.major.locator for axis in self._view.axes
        ]
        self._own_tickers += [axis.major.formatter for axis in self._view.axes]
        self._own_limits: Floats | None = None
        self._own_grid: object = None
        self._dots: DataDots | None = None
        self._is_flat = False  # whether the dots are colored for PostScript
        self._ring: Line2D | None = None
        self._scale = 100.0  # of a data unit, in points
        for axis in self._view.axes if self._view.spokes else []:
            axis.set_zorder(2.8)

    @property
    def has_been_shown(self) -> bool:
        """Whether the key has been drawn yet."""
        return self._image.has_been_drawn

    def set_highlight(self, highlight: Highlight | None) -> None:
        """Replace the highlight."""
        self._highlight, self._key_scale = highlight, None
        self.refresh()
        self._draw_guides([item.end for item in self._view.layout().axes])

    def add_note(self, shares: Floats, text: Text, place: NotePlace | None) -> None:
        """Mark a composition; the layout places *text* and the line to it."""
        ax, color = self._ax, text.get_color()
        leader = Line2D([], [], color=color, linewidth=0.45, zorder=2.95, clip_on=False)
        leader.set(transform=self._view.points_transform(), solid_capstyle="butt")
        dot = Line2D([], [], marker="o", ms=3, mfc="white", mec="black", mew=0.6)
        dot.set(zorder=3, clip_on=False)
        for line in leader, dot:
            ax.add_artist(line)
        self._notes.append(Note(shares, text, dot, leader, place))
        self._key_scale = None
        self.update_geometry()

    def refresh(self) -> list[Note]:
        """Bring everything up to date before a draw, and list the notes to place."""
        mappable = self._mappables.mappable
        norm = check_norm(mappable.norm, "mappable.norm")
        cmap = check_cmap(mappable.cmap, "mappable.cmap")
        self._drop_removed_notes()
        self.update_geometry()
        alpha = mappable.get_alpha() if isinstance(mappable, Artist) else None
        behind = background_color(self._plot, self._ax.figure)
        colors = PlotColors(
            norm, cmap, None if alpha is None or np.ndim(alpha) else alpha, behind
        )
        changed = self._colors is None or colors.state != self._colors.state
        ground = self._view.triangle(), self._captions.frame.get_visible()
        if changed or ground != self._painted_ground:
            self._colors, self._painted_ground = colors, ground
            self._paint(colors)
        if (flat := is_postscript(self._ax)) != self._is_flat:
            self._is_flat = flat
            self._size_marks()
        return [note for note in self._notes if note.dot.get_visible()]

    def _drop_removed_notes(self) -> None:
        for note in list(self._notes):
            if note.text.axes is None:
                self._notes.remove(note)
                remove_child(note.dot)
                remove_child(note.leader)
            for line in note.dot, note.leader:
                line.set_visible(note.text.get_visible())

    def update_geometry(self) -> None:
        """Redo the centering, the zoom and the lines, after a new norm or new data."""
        mappables, last = self._mappables, self._key_scale
        norm = check_norm(mappables.mappable.norm)
        scale, total = norm._color_scale, norm._resolved().fit.total
        data = mappables.data()
        all_data = mappables.data_in_figure() if scale.spread > 1 else data
        same_scale = last is not None and scale == last.scale
        if last is not None and same_scale and data.is_same(last.data):
            if all_data.is_same(self._all_data) and total == last.total:
                return
            data = last.data
        key_scale = self._key_scale = KeyScale(scale, total, data, self._options)
        self._all_data, self._colors = all_data, None
        self._set_view(key_scale, all_data, same_scale=same_scale)
        if last is not None and same_scale:
            self._keep_focus(key_scale, last)
        self._set_ticks(key_scale)

    def _set_view(
        self, key_scale: KeyScale, all_data: KeyData, *, same_scale: bool
    ) -> None:
        """Apply the scale's centering, and zoom unless the user has."""
        view, limits = self._view, self._view.limits()
        if self._own_limits is None or np.array_equal(limits, self._own_limits):
            marked = [np.empty((0, 3)), *(note.shares for note in self._notes)]
            marked += [self._highlight.shares] if self._highlight else []
            zoom = key_scale.find_zoom(all_data, np.vstack(marked))
            # During an animation, a zoom that still serves stays.
            serves = (zoom.floor >= self._zoom.floor).all() and (
                1 - zoom.floor.sum() > _ZOOM_STILL_SERVES * (1 - self._zoom.floor.sum())
            )
            if not (same_scale and serves and zoom.cuts == self._zoom.cuts):
                self._zoom = zoom
            floor = self._zoom.floor
            limits = np.column_stack([floor, 1 - floor.sum() + floor])
            view.set_view(
                replace(key_scale.centering, top_weight=self._zoom.top_weight), limits
            )
            self._own_limits = view.limits()
        else:
            self._zoom = NO_ZOOM
            view.set_view(key_scale.centering, limits)

    def _keep_focus(self, key_scale: KeyScale, last: KeyScale) -> None:
        """Keep the lines of a part while two of them still run through new data."""
        for part, axis in enumerate(self._view.axes):
            low, high = key_scale.focus[:, part]
            before, after = last.focus[:, part]
            common = min(high, after) - max(low, before)
            ticks = axis.get_majorticklocs() / self._ax.ternary_sum
            if (
                common > _FOCUS_STILL_SERVES * (high - low)
                and ((ticks > low) & (ticks < high)).sum() > 1
            ):
                key_scale.focus[:, part] = before, after

    def _set_ticks(self, key_scale: KeyScale) -> None:
        pins: Floats = np.empty((3, 0))
        if self._highlight is not None:
            pins = self._highlight.starts(self._ax).diagonal()[:, None]
        ours, self._own_tickers = self._own_tickers, []
        for part, axis in enumerate(self._view.axes):
            tick_spec = key_scale.tick_spec(
                part, self._view.limits()[part], pins[part].tolist()
            )
            locator, formatter = ShareLocator(tick_spec), ShareFormatter(tick_spec.unit)
            if axis.major.locator in ours:
                axis.set_major_locator(locator)
            if axis.major.formatter in ours:
                axis.set_major_formatter(formatter)
            self._own_tickers += [locator, formatter]

    def _paint(self, colors: PlotColors) -> None:
        """Give the triangle, its lines and its marks the plot's colors."""
        ax, view = self._ax, self._view
        self._image.set_colors(colors)
        self._captions.paint(colors)
        framed = self._captions.frame.get_visible()
        behind = background_color(self._plot if framed else None, ax.figure)
        samples = view.centering.undo(_GRID_SAMPLES / _GRID_SAMPLES[0].sum())
        corners, inner = np.split(colors(np.vstack([np.eye(3), samples])), [3])
        grid = grid_color(inner)
        line = view.axes[0].majorTicks[0].gridline
        if self._own_grid in (None, (line.get_color(), line.get_alpha())):
            self._own_grid = grid
        for axis, corner in zip(view.axes, corners, strict=True):
            ours = {"grid_color": grid[0], "grid_alpha": grid[1]}
            color = tuple(line_color(corner, behind))
            axis.set_tick_params(
                color=color, **(ours if self._own_grid is grid else {})
            )
        for artist in self._overlay:
            remove_child(artist)
        self._overlay = []
        self._draw_overlay(colors)

    def _draw_overlay(self, colors: PlotColors) -> None:
        ax, key_scale = self._ax, self._key_scale
        assert key_scale is not None
        remarks = key_scale.remarks() + self._draw_data(key_scale.data, colors)
        if self._zoom.cuts:
            remarks.append(self._options.words["beyond"])
        self._captions.set_texts(key_scale.center_text(), remarks)
        neutral = colors(key_scale.center)
        on_center = black_or_white(neutral)
        if self._view.spokes:
            halfway = self._view.centering.undo((1 + 3 * np.eye(3)) / 6)
            line_colors = black_or_white(colors(halfway[halfway.argmax(axis=0)]))
            self._overlay += draw_spokes(ax, line_colors)
        if key_scale.crossing is not None:
            self._overlay += draw_crosshair(ax, key_scale.crossing, tuple(on_center))
        if key_scale.shows_center:
            ring = black_or_white(neutral, limit=_WHITE_RING_BELOW)
            self._ring = draw_center(ax, key_scale.center, ring)
            self._overlay.append(self._ring)
        self._size_marks()
        for note in self._notes:
            note.dot.set_data(*ax.transProjection.transform(note.shares[None]).T)
            note.dot.set_transform(ax.transData)
            under = black_or_white(colors(np.vstack([note.shares, np.eye(3)])))
            note.leader.set_path_effects(halo(0.3) if under.any() else [])

    def _draw_data(self, data: KeyData, colors: PlotColors) -> list[str]:
        """Draw the data if they are wanted, and return what must be said of them."""
        ax, options = self._ax, self._options
        many = options.show_data is True and len(data.sample) > MAX_POINTS
        many = many and not options.data_kws.keys() & {"s", "sizes", "c", "marker"}
        self._dots = None
        if many or options.show_data == "density":
            self._overlay.append(draw_density(ax, data.sample, options.data_kws))
            sign = options.number_format.sign
            held = (f"{100 * level:g}{sign}" for level in DENSITY_LEVELS)
            return [fill_template(options.words["contours"], *held)]
        if options.show_data:
            shares = data.shares()
            style = data.for_complete(options.data_kws)
            self._dots = DataDots(ax, shares, colors(shares), style)
            self._overlay.append(self._dots.points)
        return []

    def _size_marks(self) -> None:
        side = self._scale * max(self._ax.viewLim.size)
        if self._dots is not None:
            self._dots.fit(self._scale, side)
        if self._ring is not None:
            size = np.clip(_RING_SHARE * side, *_RING_LIMITS)
            self._ring.set(markersize=size, markeredgewidth=size / 4)

    def after_layout(self, scale: float) -> None:
        """Draw what depends on where the ticks have gone, at *scale*."""
        layouts = self._view.layout(scale).axes
        self._scale = scale
        self._size_marks()
        self._draw_guides([item.end for item in layouts])
        if not self._view.spokes or self._colors is None:
            return
        for axis, item in zip(self._view.axes, layouts, strict=True):
            spots = self._view.triangle().line_end(axis.part, item.shares, 0)
            ticks = axis.get_major_ticks(len(spots))
            colors = self._colors(self._view.from_grid(spots))
            for tick, color in zip(ticks, colors, strict=True):
                # The color under a label hides the line and the points around it.
                cover = withStroke(linewidth=2.4, foreground=tuple(color))
                text_rgb = tuple(black_or_white(color))
                for label in tick.label1, tick.label2:
                    label.set(color=text_rgb, path_effects=[cover])

    def _draw_guides(self, ends: list[int]) -> None:
        for artist in self._guides:
            remove_child(artist)
        self._guides = self._highlight.draw(self._ax, ends) if self._highlight else []
