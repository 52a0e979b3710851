"""What `hexbin` is made of: the grid, the sums in it, and its artist."""
