"""Hues and layouts for trees.

A tree is a list of each node's children. Node 0 is the root, and a parent has a
lower number than its children, so that no walk needs recursion.
"""

import math
from collections.abc import Sequence

import numpy as np

from .._math.types import Floats

Children = Sequence[Sequence[int]]
_Box = tuple[float, float, float, float]  #: x, y, width, height


def _slot_order(count: int) -> list[int]:
    """List which sibling takes each hue slot, so that neighbors differ."""
    if count < 5:
        return [*range(0, count, 2), *range(1, count, 2)]
    step = count * 2 // 5
    rounds = math.gcd(count, step)  # after each round, the next sibling is taken
    return [
        (r + i * step) % count for r in range(rounds) for i in range(count // rounds)
    ]


def _assign_hues(
    children: Children,
    low: float,
    high: float,
    fraction: float,
    permute: bool,
    reverse: bool,
) -> tuple[Floats, Floats]:
    """Return the middle and width of each node's hues (Tennekes and de Jonge)."""
    middles, widths = [(low + high) / 2] * len(children), [high - low] * len(children)
    is_even = [False] * len(children)
    for node, siblings in enumerate(children):
        if not siblings:
            continue
        order = _slot_order(len(siblings)) if permute else list(range(len(siblings)))
        if reverse and is_even[node]:
            order.reverse()
        slot = widths[node] / len(siblings)
        for place, rank in enumerate(order):
            child = siblings[rank]
            middles[child] = middles[node] - widths[node] / 2 + (place + 0.5) * slot
            widths[child] = slot * fraction
            is_even[child] = rank % 2 == 1
    return np.array(middles) % 360, np.abs(widths)


def list_preorder(children: Children) -> list[int]:
    """List all nodes but the root, each followed by its descendants."""
    order, stack = [], [0]
    while stack:
        order.append(stack.pop())
        stack += reversed(children[order[-1]])
    return order[1:]


def _layout_angles(children: Children) -> Floats:
    """Spread the leaves around a circle, with a gap between families."""
    places = np.zeros(len(children))
    place, after_leaf = 0.0, False
    for node in list_preorder(children):
        if children[node]:
            place += 0.4 * after_leaf
        else:
            places[node] = place
            place += 1
        after_leaf = not children[node]
    for node in reversed(range(len(children))):
        if children[node]:
            places[node] = (places[children[node][0]] + places[children[node][-1]]) / 2
    return np.pi / 2 - 2 * np.pi * (places + 0.7) / (place + 0.4)


def _squarify(sizes: Sequence[float], box: _Box) -> list[_Box]:
    """Tile *box* with areas in proportion to positive, falling *sizes*.

    This is the method of Bruls, Huizing and van Wijk: fill a row along the
    shorter side for as long as that makes its tiles squarer.
    """
    x, y, width, height = box
    remaining = np.cumsum(sizes[::-1])[::-1].tolist()
    tiles: list[_Box] = []
    start = 0
    while start < len(sizes):
        stretch = max(width, height) / max(min(width, height), 1e-300)
        stop, total, best = start, 0.0, math.inf
        while stop < len(sizes):
            grown = total + sizes[stop]
            thickness = stretch * grown / remaining[start]  # in shorter sides
            worst = max(
                thickness * grown / sizes[stop], sizes[start] / grown / thickness
            )
            if worst > best:
                break
            stop, total, best = stop + 1, grown, worst
        taken = total / remaining[start]
        left = remaining[stop] / remaining[start] if stop < len(sizes) else 0.0
        offset = 0.0
        for size in sizes[start:stop]:
            part = size / total
            if width >= height:
                tiles.append((x, y + offset * height, taken * width, part * height))
            else:
                tiles.append((x + offset * width, y, part * width, taken * height))
            offset += part
        if width >= height:
            x, width = x + taken * width, left * width
        else:
            y, height = y + taken * height, left * height
        start = stop
    return tiles


def _layout_tiles(
    children: Children, own: Floats, totals: Floats, box: _Box
) -> tuple[dict[int, _Box], dict[int, _Box]]:
    """Return each node's box and the tile of its own value, where they have area."""
    boxes = {0: box} if totals[0] > 0 else {}
    tiles: dict[int, _Box] = {}
    for node, siblings in enumerate(children):
        if node not in boxes:
            continue
        items = [
            (float(totals[child]), child) for child in siblings if totals[child] > 0
        ]
        items += [(float(own[node]), node)] if own[node] > 0 else []
        items.sort(key=lambda item: -item[0])
        pieces = _squarify([size for size, _ in items], boxes[node])
        for (_, owner), piece in zip(items, pieces, strict=True):
            (tiles if owner == node else boxes)[owner] = piece
    return boxes, tiles
