"""
Four forms of the key
=====================

The forms of Figure 3 in Schöley's paper on the centered scheme, for the age
structure of the world's countries.
"""

import matplotlib.pyplot as plt
import pandas as pd
from bokeh_sampledata.population import data as population
from matplotlib.cm import ScalarMappable

import mpl_tricolore as tc

labels = ["65 and over", "Under 15", "15 to 64"]
countries = population.query("LocID < 900 and Year == 2020")
stage = pd.cut(countries.AgeGrpStart, [0, 15, 65, 101], right=False, labels=False)
table = countries.pivot_table("Value", "Location", stage, "sum")
values = tc.compose(table[2], table[0], table[1])

forms = {
    "crosshair": ("A: lines through the mean", tc.TernaryNorm()),
    "relative": ("B: centered, plain grid", tc.TernaryNorm("mean")),
    "centered": ("C: centered grid", tc.TernaryNorm("mean")),
    "plain": ("D: gray point moved", tc.TernaryNorm("mean")),
}
fig, axes = plt.subplots(2, 2, figsize=(6.8, 7), layout="constrained")
for ax, (form, (title, norm)) in zip(axes.flat, forms.items(), strict=True):
    scale = ScalarMappable(norm, "tricolore")
    tc.colorkey(
        scale,
        cax=ax,
        labels=labels,
        title=title,
        form=form,
        values=values,
        show_data=True,
    )
fig.suptitle("Age structure of countries in 2020")
fig.supxlabel(
    "Data: UN, World Population Prospects 2024 (CC BY 3.0 IGO)", size="x-small"
)
plt.show()
