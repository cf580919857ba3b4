"""Keeping the data model's values, qualities and time stamps up to date, which is what triggers reports."""

import cmath
import math
import re
import time
from typing import Any

from vied.bridge.values import Reader, Snapshot, Values, reader
from vied.scl.description import Description
from vied.station.mms import library
from vied.station.mms.access import Guard
from vied.station.mms.library import Access, Pointer, Value, lib
from vied.station.mms.model import Attribute, DataObject, Model, variable_name
from vied.station.mms.server import Server

MEASURE_EVERY_S = 0.2
FULL_SCALE_DB = 100_000  # a deadband counts in 0.001 %
DEADBANDED = ("mag.f", "cVal.mag.f", "cVal.ang.f")
_VARIABLE = re.compile(rb"(?=\x1a(.)(\w+\$(?:ST|MX)\$[\w$]+))", re.DOTALL)  # a BER string, with its length


class LiveValues:
    def __init__(self, server: Server, model: Model, description: Description) -> None:
        self._server = server
        self._states: list[tuple[DataObject, Reader]] = []
        self._measurements: list[tuple[DataObject, Reader]] = []
        for reference, data_object in model.objects.items():
            if "q" in data_object.attributes and (read := reader(description.signals, reference)):
                measured = data_object.attributes["q"].definition.fc == "MX"
                (self._measurements if measured else self._states).append((data_object, read))
        self._members = {
            variable_name(member.reference, member.fc)
            for _, node in description.ied.nodes()
            for data_set in node.data_sets
            for member in data_set.members
        }
        self._measure_at = 0.0

    def note_data_set(self, request: bytes) -> None:
        """The library does not tell which members a client's data set has, but the request names them."""
        self._members |= {name[: length[0]].decode() for length, name in _VARIABLE.findall(request)}

    def show_states(self, now: Snapshot, time_ns: int) -> None:
        with self._server.one_change():
            for data_object, read in self._states:
                self._show(data_object, read(now), time_ns)

    def show_measurements(self, now: Snapshot, time_ns: int) -> None:
        if time.monotonic() < self._measure_at:
            return
        self._measure_at = time.monotonic() + MEASURE_EVERY_S
        with self._server.one_change():
            for data_object, read in self._measurements:
                self._show(data_object, _after_deadband(data_object, read(now)), time_ns)

    def allow_deadband_writes(self, guard: Guard) -> None:
        for data_object, _ in self._measurements:
            if attribute := data_object.attributes.get("db"):
                self._allow_write(attribute, guard)

    def _allow_write(self, attribute: Attribute, guard: Guard) -> None:
        def write(_: Pointer, value: Pointer, connection: Pointer, *unused: Any) -> int:
            if guard.writer(connection) is None:
                return Access.DENIED
            number = library.get_value(value)
            if not isinstance(number, int) or not 0 <= number <= FULL_SCALE_DB:
                return Access.VALUE_INVALID
            attribute.shown = number
            return Access.GRANTED

        self._server.on_write(attribute.pointer, write)

    def _show(self, data_object: DataObject, values: Values, time_ns: int) -> None:
        attributes = data_object.attributes
        changes = {
            attribute: (attribute.shown, value)
            for path, value in values.items()
            if (attribute := attributes.get(path)) and attribute.shown != value
        }
        if "t" in attributes and any(not attribute.path.startswith("inst") for attribute in changes):
            attributes["t"].set(time_ns)
        for attribute, (_, new) in changes.items():
            attribute.set(new)
        for attribute in self._announcers(list(changes)):
            self._announce(attribute, changes[attribute][0])

    def _announcers(self, changed: list[Attribute]) -> list[Attribute]:
        """The library sends a member again for each trigger in it, so we pull the fewest that reach all."""
        chosen: dict[object, Attribute] = {}
        triggering = [attribute for attribute in changed if attribute.definition.triggers]
        holders = {attribute: self._innermost_member(attribute) for attribute in triggering}
        for attribute in sorted(triggering, key=lambda attribute: -len(holders[attribute])):
            holder, kind = holders[attribute], attribute.definition.triggers
            if not any(a.definition.triggers == kind and _within(a, holder) for a in chosen.values()):
                chosen[holder, kind] = attribute
        # A change of value first: it makes the library send the member's pending report untouched.
        return sorted(chosen.values(), key=lambda attribute: "qchg" in attribute.definition.triggers)

    def _innermost_member(self, attribute: Attribute) -> str:
        name = attribute.variable
        while name and name not in self._members:
            name = name.rpartition("$")[0]
        return name

    def _announce(self, attribute: Attribute, old: Value | None) -> None:
        """The library triggers only on a change that it makes itself."""
        if old is not None:
            new = lib.MmsValue_clone(attribute.value)
            library.set_value(attribute.value, old)
            lib.IedServer_updateAttributeValue(self._server.pointer, attribute.pointer, new)
            lib.MmsValue_delete(new)


def _within(attribute: Attribute, member: str) -> bool:
    return not member or f"{attribute.variable}$".startswith(f"{member}$")


def _after_deadband(data_object: DataObject, values: Values) -> Values:
    """A phasor leaves its deadband when its tip does, whether by magnitude or by angle."""
    shown = {path: a.shown for path, a in data_object.attributes.items() if a.shown is not None}
    values = {path: value for path, value in values.items() if path in data_object.attributes}
    if values["q"] != shown.get("q") or not any(path in values for path in DEADBANDED):
        return values
    old, new = _vector(shown), _vector(values)
    reference = float(shown.get("dbRef", 0)) or abs(old)
    if abs(new - old) > reference * float(shown.get("db", 0)) / FULL_SCALE_DB:
        return values
    return {path: value for path, value in values.items() if path not in DEADBANDED}


def _vector(values: Values) -> complex:
    size, phasor_size, angle = (float(values.get(path, 0)) for path in DEADBANDED)
    return size + cmath.rect(phasor_size, math.radians(angle))
