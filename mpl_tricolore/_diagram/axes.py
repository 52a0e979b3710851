"""The ``"tricolore"`` projection."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import matplotlib as mpl
import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Annotation
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox, Transform
from numpy.typing import ArrayLike

from .. import simplex
from .._color.mappables import format_shares
from .._input.arrays import align, read_floats
from .._input.centers import check_center
from .._input.checks import check_number, check_three
from .._input.parts import Parts, from_arguments, from_stacked
from .._input.samples import fit_polygon, fit_region, warn_zeros, without_zeros
from .._input.totals import warn_total_part
from .._input.types import Keywords, Properties
from .._math.aitchison import close
from .._math.types import BARYCENTER, Floats, Triple
from .._mpl.compat import AxesHooks
from .._mpl.text import literal
from .axis import DiagramView, ShareAxis, ShareLocator
from .counts import check_counts
from .fields import FieldLabel, FieldPolygon, curved_outline
from .markers import keep_markers_whole
from .tick_selection import rounded_limits
from .transforms import Centering, FollowCentering, GridLines, Perturbation
from .units import ShareFormatter

_COLOR_KEYWORDS = {"c", "color", "facecolor"}
_MARKER_ROOM = 2.0  # in points; with an engine's pad, it holds a marker at a corner

_Name = TypeVar("_Name")
# Lines and shapes may reach outside the triangle, as annotations do; data may not.
_MAY_LEAVE_TRIANGLE = ("plot", "fill", "arrow")


def _with_checked_parts(name: str, count: int = 3, *, plain_only: bool = False) -> Any:
    """Wrap one of mpltern's methods, whose first *count* arguments are parts.

    mpltern drops masks, pairs Series by position, and closes some arrays in
    place. It gets aligned copies with NaN for what is missing.
    """
    inherited: Callable[..., Any] = getattr(AxesHooks, name)

    @functools.wraps(inherited)
    def method(self: "TricoloreAxes", *args: Any, **kwargs: Any) -> Any:
        if plain_only and self._view.centering.center != BARYCENTER:
            raise NotImplementedError(
                f"{name} cannot be right in a centered diagram, which changes shapes "
                "and lengths from place to place. Use tribin or scatter, or an Axes "
                "with center=None."
            )
        if not args and {"t", "l", "r"} <= kwargs.keys():
            args = tuple(kwargs.pop(part) for part in "tlr")
        check_counts(name, args, kwargs)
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
                    warn_total_part(read.arrays, columns)
            args = (*(f if f.ndim else float(f) for f in floats), *args[count:])
        drawn = inherited(self, *args, **kwargs)
        for artist in {"scatter": [drawn], "plot": drawn}.get(name, ()):
            keep_markers_whole(artist, kwargs)
        return drawn

    method.__doc__ = f"As in mpltern: ``{name}(t, l, r, ...)``, with original shares."
    return method


class TricoloreAxes(AxesHooks):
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
        for name in kwargs.keys() & {"ternary_sum", "rotation"}:
            if kwargs[name] is not None:
                check_number(kwargs[name], name, -np.inf, np.inf, exclusive=True)
        # The parent constructor builds the transforms, which need the view.
        self._view = DiagramView(self, _check_center(center))
        self._built = False
        super().__init__(*args, **kwargs)
        self._built = True
        # Even where a theme has none: their direction tells the three parts apart.
        self.tick_params(tick1On=True, tick2On=False)

    @property
    def center(self) -> Floats:
        """The shares in the middle. Setting them moves the grid and the data."""
        return np.array(self._view.centering.center)

    @center.setter
    def center(self, center: ArrayLike | None) -> None:
        if self._view.in_key:
            raise ValueError(
                f"center={center!r} cannot be set on a key, which follows its norm; "
                "set norm.center instead."
            )
        self._view.set_centering(Centering(_check_center(center)))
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
        self._view.invalidate()
        for axis in self._view.axes:
            axis.set_major_locator(ShareLocator())
            axis.set_major_formatter(ShareFormatter())
            axis.set_minor_locator(NullLocator())
            axis.reset_to_horizontal()
        if self._built:
            self.set_ternary_min(0, 0, 0)
        # A perturbed diagram cannot be read without its grid.
        super().grid(True, linewidth=0.6 * mpl.rcParams["grid.linewidth"])
        self._grid_is_default = True

    def grid(self, visible: bool | None = None, *args: Any, **kwargs: Any) -> None:
        """Configure the grid, as in mpltern. It is on from the start."""
        if visible is None and getattr(self, "_grid_is_default", False):
            visible = True  # a first bare call asks for a grid; it must not toggle
        self._grid_is_default = False
        super().grid(visible, *args, **kwargs)

    def set_ternary_lim(
        self,
        tmin: float,
        tmax: float,
        lmin: float,
        lmax: float,
        rmin: float,
        rmax: float,
        fit: str = "rectangle",
    ) -> None:
        """Set the limits of the three parts, in original shares."""
        given = np.array([[tmin, tmax], [lmin, lmax], [rmin, rmax]], dtype=float)
        shares = np.sort(given / self.ternary_sum, axis=1)
        lowest, highest = shares.sum(axis=0)
        if not (lowest < 1 < highest and (shares[:, 0] < shares[:, 1]).all()):
            raise ValueError(
                f"The limits {given.tolist()} leave nothing to show; the minima must "
                f"sum to less than {self.ternary_sum:g} and the maxima to more."
            )
        # Perturbation is undefined for some shares beyond the triangle.
        beyond = 1e-9 if self._view.centering.center != BARYCENTER else 1
        if np.abs(shares - 0.5).max() > 0.5 + beyond:
            raise ValueError(
                f"The limits {given.tolist()} lie outside the triangle; give them "
                f"from 0 to {self.ternary_sum:g}, the Axes' ternary_sum."
            )
        limits = shares * self.ternary_sum
        self._apply_limits(limits, fit, keep_shape=not self._view.in_key)

    def get_tightbbox(self, *args: Any, **kwargs: Any) -> Bbox | None:
        """Return the box around the Axes and its labels, as for any Axes."""
        space = getattr(self.get_axes_locator(), "space", None)  # that of a key
        if space is not None and kwargs.get("for_layout_only"):
            claimed: Bbox | None = space.layout_box(args[0] if args else None)
            if claimed is not None:
                return claimed
        box: Bbox | None = super().get_tightbbox(*args, **kwargs)
        if box is None or self._view.in_key or not kwargs.get("for_layout_only"):
            return box
        # A layout engine takes the slack around the fixed aspect for room that the
        # labels can use, and then removes it. So they are counted from outside it.
        room = _MARKER_ROOM * self.figure.dpi / 72
        box = Bbox.union([box, self.patch.get_window_extent().padded(room)])
        whole = self.get_position(original=True).transformed(self.figure.transSubfigure)
        return Bbox(box.get_points() + whole.get_points() - self.bbox.get_points())

    def can_pan(self) -> bool:
        """Allow panning only where it keeps the sides on lines of equal share."""
        return self._view.centering.center == BARYCENTER and not self._view.in_key

    def format_coord(self, x: float, y: float) -> str:
        """Write the original shares at a point, for the status bar."""
        shares = (
            self.transProjection.inverted().transform([(x, y)])[0] / self.ternary_sum
        )
        view = self._view
        labels = [axis.label.get_text() or axis.axis_name for axis in view.axes]
        if view.ratios:
            return format_shares(view.to_grid(shares), labels, ratios=True)
        return format_shares(shares, labels)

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
        A legend lists only those fields that it could tell apart, such as filled ones.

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
        polygons: dict[_Name, Polygon] = {}
        for name, vertices in fields.items():
            shares = from_stacked(vertices, name=f"fields[{name!r}]").amounts()
            if shares.ndim != 2 or len(shares) < 3 or np.isnan(shares).any():
                raise ValueError(
                    f"fields[{name!r}]={vertices!r} is not a polygon; give at least "
                    "three complete compositions."
                )
            outline = curved_outline(shares) if curved else shares
            polygon = FieldPolygon(
                self.transProjection.transform(outline), literal(name)
            )
            polygon.set(**kwargs)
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
        limits = rounded_limits(held, view.to_grid(self.center), view.triangle())
        self.set_ternary_lim(*limits.ravel() * self.ternary_sum)

    def group_center(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        *,
        delta: ArrayLike | None = None,
        **kwargs: Any,
    ) -> PathCollection:
        """Mark the center of a group of samples.

        Parameters
        ----------
        t, l, r : array-like
            The top, left and right part of each sample.
        delta : float or three floats, optional
            The share that stands in for zeros; see `simplex.replace_zeros`.
            Without it, each part is averaged over its non-zero shares, with a
            warning if that biases the center.
        **kwargs
            Passed to ``scatter``. The default color is that of the last points.

        Returns
        -------
        PathCollection
        """
        parts = from_arguments([t, l, r])
        shares = parts.amounts() if delta is None else without_zeros(parts, delta)
        center = simplex.center(shares)
        if delta is None:
            warn_zeros(parts, center)
        style = {"marker": "P", "s": 70, "zorder": 3, **self._group_style(kwargs)}
        marker: PathCollection = self.scatter(*center, **style)
        return marker

    def predictive_region(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        level: float = 0.95,
        *,
        delta: ArrayLike | None = None,
        **kwargs: Any,
    ) -> Line2D:
        """Outline where a new sample of the group falls with probability *level*.

        Parameters
        ----------
        t, l, r : array-like
            The top, left and right part of at least three samples.
        level : float, default: 0.95
            The probability, under the additive logistic normal model.
        delta : float or three floats, optional
            The share that stands in for zeros. Needed if there are any.
        **kwargs
            Passed to ``plot``. The default color is that of the last points.

        Returns
        -------
        Line2D
        """
        outline = fit_region(from_arguments([t, l, r]), level, delta, of_center=False)
        return self._outline_group(outline, kwargs)

    def confidence_region(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        level: float = 0.95,
        *,
        delta: ArrayLike | None = None,
        **kwargs: Any,
    ) -> Line2D:
        """Outline the confidence region of a group's center.

        The parameters and the result are those of `predictive_region`.
        """
        outline = fit_region(from_arguments([t, l, r]), level, delta, of_center=True)
        return self._outline_group(outline, kwargs)

    def error_polygon(
        self,
        t: ArrayLike,
        l: ArrayLike,  # noqa: E741
        r: ArrayLike,
        **kwargs: Any,
    ) -> Line2D:
        """Outline where each share is within a standard deviation of its mean.

        It serves for comparison with older work; see `simplex.error_polygon`. The
        parameters and the result are those of `predictive_region`.
        """
        return self._outline_group(fit_polygon(from_arguments([t, l, r])), kwargs)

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

    def _outline_group(self, outline: Floats, kwargs: Keywords) -> Line2D:
        line: Line2D = self.plot(*outline.T, **self._group_style(kwargs))[0]
        return line

    def _group_style(self, kwargs: Keywords) -> Keywords:
        """Default to the color of the points that were drawn last."""
        if kwargs.keys() & _COLOR_KEYWORDS:
            return kwargs
        for artist in reversed(self.get_children()):
            layers = _marker_colors(artist)
            if layers is not None:
                color = _single_color(*layers)
                return kwargs if color is None else {"color": color, **kwargs}
        return kwargs

    # What `AxesHooks` asks for

    def _make_axis(self, part: int) -> ShareAxis:
        return ShareAxis(self, part, self._view)

    def _make_transforms(self) -> tuple[Transform, Sequence[Transform]]:
        view = self._view
        view.grids = [GridLines(view, part, self.ternary_sum) for part in range(3)]
        return Perturbation(view), view.grids

    def _from_grid(self, vertices: Floats) -> Floats:
        if not self._view.centered_grid:
            return vertices
        total: float = self.ternary_sum
        return self._view.from_grid(vertices) * total

    def _on_limits_changed(self) -> None:
        self._view.invalidate()
        self._view.fit_centering(self._view.limits()[:, 0])

    def _places_titles(self) -> bool:
        return not self._view.in_key


def _check_center(center: ArrayLike | None) -> Triple:
    if isinstance(center, str):
        raise ValueError(
            f"center={center!r} cannot be learned by an Axes, which is made before its "
            "data; pass center=simplex.center(parts)."
        )
    return check_center(center)


def _marker_colors(artist: object) -> tuple[Floats, Floats] | None:
    """Return the RGBA of the faces and the edges, if *artist* draws points."""
    if isinstance(artist, PathCollection):
        artist.update_scalarmappable()
        return np.asarray(artist.get_facecolor()), np.asarray(artist.get_edgecolor())
    if isinstance(artist, Line2D) and artist.get_marker() not in ("None", "none", ""):
        face, edge = artist.get_markerfacecolor(), artist.get_markeredgecolor()
        return to_rgba_array(face), to_rgba_array(edge)
    return None


def _single_color(faces: Floats, edges: Floats) -> tuple[float, ...] | None:
    """Return the color that all points have. Open points go by their edges."""
    for rgba in faces, edges:
        shown = rgba[(rgba[:, 3] > 0) & (rgba[:, :3] < 1).any(axis=1), :3]
        if len(shown):
            return None if np.ptp(shown, axis=0).any() else tuple(shown[0].tolist())
    return None
