"""What a key stands for: a mappable, the artists like it, and their data."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import MouseEvent
from matplotlib.cm import ScalarMappable
from matplotlib.collections import Collection, QuadMesh
from matplotlib.colorizer import Colorizer, ColorizingArtist
from numpy.typing import ArrayLike

from .._color.colormaps import CompositionColormap, check_cmap
from .._color.mappables import own_array
from .._color.norms import CompositionNorm, check_pair
from .._color.packing import Packed
from .._diagram.transforms import perturb
from .._errors import warn
from .._input.tables import take
from .._input.types import Properties
from .._math.types import Array, Floats
from .options import get_key_options, per_point

_MAX_SAMPLED = 12_000
_GOLDEN = (5**0.5 - 1) / 2  # as a step, it never lines up with a grid's rows


def ternary_artists(panels: Iterable[Axes]) -> list[ColorizingArtist]:
    """List the images and collections in some Axes that have a ternary scale."""
    return [
        item
        for ax in panels
        for item in (*ax.images, *ax.collections)
        if isinstance(item.norm, CompositionNorm) and own_array(item) is not None
    ]


def find_mappable(given: object) -> ScalarMappable:
    """Return the mappable that the first argument of `colorkey` stands for."""
    if isinstance(given, Colorizer):
        given = ColorizingArtist(given)
    elif isinstance(given, Axes):
        artists = ternary_artists([given])
        # A table plot knows its labels; a helper, such as cartopy's for the cells
        # that wrap around, holds only some of the data.
        given = max(reversed(artists), key=_mappable_rank, default=given)
    norm = getattr(given, "norm", None)
    if not isinstance(norm, CompositionNorm) or not hasattr(given, "get_array"):
        raise TypeError(
            f"mappable is a {type(given).__name__} without a ternary norm. Pass an "
            "artist drawn with norm=TernaryNorm(...), or, for a plot whose artists do "
            "not keep the norm (seaborn's), ScalarMappable(norm, cmap) along with ax=."
        )
    mappable: ScalarMappable = given  # type: ignore[assignment]
    return mappable


def _mappable_rank(artist: ColorizingArtist) -> tuple[bool, bool]:
    """Prefer an artist with labels, and then one that stands for a helper too."""
    own = own_array(artist)
    return get_key_options(artist).labels is not None, artist.get_array() is not own


def check_mappable(mappable: object, values: ArrayLike | None = None) -> None:
    """Refuse what no key can be drawn for."""
    found = find_mappable(mappable)
    norm, _ = check_pair(found.norm, check_cmap(found.cmap, "mappable.cmap"))
    if values is None and found.get_array() is None and not norm._is_fitted:
        raise ValueError(
            f"{norm!r} has seen no data yet, so its colors are unknown. Plot with it "
            "first, or pass values=compose(...)."
        )


def warn_other_scales(mappable: ScalarMappable, panels: list[Axes]) -> None:
    """Warn if some artists in the *panels* have colors that the key does not show."""
    for item in ternary_artists(panels):
        if not _same_scale(item, mappable):
            ours, theirs, kind = repr(mappable.norm), repr(item.norm), "norm"
        elif not _same_colors(item, mappable):
            ours, theirs, kind = repr(mappable.cmap), repr(item.cmap), "colormap"
        else:
            continue
        warn(
            f"One key stands for several artists, but they use both {ours} and "
            f"{theirs}, so it is wrong for some. Give them one {kind}."
        )
        return


def _same_scale(one: ScalarMappable, other: ScalarMappable) -> bool:
    first, second = one.norm, other.norm
    return first is second or (
        isinstance(first, CompositionNorm)
        and isinstance(second, CompositionNorm)
        and first._color_scale == second._color_scale
    )


def _same_colors(one: ScalarMappable, other: ScalarMappable) -> bool:
    if one.cmap is other.cmap or not isinstance(one.cmap, CompositionColormap):
        return True
    return one.cmap.with_extremes(bad="k") == other.cmap.with_extremes(bad="k")


class KeyData:
    """Arrays of composed values, read only as far as is needed."""

    def __init__(self, arrays: list[Array]) -> None:
        self.arrays = arrays

    def is_same(self, other: "KeyData") -> bool:
        """Test that both hold the very same arrays."""
        return list(map(id, self.arrays)) == list(map(id, other.arrays))

    def shares(self) -> Floats:
        """Return all complete compositions."""
        return _complete_shares([np.ma.ravel(array) for array in self.arrays])

    def for_complete(self, style: Properties) -> Properties:
        """Drop what is missing from the properties that have a value for each."""
        count = sum(np.size(array) for array in self.arrays)
        cut = per_point(style, count)
        if cut:
            shares = [Packed.read(np.ma.ravel(a)).shares() for a in self.arrays]
            kept = np.flatnonzero(~np.isnan(np.vstack(shares)[:, 0]))
            for name, value in cut.items():
                flat = value if len(value) == count else np.ravel(value)
                cut[name] = take(flat, kept)
        return {**style, **cut}

    @cached_property
    def sample(self) -> Floats:
        """A bounded number of the complete compositions, spread over them all."""
        flat: list[Array] = [np.ma.ravel(array) for array in self.arrays]
        if sum(map(len, flat)) <= _MAX_SAMPLED:
            return _complete_shares(flat)
        sample = _complete_shares(_spread_sample(flat))
        if len(sample) < _MAX_SAMPLED / 10:  # most are missing
            present = [np.ma.masked_invalid(a).compressed() for a in flat]
            sample = _complete_shares(_spread_sample(present))
        return sample

    def lowest(self, weights: Floats) -> Floats:
        """Return each part's lowest share in all the data, perturbed by *weights*."""
        lowest = np.ones(3)
        for array in self.arrays:
            for batch in Packed.read(array).batches(float):
                ratios, _ = batch.present(None)
                if ratios.size:
                    lowest = np.minimum(lowest, perturb(ratios.T, weights).min(axis=0))
        return lowest


def _spread_sample(flat: list[Array]) -> list[Array]:
    """Take about `_MAX_SAMPLED` values in all, from all over each array."""
    kept = min(_MAX_SAMPLED / max(sum(map(len, flat)), 1), 1)
    steps = (np.arange(round(kept * len(array))) * _GOLDEN % 1 for array in flat)
    return [
        array if kept == 1 else array[np.sort((step * len(array)).astype(int))]
        for array, step in zip(flat, steps, strict=True)
    ]


def _complete_shares(flat: list[Array]) -> Floats:
    shares = np.vstack([np.empty((0, 3)), *(Packed.read(a).shares() for a in flat)])
    return shares[~np.isnan(shares[:, 0])]


class KeyMappables:
    """A mappable, and the Axes in which other artists may share its scale."""

    def __init__(
        self, mappable: ScalarMappable, panels: list[Axes], values: Floats | None
    ) -> None:
        self.mappable, self.panels, self._values = mappable, panels, values

    def data(self) -> KeyData:
        """Return the data that the key stands for."""
        if self._values is not None:
            return KeyData([self._values])
        return self._data_in(self.panels)

    def data_in_figure(self) -> KeyData:
        """Return all data of this scale in the figure; a zoom must not lose any."""
        root = self.panels[0].get_figure(root=True) if self.panels else None
        arrays = self.data().arrays + self._data_in(root.axes if root else []).arrays
        return KeyData(list({id(array): array for array in arrays}.values()))

    def peers(self, panels: list[Axes]) -> list[ColorizingArtist]:
        """List the artists in the *panels* that have the mappable's scale."""
        return [a for a in ternary_artists(panels) if _same_scale(a, self.mappable)]

    def _data_in(self, panels: list[Axes]) -> KeyData:
        first, peers = self.mappable, self.peers(panels)
        gone = isinstance(first, ColorizingArtist) and first.axes is None
        if first not in peers and not (gone and peers):
            peers.insert(0, first)  # type: ignore[arg-type]
        samples = [
            (get_key_options(artist).values, own_array(artist)) for artist in peers
        ]
        arrays = [array if sample is None else sample for sample, array in samples]
        return KeyData(list({id(a): a for a in arrays if a is not None}.values()))


class CursorProbe(Artist):
    """Answers mouse-over for a collection, as an image does for itself."""

    def __init__(self, collection: Collection) -> None:
        super().__init__()
        self._collection = collection
        self.set(in_layout=False, zorder=collection.get_zorder(), mouseover=True)

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[str, object]]:
        return self.get_cursor_data(mouseevent) is not None, {}

    def get_cursor_data(self, event: MouseEvent) -> object:
        item = self._collection
        values = item.get_array()
        if values is None or item.axes is None or not item.get_visible():
            return None
        if isinstance(item, QuadMesh):
            # matplotlib's own search builds a path per cell, which takes seconds.
            point = item.get_transform().inverted().transform((event.x, event.y))
            corners = np.ma.getdata(item.get_coordinates())
            cell = _find_cell(corners, point)
            if cell is None:
                return None
            per_vertex = values.size == corners[..., 0].size
            return values.reshape(len(corners) - (not per_vertex), -1)[cell]
        if hasattr(item, "get_coordinates"):  # pcolor leaves out masked cells
            values = np.ma.compressed(values)
        inside, details = item.contains(event)
        if not inside:
            return None
        if values.size != max(len(item.get_paths()), np.shape(item.get_offsets())[0]):
            return None
        return values.ravel()[details["ind"][-1]]

    def format_cursor_data(self, data: object) -> str:
        return self._collection.format_cursor_data(data)


def _find_cell(corners: Floats, point: Floats) -> tuple[int, int] | None:
    """Return the row and column of the quadrilateral that holds *point*."""
    x, y = corners[..., 0] - point[0], corners[..., 1] - point[1]
    near = np.ones((len(x) - 1, x.shape[1] - 1), dtype=bool)
    for side in (x > 0, y > 0):
        first = side[:-1, :-1]
        near &= (
            (first != side[1:, :-1])
            | (first != side[:-1, 1:])
            | (first != side[1:, 1:])
        )
    for row, column in np.argwhere(near):
        ring = [row, row, row + 1, row + 1], [column, column + 1, column + 1, column]
        turns = x[ring] * np.roll(y[ring], -1) - y[ring] * np.roll(x[ring], -1)
        if (turns >= 0).all() or (turns <= 0).all():
            return int(row), int(column)
    return None
