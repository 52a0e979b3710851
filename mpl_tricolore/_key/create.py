"""`colorkey`: has its arguments checked, finds the room, and builds the key."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal

from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorizer import Colorizer, ColorizingArtist
from numpy.typing import ArrayLike

from .._color.hosts import prepare_mappable, set_fit_data
from .._color.norms import check_norm, has_learned, learned_labels, study
from .._color.packing import Packed
from .._input.options import suggest
from .._input.types import Keywords
from .._input.weights import Weighted
from .._math.types import Floats
from .defaults import KeyDefaults, Units, get_key_options
from .key import ColorKey
from .lifetime import _register, _remove_old_keys
from .options import Corners, Form, PartLabels, check_options
from .placing import check_placement, list_axes
from .subject import KeyMappables, check_mappable, find_mappable, warn_other_scales

__all__ = ["check_key_options", "check_mappable", "colorkey"]


def colorkey(
    mappable: ScalarMappable | ColorizingArtist | Colorizer | Axes,
    ax: Axes | Iterable[Axes] | None = None,
    cax: Axes | None = None,
    labels: PartLabels | None = None,
    *,
    title: str | None = None,
    form: Form = "centered",
    units: Units | None = None,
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
        *units*, *crop* and *missing*.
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
        Properties of those points or contour lines.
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
    location : {"right", "left", "top", "bottom"}, default: "right"
        The side of *ax* that the key takes.
    loc : str or pair of float, optional
        Put the key inside *ax* instead: ``"best"``, ``"upper left"`` and so on
        as for a legend, or a place from (0, 0), lower left, to (1, 1).
    fraction : float, optional
        How much of *ax* to take. The default suits the font and the figure.
    shrink : float, default: 1
        A factor for the key's size.
    pad : float, optional
        The gap between the key and the edge of *ax*, as a fraction of *ax*.
    fontsize : float or str, optional
        The size of the labels. By default it is that of axis labels, reduced
        where the key is small.
    frameon : bool, optional
        Draw a box behind the key. The default is to do so inside an Axes, if
        legends have one.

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
    given = dict(locals())
    found = find_mappable(mappable)
    defaults = get_key_options(found)
    if defaults.names is None:
        defaults = replace(defaults, names=learned_labels(check_norm(found.norm)))
    options, placement = check_options(given, defaults), check_placement(given)
    check_mappable(found, options.values)
    plot: Axes | None = getattr(found, "axes", None)
    panels = list_axes(ax) or list_axes(plot)
    subject = KeyMappables(found, panels, None if values is None else options.values)
    if (options.show_data or options.crop) and not subject.data().arrays:
        raise ValueError(
            "show_data and crop need data, and this mappable holds none; pass "
            "values=compose(...)."
        )
    parents = placement.check_parents(panels)

    _attach(found, options.values)
    if len(panels) > 1 or isinstance(mappable, Axes):
        warn_other_scales(found, panels)
    _remove_old_keys(parents, everyone=cax is not None)
    room, triangle = placement.take_room(parents, options)
    try:
        key = ColorKey(
            subject, triangle, room, plot or next(iter(panels), None), options
        )
    except Exception:  # such as for data_kws that matplotlib refuses
        room.keeps_host = cax is not None
        room.vacate(triangle)
        raise
    _register(
        key, parents, leaves_on_clear=cax is not None or defaults.labels is not None
    )
    return key


def check_key_options(key_kws: Keywords | None, defaults: KeyDefaults) -> None:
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
    check_options(given, defaults)
    check_placement(given)


def _attach(mappable: ScalarMappable, values: Floats | None) -> None:
    """Let *values* be the data of a mappable that has none, to learn from now."""
    if mappable.get_array() is not None:
        return
    prepare_mappable(mappable)
    if values is not None:
        norm, data = check_norm(mappable.norm), Weighted(Packed.read(values))
        if not has_learned(norm):
            study(norm, data).teach()
        set_fit_data(mappable, data, lasting=True)
