"""
Change over time
================

With ``before=``, the color shows which age group grew fastest. Gray means that the age
structure stayed as it was.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world, then = tc.datasets.countries(year=2020), tc.datasets.countries(year=1990)
world.update({f"{age}_1990": then[age] for age in ("young", "working", "old")})

fig, ax = plt.subplots(layout="constrained")
tc.choropleth(
    world,
    parts={"15 to 64": "working", "Under 15": "young", "65 and over": "old"},
    before=["working_1990", "young_1990", "old_1990"],
    ax=ax,
)
fig.suptitle("From 1990 to 2020, the old gained ground, except in much of Africa")
fig.supxlabel("Data: UN (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
