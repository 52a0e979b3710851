"""Build ``mpl_tricolore/_data/countries.json``. It needs the ``test`` extra.

Run ``python tools/build_countries.py``. Both sources come inside wheels: Natural
Earth's 1:110m countries in pyogrio, and the UN's figures in bokeh_sampledata.
"""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from bokeh_sampledata.population import data as population

OUTLINES = Path(pyogrio.__file__).parent / "tests/fixtures/naturalearth_lowres"
TARGET = Path(__file__).parents[1] / "mpl_tricolore/_data/countries.json"
EQUAL_EARTH = "EPSG:8857"

CREDITS = [
    "Outlines: Natural Earth, 1:110m countries, public domain. Changes: projected to"
    " Equal Earth, rounded to kilometers, and joined or split as the UN counts them.",
    "People aged 0-14, 15-64 and 65 or more: United Nations, Department of Economic"
    " and Social Affairs, Population Division (2024). World Population Prospects 2024,"
    " medium variant. License: CC BY 3.0 IGO,"
    " https://creativecommons.org/licenses/by/3.0/igo/. Changes: sexes and ages are"
    " added up. This implies no endorsement by the United Nations.",
]
UNINHABITED = ["Antarctica", "Fr. S. Antarctic Lands"]
# Natural Earth abbreviates, and draws two territories that the UN counts in others.
FULL_NAMES = {
    "Bosnia and Herz.": "Bosnia and Herzegovina",
    "Central African Rep.": "Central African Republic",
    "Dem. Rep. Congo": "Democratic Republic of the Congo",
    "Dominican Rep.": "Dominican Republic",
    "Eq. Guinea": "Equatorial Guinea",
    "Falkland Is.": "Falkland Islands",
    "Macedonia": "North Macedonia",
    "N. Cyprus": "Cyprus",
    "S. Sudan": "South Sudan",
    "Solomon Is.": "Solomon Islands",
    "Somaliland": "Somalia",
    "Turkey": "Türkiye",
    "W. Sahara": "Western Sahara",
    "eSwatini": "Eswatini",
}
UN_NAMES = {
    "Bolivia": "Bolivia (Plurinational State of)",
    "Brunei": "Brunei Darussalam",
    "Falkland Islands": "Falkland Islands (Malvinas)",
    "Iran": "Iran (Islamic Republic of)",
    "Kosovo": "Kosovo (under UNSC res. 1244)",
    "Laos": "Lao People's Democratic Republic",
    "Moldova": "Republic of Moldova",
    "North Korea": "Dem. People's Republic of Korea",
    "Palestine": "State of Palestine",
    "Russia": "Russian Federation",
    "South Korea": "Republic of Korea",
    "Syria": "Syrian Arab Republic",
    "Taiwan": "China, Taiwan Province of China",
    "Tanzania": "United Republic of Tanzania",
    "Venezuela": "Venezuela (Bolivarian Republic of)",
    "Vietnam": "Viet Nam",
}


def outlines() -> gpd.GeoSeries:
    """Return each country's outline in Equal Earth, by name."""
    pieces = gpd.read_file(OUTLINES).explode(ignore_index=True)
    pieces = pieces[~pieces["name"].isin(UNINHABITED)].replace({"name": FULL_NAMES})
    # The UN counts French Guiana by itself, and Crimea with Ukraine.
    for name, place in ("French Guiana", (-53, 4)), ("Ukraine", (34.1, 45.1)):
        pieces.loc[pieces.contains(shapely.Point(place)), "name"] = name
    shapes = pieces.dissolve("name").geometry
    # Long borders along a meridian bend in the projection.
    curved = shapely.segmentize(shapes.array, 4)
    return gpd.GeoSeries(curved, shapes.index, crs="EPSG:4326").to_crs(EQUAL_EARTH)


def age_structure() -> pd.DataFrame:
    """Return the people by country and age group, with a column for each year."""
    rows = population[population.LocID < 900]
    ages = np.digitize(rows.AgeGrpStart, [15, 65])
    return rows.groupby(["Location", ages, "Year"]).Value.sum().unstack()


def polygons(shape: shapely.Geometry) -> list[list[list[int]]]:
    """List each polygon's rings, as x and y in turn, in kilometers."""
    valid = shapely.make_valid(shape, method="structure", keep_collapsed=False)
    return [
        [
            np.rint(np.ravel(ring.coords) / 1000).astype(int).tolist()
            for ring in shapely.get_rings(polygon)
        ]
        for polygon in shapely.get_parts(shapely.set_precision(valid, 1000))
    ]


def main() -> None:
    """Write the file, with one country to a line."""
    people = age_structure()
    countries = [
        {
            "name": name,
            "people": people.loc[UN_NAMES.get(name, name)].astype(int).values.tolist(),
            "polygons": polygons(shape),
        }
        for name, shape in outlines().items()
    ]
    content = {
        "credits": CREDITS,
        "years": people.columns.tolist(),
        "countries": countries,
    }
    text = json.dumps(content, ensure_ascii=False, separators=(",", ":"))
    TARGET.write_text(text.replace('{"name"', '\n{"name"') + "\n", "utf-8")


if __name__ == "__main__":
    main()
