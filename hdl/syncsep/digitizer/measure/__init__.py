"""When each line starts, and what its levels are."""
