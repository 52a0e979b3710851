"""Compositions on the Lexis surface, after Schöley and Willekens (2017).

All four plots take their data in the same way; `surface` describes it.
"""

from ._plots import dominance, surface
from ._small_multiples import small_multiples
from ._strips import agewise_area

__all__ = ["agewise_area", "dominance", "small_multiples", "surface"]


def __dir__() -> list[str]:
    return __all__
