"""The merging-unit publisher."""
