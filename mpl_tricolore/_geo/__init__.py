"""Coordinate systems and shapes, for the plots that draw on maps."""
