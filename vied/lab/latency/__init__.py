"""Trip times, measured on the wire."""
