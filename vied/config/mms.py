"""The MMS server."""

from vied.tomlfile import Table


class Mms(Table):
    pass
