"""Every word that a key writes by itself."""

from collections.abc import Mapping

from .._input.options import suggest

#: What a plot calls its missing values, unless ``words`` replaces it.
NO_DATA = "No data"

#: ``{}`` stands for what is filled in.
WORDS = {
    "%": "%",
    "center": "center",
    "mean": "mean",
    "each": "{} each",
    "points": "Percentage points",
    "points+percent": "Percentage points (percent)",
    "ratio": "Change relative to the others",
    "logratio": "ln(share / center)",
    "relative": "Centered shares",
    "relative points": "Centered shares, in points from 33%",
    "relative ratio": "Centered shares, as ratios",
    "contours": "Contours: {} and {} of data",
    "among": "Shares among these three",
    "beyond": "Colors continue past the edges",
    "missing": NO_DATA,
    "fade": "{}",
}


def read_words(words: Mapping[str, str] | None) -> dict[str, str]:
    """Return all words, with the user's in place of ours."""
    if words is None:
        return dict(WORDS)
    if not isinstance(words, Mapping):
        raise TypeError(
            f"words={words!r} is not a dict; pass one such as {{'center': 'Mitte'}}."
        )
    for name, text in words.items():
        if name not in WORDS:
            raise ValueError(
                f"words has the key {name!r}, which is none of {list(WORDS)}. "
                + suggest(name, WORDS)
            )
        if not isinstance(text, str):
            raise TypeError(f"words[{name!r}]={text!r} is not text; pass a str.")
    return {**WORDS, **words}


def fill_template(template: str, *items: str) -> str:
    """Put *items* in place of ``{}``, leaving the braces of mathtext alone."""
    first, *rest = template.split("{}")
    filled = zip((*items, *[""] * len(rest)), rest, strict=False)
    return first + "".join(item + piece for item, piece in filled)
