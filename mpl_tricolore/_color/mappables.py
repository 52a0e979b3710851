"""The matplotlib artists that use a norm, found through its listeners."""

import gc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import CallbackRegistry
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyQuadMesh, QuadMesh
from matplotlib.colorbar import Colorbar
from matplotlib.colorizer import Colorizer
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage, BboxImage, FigureImage
from matplotlib.transforms import Bbox, BboxTransform
from numpy.typing import ArrayLike

from .._input.arrays import read_floats
from .._input.centers import Weighted
from .._math.types import Array, Floats
from .callstack import (
    check_cartopy_mesh,
    check_geopandas_plot,
    host_values,
    image_being_built,
)
from .packing import Packed, is_packed

if TYPE_CHECKING:
    from matplotlib.colors import Norm


_LINK = "_tricolore_link"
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
    check_cartopy_mesh()
    link.array = array
    link.colorizer = next(
        (c for c in _colorizers(mappable.norm) if mappable in _mappables_of(c)),
        None,
    )
    if not link.lasting:
        whole = None if array is None else host_values()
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


def format_shares(shares: Floats, labels: Sequence[str] | None = None) -> str:
    """Write one composition in percent, with two digits even for trace parts."""
    percents = [float(f"{100 * share:.5g}") for share in shares]
    texts = [f"{p:.2g}%" if 0 < p < 1 else f"{p:.1f}%" for p in percents]
    if labels is not None:
        names = (" ".join(label.replace(r"\$", "$").split()) for label in labels)
        texts = [f"{name} {t}".strip() for name, t in zip(names, texts, strict=True)]
    return ", ".join(texts)


@dataclass
class _CursorFormatter:
    """Serves as one artist's ``format_cursor_data``."""

    artist: Artist
    labels: Sequence[str] | None = None

    def __call__(self, data: ArrayLike) -> str:
        values = read_floats(data, "data").ravel()
        values = values[~np.isnan(values)]
        if not values.size:
            return "[]"
        if not is_packed(values[-1]):  # the artist has been given other data
            return type(self.artist).format_cursor_data(self.artist, data)
        return f"[{format_shares(Packed(values[-1:]).shares()[0], self.labels)}]"


def set_cursor_formatter(artist: Artist, labels: Sequence[str] | None = None) -> None:
    """Give one artist a `_CursorFormatter`, unless the user has set a formatter."""
    own = vars(artist).get("format_cursor_data")
    if own is None or (isinstance(own, _CursorFormatter) and labels is not None):
        vars(artist)["format_cursor_data"] = _CursorFormatter(artist, labels)


def refuse_colorbar(norm: Normalize) -> None:
    """Raise if a colorbar is being built for *norm*, and leave no trace of it."""
    for mappable in mappables_using(norm):
        bar = mappable.colorbar
        if bar is not None and bar.mappable is mappable and bar.solids is None:
            mappable.callbacks.disconnect(vars(mappable).pop("colorbar_cid"))
            mappable.colorbar = None
            _dismantle(bar)
            raise ValueError(COLORBAR_ADVICE)


def _dismantle(bar: Colorbar) -> None:
    cax = bar.ax
    info = vars(cax).get("_colorbar_info")
    if info is None:  # the user's own Axes
        cax.set_axes_locator(vars(cax.get_axes_locator())["_orig_locator"])
        bar.dividers.remove()
        bar.set_label("")
        del cax.spines["outline"]
        for spine in cax.spines.values():
            spine.set_visible(True)
        return
    parents: list[Axes] = info["parents"]
    spec = cax.get_subplotspec()
    if spec is not None:
        parents[0].set_subplotspec(vars(spec.get_gridspec())["_subplot_spec"])
    else:
        _give_back(parents, info)
    for parent in parents:
        bars = vars(parent)["_colorbars"]  # matplotlib 3.10 does not list them all
        bars[:] = [other for other in bars if other is not cax]
        if parent.get_anchor() == info["panchor"]:
            parent.set_anchor("C")
    cax.remove()


def _give_back(parents: list[Axes], info: dict[str, Any]) -> None:
    """Widen the parents by the share of their room that the colorbar took."""
    now = Bbox.union([parent.get_position(original=True) for parent in parents])
    gain = 1 / (1 - info["fraction"] - info["pad"]) - 1
    edge = ["left", "bottom", "right", "top"].index(info["location"])
    extents = list(now.extents)
    extents[edge] += gain * now.size[edge % 2] * (-1 if edge < 2 else 1)
    widen = BboxTransform(now, Bbox.from_extents(*extents))
    for parent in parents:
        in_layout = parent.get_in_layout()
        parent.set_position(parent.get_position(original=True).transformed(widen))
        parent.set_in_layout(in_layout)
