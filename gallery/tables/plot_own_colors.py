"""
Colors of your own
==================

``CornerColormap`` mixes any three colors, such as those by which readers already know
three parties.
"""

import matplotlib.pyplot as plt
import plotly.data

import mpl_tricolore as tc

votes = plotly.data.election()
features = plotly.data.election_geojson()["features"]
outlines = {int(feature["id"]): feature["geometry"] for feature in features}
votes["geometry"] = votes.district_id.map(outlines)
candidates = ["Coderre", "Bergeron", "Joly"]

parties = tc.CornerColormap(["#e8590c", "#12b886", "#4c3fd6"])
ax = tc.choropleth(votes, parts=candidates, crs=4326, spread=2.5, cmap=parties)
ax.figure.suptitle("Each candidate for mayor of Montreal had a stronghold in 2013")
ax.figure.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()
