"""
On a cartopy map
================

Shapes are converted from their ``crs``, or a GeoDataFrame's, to the map's projection.
The key finds the empty ocean by itself, even though the extent is set afterward.
"""

import cartopy.crs as ccrs
import matplotlib.pyplot as plt

import mpl_tricolore as tc

world = tc.datasets.countries()
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}

fig = plt.figure(figsize=(5.8, 6.2), layout="constrained")
ax = fig.add_subplot(projection=ccrs.LambertAzimuthalEqualArea(15, 5))
tc.choropleth(world, parts=ages, center="pooled", spread=1.5, crs="EPSG:8857")
ax.set_extent([-32, 58, -36, 58], ccrs.PlateCarree())
ax.gridlines(draw_labels=["left", "bottom"], linewidth=0.3, rotate_labels=False)
ax.set_title("A young Sahel and an old Europe")
fig.supxlabel("Data: UN, for 2020 (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
