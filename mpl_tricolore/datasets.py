"""A small real table, so that the first example needs no download."""

import csv
from importlib import resources
from typing import NamedTuple

import numpy as np

from ._math.types import Floats

__all__ = ["Population", "world_population"]


class Population(NamedTuple):
    """What `world_population` returns. The counts have shape ``(ages, years)``."""

    year: Floats  #: Every fifth year from 1950 to 2100.
    age: Floats  #: The middle of each five-year age group; the last is 100 and over.
    africa: Floats  #: The people in Africa, in thousands.
    asia: Floats  #: The people in Asia, in thousands.
    elsewhere: Floats  #: The people in the rest of the world, in thousands.
    credit: str  #: The source, to cite below a figure.


def world_population() -> Population:
    """Load the population of Africa, Asia and the rest of the world by age and year.

    The source is United Nations, Department of Economic and Social Affairs,
    Population Division (2024), *World Population Prospects 2024*, under the
    license CC BY 3.0 IGO. Years from 2025 are the medium projection. Sexes and
    regions have been added up, which implies no endorsement by the UN.

    Examples
    --------
    >>> people = tc.datasets.world_population()
    >>> people.africa.shape
    (21, 31)
    """
    text = (
        resources.files(__package__).joinpath("_data/population.csv").read_text("utf-8")
    )
    rows = csv.reader(line for line in text.splitlines() if line[0].isdigit())
    year, age, *counts = np.array(list(rows), dtype=float).T
    years, ages = np.unique(year), np.unique(age)
    africa, asia, elsewhere = (c.reshape(len(ages), len(years)) for c in counts)
    credit = "Data: United Nations, World Population Prospects 2024 (CC BY 3.0 IGO)"
    return Population(years, ages + 2.5, africa, asia, elsewhere, credit)


def __dir__() -> list[str]:
    return __all__
