"""
Quick start
===========

A map from a table, and a surface from a plain array with matplotlib's own
``pcolormesh``. Gray is the mean composition, and the key shows the original shares.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_tricolore as tc

world = tc.datasets.countries()
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}

ax = tc.choropleth(world, parts=ages, center="mean", spread=2)
key = ax.collections[0].colorkey
for name in "Niger", "Japan", "Qatar", "China":
    key.annotate([world[age][world["name"] == name][0] for age in ages.values()], name)
fig = ax.figure
fig.suptitle("Africa is young, Europe and Japan are old: age structure in 2020")
fig.supxlabel("Data: UN (CC BY 3.0 IGO); Natural Earth", size="x-small")
fig.savefig("world.png", dpi=150)

# %%
people = tc.datasets.world_population()
cube = np.stack([people.africa, people.asia, people.elsewhere], axis=-1)

fig, ax = plt.subplots(layout="constrained")
norm = tc.TernaryNorm(center="mean", spread=1.5)
mesh = ax.pcolormesh(people.year, people.age, cube, norm=norm, cmap="tricolore")
tc.colorkey(mesh, labels=["Africa", "Asia", "Elsewhere"])
ax.set(xlabel="Year (projected from 2025)", ylabel="Age")
fig.suptitle("Ever more of the world's young people live in Africa")
fig.supxlabel(people.credit, size="x-small")
fig.savefig("population.png", dpi=150)
