"""Turning changed attributes into reports.

The library reports a data set's member again for each trigger inside it, so a start in three phases would
make four reports. We pull the fewest triggers that reach every member that has changed.
"""

import re
from collections.abc import Iterable, Mapping
from itertools import accumulate

from vied.scl.model import Ied
from vied.station.mms import library
from vied.station.mms.library import Value, lib
from vied.station.mms.model import Attribute, variable_name
from vied.station.mms.server import Server

MAX_MEMBERS = 50_000
# An MMS object name in BER: the device and the variable, each a string with its length.
_OBJECT_NAME = re.compile(rb"\x1a.(\w+)\x1a(.)(\w+\$(?:ST|MX)[\w$]*)", re.DOTALL)


class Triggers:
    def __init__(self, server: Server, ied: Ied) -> None:
        self._server = server
        self._members = {
            variable_name(member.reference, member.fc)
            for _, node in ied.nodes()
            for data_set in node.data_sets
            for member in data_set.members
        }

    def note_data_set(self, request: bytes) -> None:
        """The library does not tell which members a client's data set has, but the request names them."""
        if len(self._members) < MAX_MEMBERS:
            for device, length, name in _OBJECT_NAME.findall(request):
                self._members.add(f"{device.decode()}/{name[: length[0]].decode()}")

    def pull(self, before: Mapping[Attribute, Value | None]) -> None:
        """The library triggers only on a change that it makes itself, so each steps back first."""
        if not (chosen := self._fewest(before)):
            return
        with self._server.one_change():
            for attribute in chosen:
                new = lib.MmsValue_clone(attribute.value)
                library.set_value(attribute.value, before[attribute] or 0)
                lib.IedServer_updateAttributeValue(self._server.pointer, attribute.pointer, new)
                lib.MmsValue_delete(new)

    def _fewest(self, changed: Iterable[Attribute]) -> list[Attribute]:
        reach = {attribute: self._reach(attribute) for attribute in changed if attribute.definition.triggers}
        chosen, reached = [], set[tuple[str, str]]()
        # Values before qualities: that way the library sends a member's pending report untouched.
        for attribute in sorted(reach, key=lambda a: ("qchg" in a.definition.triggers, -len(reach[a]))):
            if not reach[attribute] <= reached:
                reached |= reach[attribute]
                chosen.append(attribute)
        return chosen

    def _reach(self, attribute: Attribute) -> set[tuple[str, str]]:
        """The members that hold the attribute, each with the reason that it gives them."""
        holders = self._members.intersection(accumulate(attribute.variable.split("$"), "{}${}".format))
        return {(member, trigger) for member in holders for trigger in attribute.definition.triggers}
