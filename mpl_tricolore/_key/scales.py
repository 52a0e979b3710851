"""Chooses the key's ticks, and the captions that say how to read them."""

from typing import Any, Literal

import numpy as np

from .._diagram import formatters, locators
from .._math.scale import Scale, SextantScale, TriangleScale
from .._math.types import BARYCENTER, Floats

Form = Literal["centered", "plain", "crosshair", "relative"]
Units = Literal["percent", "points", "ratio"]
FORMS: list[Form] = ["centered", "plain", "crosshair", "relative"]
UNITS: list[Units] = ["percent", "points", "ratio"]


def tickers(
    scale: Scale, form: Form, units: Units, origin: float, pinned: list[float]
) -> tuple[Any, Any]:
    """Return the locator and formatter of a part whose center is at *origin*."""
    if units == "points":
        return locators.PointsLocator(origin, pinned), formatters.PointsFormatter(
            origin
        )
    if units == "ratio":
        return locators.RatioLocator(pinned), formatters.RatioFormatter()
    if form == "crosshair":
        pinned = [*pinned, origin]
    locator = locators.ShareLocator(pinned)
    # Where class edges are grid lines, ticks anywhere else would only mislead.
    plain = scale.center == BARYCENTER
    if isinstance(scale, TriangleScale):
        if plain or (scale.cut == "centered") == (form == "relative"):
            edges = np.arange(1, scale.breaks) / scale.breaks
            locator = locators.EdgeLocator(edges.tolist(), pinned)
    elif isinstance(scale, SextantScale) and (plain or form != "relative"):
        locator = locators.EdgeLocator([], [*pinned, origin])
    return locator, formatters.ShareFormatter()


def captions(form: Form, units: Units, center: Floats) -> tuple[list[str], str]:
    """Return the text below each corner's label, and the note below the key."""
    shares = [_one_decimal(share) for share in center]
    if form == "relative":
        notes = {
            "percent": "",
            "points": ", in points from 33%",
            "ratio": ", as ratios",
        }
        return [
            f"center\N{NO-BREAK SPACE}{s}" for s in shares
        ], f"Centered shares{notes[units]}"
    if units == "points":
        stated = [f"0 = {share}".replace(" ", "\N{NO-BREAK SPACE}") for share in shares]
        return stated, "Percentage points"
    return [""] * 3, "Change relative to the others" * (units == "ratio")


def _one_decimal(share: float) -> str:
    exact_enough = 0.01 <= share <= 0.99
    return f"{100 * share:.1f}%" if exact_enough else formatters.percent(share)
