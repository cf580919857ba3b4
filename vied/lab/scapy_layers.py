"""SV and GOOSE for scapy. Importing this module binds them to Ethernet, 802.1Q and HSR.

Fields have the standard's names. An optional one is None when absent; lengths and counts are computed when
None. A number or text given as bytes goes out as it is, which is how a script builds a faulty frame.
"""

import struct
from collections.abc import Callable
from typing import Any, ClassVar

from scapy.fields import BitField, Field, ShortField, XShortEnumField, XShortField
from scapy.layers.l2 import Dot1Q, Ether
from scapy.packet import Packet, bind_layers

from vied.wire.ber import as_array, integer, read_tlv, tlv
from vied.wire.data import Bits, Timestamp, Unsigned, decode_values, encode_value
from vied.wire.ethernet import GOOSE_ETHERTYPE, HSR_ETHERTYPE, SV_ETHERTYPE

__all__ = ["ASDU", "GOOSE", "HSR", "SV", "Bits", "Timestamp", "Unsigned"]

_SAMPLE = struct.Struct(">iI")


def _split(data: bytes, tag: int) -> tuple[bytes, bytes]:
    """The contents of the TLV at the front, and what follows it."""
    found, start, stop = read_tlv(as_array(data), 0, len(data))
    if found != tag:
        raise ValueError(f"no well-formed field with tag {tag:02X}")
    return data[start:stop], data[stop:]


class _Tagged(Field[Any, Any]):
    __slots__ = ("_decode", "_encode", "tag")

    def __init__(
        self,
        name: str,
        tag: int,
        default: Any,
        encode: Callable[[Any], bytes],
        decode: Callable[[bytes], Any],
    ) -> None:
        super().__init__(name, default)
        self.tag, self._encode, self._decode = tag, encode, decode

    def addfield(self, pkt: Packet, s: bytes, val: Any) -> bytes:
        if val is None:
            return s
        return s + tlv(self.tag, val if isinstance(val, bytes) else self._encode(val))

    def getfield(self, pkt: Packet, s: bytes) -> tuple[bytes, Any]:
        if s[:1] != bytes([self.tag]):
            return s, None
        contents, rest = _split(s, self.tag)
        return rest, self._decode(contents)


class _List(_Tagged):
    islist = 1


class _Packets(_List):
    holds_packets = 1


class _Count(_Tagged):
    __slots__ = ("_of",)

    def __init__(self, name: str, tag: int, of: str) -> None:
        super().__init__(name, tag, None, _shortest, int.from_bytes)
        self._of = of

    def addfield(self, pkt: Packet, s: bytes, val: Any) -> bytes:
        return super().addfield(pkt, s, len(pkt.getfieldval(self._of)) if val is None else val)


def _shortest(number: int) -> bytes:
    return integer(0, number)[2:]


def _number(name: str, tag: int, default: int | None, width: int | None = None) -> _Tagged:
    return _Tagged(name, tag, default, (lambda n: n.to_bytes(width)) if width else _shortest, int.from_bytes)


def _flag(name: str, tag: int) -> _Tagged:
    return _Tagged(name, tag, False, lambda flag: bytes([bool(flag)]), any)


def _text(name: str, tag: int, default: str | None) -> _Tagged:
    return _Tagged(
        name,
        tag,
        default,
        lambda text: text.encode(errors="surrogateescape"),
        lambda raw: raw.decode(errors="surrogateescape"),
    )


def _time(name: str, tag: int, default: Timestamp | None) -> _Tagged:
    def encode(stamp: Timestamp) -> bytes:
        # Decoding rounds to a nanosecond and encoding rounds down; this brings a frame's own bytes back.
        return Timestamp(stamp.time_ns + 1, stamp.quality).encode()

    return _Tagged(name, tag, default, encode, lambda raw: Timestamp.of_utc(int.from_bytes(raw)))


class _Wrapped(Packet):
    """After `_PLAIN_BYTES` of fixed fields, the rest lie inside one TLV."""

    _TAG: ClassVar[int]
    _PLAIN_BYTES: ClassVar[int] = 0

    def do_dissect(self, s: bytes) -> bytes:
        contents, rest = _split(s[self._PLAIN_BYTES :], self._TAG)
        super().do_dissect(s[: self._PLAIN_BYTES] + contents)
        self.raw_packet_cache = s[: len(s) - len(rest)]
        return rest

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        return pkt[: self._PLAIN_BYTES] + tlv(self._TAG, pkt[self._PLAIN_BYTES :]) + pay

    def extract_padding(self, s: bytes) -> tuple[bytes, bytes]:
        return b"", s


class _Pdu(_Wrapped):
    _PLAIN_BYTES = 8

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        built = super().post_build(pkt, b"")
        if self.getfieldval("length") is None:
            built = built[:2] + len(built).to_bytes(2) + built[4:]
        return built + pay


def _header(app_id: int) -> list[Any]:
    return [
        XShortField("appid", app_id),
        ShortField("length", None),
        BitField("simulated", 0, 1),
        BitField("reserved1", 0, 15),
        XShortField("reserved2", 0),
    ]


def _encode_samples(samples: list[tuple[int, int]]) -> bytes:
    return b"".join(_SAMPLE.pack(*sample) for sample in samples)


def _decode_samples(raw: bytes) -> bytes | list[tuple[Any, ...]]:
    return raw if len(raw) % _SAMPLE.size else list(_SAMPLE.iter_unpack(raw))


class ASDU(_Wrapped):
    """`samples` holds a count and a quality for each channel."""

    _TAG = 0x30
    fields_desc = [  # noqa: RUF012
        _text("svID", 0x80, "MU0101"),
        _text("datSet", 0x81, None),
        _number("smpCnt", 0x82, 0, 2),
        _number("confRev", 0x83, 1, 4),
        _time("refrTm", 0x84, None),
        _number("smpSynch", 0x85, 2, 1),
        _number("smpRate", 0x86, None, 2),
        _List("samples", 0x87, [(0, 0)] * 8, _encode_samples, _decode_samples),
        _number("smpMod", 0x88, None, 2),
        _number("gmIdentity", 0x89, None, 8),
    ]


def _decode_asdus(raw: bytes) -> list[ASDU]:
    asdus = []
    while raw:
        rest = _split(raw, ASDU._TAG)[1]
        asdus.append(ASDU(raw[: len(raw) - len(rest)]))
        raw = rest
    return asdus


class SV(_Pdu):
    _TAG = 0x60
    fields_desc = [  # noqa: RUF012
        *_header(0x4000),
        _Count("noASDU", 0x80, "asdus"),
        _Tagged("security", 0x81, None, bytes, bytes),
        _Packets("asdus", 0xA2, [], lambda asdus: b"".join(map(bytes, asdus)), _decode_asdus),
    ]

    def self_build(self) -> bytes:
        if any(bytes(asdu) != asdu.original for asdu in self.getfieldval("asdus") or ()):
            self.raw_packet_cache = None  # scapy does not notice changes that lie this deep
        return super().self_build()


def _decode_data(raw: bytes) -> list[Any]:
    return list(decode_values(as_array(raw), 0, len(raw)))


class GOOSE(_Pdu):
    """In `allData`, a tuple is a structure and a list an array."""

    _TAG = 0x61
    fields_desc = [  # noqa: RUF012
        *_header(1),
        _text("gocbRef", 0x80, "LD/LLN0$GO$Block"),
        _number("timeAllowedToLive", 0x81, 2000),
        _text("datSet", 0x82, "LD/LLN0$Data"),
        _text("goID", 0x83, None),
        _time("t", 0x84, Timestamp(0)),
        _number("stNum", 0x85, 1),
        _number("sqNum", 0x86, 0),
        _flag("simulation", 0x87),
        _number("confRev", 0x88, 1),
        _flag("ndsCom", 0x89),
        _Count("numDatSetEntries", 0x8A, "allData"),
        _List("allData", 0xAB, [], lambda values: b"".join(map(encode_value, values)), _decode_data),
    ]


class HSR(Packet):
    fields_desc = [  # noqa: RUF012
        BitField("network", 0, 3),
        BitField("lane", 0, 1),
        BitField("size", None, 12),
        ShortField("sequence", 0),
        XShortEnumField("type", 0, {SV_ETHERTYPE: "SV", GOOSE_ETHERTYPE: "GOOSE"}),
    ]

    def post_build(self, pkt: bytes, pay: bytes) -> bytes:
        if self.getfieldval("size") is None:
            pkt = (int.from_bytes(pkt[:2]) | len(pkt + pay)).to_bytes(2) + pkt[2:]
        return pkt + pay


for _carrier in (Ether, Dot1Q, HSR):
    bind_layers(_carrier, SV, type=SV_ETHERTYPE)
    bind_layers(_carrier, GOOSE, type=GOOSE_ETHERTYPE)
for _carrier in (Ether, Dot1Q):
    bind_layers(_carrier, HSR, type=HSR_ETHERTYPE)
