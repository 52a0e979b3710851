"""Color schemes. Each takes a block of shares and gives a block of sRGB."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .classes import sextant_ids
from .colorspace import combine, lab_to_srgb, luv_to_srgb, srgb_to_lab
from .types import BARYCENTER, Block, Floats, Triple

Space = Literal["luv", "lab"]


@dataclass(frozen=True)
class Formula:
    """A scheme with its settings. Equal formulas share one table of colors."""

    scheme: Callable[..., Block]
    settings: tuple[Hashable, ...] = ()

    def __call__(self, shares: Block) -> Block:
        return self.scheme(shares, *self.settings)


def as_rgb(shares: Block) -> Block:
    """Take the shares as red, green and blue."""
    return shares


def sextants(shares: Block, colors: Sequence[Triple]) -> Block:
    """Pick one of six sRGB *colors* by which shares exceed a third."""
    return np.transpose(colors).take(sextant_ids(shares, BARYCENTER, 0), axis=1)


def balance(
    shares: Block,
    hue: float,
    chroma: float,
    lightness: float,
    contrast: float,
    space: Space,
) -> Block:
    """Mix three hues a third of a turn apart (Schöley and Willekens)."""
    angles = 2 * np.pi * (hue + np.arange(2) / 3)
    # The three unit vectors sum to zero, so the third share can be taken from
    # the other two. Equal shares are then exactly gray.
    x, y = combine(np.array([np.cos(angles), np.sin(angles)]), shares[:2] - shares[2])
    factor = 1 - contrast + contrast * np.sqrt(x * x + y * y)
    light, reach = 100 * lightness * factor, 200 * chroma * factor
    to_srgb = lab_to_srgb if space == "lab" else luv_to_srgb
    return to_srgb(np.array([light, reach * x, reach * y]))


def corner_mix(shares: Block, corners: Sequence[Triple], center: Triple) -> Block:
    """Mix three sRGB *corners* in CIELAB, passing through *center*.

    The mix is linear within each of the three triangles that join the center
    to a side.
    """
    smallest = shares.min(axis=0)
    weights = np.vstack([shares - smallest, 3 * smallest])
    anchors = np.array([*corners, center])
    rgb = lab_to_srgb(combine(srgb_to_lab(anchors.T), weights))
    for weight, anchor in zip(weights, anchors, strict=True):
        # The round trip through CIELAB would miss the given colors by a hair.
        rgb[:, np.abs(weight - 1) < 1e-6] = anchor[:, None]
    return rgb


def neutral_between(corners: Sequence[Triple]) -> Triple:
    """Return the gray with the mean lightness of the sRGB *corners*."""
    lightness = srgb_to_lab(np.transpose(corners))[0].mean()
    gray = float(lab_to_srgb(np.array([lightness, 0, 0])).mean())
    return gray, gray, gray


def wheel(ratios: Block, *, wide_white: bool = False) -> Block:
    """Color ratios in [0, 1] red, blue and green around white (Antweiler)."""
    alpha, beta, gamma = ratios
    x, y = (gamma - beta) * (3**0.5 / 2), alpha - (beta + gamma) / 2
    squared = np.minimum(x * x + y * y, 1)
    saturation = squared if wide_white else np.sqrt(squared)
    # Hue in sixths of a turn, clockwise from the top, then HSV with value 1.
    hue = np.arctan2(x, y) * (3 / np.pi)
    phase = (hue + np.array([[5], [3], [1]], dtype=hue.dtype)) % 6
    rgb: Block = 1 - saturation * np.clip(np.minimum(phase, 4 - phase), 0, 1)
    return rgb


def tint(rgb: Floats, weight: Floats) -> Floats:
    """Blend colors (channels first) with white in CIELAB; weight 0 is white."""
    lab = srgb_to_lab(rgb) * weight
    lab[0] += 100 * (1 - weight)
    return lab_to_srgb(lab)


def patch(shares: Block, controls: Sequence[Triple]) -> Block:
    """Evaluate a Bézier triangle, a polynomial and hence free of creases.

    The *controls* are sRGB in levels of 255. They run from the top corner down,
    row by row and from left to right.
    """
    degree = math.isqrt(2 * len(controls)) - 1
    powers = [np.ones_like(shares)]
    for _ in range(degree):
        powers.append(powers[-1] * shares)
    weights = [
        (math.comb(degree, row) * math.comb(row, right))
        * (powers[degree - row][0] * powers[row - right][1] * powers[right][2])
        for row in range(degree + 1)
        for right in range(row + 1)
    ]
    return combine(np.transpose(controls) / 255, np.array(weights))
