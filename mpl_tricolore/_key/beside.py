"""Takes a strip from the side of one or more Axes, under every layout engine."""

from typing import Any

import numpy as np
from matplotlib import colorbar
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import NullLocator
from matplotlib.transforms import Bbox

from .._input.types import Properties
from .._math.types import Floats
from . import grids
from .room import NARROWEST, WIDEST, KeySpace

LOCATIONS = ("right", "left", "top", "bottom")
_ANCHORS: dict[str, Any] = dict(zip(LOCATIONS, "EWNS", strict=True))
_PLACEHOLDER_FRACTION = 1e-3


class SideSpace(KeySpace):
    """A strip beside the *parents*, as for a colorbar.

    Its thickness is *fraction* of theirs, or *points*, or else what suits a
    key whose font has the size *em*, and which has *rows* of extra text.
    """

    def __init__(
        self,
        parents: list[Axes],
        location: str,
        *,
        em: float = 10,
        fraction: float | None = None,
        points: float | None = None,
        shrink: float = 1,
        pad: float | None = None,
        rows: int = 0,
    ) -> None:
        self._parents, self._location = parents, location
        self._em, self._fraction, self._points = em, fraction, points
        self._shrink, self._rows = shrink, rows
        self._across = int(location in ("top", "bottom"))  # the axis of its thickness
        self._far = int(location in ("right", "top"))
        self._saved = [
            (ax.get_position(original=True).frozen(), ax.get_anchor()) for ax in parents
        ]
        self._span = Bbox.union([box for box, _ in self._saved]).size
        root: Any = parents[0].get_figure(root=True)
        shared = {ax.get_gridspec() for ax in parents}
        self._on_grid = len(shared) == 1 and None not in shared
        #: Whether constrained layout keeps the strip free.
        self.managed = self._on_grid and isinstance(
            root.get_layout_engine(), ConstrainedLayoutEngine
        )
        current = root.gca()
        super().__init__(self._make_host(0.025 if pad is None else pad))
        root.sca(current)
        self.host.set_label("<key>")
        self.host.set_axis_off()
        self.host.set_navigate(False)
        for axis in self.host.xaxis, self.host.yaxis:
            axis.set_major_locator(NullLocator())

    def _make_host(self, pad: float) -> Axes:
        parents = self._parents
        common: Properties = {"location": self._location, "pad": pad}
        host: Axes
        if self.managed:
            # The engine sizes a colorbar from its parents, which it shrinks in turn,
            # and does not converge for one this wide. So the host is a sliver, and
            # a spacer claims the thickness.
            host, _ = colorbar.make_axes(
                parents, fraction=_PLACEHOLDER_FRACTION, **common
            )
            host.add_artist(_Spacer(self))
            for parent in parents:
                # The engine mistakes the slack around a fixed aspect for room that
                # labels can use. Starting without any, its two passes are enough.
                _set_position(parent, parent.get_position())
            return host
        fraction = self._thickness() / self._parents_size()[self._across]
        axis, after = 1 - self._across, self._location in ("right", "bottom")
        if not self._on_grid:
            host, _ = colorbar.make_axes(parents, fraction=fraction, **common)
            host.set_box_aspect(None)
            return host
        if len(parents) > 1:
            return grids._insert_row_or_column(parents, axis, after, fraction)
        parents[0].set_anchor(_ANCHORS[self._location])
        return grids._split_cell(parents[0], axis, after, fraction, pad)

    def _parents_size(self) -> Floats:
        """Return in points what the parents had at first, at today's figure size."""
        figure = self._parents[0].figure
        size: Floats = np.multiply(self._span, figure.bbox.size) * 72 / figure.dpi
        return size

    def _thickness(self) -> float:
        size = self._parents_size()
        length, other = size[self._across], size[1 - self._across]
        if self._fraction is not None:
            return float(self._fraction * length)
        if self._points is not None:
            return float(min(self._points, 0.65 * length))
        least, most = np.array([NARROWEST, WIDEST]) * self._em
        if self._across:
            wanted = np.clip(0.42 * length, 0.9 * least, 0.85 * most)
            wanted += 1.2 * self._rows * self._em
        else:
            wanted = np.clip(min(0.46 * length, 1.2 * other), least, most)
        return float(min(wanted * self._shrink, (0.5 + 0.08 * self._across) * length))

    def strip(self) -> Bbox:
        """Return the whole strip in display coordinates."""
        box = self._to_display(self.host.get_position(original=True))
        if not self.managed:
            return box
        size = np.array(box.size)
        size[self._across] = self._thickness() * self.host.figure.dpi / 72
        return Bbox([box.min, box.min + size])

    def box(self, renderer: RendererBase) -> Bbox:
        corners = self.strip().get_points().copy()
        if not self.managed and self._is_decorated():
            # Nothing else keeps the strip clear of the parents' tick labels.
            boxes = [ax.get_tightbbox(renderer) for ax in self._with_twins()]
            edge = Bbox.union([box for box in boxes if box]).get_points()[self._far]
            low, high = corners[:, self._across]
            middle = (low + high) / 2
            limits = (low, middle) if self._far else (middle, high)
            corners[1 - self._far, self._across] = np.clip(edge[self._across], *limits)
        along = min(self._shrink, 1)
        return Bbox(corners).expanded(*((along, 1) if self._across else (1, along)))

    def _is_decorated(self) -> bool:
        return self._location != "right" or any(
            ax.name != "rectilinear"
            or ax.child_axes
            or ax.yaxis.get_ticks_position() == "right"
            for ax in self._with_twins()
            if ax.axison
        )

    def _with_twins(self) -> list[Axes]:
        return [ax for parent in self._parents for ax in grids._with_twins(parent)]

    def release(self) -> None:
        spec: Any = self.host.get_subplotspec()
        super().release()
        if spec is not None and len(self._parents) > 1:
            grids._remove_row_or_column(self._parents[0].figure, spec, 1 - self._across)
        for parent, (box, anchor) in zip(self._parents, self._saved, strict=True):
            colorbars = vars(parent)["_colorbars"]
            if self.host in colorbars:
                colorbars.remove(self.host)
            parent.set_anchor(anchor)
            if spec is None:
                _set_position(parent, box)
            elif len(self._parents) == 1:
                for ax in grids._with_twins(parent):
                    ax.set_subplotspec(grids.cell_of(spec.get_gridspec()))


def _set_position(ax: Axes, box: Bbox) -> None:
    """Set an Axes' position without taking it out of the layout."""
    in_layout = ax.get_in_layout()
    ax.set_position(box)
    ax.set_in_layout(in_layout)


class _Spacer(Artist):
    """Tells constrained layout how much room the key takes."""

    def __init__(self, room: SideSpace) -> None:
        super().__init__()
        self._room = room
        self.set_clip_on(False)

    def get_tightbbox(self, renderer: RendererBase | None = None) -> Bbox:
        return self._room.strip()
