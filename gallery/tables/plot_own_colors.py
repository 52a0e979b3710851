"""
Own colors, and colors for color-blind readers
==============================================

``CornerColormap`` mixes any three colors. ``"tricolore_cvd"`` keeps its classes
apart under the three kinds of color blindness.
"""

import geopandas as gpd
import matplotlib.pyplot as plt
import plotly.data

import mpl_tricolore as tc

features = plotly.data.election_geojson()["features"]
geometries = gpd.GeoDataFrame.from_features(features, crs=4326).geometry
geometries.index = [int(feature["id"]) for feature in features]
votes = gpd.GeoDataFrame(
    plotly.data.election().set_index("district_id"), geometry=geometries
)

cmaps = {
    "Three colors of your choice": tc.CornerColormap(["#d7191c", "#1a9641", "#2b5fc4"]),
    "For color-blind readers": "tricolore_cvd",
}
norm = tc.TernaryNorm(spread=2.5)
fig, axes = plt.subplots(2, figsize=(5.2, 6), layout="constrained")
for ax, (title, cmap) in zip(axes, cmaps.items(), strict=True):
    tc.choropleth(
        votes, parts=["Coderre", "Bergeron", "Joly"], norm=norm, cmap=cmap, ax=ax
    )
    ax.set_title(title)
fig.suptitle("The race for mayor of Montreal in 2013")
fig.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()
