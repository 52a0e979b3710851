"""A raster of any size, colored by the composition within each pixel."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from ..._color.mappables import mappables_using
from ..._color.norms import Center, CompositionNorm, Spread, check_pair, read_norm
from ..._errors import undo_on_error, warn
from ..._input.arrays import align, is_labeled
from ..._input.checks import is_data_array, refuse_keywords
from ..._input.parts import Parts
from ..._input.totals import warn_total_part
from ..._input.types import Keywords, NoData, PartsLike
from ..._input.units import units_differ
from ..._key.options import KeyOptions, PartLabels, with_labels
from ..._math.types import Bools, Floats
from ..._mpl.text import literal
from ..shared.coloring import Coloring, check_weights_count
from ..shared.fade import FadeLike, FadeMapping, FadeSpec, read_fade
from ..shared.missing import check_hatch
from ..shared.panels import Panels, facetable
from .coordinates import Placing, RasterCoordinates
from .extras import Extras, squeezed
from .image import RasterImage
from .layers import REST
from .placement import add_image
from .raster import Raster, check_found
from .reading import (
    RasterReader,
    by_description,
    read_cells,
    warn_other_units,
    warn_unlike_amounts,
)

_MISPLACED = {
    **dict.fromkeys(
        ("group", "value", "groups", "other"),
        "a raster has a band for each part. For a long table, use heatmap or hexbin",
    ),
    "colorizer": "pass norm= and cmap=",
    "regrid_shape": "the raster is reprojected at the resolution of the output",
    "interpolation_stage": "the parts are always interpolated before they are colored",
}

#: The largest values of the types of rasters, and the defaults of netCDF and CMIP.
_USUAL_FILLS = 255, 32767, 65535, 2**31, 2**32, 3.4028235e38, 9.96921e36, 1e20
#: Such a value is no fill if other cells come within this share of it.
_NEAR_FILL = 0.9


@facetable
def imshow(
    parts: PartsLike,
    *,
    axis: int | str = -1,
    total: str | ArrayLike | tuple[str | ArrayLike, str | ArrayLike] | None = None,
    before: PartsLike | None = None,
    weights: str | ArrayLike | None = None,
    nodata: NoData = None,
    fade: FadeLike = None,
    missing_hatch: str | bool | None = None,
    crs: object = None,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    labels: PartLabels | None = None,
    key: bool = True,
    key_kws: Keywords | None = None,
    ax: Axes | None = None,
    **kwargs: Any,
) -> Axes:
    """Draw a raster of three parts, and add the key.

    The parts are summed within each pixel of the output and the sum is colored, anew
    for every zoom and every dpi. A raster of more than a million cells is not
    copied, so leave it unchanged, and its file in place, while the figure is in use.

    Parameters
    ----------
    parts : array-like of shape (M, N, 3)
        A numpy, masked or dask array, a memory map or a DataArray; or a Dataset or
        dict of three bands. Coordinates place the cells, and band names label the key.
        Bands whose ``units`` differ give the key its *part_units*; see `colorkey`.
    axis : int or str, default: -1
        The axis or dimension of the parts. A DataArray needs none if only one of its
        dimensions has length three, other than x and y.
    total : float, array-like or str, optional
        The whole in each cell: a number, an array, or the name of a band, a variable or
        a coordinate. With two bands, its rest is the third part; with three, the key
        says that the shares are among these. With *before*, an array needs a second:
        ``(now, before)``.
    before : array-like, optional
        An earlier raster, in the form of *parts* and matched by name. A pixel then
        shows the change between its sums, over the cells that have both dates.
    weights : array-like or str, optional
        How much each cell counts toward a learned center; for ``"pooled"``, its total.
        An array, the name of a variable or a coordinate, or a DataArray that is
        broadcast by name, such as the cosine of the latitude.
    nodata : float or list of float, optional
        Values that mark a cell as missing, besides NaN and what the data declare:
        fill values, flags, and values outside the valid range.
    fade : bool, array-like, Normalize or (array-like, Normalize), optional
        Fade cells by their total (``True``) or by an array of shape (M, N). A pixel
        takes the mean of its cells. A matplotlib norm sets the scale, which the key
        shows.
    missing_hatch : str or bool, optional
        The hatch of missing cells. By default they have one only where blank would
        pass for the center or for a faded cell.
    crs : str, int, pyproj.CRS or cartopy.crs.CRS, optional
        The coordinate system of data that declare none. Without either, longitudes
        and latitudes are degrees, and other coordinates are those of the map.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``. It learns from all cells, whatever the view.
    cmap, center, spread, breaks, labels, key, key_kws, ax
        As for `scatterplot`.
    **kwargs
        *extent*, *origin*, *aspect*, *alpha*, *interpolation*, *transform* and the
        image's other properties, as for ``Axes.imshow``. A smooth interpolation acts
        on the parts of cells that are larger than a pixel; ``"bicubic"`` stands in
        for the filters that overshoot. On a cartopy Axes, *transform* may be what
        *crs* is, and overrules the system that the data declare.

    Returns
    -------
    Axes

    Examples
    --------
    >>> bands = np.random.default_rng(0).poisson([40, 12, 6], (300, 400, 3))
    >>> ax = tc.imshow(bands, center="pooled")
    >>> ax.images[0].norm.center.round(2)
    array([0.69, 0.21, 0.1 ])
    """
    panels = Panels.of(ax)
    refuse_keywords(kwargs, _MISPLACED)
    norm = read_norm(norm, center, spread, breaks, change=before is not None)
    norm, cmap = check_pair(norm, cmap)
    key_kws = with_labels(key_kws, labels)
    spec, hatch = read_fade(fade), check_hatch(missing_hatch)
    check_weights_count(weights, norm)
    extras = Extras.of(None if spec is None else spec.by, weights, total, before)
    extent, transform = (kwargs.pop(name, None) for name in ("extent", "transform"))
    placing = Placing(extent, crs, transform, panels.projection)
    rasters, readers, coordinates, alphas = [], [], [], []
    by_panel = zip(panels.split(parts), extras.by_panel(parts, panels), strict=True)
    for data, own in by_panel:
        cells, template = read_cells(data, axis, nodata, own, placed=extent is not None)
        warn_unlike_amounts(cells, spec is not None)
        rasters.append(Raster(cells, spec is not None))
        readers.append(RasterReader.of(cells, axis, nodata, spec is not None, own))
        coordinates.append(RasterCoordinates.read(cells.shape, template, data, placing))
        alphas.append(_align_alpha(kwargs.get("alpha"), template, cells.transposed))

    key_kws = by_description(key_kws, rasters[0].labels)
    pending = norm._fit(*(raster.data for raster in rasters))
    check_found(rasters)
    _warn_units_of_norm(rasters[0], norm)
    sample = np.hstack([raster.summary.sample for raster in rasters])
    _warn_undeclared_fill(sample[:3])
    _warn_lost_fill(sample[:3], parts)
    measured = all(raster.summary.measured for raster in rasters)
    if measured and sample[:3].any():  # in a fade, empty cells are not missing
        sample = sample[:, sample[:3].any(axis=0)]
    elif not measured:
        sample = np.hstack([sample, np.zeros((len(sample), 1))])  # for the key's swatch
    fading = None if spec is None else _fit_fade(spec, sample)
    coloring = _coloring(rasters, sample, norm, cmap, fading, hatch)

    with undo_on_error() as undo:
        pending.commit(undo)  # first, so that the norm does not learn from the sample
        with coloring.drawing(panels, key, key_kws) as axes:
            for i, panel in enumerate(axes):
                style = {**coloring.artist_kws(kwargs), "alpha": alphas[i]}
                add_image(
                    panel, rasters[i], readers[i], coordinates[i], fading, **style
                )
    return axes[0]


def _coloring(
    rasters: Sequence[Raster],
    sample: Floats,
    norm: CompositionNorm,
    cmap: Colormap,
    fading: FadeMapping | None,
    hatch: str | None,
) -> Coloring:
    """Describe the key by a *sample* of cells, which no view changes."""
    raster = rasters[0]
    names, labels, before = raster.labels or (), None, None
    sampled = Parts(tuple(sample[:3]), raster.names, labels=raster.labels)
    bands = names[:2] if raster.names[2] == REST else names
    if all(isinstance(name, str) for name in bands):
        if not raster.cells.whole.larger and len(bands) == len(names):
            warn_total_part(sampled.arrays, names)
    elif all(isinstance(name, int | np.integer) for name in bands):
        labels = (
            *(f"Band {number}" for number in bands),
            *map(str, names[len(bands) :]),
        )
    if raster.cells.has("before"):
        before = Parts(tuple(sample[-3:] * sample[-3:].all(axis=0)), raster.names)
    units = raster.cells.units
    options = KeyOptions(
        labels=labels,
        among=any(r.whole.larger for r in rasters),
        weighted=raster.cells.has("weights"),
        part_units=tuple(map(literal, units)) if units_differ(units) else None,
    )
    return Coloring.of_parts(
        sampled,
        names,
        norm,
        cmap,
        before=before,
        fading=fading,
        hatch=hatch,
        key_options=options,
    )


def _warn_units_of_norm(raster: Raster, norm: CompositionNorm) -> None:
    """Warn of other units than those of the first image, in which the center is."""
    images = (m for m in mappables_using(norm) if isinstance(m, RasterImage) and m.axes)
    if (first := next(images, None)) is None:
        return
    ours, theirs = raster.cells, first._raster.cells
    if not (ours.has("before") or theirs.has("before")):  # in a change, units cancel
        whose = "those of another image with this norm"
        warn_other_units(ours.units, theirs.units, "The bands", whose)


def _fit_fade(spec: FadeSpec, sample: Floats) -> FadeMapping:
    """Make the fade's scale from the layers of some cells."""
    return spec.fit(
        sample[:3].sum(axis=0),
        np.where(sample[4] > 0, sample[3], np.nan),
        items="sampled cells",
        total_label="Total per cell",
        default_label="Amount per cell",
    )


def _align_alpha(alpha: Any, template: object, transposed: bool) -> Any:
    alpha = squeezed(alpha)
    if transposed and np.ndim(alpha) and not is_labeled(alpha):
        return np.transpose(alpha)
    return align([template, alpha], ["parts", "alpha"])[1]


def _warn_undeclared_fill(sample: Floats) -> None:
    """Warn of cells that hold a customary fill value, far above all else."""
    most = sample.max(initial=0)
    if _looks_like_fill(sample, (sample == most).all(axis=0)):
        warn(
            f"Some cells hold {most:.10g} in all three parts, far more than any other, "
            "so it looks like a fill value. They are colored as equal shares; if they "
            f"are missing, pass nodata={float(most)!r}."
        )


def _warn_lost_fill(sample: Floats, parts: object) -> None:
    """Warn of a fill value in one of several files, whose band numbers repeat."""
    if not is_data_array(parts) or all(i.is_unique for i in parts.indexes.values()):
        return
    if (sample == sample.max(initial=0)).all(axis=0).any():
        return  # as `_warn_undeclared_fill` has it
    for band in sample:
        most = band.max(initial=0)
        if _looks_like_fill(band[None], band == most):
            warn(
                f"A band holds {most:.10g}, far more than its other cells, so it looks "
                "like a fill value. xr.concat keeps only the first file's. Open the "
                "files with masked=True, or pass them as a dict or a list."
            )
            return


def _looks_like_fill(sample: Floats, filled: Bools) -> bool:
    """Test whether the *filled* cells hold a customary value, far above all else."""
    most = sample.max(initial=0)
    usual = filled.any() and np.isclose(most, _USUAL_FILLS, rtol=1e-6, atol=0).any()
    return bool(usual and 0 < sample[:, ~filled].max(initial=0) < _NEAR_FILL * most)
