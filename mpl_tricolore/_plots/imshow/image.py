"""The image that pools a raster anew for each view."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.image import AxesImage
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, BboxBase, Transform

from ..._color.mappables import set_fit_data
from ..._color.norms import check_norm
from ..._color.packing import decompose
from ..._errors import undo_on_error
from ..._geo.crs import period_of, read_crs
from ..._geo.maps import MapTransform, check_map, fit_map, projection_of
from ..._key.options import NO_DATA, get_key_options, set_key_options
from ..._math.types import Array, Bools, Floats
from ..._mpl.axes import limits_restorer
from ..._mpl.paths import outline_of
from ..._mpl.postscript import draw_flat_image, is_postscript
from ..shared.fade import FadeMapping
from ..shared.missing import hatch_gaps
from .coordinates import Extent, RasterCoordinates
from .layers import composed_values, shown_parts
from .raster import Overview, Raster, check_found
from .reading import RasterReader
from .resample import Spans, ViewSampler, Window, kernel_for, pool_rolled


@dataclass(frozen=True)
class _Pixels:
    """The pixels of one view, from the bottom row up. They hold no colors yet."""

    key: object
    values: Floats
    opacity: Floats | None
    gaps: Bools  #: the pixels without data; in a fade, empty cells are not among them
    inside: Bools | None  #: the pixels that lie on the raster, if not all do


class RasterImage(AxesImage):
    """An image of parts, which are summed within each pixel before they are colored.

    Its array holds composed values: of the cells, or fewer for a large raster.
    """

    def __init__(
        self,
        ax: Axes,
        raster: Raster,
        reader: RasterReader,
        coordinates: RasterCoordinates,
        fading: FadeMapping | None,
        **kwargs: Any,
    ) -> None:
        self._raster, self._reader, self._labels = raster, reader, raster.labels
        self._coordinates, self._fading = coordinates, fading
        self._pixels: _Pixels | None = None
        self._period: float | None = None
        self._crs: Any = None  # if it is not that of the Axes
        super().__init__(ax, **kwargs)
        self._set_raster(raster)

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "_pixels": None}  # type: ignore[dict-item]

    def set_data(self, A: Any) -> None:
        """Show other parts, given as they were to `imshow`, or as composed values."""
        composed = getattr(A, "ndim", 0) == 2
        reader, parts = (
            (RasterReader(), decompose(A)) if composed else (self._reader, A)
        )
        raster, coordinates = reader(parts, self._labels, self._coordinates)
        if self._fading is not None and not raster.fades:
            raise ValueError(
                "This image fades by amounts, which composed values do not keep; pass "
                "set_data the parts themselves."
            )
        with undo_on_error() as undo:
            # A center that is known stays, without a warning of unused weights.
            check_norm(self.norm)._fit(raster.data.source).commit(undo)
            check_found([raster])
            self._coordinates = coordinates
            self._set_raster(raster)
        values = composed_values(raster.summary.sample)
        missing = None if raster.summary.measured else NO_DATA
        set_key_options(
            self, replace(get_key_options(self), values=values, missing=missing)
        )
        self.changed()

    def set_alpha(self, alpha: Any) -> None:
        if np.ndim(alpha) and np.shape(alpha) != self._raster.shape:
            raise ValueError(
                f"alpha has shape {np.shape(alpha)}, but the raster has shape "
                f"{self._raster.shape}; give one number, or one for each cell."
            )
        super().set_alpha(alpha)
        self._pixels = None

    def set_transform(self, t: Any) -> None:
        """Set a transform or, on a map, the raster's coordinate system."""
        self._period = self._crs = None
        if not isinstance(t, Transform | None):
            assert self.axes is not None
            check_map(t, projection := projection_of(self.axes))
            crs = read_crs(t, "transform")
            t = MapTransform(crs, projection) + self.axes.transData
            self._period, self._crs = period_of(crs), crs
        super().set_transform(t)

    def set_extent(self, extent: Any, **kwargs: Any) -> None:
        """Set the edges, in the raster's own coordinate system."""
        ax = self.axes
        if self._crs is None or ax is None:
            super().set_extent(extent, **kwargs)
            return
        restore = limits_restorer(ax)  # matplotlib takes the edges for the map's
        super().set_extent(extent, **kwargs)
        restore()
        self.sticky_edges.x[:] = self.sticky_edges.y[:] = []
        fit_map(ax, self, self._coordinates.outline(extent), self._crs)

    def autoscale(self) -> None:
        """Have the norm learn anew, from all cells."""
        check_norm(self.norm)._refit([self._raster.data])

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        transform = self.get_transform()
        left, right, bottom, top = self.get_extent()
        corners = [(left, bottom), (left, top), (right, bottom), (right, top)]
        if transform.is_separable:
            return super().get_window_extent(renderer)
        if transform.is_affine:
            points = transform.transform(corners)
            return Bbox([points.min(axis=0), points.max(axis=0)])
        return self.axes.bbox.frozen()

    def make_image(
        self, renderer: RendererBase, magnification: float = 1, unsampled: bool = False
    ) -> Any:
        if unsampled:
            magnification = renderer.get_image_magnification()
        window = self._pixel_window(magnification)
        if window is None:
            return None, 0, 0, None
        left, bottom = window.left / magnification, window.bottom / magnification
        pixels = (window.right - window.left) * (window.top - window.bottom)
        few = self._raster.is_small and np.prod(self._raster.shape) <= pixels
        if unsampled and few and self._coordinates.is_even:
            rgba, transform = self._unsampled()
            return rgba, left, bottom, transform.translate(-left, -bottom)
        view = self._pixels_for(window, magnification)
        rgba = self._colors(view.values, view.opacity, scaled=not unsampled)
        if view.inside is not None:
            rgba[..., 3] *= view.inside
        return rgba, left, bottom, Affine2D().scale(1 / magnification)

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        if not (is_postscript(self) and draw_flat_image(self, renderer)):
            super().draw(renderer)
        outline = partial(self._outline_gaps, renderer.get_image_magnification())
        hatch_gaps(self, renderer, outline)

    def can_composite(self) -> bool:
        """Refuse to be merged with other images, if that would skip part of `draw`."""
        hatched = get_key_options(self).missing_style.hatch
        return super().can_composite() and not (hatched or is_postscript(self))

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[Any, Any]]:
        here = self.axes is not None and self.axes.contains(mouseevent)[0]
        return here and self.get_cursor_data(mouseevent) is not None, {}

    def get_cursor_data(self, event: MouseEvent) -> Any:
        """Return the composed value that the pixel under the mouse shows."""
        window = self._pixel_window(1)
        if window is None:
            return None
        left, bottom, right, top = window
        if not (left <= event.x < right and bottom <= event.y < top):
            return None
        view, pixel = (
            self._pixels_for(window, 1),
            (int(event.y - bottom), int(event.x - left)),
        )
        if view.inside is not None and not view.inside[pixel]:
            return None
        return np.ma.masked if np.isnan(view.values[pixel]) else view.values[pixel]

    @property
    def _is_upright(self) -> bool:
        """Whether the raster's rows and columns run along those of the pixels."""
        return self.get_transform().is_separable and self._coordinates.fills_extent

    @property
    def _alphas(self) -> Floats | None:
        """The alpha of each cell, unless one number holds for all."""
        alpha: object = self.get_alpha()
        return alpha if isinstance(alpha, np.ndarray) and alpha.ndim else None

    def _set_raster(self, raster: Raster) -> None:
        self._raster, self._pixels = raster, None
        super().set_data(composed_values(raster.summary.preview))
        set_fit_data(self, raster.data, lasting=True)

    def _pixel_window(self, magnification: float) -> Window | None:
        """Return the pixels to fill, rounded as for any image."""
        assert self.axes is not None
        clip: BboxBase = self.get_clip_box() or self.axes.bbox
        if not self.get_clip_on():
            clip = self.axes.get_figure(root=True).bbox  # type: ignore[union-attr]
        box = Bbox.intersection(self.get_window_extent(), clip)
        if box is None or not np.isfinite(box.extents).all():
            return None
        x0, y0, x1, y1 = np.asarray(box.extents) * magnification
        low = int(np.floor(x0 + 0.5)), int(np.ceil(y0 - 0.5 - 1e-8))
        high = int(np.floor(x1 + 0.5 + 1e-8)), int(np.ceil(y1 - 0.5))
        return Window(*low, *high) if low[0] < high[0] and low[1] < high[1] else None

    def _points(self, magnification: float, x: Floats, y: Floats) -> Floats:
        """Return the raster's coordinates at places in the output."""
        points = np.column_stack([x.ravel(), y.ravel()]) / magnification
        with np.errstate(all="ignore"):  # pixels beside a map have no coordinates
            return self.get_transform().inverted().transform(points)

    @property
    def _ends(self) -> Extent:
        """The edges of the first column and the last, and of the rows."""
        left, right, bottom, top = self.get_extent()
        first, last = (top, bottom) if self.origin == "upper" else (bottom, top)
        return left, right, first, last

    def _locate(self, magnification: float, x: Floats, y: Floats) -> Floats:
        """Return the row and the column, as fractions, at places in the output."""
        points = self._points(magnification, x, y)
        with np.errstate(all="ignore"):
            cells = self._coordinates.cells(points, self._ends, self._period)
        return cells.reshape(2, *x.shape)

    def _pixels_for(self, window: Window, magnification: float) -> _Pixels:
        """Pool the raster for a view, unless that is the one that was pooled last."""
        locate = partial(self._locate, magnification)
        x, y = np.linspace(window[:2], window[2:], 9).T
        points = self._points(magnification, *np.meshgrid(x, y))
        key = window, self.get_interpolation(), self._ends, points.tobytes()
        view = self._pixels
        if view is not None and view.key == key:
            return view
        kernel = kernel_for(self.get_interpolation())
        sampler = ViewSampler(self._raster.shape, self._pool, locate, kernel)
        if self._is_upright:
            layers = sampler.upright(window)
            view = _Pixels(key, *self._read_layers(layers), self._gaps(layers), None)
        else:
            shape = window.top - window.bottom, window.right - window.left
            values, opacity = np.full(shape, np.nan), np.ones(shape)
            gaps, inside = np.zeros((2, *shape), dtype=bool)
            for rows, columns, hit, layers in sampler.warped(window):
                inside[rows, columns] = hit
                values[rows, columns][hit], own = self._read_layers(layers)
                opacity[rows, columns][hit] = 1 if own is None else own
                gaps[rows, columns][hit] = self._gaps(layers)
            view = _Pixels(key, values, opacity, gaps, inside)
        self._pixels = view
        return view

    def _pool(self, rows: Spans, columns: Spans) -> Floats:
        """Pool the cells in their order on the page, which may start amid a row."""
        first, size = self._coordinates.dimensions[1].first, self._raster.shape[1]
        pool = partial(self._pool_stored, rows)
        return pool_rolled(pool, columns, first, size) if first else pool(columns)

    def _pool_stored(self, rows: Spans, columns: Spans) -> Floats:
        """Pool the raster's layers and, as the last, an array of alphas."""
        layers, alpha = self._raster.pool(rows, columns), self._alphas
        if alpha is None:
            return layers
        alphas = Overview(np.ma.filled(alpha, 0)[None]).pool(rows, columns)
        return np.concatenate([layers, alphas])

    def _read_layers(self, layers: Floats) -> tuple[Floats, Floats | None]:
        """Turn pooled layers into composed values and, if it varies, their opacity."""
        values = composed_values(self._without_alpha(layers))
        opacity = layers[-1].clip(0, 1) if self._alphas is not None else None
        if self._fading is not None:
            with np.errstate(invalid="ignore"):
                faded = self._fading.opacity(layers[3] / layers[4])
            faded[np.isnan(values)] = 1
            opacity = faded if opacity is None else opacity * faded
        return values, opacity

    def _gaps(self, layers: Floats) -> Bools:
        shown = shown_parts(self._without_alpha(layers))
        gaps: Bools = np.logical_not(shown.any(axis=0))
        if self._fading is not None:
            gaps &= (layers[4] == 0) | layers[:3].any(axis=0)
        return gaps

    def _without_alpha(self, layers: Floats) -> Floats:
        return layers if self._alphas is None else layers[:-1]

    def _outline_gaps(self, magnification: float) -> Path | None:
        if self._raster.summary.measured:
            return None
        window = self._pixel_window(magnification)
        if window is None:
            return None
        gaps = self._pixels_for(window, magnification).gaps
        if not gaps.any():
            return None
        transform = Affine2D().translate(*window[:2]).scale(1 / magnification)
        return transform.transform_path(outline_of(gaps))

    def _colors(self, values: Floats, opacity: Floats | None, scaled: bool) -> Array:
        """Return RGBA bytes. Backends apply one alpha themselves to what they scale."""
        rgba: Array = self.to_rgba(values, bytes=True)
        alpha = self.get_alpha()
        if scaled and alpha is not None and self._alphas is None:
            opacity = alpha * (1 if opacity is None else opacity)  # type: ignore[assignment]
        if opacity is not None:
            rgba[..., 3] = np.rint(rgba[..., 3] * opacity)
        return rgba

    def _unsampled(self) -> tuple[Array, Affine2D]:
        """Return a pixel for each cell, and the transform that puts them in place."""
        rows, columns = self._raster.shape
        layers = self._pool(Spans.of_blocks(rows, 1), Spans.of_blocks(columns, 1))
        left, right, first, last = self._ends
        transform = Affine2D().scale((right - left) / columns, (last - first) / rows)
        matrix = (
            self.get_transform().get_matrix()
            @ transform.translate(left, first).get_matrix()
        )
        return self._colors(*self._read_layers(layers), scaled=False), Affine2D(matrix)
