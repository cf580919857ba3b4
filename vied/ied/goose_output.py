"""A GOOSE control block of ours: its data set, encoded ahead for the compiled sender.

Starts, operates and the trip are flags, which the sender follows sample by sample. All else, such as
qualities, modes and measurements, is looked at a few times a second and after each command.
"""

import math
from collections.abc import Mapping

from vied.bridge.values import Snapshot, Values, reader
from vied.errors import InputError
from vied.ied.goose_sender import MAX_GAPS
from vied.jit import Struct
from vied.relay.elements import ELEMENTS
from vied.relay.signals import ALL_PHASES, STATUS, Alarm, Block
from vied.scl.description import Signal
from vied.scl.model import DataSet, GooseBlock, Leaf
from vied.scl.wire import LeafValue, wire_goose_block, wire_values
from vied.wire.ber import Bytes, as_array, read_tlv
from vied.wire.data import Timestamp
from vied.wire.ethernet import GOOSE_ETHERTYPE, MAX_PDU_BYTES, encode_frame
from vied.wire.goose import (
    ALL_DATA,
    DAT_SET,
    GO_ID,
    GOCB_REF,
    SIMULATION,
    Goose,
    goose_fields,
    retransmission_gaps_ms,
    time_allowed_ms,
)

DEADBAND = 0.01  # of a measurement's own size
GROWTH_BYTES = 24  # the PDU's tag and length, counters at their longest, and PRP's trailer

_MASKS = {"general": ALL_PHASES, "phsA": 1, "phsB": 2, "phsC": 4}
_INDEX = {element.name: index for index, element in enumerate(ELEMENTS)}


class GooseOutput:
    def __init__(
        self, sender: Struct, block: GooseBlock, signals: Mapping[str, Signal], source: bytes
    ) -> None:
        self.reference, self._sender, self._block = block.reference, sender, wire_goose_block(block)
        self._data_set = block.data_set or DataSet("", "", ())
        self._leaves = list(self._data_set.leaves())
        objects = {leaf.data_object for leaf in self._leaves}
        self._readers = {name: read for name in objects if (read := reader(signals, name))}
        self._flags = {
            leaf.reference: flag
            for leaf in self._leaves
            if (flag := _flag(signals.get(leaf.data_object), leaf))
        }
        self._flagged = {leaf.data_object for leaf in self._leaves if leaf.reference in self._flags}
        self.only_flags = self._flagged.issuperset(self._readers)
        self._slow = [
            leaf
            for leaf in self._leaves
            if leaf.data_object in self._readers and leaf.reference not in self._flags
        ]
        self._values: dict[str, Values] = {name: {} for name in self._readers}
        self._times_at: dict[str, int] = {}

        gaps_ms = retransmission_gaps_ms(block.min_time_ms, block.max_time_ms)[-MAX_GAPS:]
        sender["gap_count"] = len(gaps_ms)
        sender["gaps_ns"][: len(gaps_ms)] = [round(gap * 1e6) for gap in gaps_ms]
        sender["times_allowed_ms"][: len(gaps_ms)] = list(map(time_allowed_ms, gaps_ms))
        head_bytes = 22 if self._block.address.vlan_id is None else 26
        _store(
            sender["head"],
            encode_frame(self._block.address, source, GOOSE_ETHERTYPE, b"", False)[:head_bytes],
        )
        self._encode({})

    @property
    def enabled(self) -> bool:
        return bool(self._sender["enabled"])

    def enable(self, enabled: bool, now: Timestamp) -> None:
        """A block that is enabled starts again from stNum 1."""
        if enabled and not self.enabled:
            self._sender["st_num"] = 0
            self._begin_state(now)
        self._sender["enabled"] = enabled

    def refresh(self, snapshot: Snapshot, now: Timestamp) -> None:
        """Start a new state if any member has changed."""
        fresh = {name: self._values[name] | read(snapshot) for name, read in self._readers.items()}
        changed = {
            leaf.data_object
            for leaf in self._slow
            if _differs(self._values[leaf.data_object].get(leaf.name), fresh[leaf.data_object].get(leaf.name))
        }
        changed |= {name for name, values in self._values.items() if not values}
        if changed:
            data = self._sender["data"]["bytes"]
            times = {
                name: Timestamp.of_utc(int.from_bytes(data[at : at + 8]))
                for name, at in self._times_at.items()
            }
            self._values |= {name: fresh[name] for name in changed | self._flagged}
            self._encode(times | dict.fromkeys(changed, now))
            self._begin_state(now)

    def _begin_state(self, now: Timestamp) -> None:
        self._sender["changed"], self._sender["time"] = True, int.from_bytes(now.encode(), signed=True)

    def _encode(self, times: Mapping[str, Timestamp]) -> None:
        def value_of(leaf: Leaf) -> LeafValue:
            if leaf.name == "t":
                return times.get(leaf.data_object)
            return self._values.get(leaf.data_object, {}).get(leaf.name)

        fields = goose_fields(Goose(self._block, wire_values(self._data_set, value_of), Timestamp(0)))
        flagged = [leaf for leaf in self._leaves if leaf.reference in self._flags]
        # Only the first time, and with room for numbers to grow: a running IED must never be refused.
        growth = GROWTH_BYTES + 4 * sum(leaf.attribute.b_type.startswith("INT") for leaf in self._slow)
        if not times and sum(map(len, fields.values())) + growth > MAX_PDU_BYTES:
            raise InputError(
                f"{self.reference}: the data set {self._block.dat_set} does not fit in one Ethernet frame. "
                "Divide it between two control blocks."
            )
        sender = self._sender
        _store(sender["reference"], fields[GOCB_REF])
        _store(sender["names"], fields[DAT_SET] + fields[GO_ID])
        data = b"".join(field for tag, field in fields.items() if tag >= SIMULATION)
        _store(sender["data"], data)

        encoded, all_data = as_array(data), len(data) - len(fields[ALL_DATA])
        self._times_at = {
            leaf.data_object: _find(encoded, all_data, leaf) for leaf in self._leaves if leaf.name == "t"
        }
        sender["flag_count"] = len(flagged)
        for number, leaf in enumerate(flagged):
            places = _find(encoded, all_data, leaf), self._times_at.get(leaf.data_object, 0)
            sender["flags"][number] = (*self._flags[leaf.reference], *places)


def _store(piece: Struct, data: bytes) -> None:
    piece["size"], piece["bytes"][: len(data)] = len(data), as_array(data)


def _find(data: Bytes, all_data: int, leaf: Leaf) -> int:
    """Where the leaf's value starts."""
    _, start, stop = read_tlv(data, all_data, len(data))
    for index in leaf.position:
        stop = start
        for _ in range(index + 1):
            _, start, stop = read_tlv(data, stop, len(data))
    return start


def _differs(old: LeafValue, new: LeafValue) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return not math.isclose(old, new, rel_tol=DEADBAND)
    return old != new


def _flag(signal: Signal | None, leaf: Leaf) -> tuple[int, int, int, int] | None:
    """A FLAG's first, end, mask and floor, if the leaf is one."""
    field = "alarms" if signal and signal.name == "alarm" else signal.name if signal else ""
    fields: Mapping[str, Struct] = STATUS.fields or {}
    if not signal or field not in fields or leaf.attribute.b_type != "BOOLEAN":
        return None
    kind, first = fields[field][:2]
    end = first + kind.itemsize
    if kind.shape and signal.of:
        first += _INDEX[str(signal.of)]
        end = first + 1
    if leaf.name == "stVal" and field == "blocked":
        return first, end, 0xFF, Block.UNAVAILABLE
    if leaf.name == "stVal" and field == "alarms":
        return first, end, signal.of if isinstance(signal.of, int) else Alarm[str(signal.of).upper()], 0
    return (first, end, _MASKS[leaf.name], 0) if leaf.name in _MASKS else None
