"""The part of ASN.1 BER that SV and GOOSE use: one-byte tags and definite lengths."""

import numpy as np
from numpy.typing import NDArray

from vied.jit import compiled

Bytes = NDArray[np.uint8]

BROKEN = -1


def tlv(tag: int, value: bytes) -> bytes:
    size = len(value)
    if size < 0x80:
        return bytes([tag, size]) + value
    width = (size.bit_length() + 7) // 8
    return bytes([tag, 0x80 | width]) + size.to_bytes(width) + value


def integer(tag: int, value: int) -> bytes:
    width = (~value if value < 0 else value).bit_length() // 8 + 1
    return tlv(tag, value.to_bytes(width, signed=True))


@compiled
def read_tlv(frame: Bytes, at: int, end: int) -> tuple[int, int, int]:
    """The tag at `at`, and where its value starts and stops. BROKEN unless it all lies before `end`."""
    if at + 2 > end:
        return BROKEN, end, end
    tag, size, start = np.int64(frame[at]), np.int64(frame[at + 1]), at + 2
    if size & 0x80:
        start += int(size & 0x7F)
        if not 0x81 <= size <= 0x84 or start > end:
            return BROKEN, end, end
        size = np.int64(read_unsigned(frame, at + 2, start))
    if start + size > end:
        return BROKEN, end, end
    return int(tag), start, start + int(size)


@compiled
def read_unsigned(frame: Bytes, start: int, stop: int) -> int:
    value = 0
    for at in range(start, stop):
        value = value << 8 | int(np.int64(frame[at]))
    return value


@compiled
def fingerprint(frame: Bytes, start: int, stop: int) -> int:
    """FNV-1a of a name, so that names compare as numbers. Padding with zero bytes does not count."""
    value = -0x340D631B7BDDDCDB
    for at in range(start, stop):
        if frame[at]:
            value = (value ^ int(np.int64(frame[at]))) * 0x100000001B3
    return value


def as_array(data: bytes) -> Bytes:
    """Writable, since numba would compile everything again for a read-only array."""
    return np.frombuffer(bytearray(data), np.uint8)


def fingerprint_of(name: str) -> int:
    data = name.encode()
    return fingerprint(as_array(data), 0, len(data))


def text(data: Bytes, start: int, stop: int) -> str:
    """A name from the wire. Pass it through `vied.text.printable` before showing it."""
    return data[start:stop].tobytes().replace(b"\0", b"").decode(errors="backslashreplace")
