"""The matplotlib artists that use a norm, and the data that each stands for.

A norm is handed nothing but numbers. But each colorizer listens to its norm, and each
mappable to its colorizer, so the callbacks lead from a norm to its artists. What only
a caller's arguments can tell is read in `callstack`.
"""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import CallbackRegistry
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyQuadMesh, QuadMesh
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage, BboxImage, FigureImage
from numpy.typing import ArrayLike

from .._input.arrays import read_floats
from .._input.centers import Weighted, read_weights
from .._input.parts import from_stacked
from .._math.types import Array, Floats
from .._mpl.compat import (
    Attribute,
    get_cursor_override,
    listeners,
    override_cursor_text,
    override_set_data,
    remove_unfinished_colorbar,
)
from .._mpl.postscript import keep_gaps_clear
from .callstack import (
    check_cartopy_mesh,
    check_geopandas_plot,
    host_values,
    image_being_built,
)
from .packing import ABOVE_PACKED, Packed, as_panels, is_packed

if TYPE_CHECKING:
    from matplotlib.colors import Norm


_Image = AxesImage | BboxImage | FigureImage

IMAGE_ADVICE = (
    "An image takes an array of shape (M, N, 3) for red, green and blue, and never "
    "shows it to the norm. Pass compose(parts) instead, or call "
    "mpl_tricolore.imshow(parts) or pcolormesh."
)

COLORBAR_ADVICE = (
    "A colorbar cannot show three-part compositions; call "
    "mpl_tricolore.colorkey(mappable) instead. To stop another library from "
    "adding one, pass cbar=False (seaborn), add_colorbar=False (xarray), "
    "legend=False (geopandas) or colorbar=False (pandas)."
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
        check_geopandas_plot(colorizer.norm)
        for mappable in _mappables_of(colorizer):
            self._on_data(mappable)
        if isinstance(image := image_being_built(), _Image):
            override_set_data(image, _SetData(image))
        return cid

    def report_new_data(self, mappable: ScalarMappable) -> None:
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
        self.__dict__.update(state)
        if self.colorizer is None or not hasattr(self.colorizer, "callbacks"):
            return
        # The mappable is still empty, so the norm must not be told about it.
        registry = self.colorizer.norm.callbacks
        CallbackRegistry.connect(registry, "changed", self.colorizer.changed)
        self.colorizer.callbacks.connect("changed", self.mappable.changed)


_STATE: Attribute[_MappableState] = Attribute("_tricolore_state")


@dataclass(eq=False)
class _SetData:
    """Serves as one image's ``set_data``."""

    image: _Image

    def __call__(self, *args: Any, **kwargs: Any) -> None:
        callbacks = self.image.norm.callbacks
        if isinstance(callbacks, NormCallbacks):
            refuse_image_parts(kwargs.get("A", args[-1] if args else ()))
        type(self.image).set_data(self.image, *args, **kwargs)
        if isinstance(callbacks, NormCallbacks):
            callbacks.report_new_data(self.image)


def _colorizers(norm: "Norm") -> Iterator[Colorizer]:
    """Yield the colorizers that use *norm*, the newest first."""
    for owner in listeners(norm.callbacks):
        if isinstance(owner, Colorizer) and owner.norm is norm:
            yield owner


def mappables_using(norm: Normalize) -> list[ScalarMappable]:
    """List the artists and other mappables that use *norm*."""
    return [
        item for colorizer in _colorizers(norm) for item in _mappables_of(colorizer)
    ][::-1]


def own_array(mappable: ScalarMappable) -> Array | None:
    """Return the array that *mappable* itself draws.

    cartopy's ``get_array`` adds the cells that a second artist draws.
    """
    return ScalarMappable.get_array(mappable)


def mappable_with_array(norm: Normalize, array: object) -> ScalarMappable | None:
    """Return the mappable of *norm* whose own array this is."""
    if not np.ma.isMaskedArray(array):  # artists keep their data as masked arrays
        return None
    for colorizer in _colorizers(norm):
        for mappable in _mappables_of(colorizer):
            if own_array(mappable) is array:
                return mappable
    return None


def is_new_array(norm: Normalize, array: object) -> bool:
    """Test for an array that a mappable of *norm* has only just been given."""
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
    state, array = _get_state(mappable), own_array(mappable)
    if state.colorizer is not None and state.array is array:
        return
    check_cartopy_mesh()
    state.array = array
    state.colorizer = next(
        (c for c in _colorizers(mappable.norm) if mappable in _mappables_of(c)),
        None,
    )
    if not state.lasting:
        is_image = isinstance(mappable, _Image)
        whole = None if array is None else host_values(of_image=is_image)
        state.data = None if whole is None else Weighted(Packed.read(whole))
    if isinstance(mappable, Artist):
        set_cursor_formatter(mappable)
    if isinstance(mappable, _Image):
        override_set_data(mappable, _SetData(mappable))
        keep_gaps_clear(mappable)
        # Left to itself, an image blends the values at some sizes and angles.
        if mappable.get_interpolation_stage() == "auto":
            mappable.set_interpolation_stage("rgba")


def prepare_new_mappables(caller: Colorizer | ScalarMappable) -> None:
    """Prepare artists that got this norm through a new Colorizer."""
    mappables = _mappables_of(caller) if isinstance(caller, Colorizer) else [caller]
    for mappable in mappables:
        if _STATE.get(mappable) is None:
            prepare_mappable(mappable)


def set_fit_data(
    mappable: ScalarMappable, data: Weighted, *, lasting: bool = False
) -> None:
    """Say what a norm should learn from, in place of the mappable's array.

    This holds until the array is replaced or, if *lasting*, for good.
    """
    prepare_mappable(mappable)
    state = _get_state(mappable)
    state.data, state.lasting = data, lasting


def get_fit_data(mappable: ScalarMappable) -> Weighted | None:
    """Return what the mappable's array stands for, if that is not the array itself."""
    state = _get_state(mappable)
    return state.data if state.lasting or state.array is own_array(mappable) else None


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


def read_panels(
    norm: Normalize, values: ArrayLike, weights: ArrayLike | None
) -> list[Weighted]:
    """Read the arguments of a norm's ``autoscale``."""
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
    mappable = mappable_with_array(norm, values)
    if mappable is not None and weights is None:
        declared = get_fit_data(mappable)
        if declared is not None:
            return declared
    packed = None if isinstance(values, Mapping) else Packed.read(values)
    if packed is None or (
        packed.shape[2:] == (3,) and (packed.array > ABOVE_PACKED).any()
    ):
        parts = from_stacked(values, name="A")
        return Weighted(parts, read_weights(weights, parts.shape, parts.template))
    packed.spot_check()
    return Weighted(packed, read_weights(weights, packed.shape, values))


def _same_data(one: Weighted, other: Weighted) -> bool:
    """Test for data that several artists share, as those of one geopandas map do."""
    a, b = one.source, other.source
    if one.weights is not other.weights:
        return False
    if isinstance(a, Packed) and isinstance(b, Packed):
        return np.array_equal(a.array, b.array, equal_nan=True)
    return a is b


def _get_state(mappable: ScalarMappable) -> _MappableState:
    state = _STATE.get(mappable)
    if state is None or state.mappable is not mappable:  # a shallow copy shares it
        state = _MappableState(mappable)
        _STATE.set(mappable, state)
    return state


def _mappables_of(colorizer: Colorizer) -> Iterator[ScalarMappable]:
    owners = listeners(colorizer.callbacks) if hasattr(colorizer, "callbacks") else ()
    return (owner for owner in owners if isinstance(owner, ScalarMappable))


def format_shares(
    shares: Floats, labels: Sequence[str] | None = None, *, ratios: bool = False
) -> str:
    """Write one composition in percent, with two digits even for trace parts.

    As *ratios*, each part is divided by the mean of the other two.
    """
    if ratios:
        with np.errstate(divide="ignore", invalid="ignore"):
            factors = 2 * shares / (np.roll(shares, 1) + np.roll(shares, 2))
        texts = [f"×{factor:.3g}".replace("inf", "∞") for factor in factors]
    else:
        percents = [float(f"{100 * share:.5g}") for share in shares]
        texts = [f"{p:.2g}%" if 0 < p < 1 else f"{p:.1f}%" for p in percents]
    if labels is not None:
        names = (" ".join(label.replace(r"\$", "$").split()) for label in labels)
        texts = [f"{name} {t}".strip() for name, t in zip(names, texts, strict=True)]
    return ", ".join(texts)


#: What the status bar shows: shares, ratios, or ratios of the parts over the center.
CursorUnit = Literal["shares", "ratios", "centered ratios"]


@dataclass
class _CursorFormatter:
    """Serves as one artist's ``format_cursor_data``."""

    artist: Artist
    labels: Sequence[str] | None = None
    unit: CursorUnit = "shares"

    def __call__(self, data: ArrayLike) -> str:
        values = read_floats(data, "data").ravel()
        values = values[~np.isnan(values)]
        if not values.size:
            return "[]"
        if not is_packed(values[-1]):  # the artist has been given other data
            return type(self.artist).format_cursor_data(self.artist, data)
        shares, ratios = Packed(values[-1:]).shares()[0], self.unit != "shares"
        center = getattr(getattr(self.artist, "norm", None), "center", None)
        if self.unit == "centered ratios" and center is not None:
            shares = shares / center
        return f"[{format_shares(shares, self.labels, ratios=ratios)}]"


def set_cursor_formatter(
    artist: Artist, labels: Sequence[str] | None = None, unit: CursorUnit = "shares"
) -> None:
    """Show an artist's shares in the status bar, unless the user has a formatter."""
    own = get_cursor_override(artist)
    if own is None or (isinstance(own, _CursorFormatter) and labels is not None):
        override_cursor_text(artist, _CursorFormatter(artist, labels, unit))


@contextmanager
def explaining_colorbar(norm: Normalize) -> Iterator[None]:
    """If an error stops a colorbar for *norm*, remove its remains and say why."""
    try:
        yield
    except ValueError:
        if any(map(remove_unfinished_colorbar, mappables_using(norm))):
            raise ValueError(COLORBAR_ADVICE) from None
        raise
