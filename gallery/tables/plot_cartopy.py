"""
On a cartopy map
================

A GeoDataFrame is converted to the map's projection. The key finds the empty ocean by
itself, even though the extent is set afterward.
"""

import cartopy.crs as ccrs
import geopandas as gpd
import matplotlib.pyplot as plt
from shapely.geometry import shape

import mpl_tricolore as tc

table = tc.datasets.countries()
table["geometry"] = [shape(outline) for outline in table["geometry"]]
world = gpd.GeoDataFrame(table, crs="EPSG:8857").to_crs("EPSG:4326")
nearby = world.cx[-30:75, -40:60]

fig = plt.figure(figsize=(5.8, 5.6), layout="constrained")
ax = fig.add_subplot(projection=ccrs.LambertAzimuthalEqualArea(15, 5))
tc.choropleth(
    nearby,
    parts={"15 to 64": "working", "Under 15": "young", "65 and over": "old"},
    center="mean",
    spread=1.5,
    ax=ax,
)
ax.set_extent([-32, 58, -36, 50], ccrs.PlateCarree())
ax.gridlines(draw_labels=["left", "bottom"], linewidth=0.3, rotate_labels=False)
ax.set_title("A young Sahel, an old Europe, and a Gulf of workers")
fig.supxlabel("Data: UN, for 2020 (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
