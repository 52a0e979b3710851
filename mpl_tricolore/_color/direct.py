"""Colors and classes straight from parts, for use outside matplotlib."""

from collections.abc import Callable

import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike

from .._input.labeled import align, wrap
from .._input.parts import Parts, from_stacked
from .._input.types import LikeInput, NoData, PartsLike
from .._math.scale import ClassScale, Scale
from .._math.types import Array
from . import lazy
from .norms import CompositionNorm, check_norm, check_pair, study
from .painter import paint_parts


def colorize(
    parts: PartsLike,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    *,
    axis: int | str = -1,
    alpha: ArrayLike | None = None,
    bytes: bool = False,
    nodata: NoData = None,
) -> LikeInput:
    """Return the RGBA color of each composition.

    Parameters
    ----------
    parts : array-like of shape (..., 3) or table of three columns
        Shares, percentages or counts. A dask array, or a DataArray backed by
        one, gives a lazy result.
    norm : TernaryNorm or SextantNorm, optional
        The default is ``TernaryNorm()``. A norm that has not yet learned its
        center learns it from *parts*, and keeps it.
    cmap : str or Colormap, default: "tricolore"
        A tricolore colormap. Missing compositions get its bad color.
    axis : int or str, default: -1
        The axis or xarray dimension of the parts.
    alpha : float or array-like, optional
        The opacity of all compositions, or of each.
    bytes : bool, default: False
        Return uint8 in [0, 255] instead of float64 in [0, 1].
    nodata : float or list of float, optional
        Values that stand for missing, such as 255. A fill value that the data
        declare (``_FillValue``, ``missing_value``, ``nodata``) needs no mention.

    Returns
    -------
    ndarray, dask array or DataArray of shape (..., 4)
        A DataArray keeps its coordinates and gains the dimension ``"rgba"``.

    Examples
    --------
    >>> tc.colorize([4, 24, 72], tc.TernaryNorm(center=(4, 24, 72)), bytes=True)
    array([114, 114, 114, 255], dtype=uint8)
    """
    norm, colormap = check_pair(norm, cmap)
    if lazy._is_lazy(parts):
        return lazy._colorize_lazy(parts, norm, colormap, axis, alpha, bytes, nodata)
    read = from_stacked(parts, axis, nodata=nodata)
    _, alpha = align([read.template, alpha], ["parts", "alpha"])
    rgba = _with_scale(
        norm, read, lambda scale: paint_parts(read, scale, colormap, alpha, bytes)
    )
    return wrap(rgba, read.template, "rgba")


def hex_colors(
    parts: PartsLike,
    norm: CompositionNorm | None = None,
    cmap: str | Colormap = "tricolore",
    *,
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
    norm, colormap = check_pair(norm, cmap)
    read = from_stacked(parts, axis, nodata=nodata)
    rgba = _with_scale(
        norm, read, lambda s: paint_parts(read, s, colormap, None, True, exact=True)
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
    norm: CompositionNorm,
    *,
    axis: int | str = -1,
    nodata: NoData = None,
) -> LikeInput:
    """Return the class of each composition, to count or to join on.

    Parameters
    ----------
    parts : array-like of shape (..., 3) or table of three columns
        Shares, percentages or counts.
    norm : TernaryNorm with breaks, or SextantNorm
        Triangles are numbered from 0, row by row from the top of the key and
        from left to right. Sextants run counterclockwise from the top.
        ``norm.class_corners`` gives each class's outline.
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
    >>> tc.classify([[8, 1, 1], [1, 1, 1], [0, 0, 0]], tc.TernaryNorm(breaks=2))
    array([ 0,  2, -1])
    """
    norm = check_norm(norm)
    read = from_stacked(parts, axis, nodata=nodata)

    def sort(scale: Scale) -> Array:
        if not isinstance(scale, ClassScale):
            raise ValueError(
                f"norm={norm!r} is continuous and has no classes; pass "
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
    """Do the *work* with the norm's scale, and teach the norm only if it succeeds."""
    lesson = study(norm, parts)
    result = work(lesson.scale)
    return result if lesson.teach() else work(lesson.scale)
