"""The matplotlib artists that use a norm, found through its listeners."""

import gc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import CallbackRegistry
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyQuadMesh, QuadMesh
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage, BboxImage, FigureImage
from numpy.typing import ArrayLike

from ..._input.weights import Weighted
from ..._math.types import Array
from ..packing import Packed
from ..readout import set_cursor_formatter
from . import callers

if TYPE_CHECKING:
    from matplotlib.colors import Norm

_LINK = "_tricolore_link"
_Image = AxesImage | BboxImage | FigureImage

IMAGE_ADVICE = (
    "An image takes an array of shape (M, N, 3) for red, green and blue, and never "
    "shows it to the norm. Pass compose(parts) instead, or call "
    "mpl_tricolore.imshow(parts) or pcolormesh."
)


class NormCallbacks(CallbackRegistry):
    """A norm's callbacks, which tell when the norm is given to an artist.

    matplotlib shows a norm no data in ``set_norm``, nor in an image's ``set_data``.
    *on_data* is called with the mappable in both cases.
    """

    def __init__(self, on_data: Callable[[ScalarMappable], None]) -> None:
        super().__init__(signals=["changed"])
        self._on_data = on_data

    def connect(self, signal: object, func: Callable[..., object]) -> int:
        """Connect *func*, and look at the artists if it is a colorizer's."""
        cid = super().connect(signal, func)
        colorizer = getattr(func, "__self__", None)
        if not isinstance(colorizer, Colorizer):
            return cid
        callers.check_geopandas_plot(colorizer.norm)
        for mappable in _mappables_of(colorizer):
            self._on_data(mappable)
        if isinstance(image := callers.image_being_built(), _Image):
            _watch(image)
        return cid

    def notice(self, mappable: ScalarMappable) -> None:
        """Report that *mappable* has new data."""
        self._on_data(mappable)


@dataclass(eq=False)
class _MappableState:
    """What is kept on one mappable. In a copy, it renews matplotlib's callbacks."""

    mappable: ScalarMappable
    colorizer: Colorizer | None = None
    array: Array | None = None  #: the last one seen
    data: Weighted | None = None  #: what that array stands for, if not itself
    lasting: bool = False  #: whether *data* outlive the array

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        if self.colorizer is None or not hasattr(self.colorizer, "callbacks"):
            return
        # The mappable is still empty, so the norm must not be told about it.
        registry = self.colorizer.norm.callbacks
        CallbackRegistry.connect(registry, "changed", self.colorizer.changed)
        self.colorizer.callbacks.connect("changed", self.mappable.changed)


@dataclass(eq=False)
class _SetData:
    """Serves as one image's ``set_data``."""

    image: _Image

    def __call__(self, *args: Any, **kwargs: Any) -> None:
        listeners = self.image.norm.callbacks
        if isinstance(listeners, NormCallbacks):
            refuse_image_parts(kwargs["A"] if "A" in kwargs else ((), *args)[-1])
        type(self.image).set_data(self.image, *args, **kwargs)
        if isinstance(listeners, NormCallbacks):
            listeners.notice(self.image)


def _colorizers(norm: "Norm") -> Iterator[Colorizer]:
    """Yield the colorizers that use *norm*, the newest first."""
    for owner in _owners(norm.callbacks):
        if isinstance(owner, Colorizer) and owner.norm is norm:
            yield owner


def mappables_using(norm: Normalize) -> list[ScalarMappable]:
    """List the artists and other mappables that use *norm*."""
    return [item for user in _colorizers(norm) for item in _mappables_of(user)][::-1]


def own_array(mappable: ScalarMappable) -> Array | None:
    """Return the array that *mappable* itself draws.

    cartopy's ``get_array`` adds the cells that a second artist draws.
    """
    return ScalarMappable.get_array(mappable)


def mappable_with_array(norm: Normalize, array: object) -> ScalarMappable | None:
    """Return the user of *norm* whose own array this is."""
    if not np.ma.isMaskedArray(array):  # artists keep their data as masked arrays
        return None
    for colorizer in _colorizers(norm):
        for mappable in _mappables_of(colorizer):
            if own_array(mappable) is array:
                return mappable
    return None


def is_new_array(norm: Normalize, array: object) -> bool:
    """Test for an array that a user of *norm* has only just been given."""
    mappable = mappable_with_array(norm, array)
    return mappable is not None and _get_state(mappable).array is not array


def is_mesh(mappable: object) -> bool:
    """Test for an artist that hands an array of parts to its norm unchanged."""
    return isinstance(mappable, QuadMesh | PolyQuadMesh)


def set_values(mesh: ScalarMappable, values: Array) -> None:
    """Replace the array that a mesh is in the middle of setting."""
    ScalarMappable.set_array(mesh, values)


def refuse_image_parts(data: ArrayLike) -> None:
    """Refuse parts as the data of an image."""
    shape = np.shape(data)
    if shape[2:] == (3,):
        raise ValueError(f"The data have shape {shape}. {IMAGE_ADVICE}")


def prepare_mappable(mappable: ScalarMappable) -> None:
    """Prepare a mappable for composed values, once for each array."""
    link, array = _get_state(mappable), own_array(mappable)
    if link.colorizer is not None and link.array is array:
        return
    callers.check_cartopy_mesh()
    link.array = array
    link.colorizer = next(
        (c for c in _colorizers(mappable.norm) if mappable in _mappables_of(c)),
        None,
    )
    if not link.lasting:
        whole = None if array is None else callers.host_values()
        link.data = None if whole is None else Weighted(Packed.read(whole))
    if isinstance(mappable, Artist):
        set_cursor_formatter(mappable)
    if isinstance(mappable, _Image):
        _watch(mappable)
        # Left to itself, an image blends the values at some sizes and angles.
        if mappable.get_interpolation_stage() == "auto":
            mappable.set_interpolation_stage("rgba")


def prepare_new_mappables(user: Colorizer | ScalarMappable) -> None:
    """Welcome the artists that came by a norm unnoticed, with a new colorizer."""
    for mappable in _mappables_of(user) if isinstance(user, Colorizer) else [user]:
        if _LINK not in vars(mappable):
            prepare_mappable(mappable)


def set_fit_data(
    mappable: ScalarMappable, data: Weighted, *, lasting: bool = False
) -> None:
    """Say what a norm should learn from, in place of the mappable's array.

    This holds until the array is replaced or, if *lasting*, for good.
    """
    prepare_mappable(mappable)
    link = _get_state(mappable)
    link.data, link.lasting = data, lasting


def get_fit_data(mappable: ScalarMappable) -> Weighted | None:
    """Return what the mappable's array stands for, if that is not the array itself."""
    link = _get_state(mappable)
    return link.data if link.lasting or link.array is own_array(mappable) else None


def data_of_mappables(
    norm: Normalize, new: ScalarMappable | None = None
) -> list[Weighted]:
    """List the data of the mappables that show *norm*, or are about to (*new*)."""
    figures = {id(m.figure) for m in mappables_using(norm) if isinstance(m, Artist)}
    if len(figures - {id(None)}) > 1:
        gc.collect()  # or a closed figure would count until Python frees it
    found: list[Weighted] = []
    for mappable in mappables_using(norm):
        removed = isinstance(mappable, Artist) and mappable.figure is None
        if removed and mappable is not new:
            continue
        declared, array = get_fit_data(mappable), own_array(mappable)
        if declared is not None:
            if not any(_same_data(declared, item) for item in found):
                found.append(declared)
        elif array is not None:
            found.append(Weighted(Packed.read(array)))
    return found


def _same_data(one: Weighted, other: Weighted) -> bool:
    """Test for data that several artists share, as those of one geopandas map do."""
    a, b = one.source, other.source
    if one.weights is not other.weights:
        return False
    if isinstance(a, Packed) and isinstance(b, Packed):
        return np.array_equal(a.array, b.array, equal_nan=True)
    return a is b


def _get_state(mappable: ScalarMappable) -> _MappableState:
    link: _MappableState | None = vars(mappable).get(_LINK)
    if link is None or link.mappable is not mappable:
        link = vars(mappable)[_LINK] = _MappableState(mappable)
    return link


def _watch(image: _Image) -> None:
    if type(image).set_data.__module__ == "matplotlib.image":
        vars(image).setdefault("set_data", _SetData(image))


def _mappables_of(colorizer: Colorizer) -> Iterator[ScalarMappable]:
    owners = _owners(colorizer.callbacks) if hasattr(colorizer, "callbacks") else ()
    return (owner for owner in owners if isinstance(owner, ScalarMappable))


def _owners(registry: CallbackRegistry) -> Iterator[object]:
    """Yield who listens, the newest first, since that is the one most often sought."""
    references = list(registry.callbacks.get("changed", {}).values())
    return (getattr(item(), "__self__", None) for item in reversed(references))
