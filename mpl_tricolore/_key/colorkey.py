"""`colorkey`, and the `ColorKey` that it returns.

Keys must not pile up when an Axes is cleared and drawn into again. One that a table
plot has added goes when its Axes is cleared. Another stays, as a colorbar does, until
a new key takes its place.
"""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection
from matplotlib.colorizer import Colorizer, ColorizingArtist
from matplotlib.text import Text
from numpy.typing import ArrayLike

from .._color.callstack import is_clearing_figure
from .._color.mappables import prepare_mappable, set_cursor_formatter, set_fit_data
from .._color.norms import CompositionNorm, check_norm
from .._color.packing import Packed
from .._diagram.axes import TricoloreAxes
from .._errors import suggest, undo_on_error
from .._input.centers import Weighted
from .._input.checks import check_font_size, check_integer
from .._input.types import Keywords
from .._math.types import Floats
from .._mpl.compat import Attribute, ClearWatcher, remove_child
from .._mpl.text import SMALL_FONT, font_size
from .artists import Highlight, style_triangle
from .captions import Captions
from .drawing import KeyDrawing
from .layout import KeyLocator
from .make_axes import check_parents, list_axes, make_axes
from .mappables import (
    CursorProbe,
    KeyMappables,
    check_mappable,
    find_mappable,
    warn_other_scales,
)
from .options import (
    Corners,
    Form,
    KeyOptions,
    PartLabels,
    PartUnits,
    Units,
    get_key_options,
)
from .part_units import warn_unit_dependence
from .reading import read_composition, read_note_place
from .space import KeySpace

#: On a mappable: its key. The name is public.
COLORKEY: Attribute["ColorKey"] = Attribute("colorkey")
#: On an Axes: the keys that take room from it. The list outlives ``Axes.clear``.
_KEYS: Attribute[list["ColorKey"]] = Attribute("_tricolore_keys")
_TICK_LABEL_SCALE = 0.8  # of ordinary tick labels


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
        mappables: KeyMappables,
        ax: TricoloreAxes,
        space: KeySpace,
        plot: Axes | None,
        options: KeyOptions,
    ) -> None:
        self.ax = ax
        self.mappable = mappable = mappables.mappable
        self._space, self._options = space, options
        self._had_axes = getattr(mappable, "axes", None) is not None
        self._watchers: dict[Axes, ClearWatcher] = {}

        view = ax._view
        view.in_key, view.spokes = True, options.form == "spokes"
        view.centered_grid = options.centered_grid
        view.ratios = options.part_units is not None
        large = options.label_size
        small = options.fontsize or font_size(mpl.rcParams["xtick.labelsize"])
        small = max(_TICK_LABEL_SCALE * small, min(small, SMALL_FONT))
        style_triangle(ax, small, grid=not view.spokes)
        ax.set_labels(options.labels or ("", "", ""), fontsize=large)
        ax.set_title(options.title, fontsize=large, fontweight="bold")

        self._captions = captions = Captions(
            ax, options, small, view.points_transform()
        )
        self._drawing = drawing = KeyDrawing(ax, mappables, plot, options, captions)
        locator = KeyLocator(ax, space, captions, drawing, options)
        ax.set_axes_locator(locator)
        drawing.refresh()
        space.attach(ax, locator.shapes)

        self._probe = None
        for peer in mappables.peers(mappables.panels) if view.ratios else []:
            set_cursor_formatter(peer, options.labels, options.cursor_unit)
        if isinstance(mappable, Artist):
            set_cursor_formatter(mappable, options.labels, options.cursor_unit)
            if isinstance(mappable, Collection) and mappable.axes is not None:
                self._probe = mappable.axes.add_artist(CursorProbe(mappable))
        self._connection: int | None
        self._connection = mappable.callbacks.connect("changed", self._on_change)
        COLORKEY.set(mappable, self)

    def annotate(
        self,
        parts: ArrayLike,
        text: str,
        *,
        xytext: ArrayLike | None = None,
        **kwargs: Any,
    ) -> Text:
        """Mark a composition, and name it at the end of a line.

        The key places any number of notes near their points, clear of each other
        and of its other texts. A key that zooms keeps them in view.

        Parameters
        ----------
        parts : three numbers
            The composition. A row of the plot's table is read as the plot read it.
            Any other Series, dict or table of one row is matched to the parts by
            name, and may hold other columns too.
        text : str
            What the note says. A long one is wrapped, unless it has line breaks.
        xytext : two floats, optional
            Where the note goes: so many points to the right of the dot, and above
            it. The text extends away from the dot, unless ``ha`` or ``va`` is given.
        **kwargs
            Text properties. With *xytext*, ``textcoords`` may be ``"offset points"``,
            ``"axes fraction"`` or ``"data"``, as in ``key.ax.annotate``.

        Returns
        -------
        Text
            Remove it to remove the note.

        Examples
        --------
        >>> fig, ax = plt.subplots()
        >>> scale = plt.cm.ScalarMappable(tc.TernaryNorm(), "tricolore")
        >>> key = tc.colorkey(scale, ax=ax, labels=["Clay", "Sand", "Silt"])
        >>> note = key.annotate([20, 40, 40], "Loam")
        """
        shares = self._read_composition(parts, "parts")
        coords = kwargs.pop("textcoords", None)
        for name in kwargs.keys() & {"fontsize", "size"}:
            check_font_size(kwargs[name], name)
        Text(**kwargs)  # refuses wrong properties before anything is added
        place = read_note_place(xytext, coords, kwargs)
        note = self._captions.new_text(str(text))
        note.set_fontstyle("italic")  # or a short one would pass for a tick label
        note.set(**kwargs)
        self._drawing.add_note(shares[0], note, place)
        return note

    def highlight(self, which: ArrayLike | int | None, **kwargs: Any) -> None:
        """Teach how to read the key, with lines from one spot to the three axes.

        Parameters
        ----------
        which : three numbers, int or None
            A composition, as in `annotate`, or the id of a class as `classify`
            gives it. ``None`` removes the highlight.
        **kwargs
            Line properties.

        Examples
        --------
        >>> fig, ax = plt.subplots()
        >>> scale = plt.cm.ScalarMappable(tc.TernaryNorm(), "tricolore")
        >>> key = tc.colorkey(scale, ax=ax)
        >>> key.highlight([47, 10, 43])
        """
        highlight = (
            None
            if which is None
            else Highlight(self._highlighted_shares(which), kwargs)
        )
        self._drawing.set_highlight(highlight)

    def remove(self) -> None:
        """Remove the key, and give its room back."""
        self._remove(keep=None)

    def _register(self, parents: list[Axes], *, remove_on_clear: bool) -> None:
        """Note on each of the *parents* that this key takes room from it."""
        for parent in parents:
            if parent is self.ax:
                continue
            on_clear = None
            if remove_on_clear and len(parents) == 1:
                on_clear = partial(_on_parent_cleared, parent)
            self._watchers[parent] = ClearWatcher(parent, on_clear)
            _KEYS.set(parent, [*(_KEYS.get(parent) or []), self])

    def _is_outdated(self, parent: Axes) -> bool:
        """Test whether what the key explains has gone from *parent*."""
        removed = self._had_axes and getattr(self.mappable, "axes", None) is None
        return removed or self._watchers[parent].cleared

    def _remove(self, *, keep: Axes | None) -> None:
        """Remove the key, but not the Axes *keep* if that is the one it fills."""
        if self._connection is None:
            return
        self.mappable.callbacks.disconnect(self._connection)
        self._connection = None
        if COLORKEY.get(self.mappable) is self:
            COLORKEY.set(self.mappable, None)
        if self._probe is not None:
            remove_child(self._probe)
        for parent, watcher in self._watchers.items():
            watcher.disconnect()
            _KEYS.set(
                parent, [key for key in _KEYS.get(parent) or [] if key is not self]
            )
        self._watchers = {}
        self._space.remove(self.ax, keep=keep)

    def _highlighted_shares(self, which: ArrayLike | int) -> Floats:
        if isinstance(which, Mapping) or np.ndim(which):
            return self._read_composition(which, "which")
        corners = check_norm(self.mappable.norm).class_corners
        if corners is None:
            raise ValueError(
                f"which={which!r} names a class, but the norm is continuous; give "
                "three shares, or set norm.breaks."
            )
        outline: Floats = corners[check_integer(which, "which", 0, len(corners) - 1)]
        return outline

    def _read_composition(self, parts: object, argument: str) -> Floats:
        labels = tuple(axis.label.get_text() for axis in self.ax._view.axes)
        options = self._options
        return read_composition(
            parts, argument, [options.names, labels], options.source
        )

    def _on_change(self, mappable: ScalarMappable) -> None:
        # Colors wait for the next draw: a norm and a colormap that are swapped
        # one after the other need not go together in between.
        if isinstance(self.mappable.norm, CompositionNorm):
            self._drawing.update_geometry()
        self.ax.stale = True


def colorkey(
    mappable: ScalarMappable | ColorizingArtist | Colorizer | Axes,
    ax: Axes | Iterable[Axes] | None = None,
    cax: Axes | None = None,
    labels: PartLabels | None = None,
    *,
    title: str | None = None,
    form: Form = "centered",
    units: Units | None = None,
    part_units: PartUnits | None = None,
    corners: Corners | None = None,
    show_center: bool | None = None,
    show_data: bool | Literal["points", "density"] = False,
    data_kws: Keywords | None = None,
    values: ArrayLike | None = None,
    crop: bool | None = None,
    missing: str | None = None,
    words: Mapping[str, str] | None = None,
    location: Literal["right", "left", "top", "bottom"] | None = None,
    loc: str | tuple[float, float] | None = None,
    fraction: float | None = None,
    shrink: float = 1.0,
    pad: float | None = None,
    fontsize: float | str | None = None,
    frameon: bool | None = None,
) -> ColorKey:
    """Add the triangular key of a plot, as ``fig.colorbar`` adds a bar.

    Parameters
    ----------
    mappable : ScalarMappable, Colorizer or Axes
        The mesh, image or collection to explain, the Axes that holds it, or a bare
        ``ScalarMappable(norm, cmap)``. It keeps the key as ``mappable.colorkey``.
        One that was drawn from a table brings its own defaults for *labels*,
        *units*, *part_units*, *crop* and *missing*.
    ax : Axes or list of Axes, optional
        The Axes to take room from. The default is the mappable's.
    cax : Axes, optional
        An Axes to fill with the key instead.
    labels : three str or dict, optional
        The names of the three parts; long ones are wrapped. For a plot of a table,
        a dict from column to label will do.
    title : str, optional
        A title above the key.
    form : {"centered", "plain", "crosshair", "relative", "spokes"}
        How to draw a centered scale; the default is the first. The letters are
        those of Figure 3 in Schöley's paper on the centered scheme.

        - ``"centered"`` (C): the center is in the middle, and a skewed grid
          shows the original shares.
        - ``"plain"`` (D): an ordinary triangle, with the gray point moved.
        - ``"crosshair"`` (A): the same with lines through the center, or
          through the data's mean if the norm is not centered.
        - ``"relative"`` (B): the center is in the middle, and an ordinary grid
          shows the centered shares.
        - ``"spokes"``: all colors and no grid, with each part's shares on the line
          from the center to its corner. For lay readers and small keys.
    units : {"percent", "points", "points+percent", "ratio", "logratio"}
        What the ticks show: shares (the default); percentage points from the
        center; both, as in "+10 (34)"; each part's ratio to the mean of the other
        two, which suits `simplex.change`; or ln(share / center's share).
    part_units : three str, dict or False, optional
        The unit of each part, such as ``["%", "ppm", "ppm"]``, for parts that are not
        shares of one whole. The key then states the center in these units. Its ticks
        show a part's ratio to the center, over the mean of the other two parts' ratios.
        `imshow` brings its bands' units if they differ; ``False`` leaves those out.
    corners : three str or dict, default: ["top", "left", "right"]
        Where each part's corner goes. The colors stay, and ``key.ax`` still takes
        the parts in their own order.
    show_center : bool, optional
        Mark the center and state its shares. The default is to do so, except for
        classes and ratios that are not centered.
    show_data : bool or {"points", "density"}, default: False
        Show the data in the key. ``True`` draws points for up to 2000
        compositions, and density contours for more.
    data_kws : dict, optional
        Properties of those points or contour lines. A size or a color may have a
        value for each composition, missing ones included.
    values : array-like or list of array-like, optional
        Composed values to show and to crop to. The default is those of the
        mappable, and of the other artists in *ax* that share its scale.
    crop : bool, optional
        Show only the part of the triangle that holds the data and the center. The
        default is to do so if a spread above 1 squeezes the colors together.
        Spokes are never cropped.
    missing : str, optional
        Add a swatch of the colormap's bad color with this text.
    words : dict, optional
        Replacements for the words that the key writes, such as
        ``{"center": "Mitte"}``. :doc:`/key` lists them.
    location : {"right", "left", "top", "bottom"}, optional
        The side of *ax* that the key takes. By default it goes where the plot
        loses least and nothing is hidden, such as into a map's empty corner.
    loc : str or pair of float, optional
        Put the key inside *ax* instead: ``"upper left"`` and so on as for a legend,
        or a place from (0, 0), lower left, to (1, 1). ``"best"`` is an empty place,
        or beside *ax* if it has none.
    fraction : float, optional
        How much of *ax* to take; inside, of its width. Given alone, it puts the key
        on the right. The default suits the key's texts and the figure.
    shrink : float, default: 1
        A factor for the key's size.
    pad : float, optional
        The gap between the key and the edge of *ax*, as a fraction of *ax*.
    fontsize : float or str, optional
        The size of the labels. By default it is that of axis labels, reduced
        where the key is small.
    frameon : bool, optional
        Draw a box behind the key. The default is to do so where it lies on
        something, if legends have one.

    Returns
    -------
    ColorKey

    Examples
    --------
    >>> parts = np.random.default_rng(0).dirichlet([2, 12, 36], (8, 8))
    >>> fig, ax = plt.subplots(layout="constrained")
    >>> norm = tc.TernaryNorm(center="mean")
    >>> mesh = ax.pcolormesh(tc.compose(parts), norm=norm, cmap="tricolore")
    >>> key = tc.colorkey(mesh, labels=["Primary", "Secondary", "Tertiary"])
    >>> key.ax.name
    'tricolore'
    """
    found = find_mappable(mappable)
    defaults = get_key_options(found)
    if defaults.names is None:
        defaults = replace(defaults, names=check_norm(found.norm)._part_names)
    options = defaults.updated(
        cax=cax,
        labels=labels,
        title=title,
        form=form,
        units=units,
        part_units=part_units,
        corners=corners,
        show_center=show_center,
        show_data=show_data,
        data_kws=data_kws,
        values=values,
        crop=crop,
        missing=missing,
        words=words,
        location=location,
        loc=loc,
        fraction=fraction,
        shrink=shrink,
        pad=pad,
        fontsize=fontsize,
        frameon=frameon,
    )
    check_mappable(found, options.values)
    plot: Axes | None = getattr(found, "axes", None)
    panels = list_axes(ax) or list_axes(plot)
    mappables = KeyMappables(found, panels, None if values is None else options.values)
    if (options.show_data or options.crop) and not mappables.data().arrays:
        raise ValueError(
            "show_data and crop need data, and this mappable holds none; pass "
            "values=compose(...)."
        )
    parents = check_parents(panels, options)

    _use_values_as_data(found, options.values)
    warn_unit_dependence(check_norm(found.norm), options)
    if len(panels) > 1 or isinstance(mappable, Axes):
        warn_other_scales(found, panels)
    _remove_old_keys(parents, only_outdated=cax is None)
    space, triangle = make_axes(parents, options)
    with undo_on_error() as undo:  # matplotlib may yet refuse data_kws
        undo.callback(space.remove, triangle, keep=cax)
        plot = plot or next(iter(panels), None)
        key = ColorKey(mappables, triangle, space, plot, options)
    of_table_plot = defaults.labels is not None
    key._register(parents, remove_on_clear=cax is not None or of_table_plot)
    return key


def check_key_options(key_kws: Keywords | None, defaults: KeyOptions) -> None:
    """Refuse wrong keywords for `colorkey`, before a plot draws anything."""
    given = {} if key_kws is None else key_kws
    if not isinstance(given, Mapping):
        raise TypeError(f"key_kws={key_kws!r} is not a dict of options of colorkey.")
    known = list(inspect.signature(colorkey).parameters)[1:]
    for name in given.keys() - known:
        raise TypeError(
            f"key_kws has {name!r}, which is no option of colorkey. "
            + suggest(name, known)
        )
    defaults.updated(**given)


def _use_values_as_data(mappable: ScalarMappable, values: Floats | None) -> None:
    """Let *values* be the data of a mappable that has none, to learn from now."""
    if mappable.get_array() is not None:
        return
    prepare_mappable(mappable)
    if values is not None:
        norm, data = check_norm(mappable.norm), Weighted(Packed.read(values))
        if not norm._is_fitted:
            norm._fit(data).commit()
        set_fit_data(mappable, data, lasting=True)


def _remove_old_keys(parents: list[Axes], *, only_outdated: bool) -> None:
    """Remove the keys whose room a new one is to have."""
    for parent in parents:
        for key in reversed(_KEYS.get(parent) or []):
            if not only_outdated or key._is_outdated(parent):
                key._remove(keep=parent)


def _on_parent_cleared(parent: Axes) -> None:
    # A figure removes all its Axes itself, and fails if one of them has gone.
    if not is_clearing_figure():
        _remove_old_keys([parent], only_outdated=True)
