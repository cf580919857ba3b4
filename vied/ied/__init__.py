"""The protection process."""
