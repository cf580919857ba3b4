"""What is in a capture, on a network or in a record, and what is wrong with it."""

from vied.lab.inspect.sources import Inspection, inspect_file, inspect_links

__all__ = ["Inspection", "inspect_file", "inspect_links"]
