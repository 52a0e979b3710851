"""Notices parts that are not in one unit, where the data themselves say so."""

import itertools
from collections.abc import Sequence

import numpy as np

from .._math.types import Array
from .missing import declared_numbers
from .text import is_percent
from .warning import warn

_UNPACK = (
    "Open the file with mask_and_scale=True, or unpack the values and delete the "
    "attribute."
)


def warn_scaling(sources: Sequence[object]) -> None:
    """Warn of bands that declare a scale or an offset which has not been applied."""
    for source in sources:
        warn_offset(source)
    warn_scales(sources)


def warn_offset(source: object) -> None:
    """Warn of an offset that has not been applied: it changes every share."""
    for offset in filter(None, declared_numbers(source, "add_offset", "offsets")):
        warn(f"The data declare add_offset={offset:g}, so they are packed. {_UNPACK}")
        return


def warn_scales(sources: Sequence[object]) -> None:
    """Warn of scales that have not been applied. One for all the parts cancels."""
    scales = [declared_numbers(source, "scale_factor", "scales") for source in sources]
    factors = sorted({factor for found in scales for factor in found or [1.0]})
    if len(factors) > 1:
        warn(
            f"The parts declare scale_factor={factors[0]:g} and {factors[-1]:g}, so "
            f"they are packed in different units. {_UNPACK}"
        )


def refuse_mixed_percentages(
    sources: Sequence[object], arrays: Sequence[Array], names: Sequence[str]
) -> None:
    """Refuse "45%" beside 0.3 and 0.25: only as 0.45 does it complete them."""
    signed = [_has_percent_signs(source) for source in sources]
    if all(signed) or not any(signed):
        return
    head = np.array([np.ma.filled(a[:100].astype(float), np.nan) for a in arrays])
    head = head[:, np.isfinite(head).all(axis=0)]
    percent, bare = head[signed].sum(axis=0), head[np.invert(signed)].sum(axis=0)
    as_shares, as_given = abs(percent / 100 + bare - 1), abs((percent + bare) / 100 - 1)
    if as_shares.size and as_shares.max() < min(0.02, as_given.max()):
        raise ValueError(
            f"{names[signed.index(True)]} holds percentages, but "
            f"{names[signed.index(False)]} holds shares of 1. Multiply those by 100."
        )


def _has_percent_signs(source: object) -> bool:
    kind = getattr(getattr(source, "dtype", None), "kind", "O")
    if kind not in "OUT" or isinstance(source, str) or not np.iterable(source):
        return False
    return any(map(is_percent, itertools.islice(source, 5)))
