"""Sending GOOSE from compiled code.

Each block's message lies ready in pieces. A change of the relay's status alters single bytes of its data,
and sending puts the counters between the pieces.
"""

import numpy as np

from vied.jit import Struct, compiled
from vied.link.port import MAX_FRAME_BYTES, send
from vied.link.system import c_memcpy
from vied.wire.ber import Bytes
from vied.wire.ethernet import LAN_A, MIN_FRAME_BYTES, PRP_SUFFIX
from vied.wire.goose import MAX_COUNTER, SQ_NUM, ST_NUM, TIME, TIME_ALLOWED

MAX_GAPS = 32
MAX_FLAGS = MAX_FRAME_BYTES // 3  # as many as fit in a frame

PIECE = np.dtype([("size", "i8"), ("bytes", "u1", MAX_FRAME_BYTES)], align=True)

# A truth value in the data: whether the status bytes from `first` to `end`, masked, exceed `floor`.
FLAG = np.dtype([(name, "i8") for name in ("first", "end", "mask", "floor", "value_at", "time_at")])

SENDER = np.dtype(
    [
        ("enabled", "?"),
        ("changed", "?"),
        ("st_num", "i8"),
        ("sq_num", "i8"),
        ("time", "i8"),  # a UtcTime
        ("due_ns", "i8"),  # monotonic
        ("repeat", "i8"),
        ("gap_count", "i8"),
        ("gaps_ns", "i8", MAX_GAPS),
        ("times_allowed_ms", "i8", MAX_GAPS),
        ("sent", "i8"),
        ("refused", "i8"),
        ("flag_count", "i8"),
        ("flags", FLAG, MAX_FLAGS),
        ("head", PIECE),  # up to Reserved2
        ("reference", PIECE),  # gocbRef
        ("names", PIECE),  # datSet and goID
        ("data", PIECE),  # from simulation to allData
        ("frame", PIECE),
    ],
    align=True,
)


@compiled
def follow_status(sender: Struct, status: Bytes, time: int) -> None:
    data = sender.data.bytes
    for number in range(sender.flag_count):
        flag, bits = sender.flags[number], 0
        for at in range(flag.first, flag.end):
            bits |= status[at] & flag.mask
        if data[flag.value_at] != (bits > flag.floor):
            data[flag.value_at], sender.changed, sender.time = bits > flag.floor, True, time
            for at in range(8 if flag.time_at else 0):
                data[flag.time_at + at] = time >> 56 - 8 * at


@compiled
def transmit(sender: Struct, now_ns: int, ports: Struct, port_count: int, sequence: int) -> None:
    """The next message: of a new state if `changed`, or else a repeat. Two ports are PRP's two LANs."""
    if sender.changed:
        sender.st_num, sender.sq_num, sender.repeat = sender.st_num % MAX_COUNTER + 1, 0, 0
    else:
        sender.sq_num = sender.sq_num % MAX_COUNTER + 1
        sender.repeat = min(sender.repeat + 1, sender.gap_count - 1)
    sender.changed, sender.due_ns = False, now_ns + sender.gaps_ns[sender.repeat]
    frame, head = sender.frame, sender.head.size
    _assemble(sender)
    while frame.size < MIN_FRAME_BYTES + 4:
        _put(frame, 0, 1)
    size, length = frame.size, frame.size - head + 14
    for lan in range(port_count):
        if port_count > 1:
            frame.size = size
            _put(frame, sequence % 0x10000 << 32 | (LAN_A + lan << 12 | length) << 16 | PRP_SUFFIX, 6)
        sender.refused += not send(ports[lan][0], frame.bytes[:], frame.size)
    sender.sent += 1


@compiled
def _assemble(sender: Struct) -> None:
    frame, allowed_ms = sender.frame, sender.times_allowed_ms[sender.repeat]
    size = sender.reference.size + sender.names.size + sender.data.size + 10
    size += 6 + _width(allowed_ms) + _width(sender.st_num) + _width(sender.sq_num)
    length_bytes = 1 if size < 0x80 else 2 if size < 0x100 else 3
    frame.size = 0
    _append(frame, sender.head)
    frame.size -= 6
    _put(frame, (9 + length_bytes + size) << 32, 6)  # Length, Reserved1 and Reserved2
    _put(frame, 0x61, 1)
    if length_bytes > 1:
        _put(frame, 0x7F + length_bytes, 1)
    _put(frame, size, max(length_bytes - 1, 1))
    _append(frame, sender.reference)
    _put_integer(frame, TIME_ALLOWED, allowed_ms)
    _append(frame, sender.names)
    _put(frame, TIME << 8 | 8, 2)
    _put(frame, sender.time, 8)
    _put_integer(frame, ST_NUM, sender.st_num)
    _put_integer(frame, SQ_NUM, sender.sq_num)
    _append(frame, sender.data)


@compiled
def _width(number: int) -> int:
    return 1 + (number >= 2**7) + (number >= 2**15) + (number >= 2**23) + (number >= 2**31)


@compiled
def _put_integer(frame: Struct, tag: int, number: int) -> None:
    width = _width(number)
    _put(frame, (tag << 8 | width) << 8 * width | number, 2 + width)


@compiled
def _put(frame: Struct, number: int, width: int) -> None:
    for at in range(width):
        frame.bytes[frame.size + at] = number >> 8 * (width - 1 - at)
    frame.size += width


@compiled
def _append(frame: Struct, piece: Struct) -> None:
    c_memcpy(frame.bytes.ctypes.data + frame.size, piece.bytes.ctypes.data, piece.size)
    frame.size += piece.size
