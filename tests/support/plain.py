"""The balance scheme in plain float64, sharing no code with the package."""

import numpy as np

# IEC 61966-2-1, to the digits that R uses.
XYZ_TO_RGB = np.array(
    [
        [3.240479, -1.537150, -0.498535],
        [-0.969256, 1.875992, 0.041556],
        [0.055648, -0.204043, 1.057311],
    ]
)
WHITE_U, WHITE_V = 0.1978398, 0.4683363


def close(parts):
    parts = np.asarray(parts, dtype=float)
    return parts / parts.sum(axis=-1, keepdims=True)


def lattice(steps):
    """Return all triples of whole numbers that sum to *steps*, from the top down."""
    rows, right = np.tril_indices(steps + 1)
    return np.column_stack([steps - rows, rows - right, right])


def center(parts):
    shares = close(parts).reshape(-1, 3)
    return close([np.exp(np.log(part[part > 0]).mean()) for part in shares.T])


def steps(parts, breaks):
    return np.floor(breaks * close(parts))


def centroids(parts, breaks):
    lower = steps(parts, breaks)
    return (lower + (breaks - lower.sum(axis=-1, keepdims=True)) / 3) / breaks


def hcl(hue, chroma, light):
    u = chroma * np.cos(hue) / (13 * light) + WHITE_U
    v = chroma * np.sin(hue) / (13 * light) + WHITE_V
    y = np.where(light > 8, ((light + 16) / 116) ** 3, light / 903.3)
    xyz = np.stack(
        [y * 9 * u / (4 * v), y, y * (12 - 3 * u - 20 * v) / (4 * v)], axis=-1
    )
    linear = (xyz @ XYZ_TO_RGB.T).clip(0, 1)
    return np.where(
        linear > 0.0031308, 1.055 * linear ** (1 / 2.4) - 0.055, 12.92 * linear
    )


def colors(
    parts,
    center=(1, 1, 1),
    spread=1,
    breaks=None,
    hue=0.2,
    chroma=0.7,
    lightness=0.8,
    contrast=0.4,
):
    shares = close(parts) if breaks is None else centroids(parts, breaks)
    shares = close(close(shares / np.asarray(center)) ** spread)
    z = shares @ np.exp(2j * np.pi * (hue + np.arange(3) / 3))
    f = 1 - contrast + contrast * abs(z)
    return hcl(np.angle(z), 200 * chroma * f * abs(z), 100 * lightness * f)


def assert_colors(actual, expected, levels=1.0):
    """Compare the RGB channels, to within so many levels of 255."""
    actual, expected = np.asarray(actual)[..., :3], np.asarray(expected)[..., :3]
    assert actual.size
    expected = np.broadcast_to(expected, actual.shape)
    if not np.abs(255 * actual - 255 * expected).max() <= levels:  # the quick way
        np.testing.assert_allclose(255 * actual, 255 * expected, rtol=0, atol=levels)
