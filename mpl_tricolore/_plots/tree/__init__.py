"""Plots of hierarchies."""
