"""Conversions between sRGB, CIELUV and CIELAB, all with the D65 white.

Channels run along the *first* axis. sRGB is in [0, 1], lightness in [0, 100].
"""

import numpy as np

from .types import Floats

# Chromaticities (x, y) of the sRGB primaries and white, from IEC 61966-2-1.
_PRIMARIES = np.array([[0.64, 0.33], [0.30, 0.60], [0.15, 0.06]])
_WHITE_XY = np.array([0.3127, 0.3290])

_WHITE = np.append(_WHITE_XY, 1 - _WHITE_XY.sum()) / _WHITE_XY[1]
_primaries_xyz = np.vstack([_PRIMARIES.T, 1 - _PRIMARIES.sum(axis=1)])
_RGB_TO_XYZ = _primaries_xyz * np.linalg.solve(_primaries_xyz, _WHITE)
_XYZ_TO_RGB = np.linalg.inv(_RGB_TO_XYZ)
_WHITE_V = float(9 * _WHITE[1] / (_WHITE @ [1, 15, 3]))

# (X, Y, Z) is Y / (4 v') times this matrix applied to (u', v', 1).
_UV_TO_XYZ = np.array([[9, 0, 0], [0, 4, 0], [-3, -20, 12]])
_OFFSET_TO_RGB = (_XYZ_TO_RGB @ _UV_TO_XYZ / 4)[:, :2]
_KNEE = 6 / 29  # where CIE lightness turns from a line into a cube root
_TOE = 0.0031308  # where the sRGB curve turns from a line into a power


def combine(matrix: Floats, rows: Floats) -> Floats:
    """Return ``matrix @ rows`` in the precision of *rows*.

    BLAS would round differently depending on where in an array a value lies,
    so equal input could get unequal colors.
    """
    weights = matrix.astype(rows.dtype).reshape(matrix.shape + (1,) * (rows.ndim - 1))
    total: Floats = weights[:, 0] * rows[0]
    for column in range(1, len(rows)):
        total += weights[:, column] * rows[column]
    return total


def _encode(linear: Floats) -> Floats:
    """Clip linear light and apply the sRGB curve."""
    linear = linear.clip(0, 1)
    # 1.055 * root - 0.055, in a form that leaves white at exactly 1.
    curve = 1 + 1.055 * (np.maximum(linear, _TOE) ** (1 / 2.4) - 1)
    return np.where(linear > _TOE, curve, 12.92 * linear)


def _cube(root: Floats) -> Floats:
    """Invert CIE's compression: a cube, continued by its tangent near zero."""
    return np.where(root > _KNEE, root * root * root, (root - 4 / 29) * (3 * _KNEE**2))


def luv_to_srgb(luv: Floats) -> Floats:
    """Convert CIELUV to sRGB, clipping each channel."""
    offset = luv[1:] / (13 * np.maximum(luv[0], 1e-9))  # of (u', v') from white
    v = offset[1] + _WHITE_V
    luminance = _cube((luv[0] + 16) / 116)
    linear = combine(_OFFSET_TO_RGB, offset) + _WHITE_V
    return _encode(linear * (luminance / np.where(v == 0, 1e-9, v)))


def hcl_to_srgb(hue: Floats, chroma: Floats, lightness: Floats) -> Floats:
    """Convert polar CIELUV, with *hue* in degrees, clipping each channel."""
    u, v = chroma * np.cos(np.radians(hue)), chroma * np.sin(np.radians(hue))
    return luv_to_srgb(np.array(np.broadcast_arrays(lightness, u, v)))


def srgb_to_lab(rgb: Floats) -> Floats:
    """Convert sRGB to CIELAB."""
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    xyz = combine(_RGB_TO_XYZ / _WHITE[:, None], linear)
    x, y, z = np.where(xyz > _KNEE**3, np.cbrt(xyz), xyz / (3 * _KNEE**2) + 4 / 29)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def lab_to_srgb(lab: Floats) -> Floats:
    """Convert CIELAB to sRGB, clipping each channel."""
    to_roots = np.array([[1, 116 / 500, 0], [1, 0, 0], [1, 0, -116 / 200]]) / 116
    roots = combine(to_roots, lab) + 16 / 116
    return _encode(combine(_XYZ_TO_RGB * _WHITE, _cube(roots)))
