"""What all ternary colormaps share: matplotlib's `Colormap` protocol."""

import base64
import html
import io
from functools import partial
from typing import Any, NoReturn, cast

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike
from PIL import Image  # a dependency of matplotlib

from .._input.numbers import read_numbers
from .._input.options import suggest
from .._math import table
from .._math.schemes import Formula
from .._math.types import Array, Floats
from . import hosts, normed
from .packing import all_missing, float_runs, is_packed
from .rgba import Painter

_PREVIEW_WIDTH = 160
# Colors are mixed in float32. For a large image, widening them only costs memory
# and the time to resample it.
_MAX_FLOAT64 = 2**20


class CompositionColormap(Colormap):
    """A colormap over the triangle. Its formula says how shares are mixed."""

    _lut: Floats
    _isinit: bool
    monochrome = False  # contours ask for this

    def __init__(self, name: str, formula: Formula) -> None:
        super().__init__(name)
        self._formula = formula

    def __call__(
        self, X: ArrayLike, alpha: ArrayLike | None = None, bytes: bool = False
    ) -> Any:
        """Return RGBA for the output of a `TernaryNorm` or a `SextantNorm`.

        Plain numbers in [0, 1] run once around the triangle's border, so that
        programs that sample every registered colormap get colors. Bytes are
        rounded. More than 2**18 colors of a continuous scale come from a table,
        to about 1/255, and more than 2**20 colors are float32.
        """
        values = read_numbers(X, "X")
        tag = self._find_tag(values, was_normalized=np.ma.isMaskedArray(X))
        if tag is None:
            rgba = np.asarray(super().__call__(X, alpha))
            rgba = table.to_bytes(rgba) if bytes else rgba
        else:
            self._check_tag(tag)
            floats = np.float32 if values.size > _MAX_FLOAT64 else float
            dtype = np.uint8 if bytes else floats
            painter = Painter(self, self._formula, values.shape, alpha, dtype)
            rgba = _paint(painter, values, tag)
        return rgba if values.ndim else tuple(rgba)

    # matplotlib copies a colormap that is given by name, and from 3.11 on asks any
    # colormap for its n_variates. With parts but no norm, it does nothing else.
    def __copy__(self) -> "CompositionColormap":
        hosts.warn_if_ignored(self.name)
        return cast(CompositionColormap, super().__copy__())

    @property
    def n_variates(self) -> int:
        """One, since a composition travels as a single number."""
        hosts.warn_if_ignored(self)
        return 1

    @n_variates.setter
    def n_variates(self, value: int) -> None:
        pass

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, CompositionColormap)
            and type(self) is type(other)
            and self._formula == other._formula
            and bool(super().__eq__(other))
        )

    __hash__ = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        listed = ", ".join(f"{k}={v!r}" for k, v in self._parameters().items())
        if not listed:
            return f"matplotlib.colormaps[{self.name!r}]"
        return f"{type(self).__name__}({listed})"

    def resampled(self, lutsize: int) -> "CompositionColormap":
        """Return a copy with *lutsize* border colors. For classes, use ``breaks``."""
        resized = self.copy()
        Colormap.__init__(resized, self.name, lutsize)
        bad = tuple(self.get_bad())
        return cast(CompositionColormap, resized.with_extremes(bad=bad))

    def reversed(self, name: str | None = None) -> NoReturn:
        """Refuse: a triangle has no reverse."""
        raise NotImplementedError(
            f"{self.name!r} has no reverse; pass the parts in another order instead."
        )

    def _parameters(self) -> dict[str, object]:
        """Return the arguments that build this colormap."""
        return {}

    def _check_tag(self, tag: int) -> None:
        """Refuse a norm that this colormap does not go with."""

    def _find_tag(self, values: Array, *, was_normalized: bool) -> int | None:
        """Tell which norm made *values*; ``None`` for plain numbers."""
        for _, run, missing in float_runs(values, 0):
            if all_missing(missing):
                continue
            first = float(run[0 if missing is None else missing.argmin()])
            tag = normed.read_tag(first)
            if tag in (normed.TERNARY_TAG, normed.SEXTANT_TAG):
                return tag
            hosts.check_sampling(self)
            # matplotlib's own norms return masked arrays; samplers do not.
            if was_normalized or is_packed(first):
                raise ValueError(
                    f"cmap={self.name!r} got values that no ternary norm has seen. "
                    "Pass compose(a, b, c) as the data, along with "
                    "norm=TernaryNorm() or norm=SextantNorm() (hue_norm= in seaborn). "
                    "For a smooth surface use pcolormesh, since contours cannot work."
                )
            break
        return None

    def _init(self) -> None:
        turn = 3 * (np.arange(self.N) + 0.5) / self.N
        border = np.clip(1 - np.abs((turn - [[0], [1], [2]] + 1.5) % 3 - 1.5), 0, 1)
        self._lut = np.ones((self.N + 3, 4))
        self._lut[: self.N, :3] = self._formula(border).T
        self._isinit = True
        # The step that fills in the extremes was renamed in matplotlib 3.11.
        is_new = hasattr(self, "_update_lut_extremes")
        getattr(self, "_update_lut_extremes" if is_new else "_set_extremes")()

    def _repr_png_(self) -> bytes:
        """Draw the triangle for notebooks."""
        height = round(_PREVIEW_WIDTH * 3**0.5 / 2)
        top, x = np.mgrid[1 : 0 : height * 1j, 0 : 1 : _PREVIEW_WIDTH * 1j]
        shares = np.array([top, 1 - x - top / 2, x - top / 2]).reshape(3, -1)
        opacity = np.clip(shares.min(axis=0) * height + 1, 0, 1)
        shares = shares.clip(0) / shares.clip(0).sum(axis=0)
        rgba = np.vstack([self._formula(shares), opacity]).T.reshape(height, -1, 4)
        png = io.BytesIO()
        Image.fromarray(table.to_bytes(rgba)).save(png, format="png")
        return png.getvalue()

    def _repr_html_(self) -> str:
        name = html.escape(self.name)
        png = base64.b64encode(self._repr_png_()).decode("ascii")
        return (
            f"<div><strong>{name}</strong></div>"
            f'<img alt="{name} colormap" src="data:image/png;base64,{png}">'
        )


def _paint(painter: Painter, values: Array, tag: int) -> Array:
    """Color a norm's output."""
    filler = normed.encode_shares(np.full((3, 1), 1 / 3), tag)[0]
    many = not table.is_exact(values.shape)
    for where, run, missing in float_runs(values, filler):
        if not normed.read_tag(run.min()) == normed.read_tag(run.max()) == tag:
            raise ValueError("X mixes a ternary norm's output with other numbers.")
        if many and not normed.has_classes(run):
            shares_at = partial(normed.decode_shares_at, run)
            painter.paint_cells(where, normed.table_cells(run), shares_at, missing)
        elif many and (classes := normed.decode_classes(run)):
            shares, ids = classes
            painter.paint_classes(where, painter.mix(shares), ids, missing)
        else:
            painter.paint_exact(where, normed.decode_shares(run), missing)
    return painter.rgba


def formula_of(cmap: CompositionColormap) -> Formula:
    """Return the function from closed shares to sRGB that *cmap* stands for."""
    return cmap._formula


def check_cmap(cmap: object, name: str = "cmap") -> CompositionColormap:
    """Return the ternary colormap that *cmap* is or names."""
    found = mpl.colormaps.get(cmap) if isinstance(cmap, str) else cmap
    if isinstance(found, CompositionColormap):
        return found
    ours = [known for known in mpl.colormaps if known.startswith("tricolore")]
    shown = getattr(cmap, "name", cmap)
    raise ValueError(
        f"{name}={shown!r} is not a colormap for compositions. {suggest(shown, ours)}"
    )


def check_tag(cmap: CompositionColormap, tag: int) -> None:
    """Refuse a colormap that does not go with the norm that has this tag."""
    cmap._check_tag(tag)
