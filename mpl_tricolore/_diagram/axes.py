"""The ``"tricolore"`` projection."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.patches import Polygon
from matplotlib.text import Annotation
from matplotlib.transforms import Transform
from numpy.typing import ArrayLike

from .._color.readout import format_shares
from .._input.labeled import align
from .._input.numbers import read_floats
from .._input.options import check_center, check_three
from .._input.parts import Parts, from_arguments, from_stacked, warn_total_part
from .._input.types import Keywords, Properties
from .._math.aitchison import close
from .._math.types import BARYCENTER, Floats, Triple
from .crop import rounded_limits
from .escaping import literal
from .fields import FieldLabel, curved_outline
from .geometry import Centering
from .hooks import PerturbedAxes
from .samples import SampleAxes
from .transforms import FollowCentering

_Name = TypeVar("_Name")
# Lines and shapes may reach outside the triangle, as annotations do; data may not.
_MAY_LEAVE_TRIANGLE = ("plot", "fill", "arrow")


def _with_checked_parts(name: str, count: int = 3, *, plain_only: bool = False) -> Any:
    """Wrap one of mpltern's methods, whose first *count* arguments are parts.

    mpltern drops masks, pairs Series by position, and closes some arrays in
    place. It gets aligned copies with NaN for what is missing.
    """
    inherited: Callable[..., Any] = getattr(PerturbedAxes, name)

    @functools.wraps(inherited)
    def method(self: "TricoloreAxes", *args: Any, **kwargs: Any) -> Any:
        if plain_only and self._view.lens.center != BARYCENTER:
            raise NotImplementedError(
                f"{name} cannot be right in a centered diagram, which changes shapes "
                "and lengths from place to place. Use tribin or scatter, or an Axes "
                "with center=None."
            )
        if not args and {"t", "l", "r"} <= kwargs.keys():
            args = tuple(kwargs.pop(part) for part in "tlr")
        transform = kwargs.get("transform")
        if len(args) >= count and (transform is None or transform.input_dims == 3):
            names = ["t", "l", "r", "dt", "dl", "dr"][:count]
            data = kwargs.get("data")
            parts = [
                data[part] if data is not None and isinstance(part, str) else part
                for part in args[:count]
            ]
            floats = list(map(read_floats, align(parts, names), names))
            if (
                name not in _MAY_LEAVE_TRIANGLE
                and transform is None
                and self.ternary_sum > 0
            ):
                arrays = np.broadcast_arrays(*floats[:3])
                read = Parts(tuple(arrays), tuple(names[:3]))
                read.amounts()  # refuses negatives
                columns = [getattr(part, "name", None) for part in parts[:3]]
                if all(isinstance(column, str) for column in columns):
                    warn_total_part(read, columns)
            args = (*(f if f.ndim else float(f) for f in floats), *args[count:])
        return inherited(self, *args, **kwargs)

    method.__doc__ = f"As in mpltern: ``{name}(t, l, r, ...)``, with original shares."
    return method


class TricoloreAxes(SampleAxes):
    """A ternary diagram that puts a composition of your choice in the middle.

    Create one with ``fig.add_subplot(projection="tricolore", center=...)``. It
    is an mpltern ``TernaryAxes``, whose methods take the top, left and right
    part. Always pass original shares: data, grid, ticks and limits are
    perturbed together.

    Parameters
    ----------
    *args
        As for any Axes.
    center : three positive numbers, optional
        The composition in the middle, such as ``simplex.center(parts)``. The
        default is an ordinary ternary diagram.
    **kwargs
        Passed to ``mpltern.ternary.TernaryAxes``.

    Examples
    --------
    >>> ax = plt.figure().add_subplot(projection="tricolore", center=(4, 24, 72))
    >>> points = ax.scatter([3, 8], [20, 30], [77, 62])
    >>> ax.set_labels(["Primary", "Secondary", "Tertiary"])
    """

    name = "tricolore"

    def __init__(
        self, *args: Any, center: ArrayLike | None = None, **kwargs: Any
    ) -> None:
        super().__init__(*args, center=_check_center(center), **kwargs)
        # Even where a theme has none: their direction tells the three parts apart.
        self.tick_params(tick1On=True, tick2On=False)

    @property
    def center(self) -> Floats:
        """The shares in the middle. Setting them moves the grid and the data."""
        return np.array(self._view.lens.center)

    @center.setter
    def center(self, center: ArrayLike | None) -> None:
        if self._view.in_key:
            raise ValueError(
                f"center={center!r} cannot be set on a key, which follows its norm; "
                "set norm.center instead."
            )
        self._view.look_through(Centering(_check_center(center)))
        self.set_ternary_lim(*self.get_tlim(), *self.get_llim(), *self.get_rlim())

    plot = _with_checked_parts("plot")
    scatter = _with_checked_parts("scatter")
    fill = _with_checked_parts("fill")
    tricontour = _with_checked_parts("tricontour")
    tricontourf = _with_checked_parts("tricontourf")
    tripcolor = _with_checked_parts("tripcolor")
    triplot = _with_checked_parts("triplot")
    tribin = _with_checked_parts("tribin")
    arrow = _with_checked_parts("arrow", 6)
    quiver = _with_checked_parts("quiver", 6)
    barbs = _with_checked_parts("barbs", 6, plain_only=True)
    hexbin = _with_checked_parts("hexbin", plain_only=True)
    hist2d = _with_checked_parts("hist2d", plain_only=True)

    def clear(self) -> None:
        """Clear the Axes and undo any crop. The center stays."""
        super().clear()
        # A perturbed diagram cannot be read without its grid.
        super().grid(True, linewidth=0.6 * mpl.rcParams["grid.linewidth"])
        self._grid_is_default = True

    def grid(self, visible: bool | None = None, *args: Any, **kwargs: Any) -> None:
        """Configure the grid, as in mpltern. It is on from the start."""
        if visible is None and getattr(self, "_grid_is_default", False):
            visible = True  # a first bare call asks for a grid; it must not toggle
        self._grid_is_default = False
        super().grid(visible, *args, **kwargs)

    def format_coord(self, x: float, y: float) -> str:
        """Write the original shares at a point, for the status bar."""
        shares = (
            self.transProjection.inverted().transform([(x, y)])[0] / self.ternary_sum
        )
        axes = self._view.axes
        return format_shares(shares, [a.label.get_text() or a.axis_name for a in axes])

    def annotate(
        self,
        text: str,
        xy: ArrayLike,
        xytext: ArrayLike | None = None,
        xycoords: object = "data",
        textcoords: object = None,
        arrowprops: Properties | None = None,
        annotation_clip: bool | None = None,
        **kwargs: Any,
    ) -> Annotation:
        """Annotate a point, as `matplotlib.axes.Axes.annotate` does.

        *xy* and *xytext* may also be three original shares: top, left and right.

        Examples
        --------
        >>> ax = plt.figure().add_subplot(projection="tricolore", center=(4, 24, 72))
        >>> note = ax.annotate("Madrid", (1, 15, 84), (2, 5, 93), arrowprops={})
        """
        if textcoords is None and xytext is not None:
            textcoords = xycoords
        if np.size(xy) == 3:
            xy, xycoords = self._from_shares(xy, "xy", xycoords)
            annotation_clip = annotation_clip is not False
        if xytext is not None and np.size(xytext) == 3:
            xytext, textcoords = self._from_shares(xytext, "xytext", textcoords)
        note: Annotation = super().annotate(
            text,
            xy,
            xytext,
            xycoords,
            textcoords,
            arrowprops,
            annotation_clip,
            **kwargs,
        )
        return note

    def _from_shares(
        self, parts: ArrayLike, name: str, coords: object
    ) -> tuple[Floats, Transform]:
        if not isinstance(coords, str) or coords != "data":
            raise ValueError(
                f"{name}={parts!r} holds three shares, which are data, but its "
                f"coordinates are {coords!r}. Use 'data', or give two numbers."
            )
        shares = close(from_stacked(parts, name=name).amounts()).reshape(1, 3)
        point = self.transProjection.transform(shares)[0]
        return point, FollowCentering(self._view) + self.transData

    def set_labels(
        self, labels: Sequence[str], *, perturbed: bool = False, **kwargs: Any
    ) -> None:
        """Label the top, left and right corner.

        Parameters
        ----------
        labels : three str
            The names of the parts.
        perturbed : bool, default: False
            Write each as p(name), the mark of a perturbed diagram that von
            Eynatten and others propose.
        **kwargs
            Text properties.
        """
        for axis, label in zip(
            self._view.axes, check_three(labels, "labels"), strict=True
        ):
            axis.set_label_text(f"$p$({label})" if perturbed else label, **kwargs)

    def fields(
        self,
        fields: Mapping[_Name, ArrayLike],
        *,
        curved: bool = False,
        text_kws: Keywords | None = None,
        **kwargs: Any,
    ) -> dict[_Name, Polygon]:
        """Draw named regions, such as soil classes or provenance fields.

        Each name is fitted into its polygon, and left out if there is no room.

        Parameters
        ----------
        fields : mapping of name to array-like of shape (n, 3)
            The vertices of each polygon, in original shares. For a border of
            any shape, give many vertices along it.
        curved : bool, default: False
            Join the vertices by lines that are straight in log-ratios, and so
            curved in the diagram.
        text_kws : dict, optional
            Text properties of the names; ``{"visible": False}`` hides them.
        **kwargs
            Polygon properties.

        Returns
        -------
        dict of name to Polygon
        """
        style = {"facecolor": "none", "edgecolor": mpl.rcParams["axes.edgecolor"]}
        polygons = {}
        for name, vertices in fields.items():
            shares = from_stacked(vertices, name=f"fields[{name!r}]").amounts()
            if shares.ndim != 2 or len(shares) < 3 or np.isnan(shares).any():
                raise ValueError(
                    f"fields[{name!r}]={vertices!r} is not a polygon; give at least "
                    "three complete compositions."
                )
            outline = curved_outline(shares) if curved else shares
            polygon = Polygon(self.transProjection.transform(outline), lw=0.8, **style)
            polygon.set(**{"label": literal(name), "zorder": 1.8, **kwargs})
            polygons[name] = self.add_patch(polygon)
            self.add_artist(FieldLabel(polygon, literal(name), **(text_kws or {})))
        return polygons

    def crop(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
    ) -> None:
        """Zoom to round limits that hold these samples and the center."""
        shares = close(from_arguments([t, l, r]).amounts()).reshape(-1, 3)
        view = self._view
        held = view.to_grid(shares[~np.isnan(shares[:, 0])])
        limits = rounded_limits(held, view.to_grid(self.center), view.frame())
        self.set_ternary_lim(*limits.ravel() * self.ternary_sum)


def _check_center(center: ArrayLike | None) -> Triple:
    if isinstance(center, str):
        raise ValueError(
            f"center={center!r} cannot be learned by an Axes, which is made before its "
            "data; pass center=simplex.center(parts)."
        )
    return check_center(center)
