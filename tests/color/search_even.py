"""The search that found "tricolore_uniform" and "tricolore_light".

Each is a Bézier triangle in sRGB. Least squares move its control points until
the colors are even, smooth, distinct and inside sRGB, with corners near three
colors that have a name. The wishes below were chosen by looking at maps of
Europe's regions, also as color-blind readers see them.

Run ``python -m tests.color.search_even``; it takes half a minute.
"""

from dataclasses import dataclass

import numpy as np
from matplotlib.colors import to_rgba_array
from scipy.optimize import least_squares

from mpl_tricolore._math.schemes import patch
from tests.color import measures
from tests.color.measures import CLASSES, DIRECTIONS, ucs
from tests.support.plain import lattice

DEGREE = 6
STEPS = 36
GRID = lattice(STEPS)
INDEX = {tuple(point): i for i, point in enumerate(GRID)}
RADIUS = np.linalg.norm(GRID / STEPS - 1 / 3, axis=1) / np.sqrt(2 / 3)
CORNERS = GRID.argmax(axis=0)
SPOKES = [
    [INDEX[tuple(STEPS // 3 + k * (3 * part - 1))] for k in range(1, STEPS // 3 + 1)]
    for part in np.eye(3, dtype=int)
]
MARGIN = 0.012  # from the gamut's faces, for the colors between grid points


def lines(length):
    """Return the indices of all runs of neighbors in GRID, ``(length, runs)``."""
    runs = [
        [INDEX.get(tuple(point + k * direction)) for k in range(length)]
        for point in GRID
        for direction in DIRECTIONS
    ]
    return np.array([run for run in runs if None not in run]).T


PAIRS, TRIPLES = lines(2), lines(3)


@dataclass
class Wish:
    corners: tuple  #: the colors that the corners are drawn to
    pull: float  #: how strongly
    gray: int  #: the center's level
    slope: float  #: the smallest slope
    ratio: float  #: of the largest slope to the smallest
    apart: float  #: the least distance between classes, for every vision
    stiffness: float
    fall: float = 0  #: how much lightness is lost from the center to a corner


WISHES = {
    "tricolore_uniform": Wish(
        ("#fcc800", "#48b8ff", "#781030"), 15, 130, 65, 1.2, 8.5, 0.03
    ),
    "tricolore_light": Wish(
        ("#d86800", "#008080", "#9048b8"), 5, 240, 64, 2.2, 4.5, 0.015, fall=50
    ),
}


def residuals(controls, wish, basis, strictness):
    """Return what is wrong with each of a stack of control nets."""
    rgb, classes, center = np.split(basis @ controls, [len(GRID), -1], axis=1)
    points = ucs(rgb.clip(0.001, 1.1))
    slopes = STEPS * np.linalg.norm(np.diff(points[:, PAIRS], axis=1), axis=-1)
    bends = STEPS**2 * np.diff(points[:, TRIPLES], 2, axis=1)
    distances = measures.pair_distances(classes.clip(0.001, 1))
    named = ucs(to_rgba_array(wish.corners)[:, :3])
    limits = [
        1.5 * (slopes - slopes.clip(wish.slope, wish.slope * wish.ratio)),
        80 * np.minimum(distances - wish.apart, 0),
        5000 * (rgb - rgb.clip(MARGIN, 1 - MARGIN)),
        10000 * (center - wish.gray / 255),
    ]
    terms = [strictness * limit for limit in limits]
    terms += [wish.stiffness * bends, wish.pull * (points[:, CORNERS] - named)]
    # A part should keep its hue all the way from the center to its corner.
    tints = (points - ucs(center))[:, SPOKES, 1:] @ [1, 1j]
    terms.append(2 * (tints * np.exp(-1j * np.angle(tints[..., -1:]))).imag)
    if wish.fall:
        # Equally unusual compositions should stand out about equally.
        drop = ucs(center)[..., 0] - points[..., 0]
        terms.append(0.15 * (drop - wish.fall * RADIUS))
    return np.hstack([term.reshape(len(controls), -1) for term in terms])


def search(wish, seed=0):
    """Return control points in levels of 255."""
    shares = np.vstack([GRID / STEPS, CLASSES, [[1 / 3] * 3]])
    net = lattice(DEGREE) / DEGREE
    basis = patch(shares.T, 255 * np.eye(len(net))).T
    start = net @ to_rgba_array(wish.corners)[:, :3]
    if wish.fall:
        start += 3 * net.min(axis=1, keepdims=True) * (1 - start)
    start += np.random.default_rng(seed).normal(0, 0.02, start.shape)

    def errors(flat, strictness):
        found = residuals(flat.reshape(-1, len(net), 3), wish, basis, strictness)
        return found if flat.ndim == 2 else found[0]

    def jacobian(flat, strictness):
        found = errors(np.vstack([flat, flat + 1e-6 * np.eye(len(flat))]), strictness)
        return (found[1:] - found[0]).T / 1e-6

    best = start.ravel()
    for strictness in 0.03, 0.1, 0.3, 1, 2:  # strict limits at once would trap it
        best = least_squares(errors, best, jacobian, args=[strictness], max_nfev=50).x
    return rounded(255 * best.reshape(-1, 3), basis[-1])


def rounded(levels, center_weights):
    """Round control points, and let the middle one keep the center gray."""
    levels, middle = np.rint(levels), center_weights.argmax()
    center = center_weights @ levels
    levels[middle] += np.rint(
        (np.rint(center.mean()) - center) / center_weights[middle]
    )
    return levels.astype(int)


if __name__ == "__main__":
    for name, wish in WISHES.items():
        print(name, [tuple(point) for point in search(wish).tolist()])
