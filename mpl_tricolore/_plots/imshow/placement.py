"""Puts a raster's image in its place, on a plain Axes or on a map."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Transform

from ..._geo.maps import fit_map, is_map, is_own_projection
from ..._input.checks import check_choice
from ..._input.positions import is_series
from ..._input.tables import Factor
from ..._mpl.ticks import describe_axis, set_category_ticks
from ..shared.fade import FadeMapping
from .coordinates import RasterCoordinates
from .image import RasterImage
from .raster import Raster
from .reading import RasterReader


def add_image(
    ax: Axes,
    raster: Raster,
    reader: RasterReader,
    coordinates: RasterCoordinates,
    fading: FadeMapping | None,
    *,
    origin: str | None = None,
    aspect: Any = None,
    **style: Any,
) -> None:
    """Add the image as ``Axes.imshow`` would."""
    origin = origin or coordinates.origin() or mpl.rcParams["image.origin"]
    origin = check_choice(origin, "origin", ["upper", "lower"])
    extent, transform = coordinates.extent(origin), coordinates.placing.transform
    image = RasterImage(
        ax, raster, reader, coordinates, fading, origin=origin, extent=extent, **style
    )
    on_map = is_map(ax) and not isinstance(transform, Transform)
    crs = coordinates.crs if on_map else None
    if isinstance(transform, Transform):
        image.set_transform(transform)
    elif crs is not None and not is_own_projection(ax, crs, extent[:2]):
        image.set_transform(crs)
    on_data = image.get_transform().contains_branch(ax.transData)
    if aspect is None and (on_data or not image.is_transform_set()):
        own = None if is_map(ax) else coordinates.aspect()
        aspect = own or mpl.rcParams["image.aspect"]
    if aspect is not None:
        ax.set_aspect(aspect)
    ax.add_image(image)
    if image.get_clip_path() is None:
        image.set_clip_path(ax.patch)
    image.set_extent(extent)
    if on_map and image.get_transform() is ax.transData:
        fit_map(ax, image, coordinates.outline(extent), None)
    if not is_map(ax) and coordinates.dimensions[0].name:
        _label_axes(ax, coordinates)


def _label_axes(ax: Axes, coordinates: RasterCoordinates) -> None:
    """Name the axes after the dimensions, and let x rise to the right."""
    for axis, own in zip((ax.yaxis, ax.xaxis), coordinates.dimensions, strict=True):
        describe_axis(axis, own.label, dates=own.dates, zone=own.zone)
        has_own_ticks = isinstance(axis.get_major_locator(), FixedLocator)
        if own.names and coordinates.placing.transform is None and not has_own_ticks:
            cells = np.arange(len(own.names))
            ordered = is_series(Factor(own.name, cells, list(own.names)))
            set_category_ticks(axis, cells.astype(float), own.names, ordered=ordered)
    if coordinates.dimensions[1].bounds is not None and ax.get_autoscalex_on():
        ax.xaxis.set_inverted(False)
