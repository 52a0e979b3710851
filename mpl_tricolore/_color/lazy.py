"""Colors dask arrays chunk by chunk. dask is imported only if one is passed."""

import copy
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._input.labeled import align, wrap
from .._input.missing import fill_values
from .._input.numbers import is_instance, read_floats
from .._input.parts import Parts, find_axis, from_stacked
from .._input.types import LikeInput, NoData
from .._input.units import warn_scaling
from .._math.scale import Scale
from .._math.table import is_exact
from .._math.types import Array, Floats
from .colormaps import CompositionColormap
from .learning import Fit, PartNames, sum_chunk
from .memory import Deferred, NormState
from .norm_base import CompositionNorm, dtype_of, memory_of, scale_for
from .painter import paint_parts

if TYPE_CHECKING:
    import dask.array as da

_ChunkReader = Callable[[Array], Parts]


def _is_lazy(parts: object) -> bool:
    """Test for a dask array, or a DataArray that holds one."""
    if is_instance(parts, "xarray", "DataArray"):
        parts = getattr(parts, "data", None)
    return is_instance(parts, "dask.array", "Array")


def _colorize_lazy(
    parts: Any,
    norm: CompositionNorm,
    cmap: CompositionColormap,
    axis: int | str,
    alpha: Any,
    bytes: bool,
    nodata: NoData,
) -> LikeInput:
    """Build the graph that learns the scale once and then colors each chunk."""
    import dask.array as da

    axis = find_axis(parts, axis, "parts")
    fills = fill_values(parts, nodata)
    read = partial(from_stacked, name="A chunk of parts", nodata=fills)
    template = labels = None
    if is_instance(parts, "xarray", "DataArray"):
        dimension = parts.dims[axis]
        if dimension in parts.indexes:
            labels = tuple(parts.indexes[dimension])
        warn_scaling([parts])
        template = parts.isel({dimension: 0}, drop=True)
        _, alpha = align([template, alpha], ["parts", "alpha"])
        parts = parts.data
    array = da.moveaxis(parts, axis, -1).rechunk({parts.ndim - 1: 3})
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
        read = partial(read_floats, name="alpha", nodata=fill_values(alpha))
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

    def defer(state: NormState) -> NormState:
        fit = state.fit.named([labels])
        if state.deferred is not None:
            return state
        if fit.complete:
            return NormState(state.request, fit)
        graph = _fit_graph(array, read, fit, dtype_of(norm))
        return NormState(state.request, fit, graph, fallback=state.fit)

    state = memory_of(norm).update(defer)
    # Later changes to the norm must not reach into the graph.
    snapshot = copy.copy(norm)
    memory_of(snapshot).update(lambda _: NormState(state.request, state.fit))
    fit = state.fit if state.deferred is None else state.deferred
    return delayed(scale_for)(snapshot, fit)


def _fit_graph(
    array: "da.Array", read: _ChunkReader, fit: Fit, dtype: DTypeLike
) -> Deferred:
    from dask.delayed import delayed

    chunks = array.to_delayed().ravel()
    learned: Any = fit
    if isinstance(fit.center, str):
        add_up = partial(sum_chunk, fit.center, dtype, None)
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
    return fit.count(read(chunk))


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
    return paint_parts(read(chunk), scale, cmap, opacity, bytes, exact=exact)
