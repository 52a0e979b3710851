"""
Change over time
================

With ``before=``, the color shows which age group grew fastest. Gray means that the age
structure stayed as it was.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

world, then = tc.datasets.countries(year=2020), tc.datasets.countries(year=1990)
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}
before = {f"{age}_1990": then[age] for age in ages.values()}

ax = tc.choropleth(world | before, parts=ages, before=list(before))
ax.figure.suptitle("The old gained ground, 1990 to 2020")
ax.figure.supxlabel("Data: UN (CC BY 3.0 IGO); Natural Earth", size="x-small")
plt.show()
