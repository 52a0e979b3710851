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
parts = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}

fig, ax = plt.subplots(figsize=(9, 3.7), layout="constrained")
norm = tc.TernaryNorm(center="mean", spread=2)
tc.choropleth(world, parts=parts, norm=norm, ax=ax, key_kws={"fraction": 0.29})
key = ax.collections[0].colorkey
for name in "Niger", "Japan", "Qatar":
    row = list(world["name"]).index(name)
    key.annotate([world[column][row] for column in parts.values()], name)
ax.set_title("Africa is young, Europe and Japan are old (2020)")
fig.supxlabel("Data: UN, World Population Prospects 2024; Natural Earth", size="x-small")
fig.savefig("world.png", dpi=150)

# %%
people = tc.datasets.world_population()
cube = np.stack([people.africa, people.asia, people.elsewhere], axis=-1)

fig, ax = plt.subplots(figsize=(6.8, 3.8), layout="constrained")
norm = tc.TernaryNorm(center="mean", spread=1.5)
mesh = ax.pcolormesh(people.year, people.age, cube, norm=norm, cmap="tricolore")
tc.colorkey(mesh, labels=["Africa", "Asia", "Elsewhere"])
ax.set(xlabel="Year (projected from 2025)", ylabel="Age")
ax.set_title("Where the people of each age live")
fig.supxlabel(people.credit, size="x-small")
fig.savefig("population.png", dpi=150)
