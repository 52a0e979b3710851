"""
An animation
============

``set_array`` recolors the plot, and the points in the key follow. The center is
learned from all frames first, so that a color means the same throughout.
"""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import FuncAnimation

import mpl_tricolore as tc

people = tc.datasets.world_population()
values = tc.compose(people.africa, people.asia, people.elsewhere)
millions = (people.africa + people.asia + people.elsewhere) / 1000
norm = tc.TernaryNorm(center="mean")
norm.autoscale(values)

fig, ax = plt.subplots(layout="constrained")
dots = ax.scatter(
    millions[:, 0], people.age, c=values[:, 0], s=70, norm=norm, cmap="tricolore"
)
tc.colorkey(dots, labels=["Africa", "Asia", "Elsewhere"], show_data=True)
ax.set(
    xlim=(-20, 750), xlabel="People in the five-year age group (millions)", ylabel="Age"
)
fig.supxlabel(people.credit, size="x-small")


def show(frame):
    dots.set_offsets(np.column_stack([millions[:, frame], people.age]))
    dots.set_array(values[:, frame])
    ax.set_title(f"World population by age in {people.year[frame]:.0f}")


show(0)
animation = FuncAnimation(fig, show, frames=range(0, len(people.year), 2), interval=400)
plt.show()
