"""What the plots share: the steps of a call, the fade, and missing data."""
