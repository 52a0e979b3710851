"""
A model as a smooth surface
===========================

The Heligman-Pollard model splits the odds of dying into a childhood term, an
accident hump and a senescent term. Here its parameters drift over a simulated
century, and the color shows each term's share. Gouraud shading blends the
colors between the points of the grid.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_tricolore as tc

year, age = np.meshgrid(np.linspace(1920, 2020, 201), np.linspace(0.25, 70, 280))
progress = (year - 1920) / 100
hump_height = 0.0005 + 0.0011 * np.exp(-(((year - 1972) / 16) ** 2))

childhood = (0.03 * 0.02**progress) ** ((age + 0.03) ** 0.13)
accidents = hump_height * np.exp(-7 * np.log(age / (20 + 4 * progress)) ** 2)
senescence = 0.00016 * 0.12**progress * (1.09 + 0.015 * progress) ** age

fig, ax = plt.subplots(layout="constrained")
mesh = ax.pcolormesh(
    year,
    age,
    np.dstack([childhood, accidents, senescence]),
    norm=tc.TernaryNorm(),
    cmap="tricolore",
    shading="gouraud",
    rasterized=True,
)
tc.colorkey(mesh, labels=["Childhood", "Accidents", "Senescence"])
ax.set(xlabel="Year", ylabel="Age", title="An accident hump emerges (model)")
plt.show()
