"""`colorkey`: checks its arguments, finds the room, and builds the key."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colorizer import Colorizer, ColorizingArtist
from numpy.typing import ArrayLike

from .._color.colormaps import check_cmap
from .._color.norms import CompositionNorm, check_pair, has_learned, scale_of
from .._color.packing import Packed, as_panels
from .._diagram.axes import TricoloreAxes
from .._input.numbers import read_floats
from .._input.options import check_choice, check_number, check_three
from .beside import LOCATIONS, Beside
from .defaults import recall
from .key import ColorKey, ternary_artists
from .room import LOCS, Inside, Room
from .scales import FORMS, UNITS, Form, Units
from .style import Options, font_size


def colorkey(
    mappable: Any,
    ax: Axes | Iterable[Axes] | None = None,
    cax: Axes | None = None,
    labels: Sequence[str] | None = None,
    *,
    title: str | None = None,
    form: Form = "centered",
    units: Units | None = None,
    show_data: bool | Literal["points", "density"] = False,
    data_kws: Mapping[str, Any] | None = None,
    values: ArrayLike | None = None,
    crop: bool | None = None,
    missing: str | None = None,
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
    labels : three str, optional
        The names of the top, left and right part. Long ones are wrapped.
    title : str, optional
        A title above the key.
    form : {"centered", "plain", "crosshair", "relative"}, default: "centered"
        How to draw a centered scale. The letters are those of Figure 3 in
        Schöley's paper on the centered scheme.

        - ``"centered"`` (C): the center is in the middle, and a skewed grid
          shows the original shares.
        - ``"plain"`` (D): an ordinary triangle, with the gray point moved.
        - ``"crosshair"`` (A): the same with lines through the center, or
          through the data's mean if the norm is not centered.
        - ``"relative"`` (B): the center is in the middle, and an ordinary grid
          shows the centered shares.
    units : {"percent", "points", "ratio"}, default: "percent"
        What the ticks show: shares, percentage points from the center, or each
        part's ratio to the mean of the other two, which suits `simplex.change`.
    show_data : bool or {"points", "density"}, default: False
        Show the data in the key. ``True`` draws points for up to 2000
        compositions, and density contours for more.
    data_kws : dict, optional
        Properties of those points or contour lines.
    values : array-like or list of array-like, optional
        Composed values to show and to crop to. The default is those of the
        mappable, and of the other artists in *ax* that share its norm.
    crop : bool, default: False
        Show only the part of the triangle that holds the data and the center.
    missing : str, optional
        Add a swatch of the colormap's bad color with this text.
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
    if isinstance(mappable, Colorizer):
        mappable = ColorizingArtist(mappable)
    elif isinstance(mappable, Axes):
        mappable = next(reversed(ternary_artists([mappable])), mappable)
    defaults = recall(mappable)
    labels = defaults.labels if labels is None else labels
    missing = defaults.missing if missing is None else missing
    crop = defaults.crop if crop is None else crop
    values = defaults.values if values is None else values
    if values is not None:
        arrays = [read_floats(panel, "values").ravel() for panel in as_panels(values)]
        values = np.concatenate(arrays)
    check_mappable(mappable, values)
    if frameon is None:
        frameon = loc is not None and mpl.rcParams["legend.frameon"]
    top, left, right = ("",) * 3 if labels is None else check_three(labels, "labels")
    options = Options(
        labels=(str(top), str(left), str(right)),
        title=title or "",
        form=check_choice(form, "form", FORMS),
        units=check_choice(units or defaults.units, "units", UNITS),
        values=values,
        show_data=check_choice(
            show_data, "show_data", [False, True, "points", "density"]
        ),  # type: ignore[arg-type]
        data_kws=dict(data_kws or {}),
        crop=bool(crop),
        missing=missing or "",
        fontsize=None if fontsize is None else font_size(fontsize),
        frameon=bool(frameon),
    )
    shrink = check_number(shrink, "shrink", 0, np.inf, exclusive=True)
    if pad is not None:
        pad = check_number(pad, "pad", 0, 0.45)
    if fraction is not None:
        fraction = check_number(
            fraction, "fraction", 0, 1 - (pad or 0.03), exclusive=True
        )
    places = {"cax": cax, "location": location, "loc": loc}
    given = [name for name, value in places.items() if value is not None]
    if len(given) > 1:
        raise ValueError(f"{' and '.join(given)} each place the key; pass only one.")

    if isinstance(loc, str) and loc in LOCATIONS and loc not in LOCS:
        raise ValueError(f"loc={loc!r} names a side; pass it as location=.")
    if isinstance(location, str) and location in LOCS and location not in LOCATIONS:
        raise ValueError(f"location={location!r} is a place inside; pass it as loc=.")

    plot = getattr(mappable, "axes", None)
    panels = [] if ax is None else _parents(ax)
    peers = _peers(mappable, panels)
    has_data = values is not None or any(p.get_array() is not None for p in peers)
    if (show_data or crop) and not has_data:
        raise ValueError(
            "show_data and crop need data, and this mappable holds none; pass "
            "values=compose(...)."
        )
    parents = [cax] if cax is not None else panels or _parents(plot)
    if plot is None and panels:
        plot = panels[0]
    figure = parents[0].figure
    root: Any = figure.get_figure(root=True)
    current = root.gca()
    em = options.fontsize or font_size(mpl.rcParams["axes.labelsize"])
    if cax is not None:
        room = Room(parents[0])
    elif loc is not None:
        if len(parents) > 1:
            raise ValueError(
                f"loc={loc!r} puts the key inside one Axes; pass one as ax."
            )
        room = Inside(
            parents[0], _anchor(loc), shrink, 0.015 if pad is None else pad, em
        )
    else:
        side = check_choice(location or "right", "location", LOCATIONS)
        room = Beside(
            parents,
            side,
            em=em,
            fraction=fraction,
            shrink=shrink,
            pad=pad,
            rows=options.extra_rows,
        )
    triangle = _triangle(room, own_host=cax is not None)
    root.sca(current)
    return ColorKey(peers, triangle, room, plot, options)


def check_mappable(mappable: Any, values: Any = None) -> None:
    """Refuse what no key can be drawn for."""
    norm = getattr(mappable, "norm", None)
    if not isinstance(norm, CompositionNorm) or not hasattr(mappable, "get_array"):
        raise TypeError(
            f"mappable is a {type(mappable).__name__} without a ternary norm. Pass an "
            "artist drawn with norm=TernaryNorm(...), or, for a plot whose artists do "
            "not keep the norm (seaborn's), ScalarMappable(norm, cmap) along with ax=."
        )
    check_pair(norm, check_cmap(mappable.cmap, "mappable.cmap"))
    if values is not None:
        Packed.read(values).spot_check()
    elif mappable.get_array() is None and not has_learned(norm):
        raise ValueError(
            f"{norm!r} has seen no data yet, so its colors are unknown. Plot with it "
            "first, or pass values=compose(...)."
        )


def _peers(mappable: Any, panels: list[Axes]) -> list[Any]:
    """List the mappable, and the other artists in the *panels* that share its norm."""
    others = [item for item in ternary_artists(panels) if item is not mappable]
    scale = scale_of(mappable.norm)
    for item in others if len(panels) > 1 else []:
        if scale_of(item.norm) != scale:
            warnings.warn(
                f"One key for several Axes, but they use both {mappable.norm!r} and "
                f"{item.norm!r}, so it is wrong for some. Give them one norm.",
                stacklevel=3,
            )
            break
    return [mappable, *(item for item in others if item.norm is mappable.norm)]


def _parents(ax: Any) -> list[Axes]:
    if ax is None:
        raise ValueError(
            "The mappable is not in an Axes, so there is nowhere to put its key; pass "
            "ax= or cax=."
        )
    listed = (
        list(ax.values() if isinstance(ax, Mapping) else ax)
        if np.iterable(ax)
        else [ax]
    )
    parents = list(np.array(listed, dtype=object).flat)
    if not parents or not all(isinstance(parent, Axes) for parent in parents):
        raise TypeError(f"ax={ax!r} is not an Axes; pass one, or a list of them.")
    if len({parent.figure for parent in parents}) > 1:
        raise ValueError("ax holds Axes of several figures; pass those of one.")
    return parents


def _anchor(loc: Any) -> tuple[float, float] | None:
    if isinstance(loc, str) or np.shape(loc) != (2,):
        return LOCS.get(check_choice(loc, "loc", ["best", *LOCS]))
    return check_number(loc[0], "loc[0]", 0, 1), check_number(loc[1], "loc[1]", 0, 1)


def _triangle(room: Room, *, own_host: bool) -> TricoloreAxes:
    host = room.host
    if own_host and isinstance(host, TricoloreAxes) and host.get_axes_locator() is None:
        return host
    if own_host:
        host.set_axis_off()
    triangle = TricoloreAxes(host.figure, (0, 0, 1, 1), label="<colorkey triangle>")
    if host in host.figure.axes:
        triangle.set_zorder(host.get_zorder())
        host.figure.add_axes(triangle)
    else:  # an inset, which its figure does not list
        host.add_child_axes(triangle)
    return triangle
