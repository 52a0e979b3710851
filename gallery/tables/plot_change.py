"""
Change over time
================

With ``before=``, the color shows which age group grew fastest. Gray would mean
that the age structure stayed as it was.
"""

import matplotlib.pyplot as plt
import pandas as pd
from bokeh_sampledata.population import data as population

import mpl_tricolore as tc

stages = ["Under 15", "15 to 64", "65 and over"]
people = population.query("LocID < 900 and Year in (1990, 2020)")
stage = pd.cut(people.AgeGrpStart, [0, 15, 65, 101], right=False, labels=stages)
wide = people.groupby(["Location", "Year", stage], observed=True).Value.sum().unstack()
then, now = (wide.xs(year, level="Year") for year in (1990, 2020))

table = now.join(then.rename(columns="{} in 1990".format))
table["Population in 2020"] = now.sum(axis=1)
table["Growth since 1990 (%)"] = 100 * (now.sum(axis=1) / then.sum(axis=1) - 1)
table = table[table["Population in 2020"] > 5e6]

fig, ax = plt.subplots(figsize=(7, 4), layout="constrained")
tc.scatterplot(
    table,
    x="Population in 2020",
    y="Growth since 1990 (%)",
    parts=stages,
    before=[f"{name} in 1990" for name in stages],
    key_kws={"show_data": True},
    s=45,
    ax=ax,
)
ax.set_xscale("log")
fig.suptitle("How countries' age structures changed, 1990 to 2020")
fig.supxlabel(
    "Data: UN, World Population Prospects 2024 (CC BY 3.0 IGO)", size="x-small"
)
plt.show()
