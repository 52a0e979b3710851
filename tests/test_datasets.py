from pathlib import Path

import numpy as np
import pytest

import mpl_tricolore as tc

AGES = ["young", "working", "old"]


@pytest.fixture(scope="module")
def un():
    return pytest.importorskip("bokeh_sampledata.population").data


def test_population_matches_the_un_world_total(un):
    world = un[un.LocID == 900].pivot_table("Value", "AgeGrpStart", "Year", "sum")
    people = tc.datasets.world_population()
    total = people.africa + people.asia + people.elsewhere
    np.testing.assert_allclose(total, world / 1000, rtol=5e-3)
    np.testing.assert_array_equal(people.year, world.columns)
    np.testing.assert_array_equal(people.age - 2.5, world.index)


@pytest.mark.parametrize("year", [1950, 2020, 2100])
def test_countries_match_the_un(un, year):
    world = tc.datasets.countries(year=year)
    rows = un[un.Year == year]
    for name, code in {"Japan": 392, "Niger": 562, "South Korea": 410}.items():
        people = rows[rows.LocID == code].groupby("AgeGrpStart").Value.sum()
        expected = people.loc[:10].sum(), people.loc[15:60].sum(), people.loc[65:].sum()
        found = [world[age][world["name"] == name].item() for age in AGES]
        np.testing.assert_allclose(found, expected, atol=1)
    # Only small states are missing, and nobody is counted twice.
    share = sum(world[age].sum() for age in AGES) / rows[rows.LocID == 900].Value.sum()
    assert 0.99 < share < 1


def test_outlines_keep_areas_true():
    shape = pytest.importorskip("shapely.geometry").shape
    world = tc.datasets.countries()
    shapes = dict(zip(world["name"], map(shape, world["geometry"]), strict=True))
    assert len(shapes) == len(world["name"])
    assert all(outline.is_valid for outline in shapes.values())
    square_km = {"Brazil": 8.52e6, "Greenland": 2.17e6, "Mongolia": 1.56e6}
    for name, area in square_km.items():
        assert shapes[name].area / 1e6 == pytest.approx(area, rel=0.03)


def test_the_file_of_countries_is_small():
    assert (Path(tc.__file__).parent / "_data/countries.json").stat().st_size < 300_000


def test_a_year_without_figures_is_refused():
    with pytest.raises(ValueError, match=r"year=2023.*2020, 2025"):
        tc.datasets.countries(year=2023)
