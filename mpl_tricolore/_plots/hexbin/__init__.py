"""`hexbin`: the grid, the sums in it, and its artist."""
