"""
Discrete and sextant scales
===========================

``breaks`` cuts the triangle into equal classes. Sextants only say which parts lie
above the center's share.
"""

import geopandas as gpd
import matplotlib.pyplot as plt
import plotly.data

import mpl_tricolore as tc

shapes = gpd.GeoDataFrame.from_features(plotly.data.election_geojson(), crs=4326)
shapes["district_id"] = [
    int(f["id"]) for f in plotly.data.election_geojson()["features"]
]
districts = shapes.merge(plotly.data.election(), on="district_id")
parts = ["Coderre", "Bergeron", "Joly"]

fig, (top, bottom) = plt.subplots(2, figsize=(5.2, 6), layout="constrained")
tc.choropleth(districts, parts=parts, norm=tc.TernaryNorm(spread=2, breaks=5), ax=top)
top.set_title("25 classes")
sextants = tc.SextantNorm(center="pooled")
tc.choropleth(
    districts, parts=parts, norm=sextants, cmap="tricolore_sextant", ax=bottom
)
bottom.set_title("Who did better than citywide")
fig.suptitle("The race for mayor of Montreal in 2013")
fig.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()

# %%
# Count the districts in each sextant, or join on the ids.
print(tc.classify(districts[parts], sextants).value_counts().sort_index())
