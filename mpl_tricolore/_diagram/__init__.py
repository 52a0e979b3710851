"""The centered ternary diagram."""
