"""
Hex colors for plotly and folium
================================

``hex_colors`` gives text that any library takes. matplotlib draws the key, to
save as an image and place beside the web map.
"""

import matplotlib.pyplot as plt
import plotly.data
import plotly.express as px
from matplotlib.cm import ScalarMappable

import mpl_tricolore as tc

votes = plotly.data.election()
candidates = ["Coderre", "Bergeron", "Joly"]
norm = tc.TernaryNorm(center="pooled", spread="auto")
votes["color"] = tc.hex_colors(votes[candidates], norm)
print(votes[["district", "color"]].head(3))

web_map = px.choropleth(
    votes,
    geojson=plotly.data.election_geojson(),
    locations="district_id",
    color="color",
    color_discrete_map="identity",
    hover_data=candidates,
    fitbounds="locations",
    basemap_visible=False,
)  # web_map.show() opens it in a browser

# %%
# In folium, return each color as ``fillColor`` from the ``style_function`` of a
# ``GeoJson`` layer.

fig, ax = plt.subplots(figsize=(3.5, 3.5), layout="constrained")
tc.colorkey(
    ScalarMappable(norm, "tricolore"),
    cax=ax,
    labels=candidates,
    title="Votes in Montreal's districts, 2013",
    values=tc.compose(votes[candidates]),
    show_data=True,
)
fig.supxlabel("Data: plotly's sample of the election results", size="x-small")
plt.show()
