"""The live page."""

from vied.tomlfile import Table


class Web(Table):
    pass
