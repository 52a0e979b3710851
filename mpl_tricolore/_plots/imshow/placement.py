"""Puts a raster's image in its place, on a plain Axes or on a map."""

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes

from ..._geo.maps import fit_map, is_crs, is_map, is_own_projection
from ..._input.checks import check_choice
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
    extent: Sequence[float] | None = None,
    origin: str | None = None,
    aspect: Any = None,
    transform: Any = None,
    **style: Any,
) -> None:
    """Add the image as ``Axes.imshow`` would."""
    origin = origin or coordinates.origin() or mpl.rcParams["image.origin"]
    origin = check_choice(origin, "origin", ["upper", "lower"])
    if extent is None and is_map(ax) and (transform is None or is_crs(transform)):
        coordinates.warn_unplaced()
    extent = coordinates.extent(origin) if extent is None else extent
    transform = coordinates.crs(ax) if transform is None else transform
    if is_crs(transform) and not is_map(ax):
        raise ValueError(
            "transform is a cartopy projection, but ax is no map. Make one with "
            "plt.subplots(subplot_kw={'projection': ...}), or leave out transform."
        )
    image = RasterImage(
        ax, raster, reader, coordinates, fading, origin=origin, extent=extent, **style
    )
    if transform is not None and not is_own_projection(ax, transform, extent):
        image.set_transform(transform)
    on_data = image.get_transform().contains_branch(ax.transData)
    if aspect is None and (on_data or not image.is_transform_set()):
        own = None if is_map(ax) else coordinates.aspect()
        aspect = own or mpl.rcParams["image.aspect"]
    if aspect is not None:
        ax.set_aspect(aspect)
    ax.add_image(image)
    if image.get_clip_path() is None:
        image.set_clip_path(ax.patch)
    if image.get_transform() is not ax.transData and is_crs(transform):
        fit_map(ax, image, transform)
    else:
        image.set_extent(extent)  # type: ignore[arg-type]
        coordinates.label_axes(ax)
