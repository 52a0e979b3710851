"""
Discrete and sextant scales
===========================

``breaks`` cuts the triangle into equal classes. Sextants only say which parts lie
above the center's share.
"""

import geopandas as gpd
import matplotlib.pyplot as plt
import plotly.data
from shapely.geometry import shape

import mpl_tricolore as tc

outlines = plotly.data.election_geojson()["features"]
shapes = {int(outline["id"]): shape(outline["geometry"]) for outline in outlines}
votes = plotly.data.election()
districts = gpd.GeoDataFrame(votes, geometry=votes.district_id.map(shapes), crs=4326)
candidates = ["Coderre", "Bergeron", "Joly"]

fig, (top, bottom) = plt.subplots(2, figsize=(5.8, 6), layout="constrained")
tc.choropleth(districts, parts=candidates, spread=2, breaks=5, ax=top)
top.set_title("Shares of the vote, in steps of 20%", size="medium")
sextants = tc.SextantNorm(center="pooled")
tc.choropleth(
    districts, parts=candidates, norm=sextants, cmap="tricolore_sextant", ax=bottom
)
bottom.set_title("Who did better than citywide", size="medium")
fig.suptitle("Montreal 2013: Coderre's north, Bergeron's center, Joly's west")
fig.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()

# %%
# Count the districts in each sextant, or join on the ids.
print(tc.classify(districts[candidates], sextants).value_counts().sort_index())
