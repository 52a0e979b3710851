"""Lines up horizontal tick labels along a side. Lengths are in points.

Labels that would touch move apart, and their ticks lean to follow them.
"""

from dataclasses import dataclass

import numpy as np

from .._math.types import Bools, Floats, Ints
from .geometry import Border
from .text import LINE_HEIGHT

_WORD_GAP = 0.35  # in font sizes
_MIN_LEAN = 1.5  # a label that moves less than this leaves its tick as it is
_MAX_SHIFT = 3.2  # that a label may move, in font sizes


@dataclass(frozen=True)
class TickStyle:
    """What decides the room that an axis's tick labels take."""

    size: float
    reach: float  #: how far a tick mark sticks out
    pad: float
    upright: bool = True  #: whether the labels are horizontal, and so placed here


@dataclass
class TickRow:
    """The ticks at one end of a part's lines. Vectors start at each tick's foot."""

    shares: Floats
    starts: Floats  #: where the marks begin
    marks: Floats  #: their directions, or if *leaning* their whole lengths
    leaning: bool
    anchors: Floats  #: of the labels
    alignments: Floats  #: an anchor's place in its label: 0, 0.5 or 1 in x and y
    boxes: Floats  #: of the labels, as ``(x0, y0, x1, y1)`` from the data's origin
    shown: Bools
    depth: float = 0.0  #: how far the labels reach from the side


def min_spacing(first: Floats, second: Floats, tangents: Floats) -> Floats:
    """Return how far apart labels of these widths must be, all in font sizes."""
    across, up = np.abs(tangents).T + 1e-9
    width = np.where(up < 0.25, (first + second) / 2, np.maximum(first, second))
    needed: Floats = np.minimum((width + _WORD_GAP) / across, 1.02 * LINE_HEIGHT / up)
    return needed


def overlaps(boxes: Floats, others: Floats, gap: float = 0.0) -> Bools:
    """Tell for each of *boxes* which *others* come within *gap* of it."""
    lower = np.maximum(boxes[:, None, :2], others[:, :2])
    upper = np.minimum(boxes[:, None, 2:], others[:, 2:])
    return np.asarray((lower < upper + gap).all(axis=-1))


def place_row(
    track: Border,
    scale: float,
    shares: Floats,
    widths: Floats,
    style: TickStyle,
    base: float = 0.0,
) -> TickRow:
    """Place labels of rising *shares*, whose *widths* are in font sizes.

    A row that shares its side with another starts at the distance *base* from it.
    """
    feet, along, tangents, normals = track.locate(shares)
    marks = normals if base else track.directions(shares)
    slant = style.reach * (marks * tangents).sum(axis=1)
    wanted = scale * along + slant
    length = scale * track.lengths.sum()
    shown, moves = _spread_labels(wanted, widths, tangents, length, style)
    farthest = np.abs(moves).max(initial=0)
    leaning = farthest > _MIN_LEAN
    reach = max(style.reach, 3) + 0.35 * farthest if leaning else style.reach
    tips = tangents * (slant + moves)[:, None] + normals * reach

    across, up = normals.T
    flat, level = np.abs(up) > 0.8, np.abs(across) < 0.25
    alignments = np.column_stack(
        [np.where(level, 0.5, across < 0), np.where(flat, up < 0, 0.5)]
    )
    # A label that is centered on a slanted border needs room for its near corner.
    corner = style.size * 2 * np.abs(across) * level
    beside = np.column_stack([np.sign(across), np.zeros(len(up))])
    away = np.where(flat[:, None], normals, beside)
    starts = normals * base
    anchors = starts + tips + away * (style.pad + corner + 0.5 * ~flat)[:, None]
    extents = style.size * np.column_stack([widths, np.full(len(up), LINE_HEIGHT)])
    lower = scale * feet + anchors - alignments * extents
    far = lower + extents * (normals > 0) - scale * feet
    return TickRow(
        shares,
        starts,
        tips if leaning else marks,
        leaning,
        anchors,
        alignments,
        np.hstack([lower, lower + extents]),
        shown,
        float((far * normals).sum(axis=1)[shown].max(initial=base + reach)),
    )


def _spread_labels(
    wanted: Floats, widths: Floats, tangents: Floats, length: float, style: TickStyle
) -> tuple[Bools, Floats]:
    """Return which labels show, and how far each moves along the side."""
    shown, moves = np.zeros(len(wanted), dtype=bool), np.zeros(len(wanted))
    labeled = np.flatnonzero(widths > 0)
    if not len(labeled):
        return shown, moves
    if not style.upright:  # turned labels lie across the side
        widths, tangents = np.ones(len(widths)), np.tile([0.0, 1.0], (len(widths), 1))
    needed = style.size * min_spacing(widths[:, None], widths, tangents)
    for least in (0.0, 0.3, 0.6, 1.0) if style.upright else (1.0,):
        kept = _drop_close_labels(labeled, wanted, least * needed) if least else labeled
        steps = np.concatenate([[0], needed[kept[:-1], kept[1:]].cumsum()])
        first, last = min(wanted[kept[0]], 0), max(wanted[kept[-1]], length)
        places = (
            _nearest_rising(wanted[kept] - steps).clip(first, last - steps[-1]) + steps
        )
        moved = places - wanted[kept]
        if steps[-1] <= last - first and np.abs(moved).max() <= _MAX_SHIFT * style.size:
            break
    shown[kept], moves[kept] = True, moved
    return shown, moves


def _drop_close_labels(labeled: Ints, places: Floats, needed: Floats) -> Ints:
    kept = [labeled[0]]
    for label in labeled[1:]:
        if places[label] - places[kept[-1]] >= needed[kept[-1], label]:
            kept.append(label)
    return np.array(kept)


def _nearest_rising(values: Floats) -> Floats:
    """Return the nearest sequence that never falls, by pooling neighbors."""
    pools: list[tuple[float, int]] = []
    for value in values.tolist():
        mean, count = value, 1
        while pools and pools[-1][0] > mean:
            last, size = pools.pop()
            mean, count = (last * size + mean * count) / (size + count), size + count
        pools.append((mean, count))
    return np.array([mean for mean, count in pools for _ in range(count)])
