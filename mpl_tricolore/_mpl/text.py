"""Measures, wraps, shortens, shrinks and escapes text, without a renderer.

Sizes are in points.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile

import matplotlib as mpl
from matplotlib import cbook
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from .compat import Attribute

#: The height of a line of text, in multiples of its font size.
LINE_HEIGHT = 1.2
# Hinting makes small text on screen up to this much wider than its outlines.
HINTING = 1.08
#: The smallest text that can be read in print.
SMALLEST_FONT = 5.0
#: Text that can be wrapped instead shrinks only this far.
SMALL_FONT = 6.0
#: A shortened name with fewer characters than this says nothing.
_MIN_LETTERS = 5
# What stays on one line, with the spaces after it. A line may also end after a
# hyphen between letters, but never within mathtext.
_WORD = re.compile(
    r"(?:\\\$|\$(?:\\\$|[^$])*\$|[^ \n\t])+?"
    r"(?:(?<=[a-z]{3}-)(?=[a-z]{3})|[ \t]+|(?=\n)|$)"
)

_SHORTENING_PASSES = 3  # each one skips a further stretch that some names share
#: What the common start of such names may take of their width.
_HEAD_SHARE = 0.35

_TEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "$%&#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)

#: On a text: the rulers for the fonts that it has had, since finding one is slow.
_RULERS: Attribute[dict[int, "Ruler"]] = Attribute("_tricolore_rulers")


def fit_text(size: float, ratio: float, smallest: float = SMALLEST_FONT) -> float:
    """Return the font size for a text that has *ratio* times the room it needs.

    The text never grows, and does not shrink below *smallest*.
    """
    return float(min(size, max(size * ratio, smallest)))


class Ruler:
    """Measures text in one font."""

    def __init__(self, font: FontProperties, size: float | None = None) -> None:
        self._font = font = font.copy()  # findfont keeps it as the key of its cache
        self._file = findfont(font)
        self.face = str(self._file)
        self.size = font.get_size_in_points() if size is None else size

    @classmethod
    def of(cls, text: Text) -> "Ruler":
        """Return the ruler for the font that *text* has now."""
        font, rulers = text.get_fontproperties(), _RULERS.get(text) or {}
        if (known := hash(font)) not in rulers:
            rulers[known] = cls(font)
            _RULERS.set(text, rulers)
        return rulers[known]

    def __reduce__(self) -> tuple[object, ...]:
        return Ruler, (self._font, self.size)  # a font's path cannot be pickled

    def width(self, text: str) -> float:
        """Return the width of the longest line."""
        ems = max(_line_width(line, self._file) for line in text.split("\n"))
        return ems * self.size * HINTING

    def height(self, text: str) -> float:
        """Return the height of all lines."""
        return (text.count("\n") + 1) * self.size * LINE_HEIGHT if text else 0.0

    def longest_word(self, text: str) -> float:
        """Return the least width to which *text* wraps between words."""
        return max((self.width(w.rstrip()) for w in _WORD.findall(text)), default=0.0)

    def wrap(self, text: str, width: float, *, break_words: bool = False) -> str:
        """Break lines between words, and within too long ones if asked."""
        lines: list[str] = []
        for paragraph in text.split("\n"):
            if self.width(paragraph) <= width:
                lines.append(paragraph)
                continue
            line = ""
            for word in _WORD.findall(paragraph):
                if line and self.width((line + word).rstrip()) > width:
                    lines.append(line.rstrip())
                    line = ""
                line += word
                if break_words and self.width(line.rstrip()) > width:
                    *full, last = self._split(line.rstrip(), width)
                    lines += full
                    line = last + line[len(line.rstrip()) :]
            lines.append(line.rstrip())
        return "\n".join(lines)

    def shorten(self, text: str, width: float) -> str:
        """Cut plain text to *width*, ending it with an ellipsis."""
        if self.width(text) <= width:
            return text
        kept = self._split(text, width - self.width("…"))[0]
        return kept.rstrip(" .,;:-") + "…"

    def fit(self, text: str, width: float, lines: int = 1) -> str:
        """Wrap to at most *lines* and shorten; give up if next to nothing is left."""
        if lines < 1:
            return ""
        wrapped = self.wrap(" ".join(text.split()), width).split("\n")
        last = next(
            (i for i, line in enumerate(wrapped) if self.width(line) > width), lines
        )
        last = min(last, lines - 1)
        rest = re.sub(r"(?<=[a-z]-)\n", "", "\n".join(wrapped[last:])).replace(
            "\n", " "
        )
        fitted = "\n".join([*wrapped[:last], self.shorten(rest, width)]).strip()
        too_short = fitted.endswith("…") and len(fitted) < min(_MIN_LETTERS, len(text))
        return "" if too_short or self.width(fitted) > width else fitted

    def _split(self, word: str, width: float) -> list[str]:
        """Cut a word into pieces that are no wider than *width*."""
        if self.width(word) <= width or cbook.is_math_text(word):
            return [word]
        pieces = [""]
        for letter in re.findall(r"\\\$|.", word):
            if pieces[-1] and self.width(pieces[-1] + letter) > width:
                pieces.append("")
            pieces[-1] += letter
        return pieces


@lru_cache(maxsize=8192)
def _line_width(line: str, file: str) -> float:
    """Return the width in multiples of the font size."""
    if cbook.is_math_text(line):
        font = FontProperties(fname=file, size=100)
        try:
            return text_to_path.get_text_width_height_descent(line, font, True)[0] / 100
        except ValueError:  # TeX that mathtext does not know: count its letters
            pass
    return sum(_advance(letter, file) for letter in line.replace(r"\$", "$"))


@lru_cache(maxsize=4096)
def _advance(letter: str, file: str) -> float:
    font = get_font(file)
    if not font.get_char_index(ord(letter)):
        return 1.0  # a fallback font will draw it, most likely a full square wide
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100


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
            head = ruler.shorten(shared + "…", _HEAD_SHARE * width)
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


def literal(name: object) -> str:
    """Write a name from the data so that a text made now shows it as typed.

    Apply it once, and never to a label that the user passed.
    """
    if mpl.rcParams["text.usetex"]:
        return str(name).translate(_TEX)
    if mpl.rcParams["text.parse_math"]:
        return str(name).replace("$", r"\$")
    return str(name)


def font_size(size: float | str) -> float:
    """Return a size such as ``"small"`` in points."""
    return FontProperties(size=size).get_size_in_points()
