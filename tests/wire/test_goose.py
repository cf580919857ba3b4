from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import shared
from tests.wire.tshark import fields
from vied.records.capture import Capture
from vied.wire.data import Bits, Double, Timestamp, Unicode, Unsigned, encode_value
from vied.wire.ethernet import Address
from vied.wire.goose import Goose, GooseBlock, decode_goose, encode_goose, retransmission_gaps_ms
from vied.wire.quality import Quality

BLOCK = GooseBlock("LD/LLN0$GO$Trip", "LD/LLN0$Trip", Address(bytes.fromhex("010ccd010001"), 0x8001), "Trip")
MESSAGE = Goose(BLOCK, (True,), Timestamp(10**18))


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (Bits.of_quality(Quality.GOOD), "84 03 03 00 00"),
        (Bits.of_quality(Quality.INVALID), "84 03 03 40 00"),
        (Bits.of_quality(Quality.TEST), "84 03 03 00 10"),
        (Bits("10"), "84 02 06 80"),
        (1.0, "87 05 08 3f 80 00 00"),
        (-128, "85 01 80"),
        (Unsigned(128), "86 02 00 80"),
        (Timestamp(1_500_000_000, 10), "91 08 00 00 00 01 80 00 00 0a"),
    ],
)
def test_values_have_the_standards_bytes(value, expected):
    assert encode_value(value).hex(" ") == expected


simple_values = st.one_of(
    st.booleans(),
    st.integers(-(2**63), 2**63 - 1),
    st.integers(0, 2**32 - 1).map(Unsigned),
    st.floats(width=32, allow_nan=False),
    st.floats(allow_nan=False).map(Double),
    st.text("aä漢", max_size=70).map(Unicode),
    st.binary(max_size=130),
    st.text("01", max_size=20).map(Bits),
)
values = st.recursive(simple_values, lambda v: st.lists(v, max_size=3) | st.tuples(v, v), max_leaves=5)
counters = st.integers(0, 2**32 - 1)


@given(st.lists(values, max_size=4), counters, counters, counters, st.booleans(), st.none() | st.just("id"))
def test_what_is_encoded_is_decoded(members, st_num, sq_num, time_allowed_ms, flag, go_id):
    block = replace(BLOCK, go_id=go_id, conf_rev=sq_num)
    message = Goose(block, tuple(members), MESSAGE.time, st_num, sq_num, time_allowed_ms, flag, not flag)
    assert decode_goose(encode_goose(message, bytes(6))) == message


def test_simulation_sets_both_flags_and_either_is_believed():
    frame = encode_goose(replace(MESSAGE, simulated=True), bytes(6))
    without_field, without_bit = frame.replace(b"\x87\1\1", b"\x87\1\0"), frame[:22] + b"\0" + frame[23:]
    assert frame not in (without_field, without_bit)
    assert decode_goose(without_field).simulated
    assert decode_goose(without_bit).simulated


def test_real_messages_decode_as_in_tshark():
    path = shared("goose/ge_d60_and_pigo.pcap")
    names = ("gocbRef", "stNum", "sqNum", "timeAllowedtoLive", "numDatSetEntries")
    theirs = zip(*fields(path, "goose", *(f"goose.{name}" for name in names)).values(), strict=True)
    messages = [decode_goose(frame) for _, frame in Capture(path)]
    ours = [(m.block.gocb_ref, m.st_num, m.sq_num, m.time_allowed_ms, len(m.values)) for m in messages]
    assert [tuple(map(str, row)) for row in ours] == list(theirs)


def test_gaps_double_from_min_time_to_max_time():
    assert retransmission_gaps_ms(4, 100) == (4, 4, 8, 16, 32, 64, 100)
    assert retransmission_gaps_ms(0, 0) == (1, 1)
