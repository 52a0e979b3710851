"""
Colors of your own
==================

``CornerColormap`` mixes any three colors, such as those by which readers already know
three parties.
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

fig, ax = plt.subplots(layout="constrained")
tc.choropleth(
    districts,
    parts=candidates,
    spread=2.5,
    cmap=tc.CornerColormap(["#e8590c", "#12b886", "#4c3fd6"]),
    ax=ax,
)
fig.suptitle("Each candidate for mayor of Montreal had a stronghold in 2013")
fig.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()
