"""
A web map
=========

``webmap`` returns a folium map with the key in a corner. Point at a district to read
its name and its shares.
"""

# sphinx_gallery_capture_repr = ("_repr_html_",)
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

norm = tc.TernaryNorm(center="pooled", spread="auto")
web = tc.webmap(
    districts,
    parts=candidates,
    name="district",
    norm=norm,
    key_kws={"title": "Vote for mayor, 2013", "loc": "upper left", "shrink": 0.85},
    zoom_control="topright",
)
web  # noqa: B018  # a notebook shows it; web.save("votes.html") writes a page

# %%
# The same norm gives the printed figure the same colors.

fig, ax = plt.subplots(layout="constrained")
tc.choropleth(districts, parts=candidates, norm=norm, ax=ax)
fig.suptitle("Where Montreal's candidates did better than citywide, 2013")
fig.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()
