"""
Discrete and sextant scales
===========================

``breaks`` cuts the triangle into equal classes. Sextants only say which parts lie
above the center's share.
"""

import matplotlib.pyplot as plt
import plotly.data

import mpl_tricolore as tc

votes = plotly.data.election()
features = plotly.data.election_geojson()["features"]
outlines = {int(feature["id"]): feature["geometry"] for feature in features}
votes["geometry"] = votes.district_id.map(outlines)
candidates = ["Coderre", "Bergeron", "Joly"]

fig, (left, right) = plt.subplots(1, 2, figsize=(9, 4.6), layout="constrained")
tc.choropleth(votes, parts=candidates, crs=4326, spread=2, breaks=5, ax=left)
left.set_title("Shares of the vote, in steps of 20%", size="medium")
sextants = tc.SextantNorm(center="pooled")
tc.choropleth(
    votes, parts=candidates, crs=4326, norm=sextants, cmap="tricolore_sextant", ax=right
)
right.set_title("Who did better than citywide", size="medium")
fig.suptitle("Montreal 2013: Coderre's north, Bergeron's center, Joly's west")
fig.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()

# %%
# Count the districts in each sextant, or join on the ids.
print(tc.classify(votes[candidates], sextants).value_counts().sort_index())
