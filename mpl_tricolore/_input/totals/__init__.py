"""Finds a total among the things that it adds up, where it would count them twice.

`rule` decides what a total is, and `terms` which columns add up to another. `columns`,
`pooled` and `rows` bring each kind of input into their shape, with the help of
`unused`, and warn in the words of `warn_of`.
"""

from .columns import (
    AS_TOTAL,
    warn_overlap,
    warn_total_column,
    warn_total_group,
    warn_total_part,
    warn_wider_total,
)
from .pooled import (
    check_pooled_rows,
    check_pooled_sample,
    select_remedy,
    warn_crossed_total,
)
from .rows import name_rows, warn_total_row
from .rule import (
    MIN_TOTAL_SHARE,
    Total,
    find_total,
    is_total,
    may_be_acronym,
    names_total,
    warn_of,
)
from .terms import ROUNDING, find_terms, fits_float32, rounding_unit, sample_rows
from .unused import stack_rows, unused_factors, unused_numbers

__all__ = [
    "AS_TOTAL",
    "MIN_TOTAL_SHARE",
    "ROUNDING",
    "Total",
    "check_pooled_rows",
    "check_pooled_sample",
    "find_terms",
    "find_total",
    "fits_float32",
    "is_total",
    "may_be_acronym",
    "name_rows",
    "names_total",
    "rounding_unit",
    "sample_rows",
    "select_remedy",
    "stack_rows",
    "unused_factors",
    "unused_numbers",
    "warn_crossed_total",
    "warn_of",
    "warn_overlap",
    "warn_total_column",
    "warn_total_group",
    "warn_total_part",
    "warn_total_row",
    "warn_wider_total",
]
