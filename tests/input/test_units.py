"""Spellings of one unit, as files of sea water and of soils have them."""

import itertools

from mpl_tricolore._input.units import units_differ

UNITS = [
    ("umol/kg", "micromoles_per_kilogram", "µmol kg-1", "micromole/kg"),
    ("mmol/kg", "millimoles per kilogram"),
    ("umol/L", "micromoles_per_liter", "µmol l-1"),
    ("ml/l", "mL/L", "milliliters_per_liter"),
    ("g/kg", "‰", "g kg-1", "grams_per_kilogram", "per mille", "1e-3", "mg/g"),
    ("mg/kg", "ppm", "milligrams_per_kilogram", "ug g-1", "parts_per_million"),
    ("kg/g",),
    ("%",),
    ("ML",),
    ("mL",),
]


def test_spellings_of_one_unit_do_not_differ():
    assert [spellings for spellings in UNITS if units_differ(spellings)] == []


def test_no_spelling_passes_for_another_unit():
    for one, other in itertools.combinations(UNITS, 2):
        assert all(map(units_differ, itertools.product(one, other)))
