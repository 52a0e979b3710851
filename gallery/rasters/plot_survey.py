"""
A raster, summed within each pixel
==================================

A simulated airborne gamma-ray survey, with about 50 counts in each of its two million
cells. Close up, chance sets much of a cell's color. From afar, each pixel shows the
sum of the counts in it, and the rock stands out. Both views have one scale.
"""

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

import mpl_tricolore as tc

rng = np.random.default_rng(4)
frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(500), np.fft.fftfreq(500)))
waves = np.fft.fft2(rng.normal(size=(3, 500, 500))) / (frequency + 0.004) ** 2
rock = np.fft.ifft2(waves).real
rates = np.exp(0.35 * rock / rock.std()) * np.reshape([30, 12, 8], (3, 1, 1))
km = (np.arange(1500) + 0.5) / 50
counts = xr.DataArray(
    rng.poisson(rates.repeat(3, axis=1).repeat(3, axis=2)),
    {"band": ["Potassium", "Thorium", "Uranium"], "y": km, "x": km},
)

fig, (whole, detail) = plt.subplots(1, 2, figsize=(9, 3.3), layout="constrained")
norm = tc.TernaryNorm(center="pooled", spread=2)
tc.imshow(counts, norm=norm, ax=whole, key=False)
tc.imshow(counts, norm=norm, ax=detail, key_kws={"ax": [whole, detail]})
whole.set(title="Sums show the rock", xlabel="Easting (km)", ylabel="Northing (km)")
detail.set(title="Single cells are noisy", xlabel="Easting (km)", ylabel="")
detail.set(xlim=(14, 15), ylim=(14, 15))
whole.add_patch(plt.Rectangle((14, 14), 1, 1, fill=False, edgecolor="white"))
plt.show()
