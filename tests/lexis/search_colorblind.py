"""The search that found the groups' colors of ``colors="colorblind"``.

Run ``python tests/lexis/search_colorblind.py``; it takes under a minute.
"""

import numpy as np
from colorspacious import cspace_convert
from matplotlib.colors import to_hex

VISIONS = ("normal", "deuteranomaly", "protanomaly", "tritanomaly")
LIGHTEST = 0.4
GRAY = np.full(3, 0x40 / 255)


def distances(rgb):
    """Return the least CAM02-UCS distance between two groups, for each vision.

    *rgb* has the shape ``(..., groups, tints, 3)``. Every tint of one group is
    compared with every tint of the others.
    """
    found = []
    first, second = np.triu_indices(rgb.shape[-3], 1)
    for vision in VISIONS:
        seen = rgb
        if vision != "normal":
            space = {"name": "sRGB1+CVD", "cvd_type": vision, "severity": 100}
            seen = cspace_convert(rgb, space, "sRGB1")
        ucs = cspace_convert(seen.clip(0, 1), "sRGB1", "CAM02-UCS")
        pairs = ucs[..., first, :, None, :] - ucs[..., second, None, :, :]
        found.append(np.linalg.norm(pairs, axis=-1).min(axis=(-1, -2, -3)))
    return np.array(found)


def loss(levels, fixed):
    free = np.rint(levels.T).reshape(levels.shape[1], -1, 3) / 255
    rgb = np.concatenate([np.broadcast_to(fixed, (len(free), *fixed.shape)), free], 1)
    lab = cspace_convert(rgb, "sRGB1", "CIELab")
    white = np.array([100, 0, 0])
    weights = np.linspace(LIGHTEST, 1, 4 if rgb.shape[1] <= 5 else 5)[:, None]
    tints = cspace_convert(
        white + weights * (lab[:, :, None] - white), "CIELab", "sRGB1"
    )
    # Colors must be dark enough to have tints, yet light and colorful enough to name.
    lab = lab[:, len(fixed) :]
    extreme = np.maximum(np.abs(lab[..., 0] - 51) - 24, 0).sum(axis=1)
    drab = np.maximum(30 - np.hypot(lab[..., 1], lab[..., 2]), 0).sum(axis=1)
    return -distances(tints.clip(0, 1)).min(axis=0) + 0.2 * (extreme + drab)


def search(fixed, count):
    from scipy.optimize import differential_evolution

    best = differential_evolution(
        loss,
        [(0, 255)] * 3 * count,
        args=(fixed,),
        seed=1,
        maxiter=200 * count,
        popsize=8,
        recombination=0.9,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    found = np.rint(best.x).reshape(-1, 3) / 255
    print([to_hex(color) for color in found], f"{-best.fun:.1f}")
    return np.vstack([fixed, found])


if __name__ == "__main__":
    search(search(GRAY[None], 4), 2)
