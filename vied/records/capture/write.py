"""Writing Ethernet frames as pcap, with times in nanoseconds."""

import gzip
import struct
from collections.abc import Iterable
from pathlib import Path

from vied.errors import InputError
from vied.records.capture.frames import ETHERNET
from vied.records.capture.pcap import NANOSECONDS


def write_capture(path: str | Path, frames: Iterable[tuple[int, bytes]]) -> int:
    """Write `(time_ns, frame)` as they come, packed if the name ends in .gz. Returns how many."""
    path, count = Path(path), 0
    try:
        with gzip.open(path, "wb") if path.suffix.lower() == ".gz" else path.open("wb") as file:
            file.write(struct.pack("<IHH8xII", NANOSECONDS, 2, 4, 2**18, ETHERNET))
            for time_ns, frame in frames:
                file.write(struct.pack("<4I", *divmod(time_ns, 10**9), len(frame), len(frame)) + frame)
                count += 1
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}. Choose another path.") from None
    return count
