"""The grid of hexagons that ``Axes.hexbin`` uses, and an artist that has no seams."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import PolyCollection
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

from ..._errors import shown
from ..._input.arrays import read_floats
from ..._input.checks import check_integer
from ..._math.types import BLOCK_SIZE, Array, Floats, Ints
from ..._mpl.compat import apply_clip, change_class, plain_copy
from ..._mpl.paths import outline_of
from ..._mpl.postscript import flatten, is_postscript
from ..shared.missing import hatch_gaps

Extent = tuple[float, float, float, float]
_MAX_HEXAGONS = 5_000_000
_MAX_EXPONENT = 308  # of a float

#: In points: an edge in the face's color, which closes seams in PDF and SVG.
_SEAM_WIDTH = 0.75
#: More hexagons than this go into PDF and SVG as an image, to keep the file small.
_MAX_VECTOR_HEXAGONS = 30_000
_PRINT_DPI = 400  # of the image that stands for the hexagons in PDF and SVG
#: On a coarser screen, the hexagons' edges would look jagged unless smoothed.
_SMOOTH_BELOW_DPI = 200


def read_gridsize(gridsize: int | tuple[int, int]) -> tuple[int, int]:
    """Return how many hexagons go across and up."""
    if isinstance(gridsize, str) or np.shape(gridsize) != (2,):
        across = check_integer(gridsize, "gridsize", 1)
        up = max(int(across / math.sqrt(3)), 1)
    else:
        across, up = (check_integer(n, "gridsize", 1) for n in np.ravel(gridsize))
    if 2 * across * up > _MAX_HEXAGONS:
        raise ValueError(
            f"gridsize={gridsize!r} gives {2 * across * up:,} hexagons; the limit is "
            f"{_MAX_HEXAGONS:,}. Use a smaller one."
        )
    return across, up


def read_extent(extent: Sequence[float], logs: Sequence[bool]) -> Extent:
    """Check the limits that were given for the grid."""
    limits = read_floats(extent, "extent")
    if limits.shape != (4,) or not (limits[::2] < limits[1::2]).all():
        raise ValueError(
            f"extent={shown(extent)} must list xmin, xmax, ymin and ymax, each maximum "
            "above its minimum."
        )
    if (np.abs(limits[np.repeat(logs, 2)]) > _MAX_EXPONENT).any():
        raise ValueError(
            f"extent={shown(extent)} is out of range; on a log scale it lists "
            "exponents, such as 3 for 1000."
        )
    left, right, bottom, top = limits.tolist()
    return left, right, bottom, top


def nonsingular(low: float, high: float) -> tuple[float, float]:
    """Return limits that enclose something, even for one point or for none."""
    if low > high:
        return 0.0, 1.0
    largest = max(abs(low), abs(high))
    if largest < 1e-280:
        return -0.1, 0.1
    if high - low <= 1e-15 * largest:
        return low - 0.1 * abs(low), high + 0.1 * abs(high)
    return low, high


@dataclass(frozen=True)
class HexGrid:
    """Two rectangular lattices of centers, the second in the gaps of the first."""

    across: int
    up: int
    extent: Extent  #: left, right, bottom, top

    def __len__(self) -> int:
        return (self.across + 1) * (self.up + 1) + self.across * self.up

    def find(self, x: Floats, y: Floats) -> Ints:
        """Return each point's hexagon, or the number of hexagons if it is in none.

        The arithmetic is matplotlib's, so that points on a border go the same way.
        """
        (left, bottom), (width, height) = self._lattice
        with np.errstate(invalid="ignore", over="ignore"):
            x, y = (x - left) / width, (y - bottom) / height
            near_x, near_y, low_x, low_y = (
                x.round(),
                y.round(),
                np.floor(x),
                np.floor(y),
            )
            first = (x - near_x) ** 2 + 3.0 * (y - near_y) ** 2
            second = (x - low_x - 0.5) ** 2 + 3.0 * (y - low_y - 0.5) ** 2
            # Arithmetic on the choice is faster than branching on it.
            on_first = (first < second).astype(float)
            column = low_x + on_first * (near_x - low_x)
            row = low_y + on_first * (near_y - low_y)
            rows = self.up + on_first
            start = (1 - on_first) * ((self.across + 1) * (self.up + 1))
            index = start + column * rows + row
            inside = (row >= 0) & (row < rows)
            inside &= (column >= 0) & (column < self.across + on_first)
        index[~inside] = len(self)
        return np.asarray(index, dtype=np.intp)

    @property
    def centers(self) -> Floats:
        """The center of each hexagon, of shape ``(n, 2)``."""
        first = np.mgrid[: self.across + 1, : self.up + 1].reshape(2, -1)
        second = np.mgrid[: self.across, : self.up].reshape(2, -1) + 0.5
        corner, size = self._lattice
        centers: Floats = np.hstack([first, second]).T * size + corner
        return centers

    def corners(self, which: Ints) -> Floats:
        """Return the corners of some hexagons, of shape ``(n, 6, 2)``."""
        unit = np.array([[3, -1], [3, 1], [0, 2], [-3, 1], [-3, -1], [0, -2]]) / 6
        corners: Floats = self.centers[which, None] + unit * self._lattice[1]
        return corners

    @property
    def _lattice(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The first center, and the distances between those of one lattice."""
        left, right, bottom, top = self.extent
        padding = 1e-9 * (right - left)
        left, right = left - padding, right + padding
        return (left, bottom), ((right - left) / self.across, (top - bottom) / self.up)


def draw_hexagons(
    ax: Axes, grid: HexGrid, logs: Sequence[bool], which: Ints, **style: Any
) -> PolyCollection:
    """Have matplotlib make some hexagons of a grid, from one point in each."""
    centers = zip(grid.centers[which].T, logs, strict=True)
    x, y = (10**places if log else places for places, log in centers)
    drawn = Axes.hexbin(
        ax,
        x,
        y,
        gridsize=(grid.across, grid.up),
        extent=grid.extent,
        mincnt=1,
        xscale="log" if logs[0] else "linear",
        yscale="log" if logs[1] else "linear",
    )
    hexagons = change_class(drawn, _HexCollection)
    hexagons.grid_of_hexagons = grid, tuple(logs), which
    style = normalize_kwargs(style, PolyCollection)
    hexagons.set_array(style.pop("array"))
    hexagons.set(**{"edgecolor": "face", "linewidth": _SEAM_WIDTH, **style})
    return hexagons


class _HexCollection(PolyCollection):
    """Gives each pixel the color of its hexagon.

    Polygons that are drawn one by one either overlap or let the background through.
    Only opaque ones in a vector format, and those with an outline, are drawn so.
    """

    grid_of_hexagons: tuple[HexGrid, tuple[bool, ...], Ints]

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible() or self.axes is None:
            return
        hatch_gaps(self, renderer, self._outline_gaps)
        self.update_scalarmappable()
        faces, vector = np.asarray(self.get_facecolor()), renderer.option_scale_image()
        if is_postscript(self):  # where an image would have no clear pixels
            edges = np.asarray(self.get_edgecolor())
            flat = (flatten(rgba, self) for rgba in (faces, edges))
            plain_copy(self, *flat).draw(renderer)
            self.stale = False
            return
        simple = (faces[:, 3] == 1).all() and len(faces) <= _MAX_VECTOR_HEXAGONS
        if (vector and simple) or not self._is_plain(faces):
            super().draw(renderer)
            return
        figure = self.axes.get_figure(root=True)
        assert figure is not None
        clip = self.axes.bbox if self.get_clip_on() else figure.bbox
        box = Bbox.intersection(clip, figure.bbox)
        if box is None or not (box.width and box.height):
            return
        corner, size = np.floor(box.min), np.ceil(box.max) - np.floor(box.min)
        gc = renderer.new_gc()
        apply_clip(self, gc)
        gc.set_url(self.get_url())
        gc.set_gid(self.get_gid())  # type: ignore[arg-type]
        if vector:
            zoom = int(
                np.ceil(max(_PRINT_DPI / 72, renderer.get_image_magnification()))
            )
            image = self._image(faces, corner, size, zoom)
            renderer.draw_image(gc, *corner, image, Affine2D().scale(*size))  # type: ignore[call-arg]
        elif figure.dpi < _SMOOTH_BELOW_DPI:
            renderer.draw_image(
                gc, *corner, _downsample(self._image(faces, corner, size, 2))
            )  # type: ignore[call-arg]
        else:
            renderer.draw_image(gc, *corner, self._image(faces, corner, size, 1))  # type: ignore[call-arg]
        gc.restore()
        self.stale = False

    def _outline_gaps(self) -> Path:
        """Outline the grid's other hexagons, in pixels."""
        assert self.axes is not None
        grid, logs, which = self.grid_of_hexagons
        gaps = np.arange(len(grid) + 1) < len(grid)
        gaps[which] = False
        if gaps.sum() > _MAX_VECTOR_HEXAGONS:  # they are hardly larger than pixels
            box, zoom = self.axes.bbox, 2
            corner = np.floor(box.min)
            cells = self._look_up(gaps, corner, np.ceil(box.max) - corner, zoom)
            place = Affine2D().scale(1 / zoom).translate(*corner)
            return place.transform_path(outline_of(cells))
        corners = grid.corners(np.flatnonzero(gaps))
        corners[..., list(logs)] = 10 ** corners[..., list(logs)]
        pixels = self.axes.transData.transform(corners.reshape(-1, 2))
        return Path.make_compound_path_from_polys(pixels.reshape(corners.shape))

    def _is_plain(self, faces: Floats) -> bool:
        """Test that the user has set no outline, hatch or effect."""
        return (
            len(faces) == len(self.grid_of_hexagons[2]) > 0
            and np.array_equal(self.get_edgecolor(), faces)
            and np.array_equal(self.get_linewidth(), [_SEAM_WIDTH])
            and not (self.get_hatch() or self.get_path_effects())
        )

    def _image(self, faces: Floats, corner: Floats, size: Floats, zoom: int) -> Array:
        """Return RGBA bytes from the bottom row up, with *zoom* pixels for each."""
        grid, _, which = self.grid_of_hexagons
        colors = np.zeros((len(grid) + 1, 4), dtype=np.uint8)
        colors[which] = np.rint(255 * faces)
        return self._look_up(colors, corner, size, zoom)

    def _look_up(self, table: Array, corner: Floats, size: Floats, zoom: int) -> Array:
        """Give each pixel its hexagon's entry in *table*, and the others the last."""
        assert self.axes is not None
        grid, logs, _ = self.grid_of_hexagons
        x, y = (
            start + (np.arange(length * zoom) + 0.5) / zoom
            for start, length in zip(corner, size, strict=True)
        )
        image = np.empty((len(y), len(x), *table.shape[1:]), dtype=table.dtype)
        to_data = self.axes.transData.inverted()
        step = BLOCK_SIZE // len(x) or 1
        for row in range(0, len(y), step):
            pixels = np.stack(np.meshgrid(x, y[row : row + step]), axis=-1)
            with np.errstate(all="ignore"):
                places = zip(
                    to_data.transform(pixels.reshape(-1, 2)).T, logs, strict=True
                )
                found = grid.find(*(np.log10(p) if log else p for p, log in places))
            image[row : row + step] = table.take(found.reshape(-1, len(x)), 0)
        return image


def _downsample(image: Array) -> Array:
    """Average each four pixels, which smooths the hexagons' edges."""
    codes = image.view(np.uint32)[..., 0]
    first, *others = (codes[i::2, j::2] for i in (0, 1) for j in (0, 1))
    mixed = np.logical_or.reduce([first != other for other in others])
    quarters = np.array([quarter[mixed] for quarter in (first, *others)], order="C")
    channels = quarters.view(np.uint8).reshape(4, -1, 4).astype(np.float32)
    means = (channels * channels[..., 3:]).sum(axis=0) / channels[..., 3:].sum(0).clip(
        1
    )
    means[:, 3] = channels[..., 3].mean(axis=0)
    halved = image[::2, ::2].copy()
    halved[mixed] = np.rint(means)
    return halved
