"""Reads the arrays that a norm is shown, by matplotlib or by the user."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._input.parts import from_stacked
from .._input.warning import warn
from .._input.weights import Weighted, read_weights
from .._math.types import Array
from . import hosts
from .memory import PendingFit
from .packing import Packed, as_panels, pack

_ABOVE_COMPOSED = 2.0**-50
Study = Callable[[Sequence[Weighted]], PendingFit]


def attach(norm: Normalize, array: ArrayLike, study: Study, *, learns: bool) -> None:
    """Check an array that *norm* is shown, and learn from all of it if *learns*."""
    mappable = hosts.mappable_with_array(norm, array)
    if mappable is not None and np.ndim(array) == 3:
        if hosts.is_mesh(mappable):
            _compose_on(mappable, np.asanyarray(array), study)
            return
        hosts.refuse_image_parts(array)
    packed = Packed.read(array)
    packed.spot_check()
    if mappable is not None:
        hosts.prepare_mappable(mappable)
    if learns:
        whole = [] if mappable is None else hosts.data_of_mappables(norm, mappable)
        study(whole or [Weighted(packed)]).teach()


def adopt(mappable: ScalarMappable) -> None:
    """Show a norm the data of a mappable that has just been given the one or other.

    Other data may be about to follow, so what is wrong with these is left for the
    draw to report.
    """
    array = hosts.own_array(mappable)
    if array is not None and array.shape[2:] != (3,):
        with suppress(ValueError):
            mappable.norm.autoscale_None(array)
    elif array is not None and hosts.is_mesh(mappable):
        mappable.norm.autoscale_None(array)
    elif array is not None:
        warn(f"The norm has no effect. {hosts.IMAGE_ADVICE}")
    hosts.prepare_mappable(mappable)


def read_panels(
    norm: Normalize, values: ArrayLike, weights: ArrayLike | None
) -> list[Weighted]:
    """Read the arguments of ``autoscale``."""
    panels = as_panels(values)
    factors: Any = [weights] if panels is not values else weights
    if weights is None:
        factors = [None] * len(panels)
    if len(factors) != len(panels):
        raise ValueError(
            f"weights has {len(factors)} items for {len(panels)} arrays of values; "
            "give a list with one array of weights for each."
        )
    return [_read_panel(norm, *pair) for pair in zip(panels, factors, strict=True)]


def _read_panel(
    norm: Normalize, values: ArrayLike, weights: ArrayLike | None
) -> Weighted:
    mappable = hosts.mappable_with_array(norm, values)
    if mappable is not None and weights is None:
        declared = hosts.get_fit_data(mappable)
        if declared is not None:
            return declared
    packed = Packed.read(values)
    if packed.shape[2:] == (3,) and (packed.array > _ABOVE_COMPOSED).any():
        parts = from_stacked(values, name="A")
        return Weighted(parts, read_weights(weights, parts.shape, parts.template))
    packed.spot_check()
    return Weighted(packed, read_weights(weights, packed.shape, values))


def _compose_on(mesh: ScalarMappable, cube: Array, study: Study) -> None:
    """Give a mesh the composed values of the parts that it holds."""
    try:
        parts = from_stacked(hosts.host_array(cube), name="The array")
        lesson = study([Weighted(parts)])
        values = pack(parts)
    except ValueError:
        # The old array is gone, and this one would be drawn as red, green and blue.
        hosts.set_values(mesh, np.full(cube.shape[:2], np.nan))
        raise
    lesson.teach()
    hosts.set_values(mesh, values)
    # The parts have the totals, in case a pooled center is asked for later.
    hosts.set_fit_data(mesh, Weighted(parts))
