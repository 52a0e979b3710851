"""Shortens names so that different ones still read differently."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

from .._diagram.text import Ruler

_SHORTENING_PASSES = 3  # each one skips a further stretch that some names share


def shorten_distinctly(
    names: Sequence[str], ruler: Ruler, width: float, lines: int = 1
) -> list[str]:
    """Wrap and cut names to *width*. Those that would read alike lose their middle."""
    short = [
        (lines > 1 and ruler.width(name) > width and ruler.fit(name, width, lines))
        or ruler.shorten(name, width)
        for name in names
    ]
    for _ in range(_SHORTENING_PASSES):
        for group in find_repeats(short):
            shared = _shared_start([names[index] for index in group])
            head = ruler.shorten(shared + "…", 0.35 * width)
            room = width - ruler.width(head)
            start = shared.rfind(" ") + 1  # whole words, if that shows the difference
            if ruler.width(shared[start:]) > room / 2:
                start = len(shared.rstrip("\\0123456789"))
            for index in group:
                if start and names[index] != shared:
                    short[index] = head + ruler.shorten(names[index][start:], room)
    return short


def find_repeats(names: Sequence[str]) -> list[list[int]]:
    """List the positions of each name that occurs more than once."""
    groups = defaultdict(list)
    for index, name in enumerate(names):
        groups[name].append(index)
    return [group for group in groups.values() if len(group) > 1]


def _shared_start(names: Sequence[str]) -> str:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in alike)
