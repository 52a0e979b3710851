"""The formulas of Antweiler's text, written out plainly."""

import colorsys

import numpy as np

REACH = 3**-0.5


def position(a, b, c):
    return (c - b) / 2, REACH * (a - (b + c) / 2)


def color(ratios, power=1):
    x, y = position(*ratios)
    return colorsys.hsv_to_rgb(
        np.arctan2(x, y) / (2 * np.pi) % 1, (np.hypot(x, y) / REACH) ** power, 1
    )
