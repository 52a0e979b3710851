"""Measures and makes paths by the thousand, without a loop over them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.path import Path
from matplotlib.transforms import Transform

from .._math.types import Bools, Floats
from .compat import Attribute


class PathSizes:
    """The box and the area of each path, in its own coordinates."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = paths
        vertices: list[Any] = [path.vertices for path in paths]
        codes: list[Any] = [path.codes for path in paths]
        counts = np.fromiter(map(len, vertices), int, len(paths))
        #: ``(x0, y0, x1, y1)``, which is NaN for an empty path.
        self.boxes: Floats = np.full((len(paths), 4), np.nan)
        self._areas = np.zeros(len(paths))
        #: The widths and the heights of its rings, added up. Unlike the perimeter,
        #: they do not grow with the detail of a coast.
        self._spans = np.zeros((len(paths), 2))
        if not counts.any():
            return
        lines = np.full(counts.max(), Path.LINETO)
        steps = np.concatenate(
            [
                lines[:n] if own is None else own
                for own, n in zip(codes, counts.tolist(), strict=True)
            ]
        )
        firsts = (counts.cumsum() - counts)[counts > 0]
        steps[firsts] = Path.MOVETO
        starts = np.flatnonzero(steps == Path.MOVETO)  # of the rings
        rings, lengths = (
            np.searchsorted(starts, firsts),
            np.diff(starts, append=len(steps)),
        )
        offsets, closing = [], np.flatnonzero(steps == Path.CLOSEPOLY)
        for dim, places in enumerate(np.concatenate(vertices).T):
            origins = places[starts]
            offset = places - np.repeat(origins, lengths)
            offset[closing] = 0  # such a vertex may hold anything
            low, high = (
                np.fmin.reduceat(offset, starts),
                np.fmax.reduceat(offset, starts),
            )
            self.boxes[counts > 0, dim] = np.fmin.reduceat(origins + low, rings)
            self.boxes[counts > 0, dim + 2] = np.fmax.reduceat(origins + high, rings)
            self._spans[counts > 0, dim] = np.add.reduceat(high - low, rings)
            offsets.append(offset)
        x, y = offsets  # each ring starts at zero, so none joins the next
        turns = np.append(x[:-1] * y[1:] - x[1:] * y[:-1], 0)
        self._areas[counts > 0] = np.abs(np.add.reduceat(turns, firsts)) / 2

    @staticmethod
    def of(collection: Collection) -> "PathSizes":
        """Measure a collection, unless it still has the paths that were measured."""
        paths, known = collection.get_paths(), _SIZES.get(collection)
        if known is None or known.paths is not paths or len(known.boxes) != len(paths):
            known = PathSizes(paths)
            _SIZES.set(collection, known)
        return known

    def drawn_boxes(self, transform: Transform) -> Floats:
        """Return the boxes in display coordinates, going by their corners."""
        if transform.is_affine and not transform.get_matrix()[[0, 1], [1, 0]].any():
            ends = transform.transform(self.boxes.reshape(-1, 2)).reshape(-1, 4)
            first, last = ends[:, :2], ends[:, 2:]
            return np.hstack([np.minimum(first, last), np.maximum(first, last)])
        corners = self.boxes[:, [0, 1, 2, 3, 0, 3, 2, 1]].reshape(-1, 2)
        a, b, c, d = transform.transform(corners).reshape(-1, 4, 2).swapaxes(0, 1)
        low = np.minimum(np.minimum(a, b), np.minimum(c, d))
        return np.hstack([low, np.maximum(np.maximum(a, b), np.maximum(c, d))])

    def drawn_widths(self, transform: Transform) -> Floats:
        """Return in pixels the side of a square that has as much area per border."""
        boxes = self.drawn_boxes(transform)
        with np.errstate(all="ignore"):  # a path may be empty, or off the globe
            own = self.boxes[:, 2:] - self.boxes[:, :2]
            scales = (boxes[:, 2:] - boxes[:, :2]) / own
            widths = 2 * self._areas * scales.prod(1) / (self._spans * scales).sum(1)
        return np.where(np.isfinite(widths), widths, 0)


_SIZES: Attribute[PathSizes] = Attribute("_tricolore_path_sizes")


def add_paths(ax: Axes, items: Collection) -> None:
    """Add a collection, and take the data limits from the sizes of its paths."""
    plain = not items.is_transform_set() and not np.any(items.get_offsets())
    plain = plain and not len(items.get_transforms()) and ax.transData.is_affine
    ax.add_collection(items, autolim=not plain)
    if plain:
        ax.update_datalim(PathSizes.of(items).boxes.reshape(-1, 2))


def outline_of(cells: Bools, corners: Floats | None = None) -> Path:
    """Outline each run of true *cells* in a row. By default a cell is a unit square."""
    steps = np.diff(np.pad(cells, [(0, 0), (1, 1)]).astype(np.int8))
    (row, start), (_, stop) = np.nonzero(steps > 0), np.nonzero(steps < 0)
    rows = np.transpose([row, row, row + 1, row + 1])
    columns = np.transpose([start, stop, stop, start])
    boxes = (
        np.stack([columns, rows], axis=-1)
        if corners is None
        else corners[rows, columns]
    )
    return Path.make_compound_path_from_polys(boxes)
