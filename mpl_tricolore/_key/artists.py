"""The artists on a key's triangle: its colors, guide lines, highlight and data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from contourpy import contour_generator
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch
from matplotlib.patheffects import AbstractPathEffect, withStroke
from matplotlib.transforms import Bbox
from matplotlib.typing import ColorType

from .._color.colormaps import CompositionColormap
from .._color.norms import CompositionNorm
from .._color.packing import compose
from .._diagram.axes import TricoloreAxes
from .._diagram.transforms import Centering, barycentric
from .._input.types import Properties
from .._math.colorspace import lab_to_srgb, srgb_to_lab
from .._math.types import Floats
from .._mpl.colors import blend
from .._mpl.postscript import is_postscript

# Limits that keep a vector file of the key small.
_MAX_POLYGONS = 625
_VECTOR_PIXELS = 480
_RASTER_PIXELS = 2000
_BORDER_PIXELS = 8  # that are painted around the triangle, for a viewer that smooths

#: More compositions than this are shown as contours.
MAX_POINTS = 2000
#: The shares of the data that the contours hold.
DENSITY_LEVELS = (0.5, 0.9)
_DENSITY_BINS = 96

_LEAST_CONTRAST = 42  # in CIE lightness
_DARK = 42  # below this lightness, white shows better than black
#: Dots share this area, in square points, on a triangle with a side this long.
_TOTAL_DOT_AREA, _USUAL_SIDE = 450, 110
#: Dots shrink until a typical one has this share covered of a square around it, whose
#: side is so many dots.
_DOT_COVER, _CROWD_WIDTH = 0.3, 4
_SMALLEST_DOT = 0.4  # in square points
#: The opacity of a dot on its own, among few and from so many on.
_DOT_ALPHAS, _MANY_DOTS = (0.7, 0.45), 400
_DOT_INK = 0.35  # about the most that the opacities in a crowd add up to
#: Pixels cannot add up fainter dots than this gives, so a denser crowd is thinned.
_MAX_HALVINGS = 2
#: White lines show unless the lightest and the typical color exceed these, in CIE
#: lightness. Black ones show if the darkest color exceeds this.
_TOO_LIGHT, _TYPICALLY_TOO_LIGHT, _LIGHT_ENOUGH = 89, 82, 35


class PlotColors:
    """The colors of a plot, as they appear on its background.

    They are opaque. That way cells can overlap, which is what prevents seams,
    and a translucent plot matches its key whatever lies behind the key.
    """

    def __init__(
        self,
        norm: CompositionNorm,
        cmap: CompositionColormap,
        alpha: float | None,
        background: Floats,
    ) -> None:
        # A norm that has had no data must not learn from the key's own pixels.
        self.norm = norm if norm._is_fitted else type(norm)()
        self._cmap, self._alpha, self.background = cmap.copy(), alpha, background
        self.state = norm._color_scale, self._cmap, alpha, background.tolist()

    @property
    def bad(self) -> tuple[float, float, float, float]:
        """The RGBA of what is missing."""
        red, green, blue, alpha = self._cmap.get_bad().tolist()
        return red, green, blue, self._alpha if alpha and self._alpha else alpha

    def __call__(self, shares: Floats) -> Floats:
        """Return the RGB of ``(..., 3)`` shares."""
        rgba = self._cmap(self.norm(compose(shares)), alpha=self._alpha)
        return blend(np.asarray(rgba), self.background)


def class_outline(corners: Floats, centering: Centering) -> Floats:
    """Return the border of a class as it is drawn, in the corners' shares."""
    if centering.power != 1:  # which bends the edges
        steps = np.linspace(corners, np.roll(corners, -1, axis=0), 24, endpoint=False)
        corners = steps.swapaxes(0, 1).reshape(-1, 3)
    # Cut off what lies below the floor, one part at a time.
    below = (corners < centering.floor).any(axis=0) & np.any(centering.floor)
    for part in np.flatnonzero(below):
        heights = corners[:, part] - centering.floor[part]
        kept = []
        for i, height in enumerate(heights):
            if height * heights[i - 1] < 0:
                back = height / (height - heights[i - 1])
                kept.append(corners[i] + back * (corners[i - 1] - corners[i]))
            if height >= 0:
                kept.append(corners[i])
        corners = np.reshape(kept, (-1, 3))
    return centering.apply(corners)


class ColorImage(AxesImage):
    """One exact color per pixel, and on top the polygons of a discrete scale."""

    def __init__(self, ax: TricoloreAxes) -> None:
        super().__init__(ax, interpolation="none", origin="lower", zorder=0)
        self._ax = ax
        self._colors: PlotColors | None = None
        self._painted: object = None
        self.has_been_drawn = False
        self._covered = (*ax.get_xlim(), *ax.get_ylim())
        self.cells = PolyCollection([], linewidths=0, zorder=0.1, snap=False)
        self.set_data(np.zeros((1, 1, 4)))
        self.set(mouseover=False, in_layout=False)
        self.set_clip_path(ax.patch)
        self.set_clip_box(ax.figure.bbox)
        ax.add_image(self)
        ax.add_collection(self.cells, autolim=False)

    def set_colors(self, colors: PlotColors) -> None:
        """Show other colors, or the same after the triangle has been moved."""
        self._colors, self._painted = colors, None
        corners = colors.norm.class_corners
        if corners is None or len(corners) > _MAX_POLYGONS:
            corners = np.empty((0, 3, 3))
        ax = self._ax
        centering = ax._view.centering
        self.cells.set_verts(
            [class_outline(c, centering) @ ax.corners_data for c in corners]
        )
        if len(corners):
            self.cells.set_facecolor(colors(corners.mean(axis=1)))  # type: ignore[arg-type]
        for artist in (self, self.cells):
            artist.set_transform(ax.transData)

    def get_extent(self) -> tuple[float, float, float, float]:
        return self._covered

    def draw(self, renderer: RendererBase) -> None:
        box = self._ax.bbox
        if renderer.option_scale_image():  # vector output
            size = np.array(box.size) * _VECTOR_PIXELS / max(box.size)
        else:  # on the device's own pixels, so that nothing is resampled
            # A hair inside them, or rounding would make matplotlib add one more.
            box = Bbox([np.floor(box.min), np.ceil(box.max)]).padded(-1e-6)
            size = np.array(box.size) * min(1, _RASTER_PIXELS / max(box.size))
        (x0, y0), (x1, y1) = self._ax.transData.inverted().transform(box.get_points())
        self._covered = x0, x1, y0, y1
        columns, rows = np.ceil(size).astype(int)
        wanted = columns, rows, self._covered
        if wanted != self._painted:
            self._paint(columns, rows)
            self._painted, self.has_been_drawn = wanted, True
        super().draw(renderer)

    def _paint(self, columns: int, rows: int) -> None:
        assert self._colors is not None
        x0, x1, y0, y1 = self.get_extent()
        points = np.empty((rows, columns, 2))
        points[..., 0] = np.linspace(x0, x1, 2 * columns + 1)[1::2]
        points[..., 1] = np.linspace(y0, y1, 2 * rows + 1)[1::2, None]
        # Just outside the triangle the border's colors go on, so that no halo shows.
        drawn = barycentric(points.reshape(-1, 2), self._ax.corners_data)
        top, left, right = drawn.T
        lowest = np.minimum(np.minimum(top, left), right)
        near = np.flatnonzero(lowest > -_BORDER_PIXELS * abs(y1 - y0) / rows)
        shares = self._ax._view.centering.undo(drawn.take(near, axis=0).clip(1e-9))
        image = np.full((rows * columns, 3), 255, dtype=np.uint8)
        image[near] = np.rint(255 * self._colors(shares))
        self.set_data(image.reshape(rows, columns, 3))


@dataclass
class Highlight:
    """One composition, or the corners of one class, in original shares."""

    shares: Floats  #: shape (n, 3)
    style: Properties

    def starts(self, ax: TricoloreAxes, ends: Sequence[int] = (0, 0, 0)) -> Floats:
        """Return where each part's guide line starts, in the grid's shares.

        For a class that is the far end of an edge on a grid line, or its middle.
        """
        corners = np.unique(ax._view.to_grid(self.shares).round(13), axis=0)
        starts = np.tile(corners.mean(axis=0), (3, 1))
        for part in range(3):
            share = corners[:, part]
            on_edge = np.isclose(share, share[:, None], atol=1e-12).sum(axis=1) > 1
            if on_edge.any():
                edge = corners[np.isclose(share, share[on_edge].max(), atol=1e-12)]
                starts[part] = edge[edge[:, (part + 1 + ends[part]) % 3].argmax()]
        return starts

    def draw(self, ax: TricoloreAxes, ends: Sequence[int]) -> list[Artist]:
        """Draw a ring or an outline, and guide lines to the *ends* with the ticks."""
        view = ax._view
        triangle, lines = view.triangle(), []
        for part, start in enumerate(self.starts(ax, ends)):
            end = triangle.line_end(part, start[[part]], ends[part])[0]
            path = np.linspace(start, end, 24 if view.spokes else 2)
            lines.append(_line(triangle.points(path), 0.8, path_effects=halo(0.8)))
        if len(self.shares) > 1:
            border = class_outline(self.shares, view.centering) @ ax.corners_data
            closed = np.vstack([border, border[:1]])
            lines.append(_line(closed, 1.4, path_effects=halo(1.4)))
        else:
            point = ax.transProjection.transform(self.shares)
            lines.append(_line(point, 0.8, marker="o", ms=4.5, mfc="white"))
        for line in lines:
            ax.add_line(line).set(**self.style)
        return list(lines)


def draw_crosshair(ax: TricoloreAxes, center: Floats, color: ColorType) -> list[Artist]:
    """Draw the three lines on which a share equals the center's."""
    view = ax._view
    lines: list[Artist] = []
    for part, share in enumerate(view.to_grid(center)[:, None]):
        ends = np.vstack(
            [view.triangle().endpoints(part, share, end) for end in (0, 1)]
        )
        lines.append(ax.add_line(_line(ends, 0.6, alpha=0.75, color=color)))
    return lines


def draw_spokes(ax: TricoloreAxes, colors: Floats) -> list[Artist]:
    """Draw the lines from the center to the corners, in a color for each."""
    triangle = ax._view.triangle()
    middle = triangle.tips.mean(axis=0)
    return [
        ax.add_line(_line(np.array([middle, tip]), 0.5, alpha=0.55, color=tuple(color)))
        for tip, color in zip(triangle.tips, colors, strict=True)
    ]


def draw_center(ax: TricoloreAxes, center: Floats, color: Floats) -> Line2D:
    """Draw a ring, in which the center's own color shows."""
    point = ax.transProjection.transform(center[None])
    ring = _line(point, 0, marker="o", mfc="none", color=tuple(color))
    ring.set_zorder(2.9)
    ax.add_line(ring)
    return ring


def _line(points: Floats, width: float, **style: Any) -> Line2D:
    x, y = points.T
    return Line2D(
        x, y, **{"color": "black", "linewidth": width, "zorder": 2.7, **style}
    )


class DataDots:
    """A dot per composition, which stands out on the color *under* it.

    If they crowd, all get smaller, and those in the crowd fainter, so that no number
    of them adds up to a blot.
    """

    def __init__(
        self, ax: TricoloreAxes, shares: Floats, under: Floats, style: Properties
    ) -> None:
        self._under = under
        # Thousands of markers would make a vector file of the key large.
        defaults: Properties = {"zorder": 2.6, "rasterized": len(shares) > 1000}
        edges = {"lw", "linewidth", "edgecolor", "edgecolors", "ec", "marker"}
        if not style.keys() & edges:
            defaults["linewidths"] = 0
        colored = style.keys() & {"c", "color", "facecolor", "facecolors", "fc"}
        if not colored:
            defaults["facecolors"] = "black"
        self.points: PathCollection = ax.scatter(*shares.T, **{**defaults, **style})
        # What was last set here. Anything else is the user's, and stays.
        self._own_sizes = None if style.keys() & {"s", "sizes"} else self._sizes()
        self._own_colors = None if colored else self._colors()

    def fit(self, scale: float, side: float) -> None:
        """Suit the dots to a triangle with this *side*, and data unit, in points."""
        places = scale * np.asarray(self.points.get_offsets())
        if not len(places):
            return
        alike = self._sizes() == self._own_sizes
        if alike:
            area = _marker_area(len(places), side)
            covered = _covered_share(places, np.full(len(places), area))
            area *= _DOT_COVER / max(float(np.median(covered)), _DOT_COVER)
            self.points.set_sizes([max(area, _SMALLEST_DOT)])
            self._own_sizes = self._sizes()
        if self._colors() == self._own_colors:
            areas = np.resize(self.points.get_sizes(), len(places))
            self._fade(_covered_share(places, areas), thin=alike)
            self._own_colors = self._colors()

    def _fade(self, covered: Floats, *, thin: bool) -> None:
        """Halve the opacity where dots crowd. To *thin* is to leave some out too."""
        most = _DOT_ALPHAS[len(covered) >= _MANY_DOTS]
        halvings = np.log2((most * covered / _DOT_INK).clip(1)).round()
        alphas = most / 2 ** halvings.clip(0, _MAX_HALVINGS)
        if thin:
            steps = 2 ** (halvings - _MAX_HALVINGS).clip(0)
            alphas *= np.arange(len(covered)) % steps == 0
        rgba = np.column_stack([black_or_white(self._under), alphas])
        if is_postscript(self.points):  # opaque dots do not add up
            rgba[:, 3] = alphas.clip(_DOT_INK)
            rgba = blend(rgba, self._under)
        if (rgba == rgba[0]).all():  # one color is quicker, and makes smaller files
            rgba = rgba[:1]
        self.points.set_facecolor(rgba)  # type: ignore[arg-type]

    def _sizes(self) -> bytes:
        return np.asarray(self.points.get_sizes()).tobytes()

    def _colors(self) -> bytes:
        return np.asarray(self.points.get_facecolor()).tobytes()


def _marker_area(count: int, side: float) -> float:
    """Return the area of each of *count* dots on a triangle with this side.

    Together they cover about the same share of it, as far as each stays a dot.
    """
    return float(
        np.clip(_TOTAL_DOT_AREA / max(count, 1), 1.0, 7)
        * np.clip(side / _USUAL_SIDE, 0.4, 2)
    )


def _covered_share(places: Floats, areas: Floats) -> Floats:
    """Return for each dot how many times over the others cover the ground around it."""
    covered = np.zeros(len(places))
    side = _CROWD_WIDTH * np.sqrt(areas.mean()) + 1e-9
    for shift in (0, 0), (0, 0.5), (0.5, 0), (0.5, 0.5):  # so that no grid shows
        x, y = np.floor(places / side + shift).T
        _, cells = np.unique(x + 1j * y, return_inverse=True)
        covered += (np.bincount(cells, areas)[cells] - areas) / (4 * side**2)
    return covered


def draw_density(ax: TricoloreAxes, shares: Floats, style: Properties) -> Artist:
    """Outline the smallest regions that hold half, and nine tenths, of the data."""
    lines = LineCollection([], colors="black", linewidths=[0.9, 0.5], zorder=2.6)
    lines.set_path_effects(halo(0.6))
    points = ax.transProjection.transform(shares)
    if len(points):
        segments, widths = [], []
        for level, width in zip(_contours(points), lines.get_linewidth(), strict=True):  # type: ignore[arg-type]
            segments += level
            widths += [width] * len(level)
        lines.set(segments=segments, linewidth=widths)
    lines.set(**style)
    ax.add_collection(lines, autolim=False)
    return lines


def _contours(points: Floats) -> list[list[object]]:
    """Return the lines of each density level, from a smoothed histogram."""
    low, high = np.quantile(points, [0.002, 0.998], axis=0)  # without outliers
    margin = 0.2 * (high - low) + 1e-6
    limits = np.column_stack([low - margin, high + margin])
    counts, x, y = np.histogram2d(points[:, 0], points[:, 1], _DENSITY_BINS, limits)
    # A Gaussian kernel, as wide as Scott's rule asks for data that span the bins.
    width = max(_DENSITY_BINS / 9 * len(points) ** (-1 / 6), 1.5)
    steps = np.arange(_DENSITY_BINS)
    kernel = np.exp(-0.5 * ((steps - steps[:, None]) / width) ** 2)
    density = kernel @ counts @ kernel
    order = np.argsort(-density, axis=None)
    held = np.cumsum(counts.ravel()[order]) / len(points)
    heights = density.ravel()[order][np.searchsorted(held, DENSITY_LEVELS)]
    generator = contour_generator((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, density.T)
    return [list(generator.lines(0.999 * height)) for height in heights]


def style_triangle(ax: TricoloreAxes, small: float, *, grid: bool) -> None:
    """Strip a diagram down to its ticks, which get the font size *small*."""
    ax.set_axisbelow("line")
    ax.tick_params(
        direction="out",
        length=3.2,
        width=0.8,
        pad=1,
        labelsize=small,
        tick1On=grid,
        tick2On=False,
        label1On=True,
        label2On=False,
        gridOn=grid,
        grid_linewidth=0.5,
        grid_linestyle="-",
    )
    ax.patch.set_visible(False)
    for spine in ax.spines.values():
        spine.set_visible(False)


def frame_patch(*, visible: bool) -> FancyBboxPatch:
    """Return the box behind a key, which looks like that of a legend."""
    rc = mpl.rcParams
    face, edge = rc["legend.facecolor"], rc["legend.edgecolor"]
    return FancyBboxPatch(
        (0, 0),
        1,
        1,
        "round,pad=0,rounding_size=2",
        zorder=-1,
        facecolor=rc["axes.facecolor"] if face == "inherit" else face,
        edgecolor=rc["axes.edgecolor"] if edge == "inherit" else edge,
        linewidth=0.6,
        alpha=max(rc["legend.framealpha"] or 1, 0.92),
        visible=visible,
        clip_on=False,
    )


def line_color(color: Floats, background: Floats) -> Floats:
    """Darken or lighten a color until thin lines of it show on *background*."""
    lab, behind = srgb_to_lab(color), srgb_to_lab(background)[0]
    if behind > 50:
        lab[0] = min(lab[0], behind - _LEAST_CONTRAST)
    else:
        lab[0] = max(lab[0], behind + _LEAST_CONTRAST)
    return lab_to_srgb(lab)


def black_or_white(colors: Floats, limit: float = _DARK) -> Floats:
    """Return for each of ``(n, 3)`` colors the one that stands out on it."""
    dark = srgb_to_lab(colors.T)[0][..., None] < limit
    return np.repeat(dark, 3, axis=-1).astype(float)


def grid_color(colors: Floats) -> tuple[ColorType, float]:
    """Return the color and the alpha of lines that show on nearly all *colors*."""
    darkest, typical, lightest = np.quantile(
        srgb_to_lab(colors.T)[0], [0.03, 0.4, 0.93]
    )
    if lightest < _TOO_LIGHT and typical < _TYPICALLY_TOO_LIGHT:
        return "white", 0.6
    return ("black", 0.35) if darkest > _LIGHT_ENOUGH else ("0.55", 0.9)


def halo(width: float, color: ColorType = "white") -> list[AbstractPathEffect]:
    """Return the effect that keeps a dark line or mark visible on dark colors."""
    return [withStroke(linewidth=width + 1.1, foreground=color, alpha=0.65)]
