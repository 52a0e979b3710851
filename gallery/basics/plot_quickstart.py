"""
Quick start
===========

The age structure of each country in 2020. Gray is that of the world as a whole: Africa
is younger, the Gulf states have more people of working age, and Japan is the oldest.

Data: UN, World Population Prospects 2024 (CC BY 3.0 IGO); Natural Earth.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_tricolore as tc

world = tc.datasets.countries()
ages = {"Under 15": "young", "15 to 64": "working", "65 and over": "old"}
ax = tc.choropleth(world, parts=ages, center="pooled", spread=1.5)
ax.figure.savefig("world.png", dpi=150)

# %%
# matplotlib's own ``pcolormesh`` takes a ternary norm, and a plain array. Ever more of
# the world's young people live in Africa; the years from 2025 are projected.

people = tc.datasets.world_population()
cube = np.stack([people.africa, people.asia, people.elsewhere], axis=-1)

fig, ax = plt.subplots(layout="constrained")
norm = tc.TernaryNorm(center="mean")
mesh = ax.pcolormesh(people.year, people.age, cube, norm=norm, cmap="tricolore")
tc.colorkey(mesh, labels=["Africa", "Asia", "Elsewhere"])
ax.set(xlabel="Year", ylabel="Age")
fig.savefig("population.png", dpi=150)
