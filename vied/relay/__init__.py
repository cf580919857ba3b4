"""The relay core: a function of samples and settings, with no clock, socket or file."""
