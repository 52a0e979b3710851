"""The colormaps: from the shares that a norm hands over to RGBA."""

import base64
import html
import io
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NoReturn, cast

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, is_color_like, to_hex, to_rgb
from matplotlib.typing import ColorType
from numpy.typing import ArrayLike, DTypeLike
from PIL import Image

from .._errors import suggest
from .._input.arrays import read_floats, read_numbers
from .._input.checks import check_choice, check_integer, check_number
from .._math import patches, schemes, table
from .._math.schemes import Formula
from .._math.table import table_of, to_bytes, to_words
from .._math.types import Array, Block, Bools, Floats, Ints, Triple
from .._mpl.compat import SampledColormap
from .callstack import check_sampling, warn_if_ignored
from .packing import (
    SEXTANT_TAG,
    TERNARY_TAG,
    all_missing,
    decode_classes,
    decode_shares,
    decode_shares_at,
    encode_shares,
    float_runs,
    has_classes,
    is_packed,
    read_tag,
    table_cells,
)

_PREVIEW_WIDTH = 160
_MAX_LUT_SIZE = 2**20
# Colors are mixed in float32. For a large image, widening them only costs memory
# and the time to resample it.
_MAX_FLOAT64 = 2**20

# The defaults of R's tricolore.
_SEXTANT_COLORS = ("#FFFF00", "#B3DCC3", "#01A0C6", "#B8B3D8", "#F11D8C", "#FFB3B3")
# Found by tests/color/search_cvd.py.
_CVD_CORNERS = ("#ffe807", "#2aedfe", "#23023a")
_CVD_CENTER = "#6c6c6c"


class Painter:
    """Writes a formula's colors, by matplotlib's rules for alpha and the bad color.

    A *dtype* of uint8 gives levels of 255, which are rounded.
    """

    def __init__(
        self,
        cmap: Colormap,
        formula: Formula,
        shape: tuple[int, ...],
        alpha: ArrayLike | None,
        dtype: DTypeLike,
    ) -> None:
        self.rgba: Array = np.empty((*shape, 4), dtype=dtype)
        self._flat = self.rgba.reshape(-1, 4)
        self._formula = formula
        self._bad = cmap.get_bad()
        self._opacity = Colormap.__call__(cmap, 0)[3]
        self._alpha = None
        if alpha is not None:
            opacities = np.nan_to_num(read_floats(alpha, "alpha")).clip(0, 1)
            if opacities.shape not in ((), shape):
                raise ValueError(
                    f"alpha has shape {opacities.shape}, but the compositions have "
                    f"shape {shape}; give one number, or one for each."
                )
            self._alpha = np.broadcast_to(opacities.reshape(-1), len(self._flat))

    def mix(self, shares: Block) -> Array:
        """Return the exact colors of *shares*, as rows of the array."""
        rows = np.full((shares.shape[1], 4), self._scaled(1.0), self.rgba.dtype)
        for channel, values in enumerate(self._scaled(self._formula(shares))):
            rows[:, channel] = values
        return rows

    def paint_exact(self, where: slice, shares: Block, missing: Bools | None) -> None:
        """Write the exact colors of a run."""
        self._flat[where] = self.mix(shares)
        self._finish(where, missing)

    def paint_classes(
        self, where: slice, rows: Array, ids: Ints, missing: Bools | None
    ) -> None:
        """Write a run of class ids, given the *rows* that `mix` made for them."""
        rows.take(ids, axis=0, out=self._flat[where], mode="clip")
        self._finish(where, missing)

    def paint_cells(
        self,
        where: slice,
        cells: Ints,
        shares_at: Callable[[Ints], Block],
        missing: Bools | None,
    ) -> None:
        """Write a run from the table; *shares_at* serves its empty cells."""
        words = table_of(self._formula).take(cells, mode="wrap")  # the fastest mode
        if words.min() == 0:
            empty = np.flatnonzero(words == 0)
            words[empty] = to_words(to_bytes(self._formula(shares_at(empty))))
        levels, out = words.view(np.uint8).reshape(-1, 4), self._flat[where]
        if out.dtype == np.uint8:
            out[:] = levels
        else:
            np.divide(levels, 255, out=out, dtype=out.dtype)
        self._finish(where, missing)

    def _finish(self, where: slice, missing: Bools | None) -> None:
        out = self._flat[where]
        if self._opacity != 1:
            out[:, 3] = self._scaled(self._opacity)
        rows = None if missing is None else np.flatnonzero(missing)
        if rows is not None:
            whole_row = f"V{4 * out.itemsize}"  # five times as fast as four numbers
            bad = self._scaled(self._bad).astype(out.dtype)
            out.view(whole_row).put(rows, bad.view(whole_row))
        if self._alpha is not None:
            out[:, 3] = self._scaled(self._alpha[where])
            if rows is not None and not self._bad.any():
                out[rows, 3] = 0

    def _scaled(self, values: Floats | float) -> Array:
        return to_bytes(values) if self.rgba.dtype == np.uint8 else np.asarray(values)


class CompositionColormap(SampledColormap):
    """A colormap over the triangle. Its formula says how shares are mixed."""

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
        warn_if_ignored(self.name)
        return cast(CompositionColormap, super().__copy__())

    @property
    def n_variates(self) -> int:
        """One, since a composition travels as a single number."""
        warn_if_ignored(self)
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
        lutsize = check_integer(lutsize, "lutsize", 1, _MAX_LUT_SIZE)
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
            tag = read_tag(first)
            if tag in (TERNARY_TAG, SEXTANT_TAG):
                return tag
            check_sampling(self)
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

    def _sample_rgb(self) -> Floats:
        """Run once around the triangle's border."""
        turn = 3 * (np.arange(self.N) + 0.5) / self.N
        border = np.clip(1 - np.abs((turn - [[0], [1], [2]] + 1.5) % 3 - 1.5), 0, 1)
        return self._formula(border).T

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
    filler = encode_shares(np.full((3, 1), 1 / 3), tag)[0]
    many = not table.is_exact(values.shape)
    for where, run, missing in float_runs(values, filler):
        if not read_tag(run.min()) == read_tag(run.max()) == tag:
            raise ValueError("X mixes a ternary norm's output with other numbers.")
        if many and not has_classes(run):
            shares_at = partial(decode_shares_at, run)
            painter.paint_cells(where, table_cells(run), shares_at, missing)
        elif many and (classes := decode_classes(run)):
            shares, ids = classes
            painter.paint_classes(where, painter.mix(shares), ids, missing)
        else:
            painter.paint_exact(where, decode_shares(run), missing)
    return painter.rgba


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


class TernaryColormap(CompositionColormap):
    """The ternary balance scheme, with the colors of R's tricolore.

    Each part has a hue, and a composition's color is their mix. It grows
    grayer and darker toward the center. Registered as ``"tricolore"``.

    Parameters
    ----------
    hue : float, default: 0.2
        The first part's hue, in turns. The others follow a third of a turn apart.
    chroma : float, default: 0.7
        How colorful the corners are.
    lightness : float, default: 0.8
        How light the corners are.
    contrast : float, default: 0.4
        How much darker the center is than the corners.
    space : {"luv", "lab"}, default: "luv"
        Mix in CIELUV, as R's tricolore does, or in CIELAB, as Schöley and
        Willekens (2017) do. Their figures have ``hue=80 / 360``,
        ``lightness=0.9`` and ``contrast=0.5``.

    Notes
    -----
    The four numbers lie between 0 and 1. All parameters can be read as
    attributes; to change one, make a new colormap and pass it to ``set_cmap``.

    Examples
    --------
    >>> cmap = tc.TernaryColormap(contrast=0)
    >>> np.round(cmap(tc.TernaryNorm()(tc.compose(1, 1, 1))), 2)
    array([0.78, 0.78, 0.78, 1.  ])
    """

    def __init__(
        self,
        hue: float = 0.2,
        chroma: float = 0.7,
        lightness: float = 0.8,
        contrast: float = 0.4,
        *,
        space: schemes.Space = "luv",
    ) -> None:
        given = dict(hue=hue, chroma=chroma, lightness=lightness, contrast=contrast)
        self._settings = {k: check_number(v, k, 0, 1) for k, v in given.items()}
        spaces: list[schemes.Space] = ["luv", "lab"]
        self._space = check_choice(space, "space", spaces)
        settings = (*self._settings.values(), self._space)
        super().__init__("tricolore", Formula(schemes.balance, settings))

    @property
    def hue(self) -> float:
        """The first part's hue, in turns."""
        return self._settings["hue"]

    @property
    def chroma(self) -> float:
        """How colorful the corners are."""
        return self._settings["chroma"]

    @property
    def lightness(self) -> float:
        """How light the corners are."""
        return self._settings["lightness"]

    @property
    def contrast(self) -> float:
        """How much darker the center is than the corners."""
        return self._settings["contrast"]

    @property
    def space(self) -> schemes.Space:
        """The color space in which the hues are mixed."""
        return self._space

    def _parameters(self) -> dict[str, object]:
        return {**self._settings, **({} if self.space == "luv" else {"space": "lab"})}


class CornerColormap(CompositionColormap):
    """Three colors of your choice, mixed in CIELAB.

    Parameters
    ----------
    colors : three colors
        The colors of the top, left and right corner, which are reached exactly.
    center_color : color, optional
        The color of the center. The default is the gray that has the corners'
        mean lightness.

    Examples
    --------
    >>> parties = tc.CornerColormap(["#e3000f", "#0087dc", "#fdbb30"], "white")
    >>> tc.hex_colors([[1, 0, 0], [1, 1, 1]], cmap=parties).tolist()
    ['#e3000f', '#ffffff']
    """

    def __init__(
        self, colors: Sequence[ColorType], center_color: ColorType | None = None
    ) -> None:
        self._corners = _read_colors(colors, "colors", 3)
        if center_color is None:
            self._center = schemes.neutral_between(self._corners)
        else:
            self._center = _read_colors([center_color], "center_color", 1)[0]
        formula = Formula(schemes.corner_mix, (self._corners, self._center))
        super().__init__("tricolore_corners", formula)

    def _parameters(self) -> dict[str, object]:
        colors = [to_hex(color) for color in [*self._corners, self._center]]
        return {"colors": colors[:3], "center_color": colors[3]}


class SextantColormap(CompositionColormap):
    """Six colors for the classes of a `SextantNorm`.

    Registered, with the colors of R's tricolore, as ``"tricolore_sextant"``.

    Parameters
    ----------
    colors : six colors, optional
        In the order of the classes: the first part exceeds the center's; the
        first and second; the second; and so on around the triangle.

    Examples
    --------
    >>> cmap = tc.SextantColormap(["r", "m", "b", "c", "g", "y"])
    >>> tc.hex_colors([[10, 80, 10]], tc.SextantNorm(), cmap).tolist()
    ['#0000ff']
    """

    def __init__(self, colors: Sequence[ColorType] | None = None) -> None:
        chosen = _SEXTANT_COLORS if colors is None else colors
        self._colors = _read_colors(chosen, "colors", 6)
        formula = Formula(schemes.sextants, (self._colors,))
        super().__init__("tricolore_sextant", formula)

    def _parameters(self) -> dict[str, object]:
        return {"colors": [to_hex(color) for color in self._colors]}

    def _check_tag(self, tag: int) -> None:
        if tag != SEXTANT_TAG:
            raise ValueError(
                f"cmap={self.name!r} colors the six classes of a SextantNorm; pass "
                "norm=SextantNorm(), or use cmap='tricolore' with a TernaryNorm."
            )


def _read_colors(
    colors: Sequence[ColorType], name: str, count: int
) -> tuple[Triple, ...]:
    listed = list(colors) if np.iterable(colors) and not isinstance(colors, str) else []
    if len(listed) != count or not all(map(is_color_like, listed)):
        shown, wanted = (colors, count) if count > 1 else (colors[0], "one")
        raise ValueError(
            f"{name}={shown!r} is not valid; give {wanted} of matplotlib's colors, "
            "such as 'teal' or '#0087dc'."
        )
    return tuple(to_rgb(color) for color in listed)


def register_colormaps() -> None:
    """Make the colormaps available by name."""
    formulas = {
        "tricolore_rgb": Formula(schemes.as_rgb),
        "tricolore_wheel": Formula(schemes.wheel),
        "tricolore_uniform": Formula(schemes.patch, (patches.UNIFORM,)),
        "tricolore_light": Formula(schemes.patch, (patches.LIGHT,)),
    }
    named = {
        "tricolore": TernaryColormap(),
        "tricolore_sextant": SextantColormap(),
        "tricolore_cvd": CornerColormap(_CVD_CORNERS, _CVD_CENTER),
        **{name: CompositionColormap(name, f) for name, f in formulas.items()},
    }
    for name, cmap in named.items():
        if name not in mpl.colormaps:  # notebooks reload modules
            mpl.colormaps.register(cmap, name=name)
