"""Tables of shapes that all have one color, and maps to draw them on."""

import folium
import geopandas as gpd
import matplotlib.pyplot as plt
import numpy as np
import shapely

import mpl_tricolore as tc

SHARE = np.array([0.7, 0.2, 0.1])
PARTS = {"parts": ["a", "b", "c"], "key": False}


def table_of(shapes, crs=None):
    columns = dict(zip("abc", np.outer(SHARE, np.ones(len(shapes))), strict=True))
    return gpd.GeoDataFrame(columns, geometry=list(shapes), crs=crs)


def on_globe(projection):
    return plt.figure(figsize=(3, 3)).add_axes((0, 0, 1, 1), projection=projection)


def web_shapes(table, **options):
    """Return the geometries of a web map's features."""
    children = tc.webmap(table, **PARTS, **options)._children.values()
    (layer,) = [child for child in children if isinstance(child, folium.GeoJson)]
    return [shapely.geometry.shape(f["geometry"]) for f in layer.data["features"]]
