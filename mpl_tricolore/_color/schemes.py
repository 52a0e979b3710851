"""The colormaps, and their registration."""

from collections.abc import Sequence

import matplotlib as mpl
import numpy as np
from matplotlib.colors import is_color_like, to_hex, to_rgb
from matplotlib.typing import ColorType

from .._input.options import check_choice, check_number
from .._math import patches, schemes
from .._math.schemes import Formula
from .._math.types import Triple
from . import normed
from .colormaps import CompositionColormap

# The defaults of R's tricolore.
_SEXTANT_COLORS = ("#FFFF00", "#B3DCC3", "#01A0C6", "#B8B3D8", "#F11D8C", "#FFB3B3")
# Found by tests/color/search_cvd.py.
_CVD_CORNERS = ("#ffe807", "#2aedfe", "#23023a")
_CVD_CENTER = "#6c6c6c"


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
        if tag != normed.SEXTANT_TAG:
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
