"""Disturbance records and the event log."""

from vied.tomlfile import Table


class Records(Table):
    pass
