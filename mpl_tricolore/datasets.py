"""Two small real tables, so that the first examples need no download."""

import csv
import json
from importlib import resources
from typing import NamedTuple

import numpy as np

from ._input.checks import check_choice
from ._math.types import Array, Floats

__all__ = ["Population", "countries", "world_population"]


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
    text = _read("population.csv")
    rows = csv.reader(line for line in text.splitlines() if line[0].isdigit())
    year, age, *counts = np.array(list(rows), dtype=float).T
    years, ages = np.unique(year), np.unique(age)
    africa, asia, elsewhere = (c.reshape(len(ages), len(years)) for c in counts)
    credit = "Data: United Nations, World Population Prospects 2024 (CC BY 3.0 IGO)"
    return Population(years, ages + 2.5, africa, asia, elsewhere, credit)


def countries(*, year: int = 2020) -> dict[str, Array]:
    """Load the age structure and the outlines of the world's countries.

    The people are those of `world_population`, from the United Nations' *World
    Population Prospects 2024* (CC BY 3.0 IGO). The outlines are Natural Earth's
    at 1:110m (public domain), which leave out the smallest states. They are joined
    or split as the UN counts them, and take no side on any border.

    Parameters
    ----------
    year : int, default: 2020
        Every fifth year from 1950 to 2100. From 2025 on, it is the medium projection.

    Returns
    -------
    dict of columns
        A table for `~mpl_tricolore.choropleth`, with a row for each country:

        - ``name``, in English;
        - ``young``, ``working`` and ``old``: the people aged 0-14, 15-64 and
          65 or more;
        - ``geometry``: GeoJSON polygons in the Equal Earth projection
          (EPSG:8857, in meters), which keeps areas true.

    Examples
    --------
    >>> world = tc.datasets.countries()
    >>> list(world)
    ['name', 'young', 'working', 'old', 'geometry']
    >>> ax = tc.choropleth(world, parts=["young", "working", "old"])
    """
    content = json.loads(_read("countries.json"))
    years, rows = content["years"], content["countries"]
    column = years.index(check_choice(year, "year", years))
    young, working, old = np.array([row["people"] for row in rows])[..., column].T
    return {
        "name": np.array([row["name"] for row in rows]),
        "young": young,
        "working": working,
        "old": old,
        "geometry": np.array([_geojson(row["polygons"]) for row in rows]),
    }


def _geojson(polygons: list[list[list[int]]]) -> dict[str, object]:
    """Convert rings that list x and y in turn, in kilometers."""
    coordinates = [
        [(1000.0 * np.reshape(ring, (-1, 2))).tolist() for ring in rings]
        for rings in polygons
    ]
    return {"type": "MultiPolygon", "coordinates": coordinates}


def _read(name: str) -> str:
    return resources.files(__package__).joinpath(f"_data/{name}").read_text("utf-8")


def __dir__() -> list[str]:
    return __all__
