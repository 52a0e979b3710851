"""The geometry of a perturbed, cropped triangle and of its grid lines."""

from dataclasses import dataclass

import numpy as np

from .._math.types import Floats


def project(shares: Floats, weights: Floats, corners: Floats) -> Floats:
    """Perturb ``(..., 3)`` shares by *weights* and place them between *corners*."""
    points: Floats = perturb(shares, weights) @ corners
    return points


def unproject(points: Floats, weights: Floats, corners: Floats) -> Floats:
    """Undo `project`. Points outside the triangle get a negative share."""
    inverse = np.linalg.inv(np.column_stack([corners, np.ones(3)]))
    return perturb(points @ inverse[:2] + inverse[2], 1 / weights)


def perturb(shares: Floats, weights: Floats) -> Floats:
    """Perturb shares that may be negative. A sum of zero gives NaN."""
    with np.errstate(invalid="ignore", divide="ignore"):
        weighted = shares * weights
        closed: Floats = weighted / weighted.sum(axis=-1, keepdims=True)
    return closed


@dataclass(frozen=True)
class Frame:
    """A triangle as drawn. Shares here are those that its grid shows."""

    limits: Floats  #: lowest and highest share of each part, shape (3, 2)
    weights: Floats
    corners: Floats

    def points(self, shares: Floats) -> Floats:
        """Return where shares are drawn."""
        return project(shares, self.weights, self.corners)

    def line_end(self, part: int, share: Floats, end: int) -> Floats:
        """Return the shares where grid lines meet the border.

        End 0 carries the ticks: it is where the next part is at its lowest.
        """
        low, high = (part + 1 + end) % 3, (part + 2 - end) % 3
        shares = np.empty((len(share), 3))
        shares[:, part] = share
        shares[:, low] = np.maximum(
            self.limits[low, 0], 1 - share - self.limits[high, 1]
        )
        shares[:, high] = 1 - share - shares[:, low]
        return shares

    def tick_geometry(
        self, part: int, share: Floats, end: int
    ) -> tuple[Floats, Floats, Floats]:
        """Return each tick's foot, its direction, and the border's outward normal."""
        low, high = (part + 1 + end) % 3, (part + 2 - end) % 3
        shares = self.line_end(part, share, end)
        feet = self.points(shares)
        # How a foot moves as each part grows, up to a common factor.
        pulls = (self.corners - feet[:, None]) * self.weights[:, None]
        directions = pulls[:, high] - pulls[:, low]
        on_cut_corner = shares[:, [low]] > self.limits[low, 0] + 1e-12
        along = pulls[:, part] - np.where(on_cut_corner, pulls[:, low], pulls[:, high])
        normals = along[:, ::-1] * [1, -1]
        normals *= np.sign((normals * directions).sum(axis=1, keepdims=True))
        return feet, unit(directions), unit(normals)

    def outline(self) -> Floats:
        """Return the six corners of the border; a triangle repeats each of three."""
        highest = self.limits[:, 1:]
        ends = [self.line_end(i, highest[i], end) for i in range(3) for end in (0, 1)]
        return np.vstack(ends)


def unit(vectors: Floats) -> Floats:
    """Scale 2-D vectors to length one, leaving a zero vector as it is."""
    lengths = np.hypot(vectors[..., :1], vectors[..., 1:])
    scaled: Floats = vectors / np.maximum(lengths, np.finfo(float).tiny)
    return scaled
