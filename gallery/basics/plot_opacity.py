"""
Totals as opacity
=================

Shares say nothing about size. Here cells with few people fade, and they count
for little in the center, which is the pooled total.
"""

import matplotlib.pyplot as plt
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, PowerNorm

import mpl_tricolore as tc

people = tc.datasets.world_population()
values = tc.compose(people.africa, people.asia, people.elsewhere)
millions = (people.africa + people.asia + people.elsewhere) / 1000

norm = tc.TernaryNorm(center="pooled", spread=1.5)
norm.autoscale(values, weights=millions)
opacity = PowerNorm(0.5, 0, millions.max())

fig, ax = plt.subplots(figsize=(6.8, 4.4), layout="constrained")
mesh = ax.pcolormesh(
    people.year,
    people.age,
    values,
    norm=norm,
    cmap="tricolore",
    alpha=opacity(millions),
    rasterized=True,
)
tc.colorkey(mesh, labels=["Africa", "Asia", "Elsewhere"])
gray = tc.colorize(norm.center, norm)
fading = ScalarMappable(opacity, LinearSegmentedColormap.from_list("", ["white", gray]))
bar = fig.colorbar(
    fading, ax=ax, location="bottom", ticks=[0, 10, 50, 150, 300, 600], aspect=35
)
bar.set_label("People in the five-year age group (millions)")
ax.set(xlabel="Year (projected from 2025)", ylabel="Age")
fig.suptitle("Where the people of each age live, and how many")
fig.supxlabel(people.credit, size="x-small")
plt.show()
