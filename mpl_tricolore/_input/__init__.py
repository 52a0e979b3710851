"""Turns whatever users pass into checked arrays and part names."""
