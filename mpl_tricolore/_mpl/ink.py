"""Finds where an Axes has drawn something, so that a key can keep off it.

The Axes' box is cut into a coarse grid, and each cell that anything touches is marked.
Most artists are simply drawn once more for that. Regions, images and full meshes have
shortcuts, since they may be large. Places are fractions of the Axes' box.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import Collection, LineCollection, QuadMesh
from matplotlib.image import AxesImage
from matplotlib.legend import Legend
from matplotlib.offsetbox import OffsetBox
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Bbox, BboxTransform, Transform

from .._math.types import Array, Bools, Floats, Ints
from .axes import BeforeDraw
from .paths import PathSizes

_CELLS = 160  # along the longer side
#: A path that spans no more cells than this is marked by its box.
_SMALL_PATH = 4
#: So many of an image's pixels are read along a cell, lest a thin coast be missed.
_IMAGE_PIXELS = 2


class Ink:
    """What one Axes covers of its box, apart from its background and its grid."""

    def __init__(self, ax: Axes) -> None:
        self._box = box = ax.bbox.frozen()
        self._size = (
            np.ceil(np.multiply(box.size, _CELLS / max(*box.size, 1)))
            .clip(1)
            .astype(int)
        )
        self._to_cells = BboxTransform(box, Bbox.from_bounds(0, 0, *self._size))
        columns, rows = self._size.tolist()
        self._cells: Bools = np.zeros((rows, columns), dtype=bool)
        self._coarse = _new_renderer(columns, rows, 72)
        self._artists, self._limits = _drawn_artists(ax), ax.viewLim.frozen()
        self._texts: list[Artist] = []
        figure: Any = ax.get_figure(root=True)
        self._renderer = _new_renderer(
            figure.bbox.width, figure.bbox.height, figure.dpi
        )
        rest = [item for item in self._artists if not self._add(item)]
        if ax.axison and ax.get_frame_on():  # a key may not lie across its edge
            self._add_path(ax.patch.get_path(), ax.patch.get_transform(), filled=False)
        self._cells |= np.asarray(self._coarse.buffer_rgba())[::-1, :, 3] > 0
        for artist in rest:
            artist.draw(self._renderer)
        if rest:
            self._add_pixels(np.asarray(self._renderer.buffer_rgba())[::-1], 0, 0, 1)
        self._sums = np.pad(self._cells.cumsum(0).cumsum(1), [(1, 0), (1, 0)])
        boxes = (text.get_tightbbox(self._renderer) for text in self._texts)
        found = [box.extents for box in boxes if box is not None and box.width > 0]
        corners = (np.reshape(found, (-1, 2, 2)) - box.min) / box.size
        #: The boxes of texts and legends, which keep their size if the Axes shrinks.
        self.text_boxes: Floats = corners.reshape(-1, 4)
        for artist in self._artists:
            artist.stale = False  # so that a change shows
        del self._renderer, self._coarse  # which are large, and cannot be pickled

    def is_current(self, ax: Axes) -> bool:
        """Test that nothing has been added to *ax*, changed or moved."""
        return (
            self._artists == _drawn_artists(ax)
            and not any(artist.stale for artist in self._artists)
            and np.array_equal(self._limits, ax.viewLim)
            and np.allclose(self._box.size, ax.bbox.size, rtol=0.01)
        )

    def is_free(self, boxes: Floats) -> Bools:
        """Tell which ``(n, 4)`` boxes touch no marked cell."""
        x0, y0, x1, y1 = self._spans(boxes * np.tile(self._size, 2))
        sums = self._sums
        free: Bools = sums[y1, x1] - sums[y0, x1] - sums[y1, x0] + sums[y0, x0] == 0
        return free

    def _spans(self, boxes: Floats) -> Ints:
        """Return the first and one-past-last column and row that boxes touch."""
        edges = np.ascontiguousarray(boxes.T) + np.array([[0], [0], [1], [1]])
        spans: Ints = edges.clip(0, np.tile(self._size, 2)[:, None]).astype(int)
        return spans

    def _add(self, artist: Artist) -> bool:
        """Mark an artist without drawing it, or return False."""
        if isinstance(artist, Text | Legend | OffsetBox | Axes):
            self._texts.append(artist)
        elif hasattr(artist, "label_artists"):  # cartopy's grid
            self._texts += [text for text in artist.label_artists if text.get_visible()]
        elif isinstance(artist, AxesImage):
            self._add_image(artist)
        elif isinstance(artist, QuadMesh):
            return self._add_mesh(artist)
        elif isinstance(artist, Collection):
            return self._add_regions(artist)
        else:
            return False
        return True

    def _add_regions(self, items: Collection) -> bool:
        """Mark filled paths that lie in place, even clear ones: those have no data."""
        paths, transform = items.get_paths(), items.get_transform()
        filled = items.get_array() is not None or len(items.get_facecolor())
        markers = len(items.get_transforms()) or np.any(items.get_offsets())
        if markers or isinstance(items, LineCollection) or not (filled and len(paths)):
            return False
        sizes = PathSizes.of(items)
        boxes = sizes.drawn_boxes(transform + self._to_cells)
        x0, y0, x1, y1 = boxes.T
        with np.errstate(invalid="ignore"):
            small = np.maximum(x1 - x0, y1 - y0) <= _SMALL_PATH
        outside = (x1 < 0) | (y1 < 0) | (x0 > self._size[0]) | (y0 > self._size[1])
        self._add_boxes(boxes[small])
        skipped = small | (outside & transform.is_affine) | np.isnan(sizes.boxes[:, 0])
        for index in np.flatnonzero(~skipped).tolist():
            self._add_path(paths[index], transform, filled=True)
        return True

    def _add_mesh(self, mesh: QuadMesh) -> bool:
        """Mark a mesh without gaps by its border."""
        if not mesh.get_transform().is_affine or _has_gaps(mesh.get_array()):
            return False
        grid = np.asarray(mesh.get_coordinates())
        border = np.vstack([grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]])
        self._add_path(Path(border), mesh.get_transform(), filled=True)
        return True

    def _add_image(self, image: AxesImage) -> None:
        if image.get_transform().is_affine and not _has_gaps(image.get_array()):
            box = image.get_window_extent(self._renderer).transformed(self._to_cells)
            self._add_boxes(np.array([[*box.min, *box.max]]))
            return
        zoom = min(_IMAGE_PIXELS * self._size[0] / self._box.width, 1)
        rgba, left, bottom, _ = image.make_image(self._renderer, zoom)
        if rgba is not None:
            self._add_pixels(rgba, left, bottom, zoom)

    def _add_path(self, path: Path, transform: Transform, *, filled: bool) -> None:
        gc = self._coarse.new_gc()
        gc.set_linewidth(0.3)  # in cells; it catches what is too thin to fill any
        gc.set_snap(False)
        path = transform.transform_path_non_affine(path)
        affine = transform.get_affine() + self._to_cells
        self._coarse.draw_path(gc, path, affine, (0, 0, 0, 1) if filled else None)

    def _add_boxes(self, boxes: Floats) -> None:
        x0, y0, x1, y1 = self._spans(boxes)
        width, height = self._size + 1
        # Count +1 and -1 at the corners; sums along both axes then fill each box.
        corners = np.concatenate([y0 * width + x0, y1 * width + x1])
        others = np.concatenate([y0 * width + x1, y1 * width + x0])
        steps = np.bincount(corners, minlength=width * height)
        steps -= np.bincount(others, minlength=width * height)
        self._cells |= steps.reshape(height, width).cumsum(0).cumsum(1)[:-1, :-1] > 0

    def _add_pixels(self, rgba: Array, left: float, bottom: float, zoom: float) -> None:
        """Mark what shows of an image that starts at the bottom row."""
        if not rgba[..., 3].any():
            return
        row, column = np.nonzero(rgba[..., 3])
        pixels = (np.column_stack([column, row]) + 0.5) / zoom + (left, bottom)
        places = self._to_cells.transform(pixels)
        inside = ((places >= 0) & (places < self._size)).all(axis=1)
        x, y = places[inside].astype(int).T
        self._cells[y, x] = True


def has_plain_box(ax: Axes) -> bool:
    """Test that `Ink` can serve: other projections have their ticks within the box."""
    return ax.name in ("rectilinear", "cartopy.geoaxes")


def _new_renderer(width: float, height: float, dpi: float) -> Any:
    return RendererAgg(int(width), int(height), dpi)  # type: ignore[no-untyped-call]


def _drawn_artists(ax: Axes) -> list[Artist]:
    hidden: list[Artist] = [ax.patch, ax.xaxis, ax.yaxis]
    if not (ax.axison and ax.get_frame_on()):
        hidden += ax.spines.values()
    return [
        artist
        for artist in ax.get_children()
        if artist.get_visible()
        and artist not in hidden
        and not isinstance(artist, BeforeDraw)
    ]


def _has_gaps(values: Array | None) -> bool:
    if values is None or (values.ndim == 3 and values.shape[-1] == 4):
        return True
    return bool(np.ma.is_masked(values) or np.isnan(values).any())
