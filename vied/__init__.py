"""A virtual IEC 61850 transformer-protection relay."""

__version__ = "0.1.0"
