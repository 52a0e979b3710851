"""The way into matplotlib's scalar arguments, and the way back."""

from numpy.typing import ArrayLike

from .._input.labeled import wrap
from .._input.parts import from_arguments, from_stacked
from .._input.types import LikeInput, NoData, PartsLike
from .._math.types import Floats
from .packing import Packed, pack


def compose(
    *parts: PartsLike, axis: int | str = -1, nodata: NoData = None
) -> LikeInput:
    """Pack three parts into one number per composition, to plot as scalar data.

    Call it as ``compose(a, b, c)`` or ``compose(parts, axis=-1)``. Pass the
    result wherever matplotlib takes values to color, along with a
    `TernaryNorm` and a tricolore colormap.

    The numbers are a vehicle and not a storage format: they may differ between
    releases, and arithmetic on them means nothing. Store the parts.

    Parameters
    ----------
    *parts : array-like
        The top, left and right part as three arrays of one shape, or as one
        array or table that holds all three. Shares, percentages and counts
        give the same result. Labeled arrays are matched by label.
    axis : int or str, default: -1
        For a single argument, the axis or xarray dimension of the parts.
    nodata : float or list of float, optional
        Values that stand for missing, such as 255. A fill value that the data
        declare (``_FillValue``, ``missing_value``, ``nodata``) needs no mention.

    Returns
    -------
    ndarray, Series, DataFrame or DataArray of float64
        With the index or coordinates of the input. NaN where a part is
        missing or all three are zero.

    Examples
    --------
    >>> values = tc.compose([10, 1], [30, 1], [60, 2])
    >>> values.shape
    (2,)
    >>> tc.decompose(values).round(4)
    array([[0.1 , 0.3 , 0.6 ],
           [0.25, 0.25, 0.5 ]])
    """
    if len(parts) == 1:
        read = from_stacked(parts[0], axis, nodata=nodata)
    elif len(parts) == 3 and axis == -1:
        read = from_arguments(parts, nodata)
    else:
        raise TypeError(
            f"compose got {len(parts)} arguments and axis={axis!r}; call it as "
            "compose(a, b, c) or as compose(parts, axis=-1)."
        )
    return wrap(pack(read), read.template)


def decompose(values: ArrayLike) -> Floats:
    """Return the shares in values from `compose`.

    Parameters
    ----------
    values : array-like
        Composed values, such as an artist's ``get_array()``.

    Returns
    -------
    ndarray of shape (..., 3)
        Shares that sum to one, to a relative precision of 5e-6. Zeros are
        exact, and missing compositions are NaN.

    Examples
    --------
    >>> tc.decompose(tc.compose(0, 25, 75)).round(4)
    array([0.  , 0.25, 0.75])
    """
    return Packed.read(values).shares()
