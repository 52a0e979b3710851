"""Every private name of matplotlib and mpltern, instance patch and class swap.

When a release of either library breaks the package, look here first;
tests/mpl/test_compat.py then names what has gone. No class or function of another
library is changed, only single objects that show our data.
"""

import copy
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, XTick, YAxis
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.cbook import CallbackRegistry
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Colormap, Normalize
from matplotlib.gridspec import GridSpecBase
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.spines import Spine
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, BboxTransform, Transform
from mpltern.ternary import TernaryAxes
from mpltern.ternary.axis import TernaryAxis
from mpltern.ternary.tick import TernaryTick
from mpltern.ternary.transforms import BarycentricTransform

from .._math.types import Floats
from .axes import set_position

_T = TypeVar("_T")

#: mpltern's letters for the top, left and right part.
AXIS_NAMES = "tlr"


# Attributes and methods that are set on single objects


class Attribute(Generic[_T]):
    """An attribute of ours on matplotlib's objects, which copies and pickles keep."""

    def __init__(self, name: str) -> None:
        self._name = name

    def get(self, owner: object) -> _T | None:
        """Return the value, or ``None`` if *owner* has none."""
        return getattr(owner, self._name, None)

    def set(self, owner: object, value: _T | None) -> None:
        """Keep *value* on *owner*."""
        setattr(owner, self._name, value)


def change_class(artist: Artist, subclass: type[_T]) -> _T:
    """Turn an artist into a *subclass*; ``pcolormesh`` and ``hexbin`` take none."""
    artist.__class__ = subclass  # type: ignore[assignment]
    return artist  # type: ignore[return-value]


def detached_copy(artist: Artist, base: type[_T]) -> _T:
    """Return a copy of the class *base*, to restyle for one draw.

    It shares the data, and nothing hears of a change to it.
    """
    twin = copy.copy(artist)
    twin._callbacks = CallbackRegistry()  # type: ignore[attr-defined]
    twin.stale_callback = None
    twin.__dict__.pop("draw", None)  # see `override_draw`
    twin = change_class(twin, base)  # type: ignore[assignment]
    twin.set_rasterized(False)  # the original has seen to that, and to any filter
    twin.set_agg_filter(None)
    return twin  # type: ignore[return-value]


def plain_copy(items: Collection, faces: Floats, edges: Floats) -> Collection:
    """Return a copy of matplotlib's own class, which has these RGBA for colors."""
    bases = type(items).__mro__
    base = next(cls for cls in bases if cls.__module__.startswith("matplotlib."))
    twin: Collection = detached_copy(items, base)
    twin.set_array(None)
    twin._alpha = None  # type: ignore[attr-defined]  # the setter fails after an array
    twin.set_facecolor(faces if len(faces) else "none")  # type: ignore[arg-type]
    twin.set_edgecolor(edges if len(edges) else "none")  # type: ignore[arg-type]
    return twin


def get_cursor_override(artist: Artist) -> object:
    """Return what has replaced one artist's ``format_cursor_data``, or ``None``."""
    formatter = artist.format_cursor_data
    return None if _is_method_of(artist, formatter) else formatter


def override_cursor_text(artist: Artist, formatter: Callable[[Any], str]) -> None:
    """Replace one artist's ``format_cursor_data``, as matplotlib's examples do."""
    artist.format_cursor_data = formatter  # type: ignore[method-assign, assignment]


def override_draw(artist: Artist, draw: "partial[None]") -> None:
    """Replace one artist's ``draw`` by a function that also sees to rasterizing."""
    draw._supports_rasterization = True  # type: ignore[attr-defined]
    artist.draw = draw  # type: ignore[method-assign]


def override_set_data(image: Any, set_data: Callable[..., None]) -> None:
    """Replace one image's ``set_data``, unless it or its class has its own."""
    inherited = type(image).set_data.__module__ == "matplotlib.image"
    if inherited and _is_method_of(image, image.set_data):
        image.set_data = set_data


def _is_method_of(owner: object, function: Callable[..., object]) -> bool:
    """Test for a method from the class, rather than one set on the instance."""
    from_class = getattr(type(owner), getattr(function, "__name__", ""), None)
    return from_class is not None and from_class is getattr(function, "__func__", None)


def show_wrapped(text: Text, wrapped: str) -> None:
    """Draw *wrapped* in place of a text, while ``get_text`` stays as it was set."""
    text._get_wrapped_text = _WrappedText(text, wrapped)  # type: ignore[attr-defined]


class _WrappedText:
    """Gives the wrapped string until the text is set to something else."""

    def __init__(self, text: Text, wrapped: str) -> None:
        self._artist, self._original, self._wrapped = text, text.get_text(), wrapped

    def __call__(self) -> str:
        current = self._artist.get_text()
        return self._wrapped if current == self._original else current


# Artists


def apply_clip(artist: Artist, gc: GraphicsContextBase) -> None:
    """Give a graphics context the clip box and the clip path of *artist*."""
    artist._set_gc_clip(gc)  # type: ignore[attr-defined]


def remove_child(artist: Artist) -> None:
    """Remove a child from its Axes, in a deep copy too.

    There, matplotlib's own method would look for it among the original's children.
    """
    if artist.axes is not None:
        artist._remove_method = artist.axes._children.remove  # type: ignore[attr-defined]
        artist.remove()


class ClearWatcher(Artist):
    """An invisible child of an Axes that calls *on_clear* when that is cleared.

    matplotlib has no event for this. All that ``Axes.clear`` does to its children
    is to set their ``axes`` to ``None``, so that setter has to stand in for one.
    """

    def __init__(self, parent: Axes, on_clear: Callable[[], None] | None) -> None:
        super().__init__()
        self._parent, self._on_clear = parent, on_clear
        self.cleared = False
        self.set_visible(False)
        self.set_in_layout(False)
        parent.add_artist(self)

    @property  # type: ignore[override]
    def axes(self) -> Axes | None:
        """The Axes, until it is cleared."""
        return None if self.cleared else self._parent

    @axes.setter
    def axes(self, ax: Axes | None) -> None:
        if ax is None and not self.cleared:
            self.cleared = True
            if self._on_clear is not None:
                self._on_clear()

    def disconnect(self) -> None:
        """Leave the Axes without calling back."""
        self._on_clear = None
        remove_child(self)


# Norms and colormaps


def set_callbacks(norm: Normalize, registry: CallbackRegistry) -> None:
    """Give a norm another registry for its "changed" signal."""
    norm.callbacks = registry


def listeners(registry: CallbackRegistry) -> Iterator[object]:
    """Yield the objects whose methods listen for "changed", the newest first."""
    references = list(registry.callbacks.get("changed", {}).values())
    return (getattr(item(), "__self__", None) for item in reversed(references))


class SampledColormap(Colormap):
    """A colormap that fills its lookup table from `_sample_rgb`."""

    def _sample_rgb(self) -> Floats:
        """Return the colors of the table, of shape ``(N, 3)``."""
        raise NotImplementedError

    def _init(self) -> None:
        self._lut = np.ones((self.N + 3, 4))  # the last rows are under, over and bad
        self._lut[: self.N, :3] = self._sample_rgb()
        self._isinit = True
        if hasattr(self, "_update_lut_extremes"):  # from matplotlib 3.11
            self._update_lut_extremes()
        else:
            self._set_extremes()  # type: ignore[attr-defined]


# Grids and colorbars


def get_parent_spec(grid: GridSpecBase) -> Any:
    """Return the SubplotSpec that a nested grid fills, or ``None`` for a top one."""
    return getattr(grid, "_subplot_spec", None)


def is_compressed(engine: object) -> bool:
    """Test for the constrained layout that moves all slack to the figure's edge."""
    return bool(getattr(engine, "_compress", False))


def unlist_colorbar(parent: Axes, cax: Axes) -> None:
    """Stop constrained layout from keeping room beside *parent* for *cax*."""
    listed: list[Axes] = parent._colorbars  # type: ignore[attr-defined]
    listed[:] = [other for other in listed if other is not cax]


def remove_unfinished_colorbar(mappable: ScalarMappable) -> bool:
    """Take back a colorbar that is still being built, and tell if there was one.

    ``Colorbar.remove`` works only on a finished one.
    """
    bar = mappable.colorbar
    if bar is None or bar.mappable is not mappable or bar.solids is not None:
        return False
    mappable.callbacks.disconnect(mappable.colorbar_cid)  # type: ignore[attr-defined]
    del mappable.colorbar_cid  # type: ignore[attr-defined]
    mappable.colorbar = None
    if hasattr(bar.ax, "_colorbar_info"):
        _remove_colorbar_axes(bar.ax, bar.ax._colorbar_info)
    else:
        _restore_users_cax(bar)
    return True


def _restore_users_cax(bar: Colorbar) -> None:
    cax = bar.ax
    cax.set_axes_locator(cax.get_axes_locator()._orig_locator)  # type: ignore[attr-defined]
    bar.dividers.remove()
    bar.set_label("")
    del cax.spines["outline"]
    for spine in cax.spines.values():
        spine.set_visible(True)


def _remove_colorbar_axes(cax: Axes, info: dict[str, Any]) -> None:
    parents: list[Axes] = info["parents"]
    spec = cax.get_subplotspec()
    if spec is not None:
        parents[0].set_subplotspec(get_parent_spec(spec.get_gridspec()))
    else:
        _widen_parents(parents, info)
    for parent in parents:
        unlist_colorbar(parent, cax)
        if parent.get_anchor() == info["panchor"]:
            parent.set_anchor("C")
    cax.remove()


def _widen_parents(parents: list[Axes], info: dict[str, Any]) -> None:
    """Widen the parents by the share of their room that the colorbar took."""
    now = Bbox.union([parent.get_position(original=True) for parent in parents])
    gain = 1 / (1 - info["fraction"] - info["pad"]) - 1
    edge = ["left", "bottom", "right", "top"].index(info["location"])
    extents = list(now.extents)
    extents[edge] += gain * now.size[edge % 2] * (-1 if edge < 2 else 1)
    widen = BboxTransform(now, Bbox.from_extents(*extents))
    for parent in parents:
        set_position(parent, parent.get_position(original=True).transformed(widen))


# Axes that are quick to make


class _LazyTicks:
    """An axis that makes no ticks just to style or clip them, which is slow."""

    def set_clip_path(self, path: object, transform: object = None) -> None:
        pass

    def set_tick_params(self, *args: Any, **kwargs: Any) -> None:
        # Reading either attribute would make the ticks, so ask the instance's dict.
        unmade = {"majorTicks", "minorTicks"} - self.__dict__.keys()
        self.__dict__.update({name: [] for name in unmade})
        try:
            super().set_tick_params(*args, **kwargs)  # type: ignore[misc]
        finally:
            for name in unmade:
                self.__dict__.pop(name, None)


class _LazyXAxis(_LazyTicks, XAxis):
    pass


class _LazyYAxis(_LazyTicks, YAxis):
    pass


class BareAxes(Axes):
    """An Axes that only holds a place in a layout, and is quick to make."""

    def _init_axis(self) -> None:
        self.xaxis = _LazyXAxis(self, clear=False)
        self.yaxis = _LazyYAxis(self, clear=False)


# mpltern's tick, axis and Axes. Each class turns their private hooks into a few
# methods for `_diagram` to override or to call.


class TickHooks(TernaryTick):  # type: ignore[misc]
    """A tick that its axis places, and that knows when this has to be done again."""

    def __init__(self, axes: Axes, part: int, *, major: bool, **kwargs: Any) -> None:
        self.part, self.is_major = part, major
        self.tick_name = f"{AXIS_NAMES[part]}tick"
        self.placed_for: object = None  #: a layout; ``None`` if it must be placed again
        super().__init__(axes, 0, major=major, **kwargs)
        self.gridline.get_path()._interpolation_steps = 1  # grid lines are straight

    @property
    def label_rotation(self) -> tuple[str, float]:
        """The mode, such as "horizontal" or "tick", and the angle of the labels."""
        mode, angle = self._labelrotation
        return mode, angle

    @property
    def label_distance(self) -> float:
        """How far mpltern puts a label from the border, in points."""
        return float(self._pad)

    @property
    def grid_transform(self) -> Transform:
        """The transform from (share, fraction along its grid line) to the display."""
        transform: Transform = self._get_axis_transform("grid")
        return transform

    def aim_mark(self, mark: Line2D, vector: Floats, *, stretch: bool) -> None:
        """Turn a tick mark along *vector*; with *stretch*, give it that length too."""
        x, y = vector
        self._tilt_marker(mark, np.arctan2(y, x) + np.pi / 2)
        if stretch and self._size:
            scaled = Affine2D().scale(np.hypot(x, y) / self._size)
            mark._marker._transform = scaled.rotate(np.arctan2(y, x) - np.pi / 2)  # type: ignore[attr-defined]

    def rotate_labels(self) -> None:
        """Let mpltern turn and align the labels."""
        TernaryTick.update_position(self, self.get_loc())

    def update_position(self, loc: float) -> None:
        if loc != self.get_loc() or self.placed_for is None:
            XTick.update_position(self, loc)
            self.placed_for = None

    def _apply_params(self, **kwargs: Any) -> None:
        super()._apply_params(**kwargs)
        self.placed_for = None


class AxisHooks(_LazyTicks, TernaryAxis):  # type: ignore[misc]
    """An axis that makes its own kind of ticks, and places them and its label."""

    tick_class: type[TickHooks]

    def __init__(self, axes: Axes, part: int) -> None:
        self.part, self.axis_name = part, AXIS_NAMES[part]
        self._is_drawing = False
        super().__init__(axes, clear=False)  # the Axes clears it

    def place_ticks(self, ticks: list[Any]) -> None:
        """Move the ticks that are about to be drawn or measured."""
        raise NotImplementedError

    def place_label(self) -> bool:
        """Move the axis label, or return False to leave that to mpltern."""
        raise NotImplementedError

    @property
    def labels_on(self) -> tuple[bool, bool]:
        """Whether the major ticks show their first and their second label."""
        style = self._major_tick_kw
        return style.get("label1On", True), style.get("label2On", False)

    @property
    def label_is_automatic(self) -> bool:
        """Whether the user has left the label's coordinates alone."""
        return bool(self._autolabelpos)

    @property
    def label_rotation_mode(self) -> str:
        """What ``set_label_rotation_mode`` has set."""
        return str(self._label_rotation_mode)

    def reset_to_horizontal(self) -> None:
        """Reset the label and the ticks, and make all their text horizontal."""
        self._init()
        self.set_label_rotation_mode("horizontal")
        for style in self._major_tick_kw, self._minor_tick_kw:
            style["labelrotation"] = "horizontal"
        self.reset_ticks()

    def draw(self, renderer: RendererBase) -> None:
        self._is_drawing = True
        try:
            super().draw(renderer)
        finally:
            self._is_drawing = False

    def _get_tick(self, major: bool) -> TickHooks:
        style = self._major_tick_kw if major else self._minor_tick_kw
        return self.tick_class(self.axes, self.part, major=major, **style)

    def _copy_tick_props(self, src: TickHooks, dest: TickHooks) -> None:
        dest.label1.update_from(src.label1)
        dest.label2.update_from(src.label2)
        for name in "tick1line", "tick2line", "gridline":
            model, line = getattr(src, name), getattr(dest, name)
            if _line_style(model) != _line_style(line):  # copying a marker is slow
                line.update_from(model)
        dest.placed_for = None

    def _update_ticks(self) -> list[TickHooks]:
        ticks: list[TickHooks] = super()._update_ticks()
        self.place_ticks(ticks)
        return ticks

    def _get_ticklabel_bboxes(self, *args: object) -> tuple[list[Bbox], list[Bbox]]:
        if self._is_drawing and not self.major.formatter.get_offset():
            return [], []  # a draw measures the labels only to place an offset
        return super()._get_ticklabel_bboxes(*args)  # type: ignore[no-any-return]

    def _update_label_position(self, renderer: RendererBase) -> None:
        if self.label.get_text() and not self.place_label():
            super()._update_label_position(renderer)

    def _update_offset_text_position(self, bboxes: object, bboxes2: object) -> None:
        if self.major.formatter.get_offset():
            super()._update_offset_text_position(bboxes, bboxes2)


def _line_style(line: Line2D) -> str:
    names = "color alpha visible linewidth linestyle marker markersize markeredgecolor"
    names += " markeredgewidth path_effects"
    return repr([getattr(line, f"get_{name}")() for name in names.split()])


class _NoSpine(Spine):
    """Stands in for a rectangle's side, for code that styles every Axes."""

    def draw(self, renderer: RendererBase) -> None:
        pass

    def set_position(self, position: object) -> None:
        pass

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        return Bbox.null()


class AxesHooks(TernaryAxes):  # type: ignore[misc]
    """mpltern's Axes, with a further transform under its data, grid and limits.

    The methods are private only because a public class inherits them.
    """

    def _make_axis(self, part: int) -> AxisHooks:
        """Return the axis of one part."""
        raise NotImplementedError

    def _make_transforms(self) -> tuple[Transform, Sequence[Transform]]:
        """Return the transform of the shares, and that of each part's grid lines."""
        raise NotImplementedError

    def _from_grid(self, vertices: Floats) -> Floats:
        """Convert shares from those that the grid shows to those of the data."""
        raise NotImplementedError

    def _on_limits_changed(self) -> None:
        """React to new ternary limits."""
        raise NotImplementedError

    def _places_titles(self) -> bool:
        """Tell whether matplotlib may move the titles."""
        raise NotImplementedError

    def _apply_limits(self, limits: Floats, fit: str, *, keep_shape: bool) -> None:
        """Set the ternary limits, and fit the view to them.

        mpltern fits it only to shapes that are not wider than its triangle. With
        *keep_shape*, the view keeps that triangle's proportions for any shape.
        """
        self._set_ternary_lim(*limits.ravel())
        box = self._create_bbox_from_ternary_lim(fit)
        if keep_shape:
            excess = box.height / box.width / (3**0.5 / 2)
            box = box.expanded(max(excess, 1), max(1 / excess, 1))
        self.set_xlim(box.x0, box.x1)
        self.set_ylim(box.y0, box.y1)
        self._update_axes_patch()
        self._update_triangular_vertices()

    def _init_axis(self) -> None:
        self.xaxis, self.yaxis = _LazyXAxis(self), _LazyYAxis(self)
        self.xaxis.set_visible(False)
        self.yaxis.set_visible(False)
        self.taxis, self.laxis, self.raxis = axes = [
            self._make_axis(part) for part in range(3)
        ]
        for name, axis in zip(AXIS_NAMES, axes, strict=True):
            self.spines[f"{name}side"].register_axis(axis)
            self.spines[f"{name}corner"].register_axis(axis)
        self._update_transScale()

    def _gen_axes_spines(self, *args: Any, **kwargs: Any) -> dict[str, Spine]:
        sides = ("left", "right", "bottom", "top")
        absent = {side: _NoSpine(self, side, Path([(0, 0)])) for side in sides}
        return {**super()._gen_axes_spines(*args, **kwargs), **absent}

    def _set_lim_and_transforms(self) -> None:
        super()._set_lim_and_transforms()
        shares, grids = self._make_transforms()
        self.transProjection = (
            self.transTernaryScale + shares + BarycentricTransform(self.corners_data)
        )
        self._ternary_axes_transform = self.transProjection + self.transLimits
        self._ternary2display_transform = self.transProjection + self.transData
        self._taxis_transform, self._laxis_transform, self._raxis_transform = (
            grid + self.transData for grid in grids
        )

    def _get_hexagonal_vertices(self) -> Floats:
        return self._from_grid(np.array(super()._get_hexagonal_vertices()))

    def _get_triangular_vertices(self) -> Floats:
        return self._from_grid(np.array(super()._get_triangular_vertices()))

    def _set_ternary_lim(self, *limits: float) -> None:
        super()._set_ternary_lim(*limits)
        self._on_limits_changed()

    def _set_ternary_lim_from_xlim_and_ylim(self) -> None:
        if self.can_pan():
            super()._set_ternary_lim_from_xlim_and_ylim()

    def _update_title_position(self, renderer: RendererBase) -> None:
        titles = (self.title, self._left_title, self._right_title)
        if self._places_titles() and any(title.get_text() for title in titles):
            super()._update_title_position(renderer)
