"""Publishing to an MQTT broker."""

from vied.tomlfile import Table


class Mqtt(Table):
    pass
