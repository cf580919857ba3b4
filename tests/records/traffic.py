"""Captures for `inspect` to look at."""

from dataclasses import replace

import numpy as np

from tests.records.cases import phases
from vied.lab.inspect import inspect_file
from vied.records.capture import write_capture
from vied.wire.ethernet import Address
from vied.wire.streams import Stream
from vied.wire.sv_encode import SvEncoder

START_NS = 1_700_000_000 * 10**9
SOURCE = bytes.fromhex("020000000001")


def stream(number=1, **changes):
    return replace(
        Stream(f"MU{number}", Address(bytes([1, 12, 205, 4, 0, number]), 0x4000 + number), 4000), **changes
    )


def load(count, rate_hz=4000, frequency_hz=50):
    times_s, values = np.arange(count) / rate_hz, np.zeros((count, 8))
    values[:, :3] = phases(times_s, 200, -30, frequency_hz)
    values[:, 4:7] = phases(times_s, 63500, 0, frequency_hz)
    return values


def sv_frames(values, described=None, first=0, counts=None, source=SOURCE, delay_us=500, **fields):
    """A steady sender, whose first sample is `first` after the second."""
    described = described or stream()
    rate_hz, each, numbers = (
        described.sample_rate_hz,
        described.asdus_per_frame,
        first + np.arange(len(values)),
    )
    frames = SvEncoder(described, source).encode(
        values, numbers % rate_hz if counts is None else counts, **fields
    )
    times_ns = START_NS + numbers[each - 1 :: each] * 10**9 // rate_hz + 1000 * delay_us
    return [(int(time_ns), frame.tobytes()) for time_ns, frame in zip(times_ns, frames, strict=True)]


def inspected(folder, *senders, **options):
    write_capture(
        folder / "traffic.pcap", sorted((f for frames in senders for f in frames), key=lambda f: f[0])
    )
    return inspect_file(folder / "traffic.pcap", **options).report


def codes(*reports):
    parts = [part for r in reports for part in (r, *r.get("streams", ()), *r.get("goose", ()))]
    return {finding["code"] for part in parts for finding in part["findings"]}
