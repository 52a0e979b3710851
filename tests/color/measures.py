"""How even and how distinct colors are, by colorspacious and not by the package.

``python -m tests.color.measures`` prints the manual's table.
"""

import numpy as np
from colorspacious import cspace_convert

import mpl_tricolore as tc
from tests.support.plain import lattice

VISIONS = ("normal", "deuteranomaly", "protanomaly", "tritanomaly")
DIRECTIONS = np.array([[1, -1, 0], [0, 1, -1], [-1, 0, 1]])


def colors_of(cmap):
    """Return a colormap's function from shares to sRGB."""
    return lambda shares: tc.colorize(shares, cmap=cmap)[..., :3]


#: The middles of the 16 classes of ``breaks=4``.
CLASSES = np.vstack([lattice(3) + 1 / 3, lattice(2) + 2 / 3]) / 4


def seen(rgb, vision, *, clip=True):
    """Simulate a deficiency at full severity.

    The result may leave the gamut, and programs differ on whether to clip it.
    """
    if vision != "normal":
        space = {"name": "sRGB1+CVD", "cvd_type": vision, "severity": 100}
        rgb = cspace_convert(rgb, space, "sRGB1")
    return rgb.clip(0, 1) if clip else rgb


def ucs(rgb):
    return cspace_convert(rgb, "sRGB1", "CAM02-UCS")


def pair_distances(rgb, *, clip=True):
    """Return distances among ``(..., n, 3)`` colors, as ``(..., vision, pair)``."""
    points = ucs(np.stack([seen(rgb, v, clip=clip) for v in VISIONS], axis=-3))
    first, second = np.triu_indices(rgb.shape[-2], 1)
    return np.linalg.norm(points[..., first, :] - points[..., second, :], axis=-1)


def smallest_distances(rgb, *, clip=True):
    """Return the least CAM02-UCS distance between two colors, for each vision."""
    return pair_distances(rgb, clip=clip).min(axis=-1)


def slopes(color, steps=60, length=0.002):
    """Return CAM02-UCS distance per unit of share, around each point of a grid.

    *color* turns shares into sRGB.
    """
    start = np.repeat(lattice(steps) / steps, 3, axis=0)
    end = start + length * np.tile(DIRECTIONS, (len(start) // 3, 1))
    inside = (end >= 0).all(axis=1)
    moves = ucs(color(end[inside])) - ucs(color(start[inside]))
    return np.linalg.norm(moves, axis=-1) / length


def evenness(color):
    """Return the 98th percentile of the slopes over the 2nd, and their median."""
    low, median, high = np.percentile(slopes(color), [2, 50, 98])
    return high / low, median


def sharpest_bend(color, steps=160):
    """Return the largest change between two successive steps, over the median step.

    It shrinks with the steps where colors are smooth, and stays large at a crease.
    It is measured in CIELAB, since CAM02-UCS has a kink of its own at gray.
    """
    middle = np.repeat(lattice(steps), 3, axis=0)
    offsets = np.tile(DIRECTIONS, (len(middle) // 3, 1))
    runs = np.array([middle - offsets, middle, middle + offsets]) / steps
    rgb = color(runs[:, (runs >= 0).all(axis=(0, 2))])
    moves = np.diff(cspace_convert(rgb, "sRGB1", "CIELab"), axis=0)
    bends = np.linalg.norm(moves[1] - moves[0], axis=-1)
    return bends.max() / np.median(np.linalg.norm(moves, axis=-1))


if __name__ == "__main__":
    suffixes = "", "_uniform", "_light", "_cvd", "_rgb", "_wheel"
    cmaps = {f"tricolore{suffix}": f"tricolore{suffix}" for suffix in suffixes}
    for name, cmap in {**cmaps, "lab": tc.TernaryColormap(space="lab")}.items():
        ratio, slope = evenness(colors_of(cmap))
        distances = smallest_distances(colors_of(cmap)(CLASSES))
        print(f"{name:20}{ratio:5.1f}{slope:5.0f}  {distances.round(1)}")
