"""The `--html` reports: one module a command, each giving one self-contained page."""
