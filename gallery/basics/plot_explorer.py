"""
Trying parameters by hand
=========================

Run this script with an interactive backend. The sliders recolor the plot and its
key, and the window shows the code for what you have chosen.
"""

import matplotlib.pyplot as plt

import mpl_tricolore as tc

people = tc.datasets.world_population()
values = tc.compose(people.africa, people.asia, people.elsewhere)

fig, ax = plt.subplots(layout="constrained")
norm = tc.TernaryNorm(center="mean")
mesh = ax.pcolormesh(people.year, people.age, values, norm=norm, cmap="tricolore")
tc.colorkey(mesh, labels=["Africa", "Asia", "Elsewhere"])
ax.set(xlabel="Year", ylabel="Age", title="The young live ever more in Africa")
fig.supxlabel(people.credit, size="x-small")

explorer = tc.explore(mesh)
plt.show()
print(explorer.code)
