"""
A web map
=========

``webmap`` returns a folium map with the key in a corner. Point at a district to read
its name and its shares.
"""

# sphinx_gallery_capture_repr = ("_repr_html_",)
import matplotlib.pyplot as plt
import plotly.data

import mpl_tricolore as tc

votes = plotly.data.election()
features = plotly.data.election_geojson()["features"]
outlines = {int(feature["id"]): feature["geometry"] for feature in features}
votes["geometry"] = votes.district_id.map(outlines)
candidates = ["Coderre", "Bergeron", "Joly"]

norm = tc.TernaryNorm(center="pooled", spread="auto")
title = {"title": "Vote for mayor, 2013"}
web = tc.webmap(votes, parts=candidates, name="district", norm=norm, key_kws=title)
web  # noqa: B018  # a notebook shows it; web.save("votes.html") writes a page

# %%
# The same norm gives the printed figure the same colors.

ax = tc.choropleth(votes, parts=candidates, crs=4326, norm=norm)
ax.figure.suptitle("Where Montreal's candidates did better than citywide, 2013")
ax.figure.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()
