"""Plots of compositions by period and age."""
