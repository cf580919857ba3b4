"""Peak memory and speed of `inspect` and `replay` on a large capture, against one a tenth of its size.

Usage: python benchmarks/capture_memory.py [MEGABYTES]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from vied.records.capture import write_capture
from vied.wire.ethernet import Address
from vied.wire.streams import Stream
from vied.wire.sv_encode import SvEncoder

RATE_HZ = 4000
ALLOWED_GROWTH = 1.15
CONFIG = """
[transformer]
rated_mva = 40
frequency_hz = 50
vector_group = "Yy0"
windings = [{ rated_kv = 110, stream = "MU1" }, { rated_kv = 11, stream = "MU2" }]
"""


def one_second():
    angles = 2 * np.pi * (50 * np.arange(RATE_HZ)[:, None] / RATE_HZ - np.arange(3) / 3)
    wave = np.column_stack([np.sqrt(2) * np.cos(angles), np.zeros(RATE_HZ)])
    streams = []
    for number, (amperes, volts) in enumerate([(200, 63500), (-2000, 6350)], 1):
        stream = Stream(f"MU{number}", Address(bytes([1, 12, 205, 4, 0, number]), 0x4000 + number), RATE_HZ)
        values = np.hstack([amperes * wave, volts * wave])
        streams.append(SvEncoder(stream, bytes([2, 0, 0, 0, 0, number])).encode(values, np.arange(RATE_HZ)))
    return [
        (n * 10**9 // RATE_HZ + 500_000, frames[n].tobytes()) for n in range(RATE_HZ) for frames in streams
    ]


def make_capture(path, megabytes):
    frames = one_second()
    seconds = max(round(megabytes * 1e6 / sum(16 + len(frame) for _, frame in frames)), 1)
    write_capture(path, ((s * 10**9 + time_ns, frame) for s in range(seconds) for time_ns, frame in frames))


def measure(*arguments):
    """Peak resident megabytes, and seconds of processor time."""
    with subprocess.Popen([sys.executable, "-m", "vied", *arguments], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"vied {arguments[0]} failed")
    return usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime


def main():
    megabytes = float(sys.argv[1]) if len(sys.argv) > 1 else 1000
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "vied.toml").write_text(CONFIG)
        for capture, size in (("warm", 1), ("small", megabytes / 10), ("large", megabytes)):
            make_capture(folder / capture, size)
        commands = {
            "inspect": ["inspect"],
            "inspect --export": ["inspect", "--export", folder / "out.cfg"],
            "replay": ["replay", "--config", folder / "vied.toml"],
        }
        print(f"{'':18}{f'{megabytes / 10:g} MB':>12}{f'{megabytes:g} MB':>12}{'growth':>9}{'CPU':>9}")
        worst = 0
        for title, command in commands.items():
            _, (small, _), (large, seconds) = (
                measure(*command, folder / c) for c in ("warm", "small", "large")
            )
            print(
                f"{title:18}{small:8.0f} MiB{large:8.0f} MiB{large / small:9.2f}{seconds:7.1f} s", flush=True
            )
            worst = max(worst, large / small)
    return 0 if worst <= ALLOWED_GROWTH else 1


if __name__ == "__main__":
    sys.exit(main())
