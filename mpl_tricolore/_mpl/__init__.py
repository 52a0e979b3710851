"""What knows matplotlib, but not compositions."""
