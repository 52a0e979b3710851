"""
A three-band raster
===================

A simulated airborne gamma-ray survey. The shares of the three bands' counts
vary little, so the scale is centered and stretched, and the key is cropped. With
this many cells, the key shows the data as contours.
"""

import matplotlib.pyplot as plt
import numpy as np

import mpl_tricolore as tc

rng = np.random.default_rng(4)
frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(500), np.fft.fftfreq(500)))
noise = np.fft.ifft2(
    np.fft.fft2(rng.normal(size=(3, 500, 500))) / (frequency + 0.004) ** 2
)
texture = noise.real / noise.real.std()
bands = np.exp(0.18 * texture) * np.array([150, 45, 25])[:, None, None]
bands[:, texture.sum(axis=0) < np.quantile(texture.sum(axis=0), 0.04)] = np.nan

fig, ax = plt.subplots(figsize=(6.8, 4.4), layout="constrained")
norm = tc.TernaryNorm(center="mean", spread="auto")
values = tc.compose(bands, axis=0)
image = ax.imshow(values, norm=norm, cmap="tricolore", extent=(0, 25, 0, 25))
labels = ["Potassium", "Thorium", "Uranium"]
tc.colorkey(image, labels=labels, crop=True, show_data=True, missing="Water")
ax.set(xlabel="Easting (km)", ylabel="Northing (km)")
ax.set_title("Shares of gamma-ray counts (simulated)")
plt.show()
