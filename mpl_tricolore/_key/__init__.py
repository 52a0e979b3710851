"""The triangular color key."""
