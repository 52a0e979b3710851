"""
The ternary balance surface
===========================

Pick two groups, and the rest are summed as the third. Age groups are read from
their labels. Colors run along the diagonals, because a cohort keeps its makeup.
"""

import matplotlib.pyplot as plt
from bokeh_sampledata.population import data as population

import mpl_tricolore as tc

regions = population.query("LocID in (903, 904, 905, 908, 909, 935)")

plt.figure(figsize=(7.2, 4.2), layout="constrained")
ax = tc.lexis.surface(
    regions,
    period="Year",
    age="AgeGrp",
    group="Location",
    value="Value",
    groups=["Africa", "Europe"],
    other="Elsewhere",
    sum_duplicates=True,  # the two sexes
    center="pooled",
    cohort_labels=True,
)
ax.set(ylabel="Age", title="Later cohorts are less European and more African")
ax.figure.supxlabel("Data: UN, projected from 2025 (CC BY 3.0 IGO)", size="x-small")
plt.show()
