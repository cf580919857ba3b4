"""Which SCL document describes the IED."""

from vied.tomlfile import Table


class Ied(Table):
    pass
