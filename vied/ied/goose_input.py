"""Taking in GOOSE: supervising each publisher, and turning its values into the relay's inputs."""

import math

from vied.ied.state import (
    EXTERNAL_BLOCK,
    EXTERNAL_TRIP,
    MAX_INPUTS,
    NEVER,
    OFF,
    TAP_POSITION,
    TEST,
    TEST_BLOCKED,
)
from vied.ied.subscription import follows_sender
from vied.jit import Struct, compiled
from vied.wire.ber import BROKEN, Bytes, read_tlv, read_unsigned
from vied.wire.data import ARRAY, BIT_STRING, BOOLEAN, INTEGER, STRUCTURE, UNSIGNED
from vied.wire.goose import MAX_COUNTER, read_goose

# In the first 16 bits of a quality.
NOT_GOOD, TEST_FLAG = 0xC000, 0x0010


@compiled
def take_goose(bus: Struct, frame: Bytes) -> None:
    header, pdu = bus.header, bus.goose
    if not read_goose(frame, header, pdu):
        return
    for number in range(bus.publisher_count):
        publisher = bus.publishers[number]
        if publisher.subscription.name != pdu.gocb_ref or not _admit(bus, publisher):
            continue
        for row in range(MAX_INPUTS):
            own = bus.goose_inputs[row]
            if own.publisher == number:
                value = _read(frame, pdu, own.value_path)
                quality = _read(frame, pdu, own.quality_path) if own.quality_path.depth else 0.0
                own.value, own.quality = value, NOT_GOOD if math.isnan(quality) else int(quality)
        bus.news = True
        bus.trip_unseen |= input_value(bus, bus.goose_inputs[EXTERNAL_TRIP]) > 0


@compiled
def _admit(bus: Struct, publisher: Struct) -> bool:
    """True for a message with a new state."""
    pdu, subscription, counters = bus.goose, publisher.subscription, publisher.counters
    if not follows_sender(bus, subscription, counters):
        return False
    publisher.alive &= subscription.heard_ns != NEVER  # a simulator has its own stNum

    counters.messages += 1
    subscription.received_conf_rev = pdu.conf_rev
    mismatch = pdu.conf_rev != subscription.conf_rev or pdu.entries != publisher.entries
    publisher.needs_commissioning = mismatch or pdu.needs_commissioning
    if publisher.needs_commissioning:
        return False
    states_on = (pdu.st_num - publisher.st_num) % MAX_COUNTER
    backwards = states_on > MAX_COUNTER // 2
    repeated = states_on == 0 and not 0 < (pdu.sq_num - publisher.sq_num) % MAX_COUNTER <= MAX_COUNTER // 2
    if publisher.alive and (backwards or repeated):
        counters.stale_messages += backwards
        return False
    if subscription.heard_ns != NEVER:
        counters.restarts += backwards
        counters.state_changes += states_on != 0
        counters.missed_states += 0 if backwards else max(states_on - 1, 0)
    new = states_on != 0 or not publisher.alive
    publisher.alive, publisher.st_num, publisher.sq_num = True, pdu.st_num, pdu.sq_num
    subscription.heard_ns, publisher.expires_ns = bus.clock_ns, bus.clock_ns + pdu.time_allowed_ms * 1_000_000
    return bool(new)


@compiled
def _read(frame: Bytes, pdu: Struct, path: Struct) -> float:
    """NaN unless the path leads to a truth value, an integer, a Dbpos or a quality."""
    tag, start, stop = STRUCTURE, pdu.data_start, pdu.data_stop
    for level in range(path.depth):
        if tag != STRUCTURE and tag != ARRAY:
            return math.nan
        end, stop = stop, start
        for _ in range(path.steps[level] + 1):
            tag, start, stop = read_tlv(frame, stop, end)
    size = stop - start
    if tag == BROKEN or not 1 <= size <= 5:
        return math.nan
    number = read_unsigned(frame, start, stop)
    if tag == BOOLEAN:
        return 1.0 if number else 0.0
    if tag == BIT_STRING and size in (2, 3):
        return float(number >> 6 & 3 if size == 2 else number & 0xFFFF)
    if tag == INTEGER and frame[start] & 0x80:
        return float(number - (1 << 8 * size))
    return float(number) if tag in (INTEGER, UNSIGNED) else math.nan


@compiled
def input_value(bus: Struct, own: Struct) -> float:
    """NaN while the input is not bound, not received or not to be believed."""
    unusable = NOT_GOOD if bus.mode in (TEST, TEST_BLOCKED) else NOT_GOOD | TEST_FLAG
    if own.publisher < 0 or not bus.publishers[own.publisher].alive or own.quality & unusable:
        return math.nan
    return math.nan if bus.mode == OFF else float(own.value)


@compiled
def update_inputs(bus: Struct) -> None:
    """Once for each sample. An input that is invalid neither blocks nor trips."""
    inputs = bus.goose_inputs
    bus.inputs.tap_position = input_value(bus, inputs[TAP_POSITION])
    bus.inputs.external_block = input_value(bus, inputs[EXTERNAL_BLOCK]) > 0
    bus.inputs.external_trip = bus.trip_unseen or input_value(bus, inputs[EXTERNAL_TRIP]) > 0
    bus.trip_unseen = False
