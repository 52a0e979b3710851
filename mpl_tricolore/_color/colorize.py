"""Colors and classes straight from parts, for use outside matplotlib.

A dask array is colored chunk by chunk. dask is imported only if one is passed.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike, DTypeLike

from .._input.arrays import align, read_floats, read_numbers, wrap
from .._input.bands import part_names
from .._input.checks import is_data_array, is_instance
from .._input.missing import Fills, Tally, is_scaled, read_fills, warn_scaling
from .._input.parts import Parts, find_axis, from_cube, from_stacked, read_declared
from .._input.tables import columns
from .._input.types import LikeInput, NoData, PartsLike
from .._math import table
from .._math.scale import ClassScale, Scale, closed
from .._math.table import is_exact
from .._math.types import Array, Block, Floats, Ints
from .colormaps import CompositionColormap, Painter
from .fit import CenterSums, Deferred, Fit, PartNames
from .norms import Center, CompositionNorm, Spread, check_pair, read_norm
from .packing import TERNARY_TAG, decode_shares, encode_shares

if TYPE_CHECKING:
    import dask.array as da


_ChunkReader = Callable[[Array], Parts]


def colorize(
    parts: PartsLike,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    *,
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    axis: int | str = -1,
    alpha: ArrayLike | None = None,
    bytes: bool = False,
    nodata: NoData = None,
) -> LikeInput:
    """Return the RGBA color of each composition.

    Parameters
    ----------
    parts : array-like of shape (..., 3) or table of three columns
        Shares, percentages or counts. A dask array, or a DataArray, a Dataset or a
        dict backed by dask, gives a lazy result.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``. A norm that has not yet learned its
        center learns it from *parts*, and keeps it.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap. Missing compositions get its bad color.
    center, spread, breaks : optional
        Short for ``norm=TernaryNorm(center, spread, breaks)``.
    axis : int or str, default: -1
        The axis or xarray dimension of the parts.
    alpha : float or array-like, optional
        The opacity of all compositions, or of each.
    bytes : bool, default: False
        Return uint8 in [0, 255] instead of float64 in [0, 1].
    nodata : float or list of float, optional
        Values that stand for missing, such as 255. What the data declare
        (``_FillValue``, ``nodata``, ``valid_range``, ``flag_values``) needs no mention.

    Returns
    -------
    ndarray, dask array or DataArray of shape (..., 4)
        A DataArray keeps its coordinates and gains the dimension ``"rgba"``.

    Examples
    --------
    >>> tc.colorize([4, 24, 72], center=(4, 24, 72), bytes=True)
    array([114, 114, 114, 255], dtype=uint8)
    """
    norm, colormap = check_pair(read_norm(norm, center, spread, breaks), cmap)
    if lazy := _lazy_cube(parts, axis, nodata) or _lazy_bands(parts, axis, nodata):
        return _colorize_lazy(lazy, norm, colormap, alpha, bytes)
    read = from_stacked(parts, axis, nodata=nodata)
    _, alpha = align([read.template, alpha], ["parts", "alpha"])
    rgba = _with_scale(
        norm, read, lambda scale: _paint_parts(read, scale, colormap, alpha, bytes)
    )
    return wrap(rgba, read.template, "rgba")


def hex_colors(
    parts: PartsLike,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    *,
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    axis: int | str = -1,
    nodata: NoData = None,
) -> LikeInput:
    """Return the color of each composition as text, for web maps and tables.

    The parameters are those of `colorize`.

    Returns
    -------
    ndarray, Series or DataArray of str
        ``"#rrggbb"``, or ``"#rrggbbaa"`` for a color that is not opaque, such as
        the default bad color. The index or coordinates of *parts* are kept.

    Examples
    --------
    >>> tc.hex_colors([[1, 1, 1], [0, 0, 0]]).tolist()
    ['#727272', '#00000000']
    """
    norm, colormap = check_pair(read_norm(norm, center, spread, breaks), cmap)
    read = from_stacked(parts, axis, nodata=nodata)
    rgba = _with_scale(
        norm, read, lambda s: _paint_parts(read, s, colormap, None, True, exact=True)
    )
    levels = rgba.reshape(-1, 4)
    digits = np.frombuffer(b"0123456789abcdef", dtype=np.uint8)
    text = np.full((len(levels), 9), ord("#"), dtype=np.uint32)
    text[:, 1::2], text[:, 2::2] = digits[levels >> 4], digits[levels & 15]
    text[levels[:, 3] == 255, 7:] = 0
    strings = text.view("U9").reshape(read.shape)
    return wrap(
        strings if read.template is None else strings.astype(object), read.template
    )


def classify(
    parts: PartsLike,
    norm: CompositionNorm | None = None,
    *,
    center: Center = None,
    spread: Spread | None = None,
    breaks: int | None = None,
    axis: int | str = -1,
    nodata: NoData = None,
) -> LikeInput:
    """Return the class of each composition, to count or to join on.

    Parameters
    ----------
    parts : array-like of shape (..., 3) or table of three columns
        Shares, percentages or counts.
    norm : TernaryNorm with breaks, or SextantNorm, optional
        Triangles are numbered from 0, row by row from the top of the key and
        from left to right. Sextants run counterclockwise from the top.
        ``norm.class_corners`` gives each class's outline.
    center, spread, breaks : optional
        Short for ``norm=TernaryNorm(center, spread, breaks)``. Give *breaks* or
        *norm*.
    axis : int or str, default: -1
        The axis or xarray dimension of the parts.
    nodata : float or list of float, optional
        As for `colorize`.

    Returns
    -------
    ndarray, Series or DataArray of int
        -1 for a missing composition. The index or coordinates are kept.

    Examples
    --------
    >>> tc.classify([[8, 1, 1], [1, 1, 1], [0, 0, 0]], breaks=2)
    array([ 0,  2, -1])
    """
    norm = read_norm(norm, center, spread, breaks)
    read = from_stacked(parts, axis, nodata=nodata)

    def sort(scale: Scale) -> Array:
        if not isinstance(scale, ClassScale):
            raise ValueError(
                f"{norm!r} is continuous and has no classes; pass breaks=, or as norm "
                "TernaryNorm(breaks=...) or SextantNorm()."
            )
        ids = np.empty(read.shape, dtype=np.int64)
        flat = ids.reshape(-1)
        for batch in read.batches(float):
            flat[batch.where] = scale.ids(batch.ratios, read.tolerance)
            if batch.missing is not None:
                flat[batch.where][batch.missing] = -1
        return ids

    return wrap(_with_scale(norm, read, sort), read.template)


def _with_scale(
    norm: CompositionNorm, parts: Parts, work: Callable[[Scale], Array]
) -> Array:
    """Do the *work* with the norm's scale, and change the norm only if it succeeds."""
    pending = norm._fit(parts)
    result = work(pending.scale)
    return result if pending.commit() else work(pending.scale)


def _paint_parts(
    parts: Parts,
    scale: Scale,
    cmap: CompositionColormap,
    alpha: ArrayLike | None,
    bytes: bool,
    *,
    exact: bool | None = None,
) -> Array:
    """Color parts as a norm and a colormap would.

    Classes are always exact, and other colors by default if there are few.
    """
    dtype = np.uint8 if bytes else float
    painter = Painter(cmap, cmap._formula, parts.shape, alpha, dtype)
    if exact is None:
        exact = table.is_exact(parts.shape)
    if isinstance(scale, ClassScale):
        # Through the norm's encoding, so that a class has one color everywhere.
        encoded = encode_shares(scale.class_shares, TERNARY_TAG)
        rows = painter.mix(decode_shares(encoded))
        for batch in parts.batches(float):
            ids = scale.ids(batch.ratios, parts.tolerance)
            painter.paint_classes(batch.where, rows, ids, batch.missing)
        return painter.rgba
    for batch in parts.batches():
        ratios = scale.stretched(batch.ratios)
        if exact:
            painter.paint_exact(batch.where, closed(ratios), batch.missing)
        else:
            cells, shares_at = table.cells_of(ratios), partial(_shares_at, ratios)
            painter.paint_cells(batch.where, cells, shares_at, batch.missing)
    return painter.rgba


def _shares_at(ratios: Block, places: Ints) -> Block:
    return closed(ratios.take(places, axis=1))


def _is_lazy(parts: object) -> bool:
    """Test for a dask array, or a DataArray that holds one."""
    if is_data_array(parts):
        parts = getattr(parts, "data", None)
    return is_instance(parts, "dask.array", "Array")


class _LazyParts(NamedTuple):
    """Parts that dask has yet to compute."""

    array: "da.Array"  #: with the parts last
    read: _ChunkReader
    template: Any
    labels: PartNames | None


def _lazy_cube(parts: Any, axis: int | str, nodata: NoData) -> _LazyParts | None:
    """Read one array that holds all the parts, if it is lazy."""
    if not _is_lazy(parts):
        return None
    import dask.array as da

    axis = find_axis(parts, axis, "parts")
    read = partial(_read_chunk, *read_declared(parts, axis, 3, nodata))
    template = labels = None
    if is_data_array(parts):
        labels = part_names(parts, axis)
        template = parts.isel({parts.dims[axis]: 0}, drop=True)
        parts = parts.data
    return _LazyParts(da.moveaxis(parts, axis, -1), read, template, labels)


def _lazy_bands(parts: Any, axis: int | str, nodata: NoData) -> _LazyParts | None:
    """Stack a Dataset or a dict of three arrays, if any of them is lazy."""
    if not (isinstance(parts, Mapping) and len(parts) == 3 and axis in (-1, 1)):
        return None
    if not any(map(_is_lazy, parts.values())):
        return None
    import dask.array as da

    bands = columns(parts, [("parts", name) for name in parts])
    arrays = [band.data if is_data_array(band) else band for band in bands]
    plain = all(isinstance(array, np.ndarray | da.Array) for array in arrays)
    if not plain or len({array.shape for array in arrays}) > 1:
        return None
    warn_scaling(bands)
    # Fills are masked first, since stacking may change a band's dtype.
    dtype = np.float32 if all(a.dtype == np.float32 for a in arrays) else float
    floats = [
        da.asanyarray(array).map_blocks(
            partial(_read_band, f"column {name!r}", read_fills(band, nodata), dtype),
            meta=np.empty((0,) * array.ndim, dtype),
        )
        for name, band, array in zip(parts, bands, arrays, strict=True)
    ]
    read = partial(_read_chunk, [Fills()] * 3, is_scaled(bands))
    template = next(filter(is_data_array, bands), None)
    return _LazyParts(da.stack(floats, -1), read, template, tuple(parts))


def _read_band(name: str, fills: Fills, dtype: DTypeLike, chunk: Array) -> Floats:
    Tally.of(chunk, fills).warn(name, whole=False)
    return read_floats(chunk, name, fills).astype(dtype, copy=False)


def _colorize_lazy(
    parts: _LazyParts,
    norm: CompositionNorm,
    cmap: CompositionColormap,
    alpha: Any,
    bytes: bool,
) -> LikeInput:
    """Build the graph that learns the scale once and then colors each chunk."""
    import dask.array as da

    array, read, template, labels = parts
    array = array.rechunk({array.ndim - 1: 3})
    _, alpha = align([template, alpha], ["parts", "alpha"])
    alpha = _chunked_alpha(alpha, array)
    rgba = da.map_blocks(
        _paint_chunk,
        array,
        read,
        _deferred_scale(norm, array, read, labels),
        cmap.copy(),
        alpha,
        bytes,
        is_exact(array.shape[:-1]),  # by the whole, so that chunks do not show
        chunks=(*array.chunks[:-1], (4,)),
        meta=np.empty((0,) * array.ndim, dtype=np.uint8 if bytes else float),
    )
    return wrap(rgba, template, "rgba")


def _read_chunk(fills: Sequence[Fills], scaled: bool, chunk: Array) -> Parts:
    name = "A chunk of parts"
    if chunk.dtype.kind not in "OUST":
        chunk = read_numbers(chunk, name)
    read = from_cube(np.moveaxis(chunk, -1, 0), name, fills, whole=False)
    return replace(read, scaled=scaled)


def _chunked_alpha(alpha: ArrayLike | None, array: "da.Array") -> ArrayLike | None:
    import dask.array as da

    if alpha is None:
        return None
    if not np.ndim(alpha):
        return alpha if _is_lazy(alpha) else float(read_floats(alpha, "alpha"))
    if np.shape(alpha) != array.shape[:-1]:
        raise ValueError(
            f"alpha has shape {np.shape(alpha)}, but the compositions have shape "
            f"{array.shape[:-1]}; give one number, or one for each."
        )
    if _is_lazy(alpha):
        read = partial(read_floats, name="alpha", nodata=read_fills(alpha))
        chunks = da.asanyarray(alpha).map_blocks(read, meta=np.empty(0))
    else:
        chunks = da.asarray(read_floats(alpha, "alpha"))
    aligned: ArrayLike = chunks.rechunk(array.chunks[:-1])[..., None]
    return aligned


def _deferred_scale(
    norm: CompositionNorm,
    array: "da.Array",
    read: _ChunkReader,
    labels: PartNames | None,
) -> object:
    """Return the delayed scale. The norm computes it too, if asked for its center."""
    from dask.delayed import delayed

    make_scale, fit = norm._fit_lazily(labels, partial(_fit_graph, array, read))
    return delayed(make_scale)(fit)


def _fit_graph(
    array: "da.Array", read: _ChunkReader, fit: Fit, dtype: DTypeLike
) -> Deferred:
    """Return the delayed computation that completes *fit*."""
    from dask.delayed import delayed

    chunks = array.to_delayed().ravel()
    learned: Any = fit
    if isinstance(fit.center, str):
        add_up = CenterSums(fit.center, dtype)
        sums = [delayed(_sum_chunk)(chunk, read, add_up) for chunk in chunks]
        names = from_stacked(np.empty((0, 3))).names
        learned = delayed(Fit.with_center)(fit, sums, names)
    if fit.spread == "auto":
        counts = [delayed(_count_chunk)(chunk, read, learned) for chunk in chunks]
        learned = delayed(Fit.with_spread)(learned, counts)
    graph: Deferred = learned
    return graph


def _sum_chunk(
    chunk: Array, read: _ChunkReader, add_up: Callable[[Parts], Floats]
) -> Floats:
    return add_up(read(chunk))


def _count_chunk(chunk: Array, read: _ChunkReader, fit: Fit) -> Floats | None:
    return fit.distance_counts(read(chunk))


def _paint_chunk(
    chunk: Array,
    read: _ChunkReader,
    scale: Scale,
    cmap: CompositionColormap,
    alpha: Floats | float | None,
    bytes: bool,
    exact: bool,
) -> Array:
    per_cell = isinstance(alpha, np.ndarray) and alpha.ndim
    opacity = np.asarray(alpha)[..., 0] if per_cell else alpha
    return _paint_parts(read(chunk), scale, cmap, opacity, bytes, exact=exact)
