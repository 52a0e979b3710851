"""How the package fails: warnings, values within messages, and undoing a call."""

import difflib
import itertools
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

import numpy as np

_LIBRARIES = ("mpl_tricolore", "matplotlib", "mpltern", "contextlib", "functools")


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn from the first caller outside this package and matplotlib."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in _LIBRARIES:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def undo_on_error() -> Iterator[ExitStack]:
    """Yield a stack whose callbacks run, the last first, only if the block raises."""
    with ExitStack() as undo:
        yield undo
        undo.pop_all()


def shown(value: object, most: int = 60) -> str:
    """Return a repr that keeps a message short."""
    plain = value.item() if isinstance(value, np.number | np.str_) else value
    text = " ".join(repr(plain).split("\n"))
    return text if len(text) <= most else f"{text[: most - 4]} ..."


def listed(items: Collection[object], most: int = 8) -> str:
    """List the first few *items* for a message, and count the others."""
    text = ", ".join(map(shown, itertools.islice(items, most)))
    return text if len(items) <= most else f"{text} and {len(items) - most:,} more"


def suggest(wanted: object, known: Iterable[object]) -> str:
    """Return a sentence that offers the names closest to a misspelled one."""
    names = {str(name).strip().casefold(): name for name in known}
    text = str(wanted).strip().casefold()
    close_to = difflib.get_close_matches(text, names, n=3)
    close_to += [
        name
        for name in names
        if len(text) > 2 and text in name and name not in close_to
    ]
    if text and close_to:
        return f"Did you mean {' or '.join(shown(names[n]) for n in close_to[:3])}?"
    return f"Choose from {listed(names.values(), 12)}."
