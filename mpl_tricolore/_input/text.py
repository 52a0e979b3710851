"""Reads numbers that come as text, as official tables write them.

The whole column decides what a comma means. What could still be read in two ways is
refused, with the line of code that resolves it.
"""

import numbers
import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple, NoReturn

import numpy as np

from .._errors import shown, warn
from .._math.types import Array, Floats
from .missing import is_missing

# Eurostat's flags follow a space: "12.3 e". Without it, "3b" could be billions.
_FLAGS = r"(?: (?!bn)[bcdefnprsuz]{1,3}| ?\([a-z]{1,3}\)| ?\[[a-z]{1,3}\]| ?[*†‡]+)?"
_NUMBER = re.compile(
    r"'?(?P<bound>[<>≤≥]=?)? ?(?P<sign>[-+−]?)(?P<before>[$€£¥%]?) ?"
    r"(?P<digits>[\d.,' ]*\d[.,]?)(?P<power>[eE][-+]?\d+)? ?(?P<after>[$€£¥%‰]?)"
    + _FLAGS
)
#: A number with letters right after it, which may be a flag, a unit or a factor.
_LETTERED = re.compile(r"[-+−]?[\d.,' ]*\d ?([A-Za-z]{1,2})")
_MISSING = re.compile(
    r"|\.{1,4}|…|: ?@?[a-z]{0,3}|#?n/?a|n\.a\.?|<na>|nan|null|none|[-+]?inf(inity)?"
    r"|\[[cxz]\]|#div/0!|#num!|#null!"
)
#: "Not available" in official tables, and "not detected" in a laboratory's.
_NO_DATA = re.compile(r"n[./]? ?d\.?")
#: Words for an amount that is too small to measure, without their points.
_TOO_SMALL = re.compile(
    r"tr|traces?|nil|neg(ligible)?|n[dq]|b[dq]l?|(<|b|below|under)?(m?[dr]l|l?lo[dqr])"
    r"|(not|non-?|un)detect(ed|able|s)?|belowdetection(limit)?|<"
)
_DASH = re.compile(r"[-‐‑‒–—―−]{1,3}")
_MARKS = str.maketrans("’．，％", "'.,%", "\ufeff\u200b")


def _grammar(point: str, comma: str) -> re.Pattern[str]:
    """Match digits with the decimal mark *point*, grouped by *comma* or by spaces."""
    grouped = [rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in (comma, " ", "'")]
    indian = rf"[1-9]\d?(?:[{comma}]\d\d)+[{comma}]\d{{3}}"
    return re.compile(rf"(?:\d*|{'|'.join(grouped)}|{indian})(?:[{point}]\d*)?")


#: How digits are written, by their decimal mark.
_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


class _ParsedNumber(NamedTuple):
    digits: str  #: with their marks
    marks: tuple[str, ...]  #: the decimal marks with which they can be read
    sign: str
    power: str
    unit: str
    bound: str  #: as in "<0.01"

    def value(self, mark: str) -> float:
        """Read the digits with this decimal mark."""
        whole, _, fraction = self.digits.partition(mark)
        if not whole.isdigit():
            whole = "".join(filter(str.isdigit, whole))
        return float(f"{self.sign}{whole}.{fraction}{self.power}")


def read_cells(
    cells: Array, name: str, locate: Callable[[int], str], column: str = "column"
) -> Floats:
    """Return floats for an array of objects. *locate* describes a flat index.

    The lines of code in a message begin with *column*.
    """
    flat = cells.reshape(-1).tolist()
    try:
        values = np.asarray(cells, dtype=float)
    except (TypeError, ValueError):
        return _TextColumn(flat, name, locate, column).read().reshape(cells.shape)
    if str in set(map(type, flat)):
        texts = ((x, x.strip().lstrip("+-")) for x in flat if isinstance(x, str))
        _warn_ambiguous_points(texts, name, column, sure=True)
    return values


def try_cells(cells: Sequence[object]) -> Floats | None:
    """Return floats if *cells* can be read as such. Neither refuse nor warn."""
    try:
        return _TextColumn(list(cells), "", str, quiet=True).read()
    except ValueError:
        return None


def is_no_data(cell: object) -> bool:
    """Test for "n.d." in any of its spellings."""
    text = _plain_text(cell).casefold() if isinstance(cell, str) else ""
    return bool(_NO_DATA.fullmatch(text))


def is_percent(cell: object) -> bool:
    """Test for text such as "45 %"."""
    read = _parse_number(_plain_text(cell)) if isinstance(cell, str) else None
    return read is not None and read.unit == "%"


class _TextColumn:
    """The distinct texts of one column, each taken apart once."""

    def __init__(
        self,
        flat: list[object],
        name: str,
        locate: Callable[[int], str],
        column: str = "column",
        *,
        quiet: bool = False,
    ) -> None:
        self.flat = [x.decode("latin-1") if isinstance(x, bytes) else x for x in flat]
        self.name, self.locate, self.quiet = name, locate, quiet
        self.column = column
        self.texts = dict.fromkeys(x for x in self.flat if isinstance(x, str))
        self.cells: dict[str, _ParsedNumber] = {}

    def read(self) -> Floats:
        """Return the numbers, or refuse the first text that is in doubt."""
        unreadable, no_data = [], []
        for text in self.texts:
            plain = _plain_text(text)
            cell = _parse_number(plain)
            if cell is not None:
                self.cells[text] = cell
            elif is_no_data(text):
                no_data.append(text)
            elif not _MISSING.fullmatch(plain.casefold()):
                unreadable.append(text)
        if unreadable:
            self._refuse_unreadable(unreadable, no_data)
        mark = self._decimal_mark()
        self._refuse_bounds(mark)
        known = {text: cell.value(mark) for text, cell in self.cells.items()}
        values = np.array(
            [
                known.get(x, np.nan) if isinstance(x, str) else self._number(x, i)
                for i, x in enumerate(self.flat)
            ]
        )
        self._refuse_mixed_units(values)
        if no_data and not self.quiet:
            count = sum(isinstance(x, str) and x in no_data for x in self.flat)
            warn(
                f"{self.name} holds {shown(no_data[0])} in {count:,} of "
                f"{len(self.flat):,} cells, which is read as missing. But it means "
                '"not available" in some tables and "not detected" in others. '
                + _zero_or_missing(no_data, self.column)
            )
        return values

    def _number(self, cell: object, index: int) -> float:
        if is_missing(cell):
            return np.nan
        if isinstance(cell, numbers.Real | Decimal | np.bool_):
            return float(cell)
        raise ValueError(
            f"{self.name} holds {shown(cell)} at {self.locate(index)}, which is not a "
            "number. Pass numbers, or text that spells them."
        )

    def _refuse(self, text: str, rest: str) -> NoReturn:
        index = next(
            i for i, x in enumerate(self.flat) if isinstance(x, str) and x == text
        )
        raise ValueError(
            f"{self.name} holds {shown(text)} at {self.locate(index)}, {rest}"
        )

    def _str_call(self, method: str, *arguments: str) -> str:
        # The .str methods of pandas would turn numbers among the text into NaN.
        mixed = any(not (isinstance(x, str) or is_missing(x)) for x in self.flat)
        call = f"{method}({', '.join(map(repr, arguments))})"
        return f"{self.column}{'.astype(str)' * mixed}.str.{call}"

    def _refuse_unreadable(self, unreadable: list[str], no_data: list[str]) -> NoReturn:
        dashes = [text for text in unreadable if _DASH.fullmatch(_plain_text(text))]
        small = list(filter(_is_too_small, unreadable))
        doubtful = {*dashes, *small}
        words = [text for text in unreadable if text not in doubtful]
        if not words:
            meaning = (
                "may stand for too little to measure"
                if unreadable[0] in small
                else "some tables write for zero and others for missing"
            )
            remedy = _zero_or_missing(unreadable + no_data, self.column)
            self._refuse(unreadable[0], f"which {meaning}. {remedy}")
        lettered = {word: _LETTERED.fullmatch(_plain_text(word)) for word in words}
        symbols = [word for word in words if not any(map(str.isdigit, word))]
        if words[0] not in symbols:
            remedy = "Write it as one number, without a unit, a range or a note."
            if match := lettered[words[0]]:
                remedy += (
                    f" If {match[1]!r} is a flag, and no factor such as thousands, "
                    f"drop it in pandas with {self._str_call('rstrip', match[1])}."
                )
        elif not self.cells and len(words) > 1 and not any(lettered.values()):
            remedy = "This looks like a column of names; choose one of amounts."
        else:
            remedy = (
                "If it stands for missing, use "
                f"{self.column}{_replace_call(symbols, '')}. If its row is a heading "
                "or a note, drop that row."
            )
        self._refuse(words[0], f"which is not a number. {remedy}")

    def _decimal_mark(self) -> str:
        only = {c.marks[0]: text for text, c in self.cells.items() if len(c.marks) == 1}
        if len(only) == 2:
            self._refuse(
                only[","],
                f"but also {shown(only['.'])}: one has a decimal comma, and the other "
                f"a point. If no mark sets off thousands, use "
                f"{self._str_call('replace', ',', '.')}.",
            )
        if only:
            return next(iter(only))
        for text, cell in self.cells.items():
            if "," in cell.digits:
                both = f"{cell.value('.'):g} or {cell.value(','):g}"
                remedy = _separator_remedy(text, cell.digits, self.column)
                self._refuse(text, f"which could be {both}. {remedy}")
        texts = ((text, cell.digits) for text, cell in self.cells.items())
        if not self.quiet:
            _warn_ambiguous_points(texts, self.name, self.column, sure=False)
        return "."

    def _refuse_bounds(self, mark: str) -> None:
        bounds = {text: cell for text, cell in self.cells.items() if cell.bound}
        if not bounds:
            return
        # Half the detection limit is the usual stand-in. A fourth decimal keeps it
        # from looking like thousands.
        guesses = [
            re.sub(
                r"^[1-9]\d*\.\d{3}$",
                r"\g<0>0",
                f"{cell.value(mark) / (2 if cell.bound[0] in '<≤' else 1):.12g}",
            ).replace(".", mark)
            + cell.unit
            for cell in bounds.values()
        ]
        self._refuse(
            next(iter(bounds)),
            "which is a limit and not an amount. Choose a value for it, as in "
            f"{self.column}{_replace_call([*bounds], guesses)}, or make it missing "
            f"with {self.column}{_replace_call([*bounds], '')}.",
        )

    def _refuse_mixed_units(self, values: Floats) -> None:
        units = {cell.unit: text for text, cell in self.cells.items() if cell.unit}
        if len(units) > 1:
            first, second, *_ = units.values()
            self._refuse(first, f"but also {shown(second)}. Convert all to one unit.")
        if "%" in units:
            signed = {text for text, cell in self.cells.items() if cell.unit}
            bare = values[[not (isinstance(x, str) and x in signed) for x in self.flat]]
            if (bare > 0).any() and not (bare > 1).any():
                self._refuse(
                    units["%"],
                    f"but also {bare[bare > 0][0]:g} without the sign, which could be "
                    "a share or a percentage. Write all alike; if all are percentages, "
                    f"use {self._str_call('replace', '%', '')}.",
                )


def _plain_text(text: str) -> str:
    return " ".join((text if text.isascii() else text.translate(_MARKS)).split())


def _parse_number(text: str) -> _ParsedNumber | None:
    match = _NUMBER.fullmatch(text) if len(text) < 100 else None
    if match is None:
        return None
    bound, sign, before, digits, power, after = match.groups("")
    marks = tuple(m for m, grammar in _GRAMMARS.items() if grammar.fullmatch(digits))
    if not marks:
        return None
    return _ParsedNumber(
        digits, marks, sign.replace("−", "-"), power, before + after, bound
    )


def _warn_ambiguous_points(
    texts: Iterable[tuple[str, str]], name: str, column: str, *, sure: bool
) -> None:
    """Warn if every point could as well set off thousands, as in "1.250".

    *texts* pairs each cell with its digits. Where Python can read the whole column,
    a point is *sure* to be decimal unless numbers such as "980" go without.
    """
    first = None
    for text, digits in texts:
        if "." not in digits:
            sure = sure and not (digits.isdigit() and len(digits) in (2, 3))
        elif _GRAMMARS[","].fullmatch(digits):
            first = first or (text, digits)
        else:
            return
    if first is not None and not sure:
        warn(
            f"{name} holds the text {shown(first[0])}, which is read as "
            f"{float(first[1]):g}, though the point may set off thousands. "
            + _separator_remedy(*first, column)
        )


def _is_too_small(text: str) -> bool:
    """Test for a word such as "bdl", for "below the detection limit", or "tr"."""
    return bool(_TOO_SMALL.fullmatch(re.sub(r"[. ]", "", _plain_text(text).casefold())))


def _zero_or_missing(texts: Sequence[str], column: str) -> str:
    return (
        f"Say which: {column}{_replace_call(texts, '0')} for zero, or "
        f"{column}{_replace_call(texts, '')} for missing."
    )


def _separator_remedy(text: str, digits: str, column: str) -> str:
    """Say how to state whether the one mark in *digits* sets off thousands."""
    mark, other = (",", ".") if "," in digits else (".", ",")
    large, small = (text.replace(digits, digits + end) for end in (f"{other}0", "0"))
    return (
        f"Say which with thousands={mark!r} or decimal={mark!r} in pandas.read_csv, "
        "or write one value so that it decides for all: "
        f"{column}{_replace_call([text], large)} for thousands, or "
        f"{column}{_replace_call([text], small)} for decimals."
    )


def _replace_call(texts: Sequence[str], new: str | Sequence[str]) -> str:
    """Write the call that replaces the first *texts*, in pandas and in polars."""
    values = [new] * len(texts) if isinstance(new, str) else new
    pairs = [(t, v) for t, v in zip(texts[:6], values, strict=False)]
    if len(pairs) == 1:
        return f".replace({shown(pairs[0][0])}, {pairs[0][1]!r})"
    return f".replace({{{', '.join(f'{shown(t)}: {v!r}' for t, v in pairs)}}})"
