"""Colors dask arrays chunk by chunk. dask is imported only if one is passed."""

import copy
from typing import Any

import numpy as np

from .._input.labeled import align, wrap
from .._input.numbers import is_instance
from .._input.parts import Parts, find_axis, from_stacked
from .._input.weights import Weighted, center_sums
from .._math.scale import Scale
from .._math.types import Array, Floats
from .colormaps import CompositionColormap
from .learning import Fit
from .norms import CompositionNorm
from .painter import paint_parts


def is_lazy(parts: Any) -> bool:
    """Test for a dask array, or a DataArray that holds one."""
    if is_instance(parts, "xarray", "DataArray"):
        parts = parts.data
    return is_instance(parts, "dask.array", "Array")


def colorize(
    parts: Any,
    norm: CompositionNorm,
    cmap: CompositionColormap,
    axis: int | str,
    alpha: Any,
    bytes: bool,
) -> Any:
    """Build the graph that learns the scale once and then colors each chunk."""
    import dask.array as da
    from dask.delayed import delayed

    axis = find_axis(parts, axis, "parts")
    template = None
    if is_instance(parts, "xarray", "DataArray"):
        template = parts.isel({parts.dims[axis]: 0}, drop=True)
        _, alpha = align([template, alpha], ["parts", "alpha"])
        parts = parts.data
    array = da.moveaxis(parts, axis, -1).rechunk({parts.ndim - 1: 3})

    if np.ndim(alpha):
        if np.shape(alpha) != array.shape[:-1]:
            raise ValueError(
                f"alpha has shape {np.shape(alpha)}, but the compositions have shape "
                f"{array.shape[:-1]}; give one number, or one for each."
            )
        alpha = da.asarray(alpha).rechunk(array.chunks[:-1])[..., None]

    if norm._deferred is None and not norm._known.complete:
        # The norm runs this reduction itself if it is asked for its center.
        norm._deferred = _learn(array, norm._known, norm._dtype)
    fit = norm._known if norm._deferred is None else norm._deferred
    # Later changes to the norm or the colormap must not reach into the graph.
    snapshot = copy.copy(norm)
    vars(snapshot).update(_deferred=None, callbacks=None)
    scale = delayed(type(norm)._scale_for)(snapshot, fit)

    dtype = np.uint8 if bytes else float
    rgba = da.map_blocks(
        _paint_chunk,
        array,
        scale,
        cmap.copy(),
        alpha,
        bytes,
        chunks=(*array.chunks[:-1], (4,)),
        meta=np.empty((0,) * array.ndim, dtype=dtype),
    )
    return wrap(rgba, template, "rgba")


def _learn(array: Any, fit: Fit, dtype: Any) -> Any:
    from dask.delayed import delayed

    chunks = array.to_delayed().ravel()
    learned: Any = fit
    if isinstance(fit.center, str):
        sums = [delayed(_sum_chunk)(chunk, fit.center, dtype) for chunk in chunks]
        names = _read(np.empty((0, 3))).names
        learned = delayed(Fit.with_center)(fit, sums, names)
    if fit.spread == "auto":
        counts = [delayed(_count_chunk)(chunk, learned) for chunk in chunks]
        learned = delayed(Fit.with_spread)(learned, counts)
    return learned


def _read(chunk: Array) -> Parts:
    return from_stacked(chunk, name="A chunk of parts")


def _sum_chunk(chunk: Array, rule: Any, dtype: Any) -> Floats:
    return center_sums(Weighted(_read(chunk)), rule, dtype)


def _count_chunk(chunk: Array, fit: Fit) -> Floats | None:
    return fit.count(_read(chunk))


def _paint_chunk(
    chunk: Array, scale: Scale, cmap: CompositionColormap, alpha: Any, bytes: bool
) -> Array:
    opacity = alpha[..., 0] if np.ndim(alpha) else alpha
    return paint_parts(_read(chunk), scale, cmap, opacity, bytes)
