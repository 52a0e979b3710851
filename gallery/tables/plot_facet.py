"""
One map per year
================

``facet`` learns one center from all panels, so a color means the same in each.
"""

import matplotlib.pyplot as plt
import pandas as pd

import mpl_tricolore as tc

world = pd.concat(
    pd.DataFrame(tc.datasets.countries(year=year)).assign(Year=year)
    for year in (1970, 2010, 2050)
)
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}

axes = tc.facet(
    tc.choropleth, world, row="Year", parts=ages, center="pooled", spread=1.5
)
fig = axes[0, 0].figure
fig.suptitle("The world grows old, and Africa last")
fig.supxlabel("Data: UN, 2050 projected (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
