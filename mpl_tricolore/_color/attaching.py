"""What a norm does when matplotlib attaches data to one of its artists."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from numpy.typing import ArrayLike

from .._input.parts import from_stacked
from .._input.warning import warn
from .._input.weights import Weighted
from .._math.types import Array
from . import hosts
from .memory import Lesson
from .packing import Packed, pack

Study = Callable[[Sequence[Weighted]], Lesson]


def attach(norm: Normalize, array: ArrayLike, study: Study, *, learns: bool) -> None:
    """Check an array that *norm* is shown, and learn from all of it if *learns*."""
    mappable = hosts.artist_holding(norm, array)
    if mappable is not None and np.ndim(array) == 3:
        if hosts.is_mesh(mappable):
            _compose_on(mappable, np.asanyarray(array), study)
            return
        hosts.refuse_image_parts(array)
    packed = Packed.read(array)
    packed.spot_check()
    if mappable is not None:
        hosts.welcome(mappable)
    if learns:
        whole = [] if mappable is None else hosts.whole_data(norm, mappable)
        study(whole or [Weighted(packed)]).teach()


def adopt(mappable: ScalarMappable) -> None:
    """Show a norm the data of a mappable that has just been given the one or other.

    Other data may be about to follow, so what is wrong with these is left for the
    draw to report.
    """
    array = hosts.array_of(mappable)
    shape = np.shape(array)  # type: ignore[arg-type]
    if shape[2:] == (3,) and hosts.is_mesh(mappable):
        mappable.norm.autoscale_None(array)
    elif shape[2:] == (3,):
        warn(f"The norm has no effect. {hosts.IMAGE_ADVICE}")
    elif array is not None:
        with suppress(ValueError):
            mappable.norm.autoscale_None(array)
    hosts.welcome(mappable)


def _compose_on(mesh: ScalarMappable, cube: Array, study: Study) -> None:
    """Give a mesh the composed values of the parts that it holds."""
    try:
        parts = from_stacked(hosts.original_array(cube), name="The array")
        lesson = study([Weighted(parts)])
        values = pack(parts)
    except ValueError:
        # The old array is gone, and this one would be drawn as red, green and blue.
        hosts.set_values(mesh, np.full(cube.shape[:2], np.nan))
        raise
    lesson.teach()
    hosts.set_values(mesh, values)
    # The parts have the totals, in case a pooled center is asked for later.
    hosts.declare_data(mesh, Weighted(parts))
