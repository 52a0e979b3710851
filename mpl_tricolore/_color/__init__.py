"""The bridge to matplotlib: packing, norms and colormaps."""
