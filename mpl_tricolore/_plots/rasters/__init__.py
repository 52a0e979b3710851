"""What `imshow` is made of: reading a raster in tiles, and pooling it for a view."""
