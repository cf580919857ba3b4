"""When each of our samples went on the wire, by the kernel's time stamps, as a capture would show it."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vied.jit import Struct, compiled
from vied.link.base import Link
from vied.link.port import receive
from vied.mu.unit import NS
from vied.wire.ber import as_array, fingerprint
from vied.wire.ethernet import HEADER, SV_ETHERTYPE, read_header
from vied.wire.streams import Stream
from vied.wire.sv_decode import ASDU, MAX_ASDUS, read_asdus

_KEPT = 2**17  # samples of each stream: 8 s of the fastest variant
_STREAM = np.dtype([(name, np.int64) for name in ("sv_id", "rate_hz", "first_count", "next", "lost")])


class Stamps:
    """`link` is a second socket on the interface that sends the streams, and so hears them leave."""

    def __init__(self, link: Link, streams: Sequence[Stream], sender: bytes) -> None:
        self._link, self._sender = link, int.from_bytes(sender)
        self._streams = np.zeros(len(streams), _STREAM)
        names = [as_array(stream.sv_id.encode()) for stream in streams]
        self._streams["sv_id"] = [fingerprint(name, 0, len(name)) for name in names]
        self._streams["rate_hz"] = [stream.sample_rate_hz for stream in streams]
        self._times_ns = np.zeros((len(streams), _KEPT), np.int64)  # 0 for a sample that was not seen
        self._scratch = np.zeros(1, HEADER)[0], np.zeros(MAX_ASDUS, ASDU)
        self.listen()  # compiles, and discards what an earlier round left

    def begin(self, start_ns: int) -> None:
        self._streams["first_count"] = start_ns % NS * self._streams["rate_hz"] // NS
        self._streams["next"] = self._streams["lost"] = 0

    @property
    def lost_samples(self) -> int:
        return int(self._streams["lost"].sum())

    def listen(self) -> None:
        _listen(self._link.port[0], self._sender, self._streams, self._times_ns, *self._scratch)

    def sent_ns(self, time_s: float) -> list[int]:
        """For each stream, when its first sample at or after this time left. Empty unless all have."""
        sent = []
        for stream, times_ns in zip(self._streams, self._times_ns, strict=True):
            number = math.ceil(time_s * stream["rate_hz"] - 0.01)
            kept = max(stream["next"] - _KEPT, 0) <= number < stream["next"]
            sent.append(int(times_ns[number % _KEPT]) if kept else 0)
        return sent if all(sent) else []


@compiled
def _listen(
    port: Struct, sender: int, streams: Struct, times_ns: NDArray[np.int64], header: Struct, asdus: Struct
) -> None:
    while True:
        frame = port.frame[: receive(port)]
        if not len(frame):
            return
        if read_header(frame, header) and header.ethertype == SV_ETHERTYPE and header.source == sender:
            for place in range(read_asdus(frame, header, asdus)):
                asdu = asdus[place]
                for index in range(len(streams)):
                    if streams[index].sv_id == asdu.sv_id:
                        _note(streams[index], times_ns[index], asdu.smp_cnt, port.time_ns)


@compiled
def _note(stream: Struct, times_ns: NDArray[np.int64], smp_cnt: int, time_ns: int) -> None:
    missing = (smp_cnt - stream.first_count - stream.next) % stream.rate_hz
    if stream.rate_hz - missing <= min(MAX_ASDUS, stream.next):  # the same frame again
        return
    for number in range(stream.next, stream.next + missing):
        times_ns[number % _KEPT] = 0
    times_ns[(stream.next + missing) % _KEPT] = time_ns
    stream.lost += missing
    stream.next += missing + 1
