"""
Quick start
===========

matplotlib's own ``pcolormesh`` colors three parts at once. Gray is the mean
composition, and the key shows the original shares.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

people = tc.datasets.world_population()
values = tc.compose(people.africa, people.asia, people.elsewhere)

fig, ax = plt.subplots(figsize=(6.8, 3.8), layout="constrained")
norm = tc.TernaryNorm(center="mean", spread=1.5)
mesh = ax.pcolormesh(people.year, people.age, values, norm=norm, cmap="tricolore")
tc.colorkey(mesh, labels=["Africa", "Asia", "Elsewhere"])
ax.set(xlabel="Year (projected from 2025)", ylabel="Age")
ax.set_title("Where the people of each age live")
fig.supxlabel(people.credit, size="x-small")
fig.savefig("population.png", dpi=150)
