"""
A surface for each group
========================

Each region has a panel for its share of the world's people of each age. It is
outlined where it has the most.
"""

import matplotlib.pyplot as plt
from bokeh_sampledata.population import data as population

import mpl_tricolore as tc

regions = population.query("LocID in (903, 904, 905, 908, 909, 935)")

panels = tc.lexis.small_multiples(
    regions.rename(columns={"AgeGrp": "Age"}),
    period="Year",
    age="Age",
    group="Location",
    value="Value",
    sum_duplicates=True,  # the two sexes
    groups=["Asia", "Africa", "Europe"],
    other="Americas and Oceania",
    vmax=0.7,
    col_wrap=2,
)
fig = panels[0].figure
fig.suptitle("Africa will overtake Asia among the world's children")
fig.supxlabel("Data: UN, projected from 2025 (CC BY 3.0 IGO)", size="x-small")
plt.show()
