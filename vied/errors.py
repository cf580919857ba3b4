"""The error that users see."""


class InputError(Exception):
    """Unusable input. The message names the file, the place and the remedy; commands exit with status 2."""
