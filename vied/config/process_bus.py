"""How the IED listens to the process bus."""

from vied.tomlfile import Table


class ProcessBus(Table):
    pass
