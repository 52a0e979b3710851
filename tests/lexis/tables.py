"""Generated tables, and ways to read a Lexis plot."""

import itertools

import numpy as np
import pandas as pd
import xarray as xr
from colorspacious import cspace_convert
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import mpl_tricolore as tc

AGES, YEARS, CAUSES = ["<1", "1-4", "5-9", "10+"], [2000, 2001, 2002], ["a", "b", "c"]
COUNTS = np.random.default_rng(0).integers(1, 99, (4, 3, 3)) / 2
CUBE = xr.DataArray(COUNTS, {"age": AGES, "year": YEARS, "cause": CAUSES}, name="n")
LONG = CUBE.to_dataframe().reset_index()
NAMES = {"period": "year", "age": "age", "group": "cause", "value": "n"}
PLOTS = [
    tc.lexis.surface,
    tc.lexis.dominance,
    tc.lexis.agewise_area,
    tc.lexis.small_multiples,
]
WIDE = LONG.pivot(index=["year", "age"], columns="cause", values="n")


def _mortality():
    """A century's deaths in abridged age groups, with a war in 1944."""
    starts = np.array([0, 1, *range(5, 105, 5)])
    ages = ["<1", "1-4", *(f"{a}-{a + 4}" for a in starts[2:-1]), "100+"]
    age, year = np.meshgrid(starts, np.arange(1925, 2000), indexing="ij")
    late = (year - 1925) / 75
    counts = {
        "Circulatory diseases": 10 + 900 * np.exp(-(((age - 85) / 20) ** 2)),
        "External": (700 * late + 3000 * (year == 1944)) * (abs(age - 25) < 20) + 20,
        "Infections": 600 * (1 - late) * (age < 50) + 15,
        "Neoplasms": 30 + 800 * late * np.exp(-(((age - 55) / 15) ** 2)),
        "Perinatal conditions": 2000 * (age == 0) + 1,
        "Ill-defined": 50 + 2 * age,
    }
    coords = {"age": ages, "year": year[0], "cause": list(counts)}
    return xr.DataArray(np.dstack(list(counts.values())), coords, name="n")


DEATHS = _mortality()
MORTALITY = DEATHS.to_dataframe().reset_index()
FOUR = ["External", "Infections", "Neoplasms", "Circulatory diseases"]


def cell(ax, year, age):
    """Return the mesh's value at a year and an age."""
    mesh = ax.collections[0]
    corners = mesh.get_coordinates()
    column = np.searchsorted(corners[0, :, 0], year, "right") - 1
    return mesh.get_array()[np.searchsorted(corners[:, 0, 1], age, "right") - 1, column]


def shares_of(table, **options):
    ax = tc.lexis.surface(
        table, **{**NAMES, "key": False, "ax": Figure().gca(), **options}
    )
    return tc.decompose(ax.collections[0].get_array())


def tint(color, weight):
    lab = weight * cspace_convert(to_rgb(color), "sRGB1", "CIELab") + [
        100 * (1 - weight),
        0,
        0,
    ]
    return cspace_convert(lab, "CIELab", "sRGB1").clip(0, 1)


def swatches(legend):
    """Return the colors in a dominance key, row by row."""
    found = legend.findobj(Rectangle)
    return [r.get_facecolor()[:3] for r in found if r is not legend.get_frame()]


def is_outlined(ax, year, age):
    """A ray from a cell crosses the outline an odd number of times if it is inside."""
    segments = np.reshape(ax.collections[-1].get_segments(), (-1, 2, 2))
    (x0, y0), (_, y1) = segments.transpose(1, 2, 0)
    return bool(((x0 < year) & (y0 < age) & (y1 > age)).sum() % 2)


def with_groups(edges):
    """Return a wide table from the edges of each year's age groups."""
    rows = [
        (year, low, high - low, f"{low}-{high - 1}")
        for year, own in edges.items()
        for low, high in itertools.pairwise(own)
    ]
    table = pd.DataFrame(rows, columns=["year", "age", "width", "label"])
    table[CAUSES] = np.random.default_rng(1).integers(10, 99, (len(rows), 3))
    return table
