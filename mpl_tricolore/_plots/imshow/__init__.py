"""`imshow`: reading a raster in tiles, and pooling it for a view."""
