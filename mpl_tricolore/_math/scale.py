"""The data side of a color scale: from ratios to the shares that get mixed.

*Ratios* are a block of parts, each divided by the largest of its composition.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from . import classes
from .aitchison import close
from .types import BARYCENTER, Block, Floats, Ints, Triple

Cut = Literal["shares", "centered"]


def centered(ratios: Block, center: Triple) -> Block:
    """Perturb by the inverse of *center*, without closing."""
    if center == BARYCENTER:
        return ratios
    moved: Block = ratios * (1 / np.array(center)[:, None]).astype(ratios.dtype)
    return moved


def closed(ratios: Block) -> Block:
    """Scale each column to sum to one."""
    shares: Block = ratios * (1 / (ratios[0] + ratios[1] + ratios[2]))
    return shares


@dataclass(frozen=True)
class Scale:
    """A continuous scale."""

    center: Triple
    spread: float

    def stretched(self, ratios: Block) -> Block:
        """Center and power, without closing."""
        moved = centered(ratios, self.center)
        if self.spread != 1:
            moved = moved / moved.max(axis=0)
            with np.errstate(divide="ignore", under="ignore"):
                moved = np.exp(self.spread * np.log(moved))
        return moved

    def shares(self, ratios: Block) -> Block:
        """Center, power and close."""
        return closed(self.stretched(ratios))


@dataclass(frozen=True)
class ClassScale(Scale):
    """A scale that gives all compositions of a class one color."""

    def ids(self, ratios: Block, tolerance: float) -> Ints:
        """Return each composition's class."""
        raise NotImplementedError

    @property
    def corners(self) -> Floats:
        """The original shares at each class's corners, ``(classes, corners, 3)``."""
        raise NotImplementedError

    @property
    def class_shares(self) -> Block:
        """The shares that are mixed for each class."""
        raise NotImplementedError


@dataclass(frozen=True)
class TriangleScale(ClassScale):
    """Equal triangles, cut from the original or from the centered shares."""

    breaks: int
    cut: Cut

    def ids(self, ratios: Block, tolerance: float) -> Ints:
        if self.cut == "centered":
            ratios = centered(ratios, self.center)
        return classes.triangle_ids(ratios, self.breaks, tolerance)

    def _original(self, shares: Floats) -> Floats:
        return close(shares * self.center) if self.cut == "centered" else shares

    @cached_property
    def corners(self) -> Floats:
        return self._original(classes.triangle_corners(self.breaks))

    @cached_property
    def class_shares(self) -> Block:
        centroids = classes.triangle_corners(self.breaks).mean(axis=1)
        return self.shares(self._original(centroids).T)


@dataclass(frozen=True)
class SextantScale(ClassScale):
    """Six classes around the center."""

    def ids(self, ratios: Block, tolerance: float) -> Ints:
        return classes.sextant_ids(ratios, self.center, tolerance)

    @cached_property
    def corners(self) -> Floats:
        return classes.sextant_corners(self.center)

    @cached_property
    def class_shares(self) -> Block:
        return close(classes.SEXTANTS.astype(float)).T
