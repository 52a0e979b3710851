"""Shows the shares under the mouse for meshes, polygons and points."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import MouseEvent
from matplotlib.collections import Collection, QuadMesh

from .._math.types import Floats


class CursorProbe(Artist):
    """Answers mouse-over for a collection, as an image does for itself."""

    def __init__(self, collection: Collection) -> None:
        super().__init__()
        self._collection = collection
        self.set(in_layout=False, zorder=collection.get_zorder(), mouseover=True)

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[str, object]]:
        return self.get_cursor_data(mouseevent) is not None, {}

    def get_cursor_data(self, event: MouseEvent) -> object:
        item = self._collection
        values = item.get_array()
        if values is None or item.axes is None or not item.get_visible():
            return None
        if isinstance(item, QuadMesh):
            # matplotlib's own search builds a path per cell, which takes seconds.
            point = item.get_transform().inverted().transform((event.x, event.y))
            corners = np.ma.getdata(item.get_coordinates())
            cell = _find_cell(corners, point)
            if cell is None:
                return None
            per_vertex = values.size == corners[..., 0].size
            return values.reshape(len(corners) - (not per_vertex), -1)[cell]
        if hasattr(item, "get_coordinates"):  # pcolor leaves out masked cells
            values = np.ma.compressed(values)
        inside, details = item.contains(event)
        if not inside or values.size != max(
            len(item.get_paths()), np.shape(item.get_offsets())[0]
        ):
            return None
        return values.ravel()[details["ind"][-1]]

    def format_cursor_data(self, data: object) -> str:
        return self._collection.format_cursor_data(data)


def _find_cell(corners: Floats, point: Floats) -> tuple[int, int] | None:
    """Return the row and column of the quadrilateral that holds *point*."""
    x, y = corners[..., 0] - point[0], corners[..., 1] - point[1]
    near = np.ones((len(x) - 1, x.shape[1] - 1), dtype=bool)
    for side in (x > 0, y > 0):
        first = side[:-1, :-1]
        near &= (
            (first != side[1:, :-1])
            | (first != side[:-1, 1:])
            | (first != side[1:, 1:])
        )
    for row, column in np.argwhere(near):
        ring = [row, row, row + 1, row + 1], [column, column + 1, column + 1, column]
        turns = x[ring] * np.roll(y[ring], -1) - y[ring] * np.roll(x[ring], -1)
        if (turns >= 0).all() or (turns <= 0).all():
            return int(row), int(column)
    return None
