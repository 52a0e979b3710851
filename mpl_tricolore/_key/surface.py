"""The key's colors, taken through the mappable's own norm and colormap."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure, SubFigure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from .._color.colormaps import CompositionColormap
from .._color.composing import compose
from .._color.norms import CompositionNorm, has_learned, scale_of
from .._diagram.axes import TricoloreAxes
from .._diagram.geometry import Centering, barycentric
from .._diagram.hooks import view_of
from .._math.types import Floats

# Limits that keep a vector file of the key small.
_MAX_POLYGONS = 625
_VECTOR_PIXELS = 480
_RASTER_PIXELS = 2000


def background_color(ax: Axes | None, figure: Figure | SubFigure) -> Floats:
    """Return the opaque color that shows behind what *ax* draws."""
    layers: list[Patch] = [(figure.get_figure(root=True) or figure).patch, figure.patch]
    if ax is not None and ax.axison and ax.get_frame_on():
        layers.append(ax.patch)
    color: Floats = np.ones(3)
    for patch in layers:
        if patch.get_visible():
            color = blend(np.array(to_rgba(patch.get_facecolor())), color)
    return color


def blend(rgba: Floats, background: Floats) -> Floats:
    """Lay colors over a background."""
    mixed: Floats = background + rgba[..., 3:] * (rgba[..., :3] - background)
    return mixed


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
        self.norm = norm if has_learned(norm) else type(norm)()
        self._cmap, self._alpha, self.background = cmap.copy(), alpha, background
        self.state = scale_of(norm), self._cmap, alpha, background.tolist()

    @property
    def bad(self) -> tuple[float, float, float, float]:
        """The RGBA of what is missing."""
        red, green, blue, alpha = self._cmap.get_bad().tolist()
        return red, green, blue, self._alpha if alpha and self._alpha else alpha

    def __call__(self, shares: Floats) -> Floats:
        """Return the RGB of ``(..., 3)`` shares."""
        rgba = self._cmap(self.norm(compose(shares)), alpha=self._alpha)
        return blend(np.asarray(rgba), self.background)


def class_outline(corners: Floats, lens: Centering) -> Floats:
    """Return the border of a class as it is drawn, in the corners' shares."""
    if lens.power != 1:  # which bends the edges
        steps = np.linspace(corners, np.roll(corners, -1, axis=0), 24, endpoint=False)
        corners = steps.swapaxes(0, 1).reshape(-1, 3)
    for part in np.flatnonzero((corners < lens.floor).any(axis=0) & np.any(lens.floor)):
        heights = corners[:, part] - lens.floor[part]
        kept = []
        for i, height in enumerate(heights):
            if height * heights[i - 1] < 0:
                back = height / (height - heights[i - 1])
                kept.append(corners[i] + back * (corners[i - 1] - corners[i]))
            if height >= 0:
                kept.append(corners[i])
        corners = np.reshape(kept, (-1, 3))
    return lens.apply(corners)


class ColorImage(AxesImage):
    """One exact color per pixel, and on top the polygons of a discrete scale."""

    def __init__(self, ax: TricoloreAxes) -> None:
        super().__init__(ax, interpolation="none", origin="lower", zorder=0)
        self._ax = ax
        self._palette: PlotColors | None = None
        self._painted: object = None
        self._covered = (*ax.get_xlim(), *ax.get_ylim())
        self.cells = PolyCollection([], linewidths=0, zorder=0.1, snap=False)
        self.set_data(np.zeros((1, 1, 4)))
        self.set(mouseover=False, in_layout=False)
        self.set_clip_path(ax.patch)
        self.set_clip_box(ax.figure.bbox)
        ax.add_image(self)
        ax.add_collection(self.cells, autolim=False)

    def set_palette(self, palette: PlotColors) -> None:
        """Show other colors, or the same after the triangle has been moved."""
        self._palette, self._painted = palette, None
        corners = palette.norm.class_corners
        if corners is None or len(corners) > _MAX_POLYGONS:
            corners = np.empty((0, 3, 3))
        ax = self._ax
        lens = view_of(ax).lens
        self.cells.set_verts(
            [class_outline(c, lens) @ ax.corners_data for c in corners]
        )
        if len(corners):
            self.cells.set_facecolor(palette(corners.mean(axis=1)))  # type: ignore[arg-type]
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
            self._painted = wanted
        super().draw(renderer)

    def _paint(self, columns: int, rows: int) -> None:
        assert self._palette is not None
        x0, x1, y0, y1 = self.get_extent()
        points = np.empty((rows, columns, 2))
        points[..., 0] = np.linspace(x0, x1, 2 * columns + 1)[1::2]
        points[..., 1] = np.linspace(y0, y1, 2 * rows + 1)[1::2, None]
        # Outside the triangle the border's colors go on, so that no halo shows.
        drawn = barycentric(points, self._ax.corners_data).clip(1e-9)
        rgb = self._palette(view_of(self._ax).lens.undo(drawn))
        self.set_data(np.rint(255 * rgb).astype(np.uint8))
