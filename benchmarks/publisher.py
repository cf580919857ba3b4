"""The publisher's lateness, CPU and memory: two 4800 Hz streams, simulated live, on a private veth pair.

Run it as `python benchmarks/publisher.py [SECONDS]`, with the right to real-time priority. Exit 1 if, with
that priority and on one CPU, fewer than 99 % of the frames leave within 100 µs of their deadline.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from vied.link.private import PrivateNetwork
from vied.mu.text import lateness_text

TARGET_PERCENT = 99
PINNED = "real-time priority, on one CPU"
CASES = {
    "normal priority": [],
    "real-time priority": ["--priority=50"],
    PINNED: ["--priority=50", f"--cpu={min(os.sched_getaffinity(0))}"],
}


def usage(pid: int) -> tuple[float, float]:
    """CPU seconds so far, and resident MB."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    ticks, pages = int(fields[11]) + int(fields[12]), int(fields[21])
    return ticks / os.sysconf("SC_CLK_TCK"), pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def run(name: str, interface: str, seconds: float) -> dict:
    command = [sys.executable, "-m", "vied", "publish", "dyn11-25mva", "--set=transformer.frequency_hz=60"]
    command += ["--interface", interface, "--duration=inf", "--json", *CASES[name]]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as publisher:
        for line in publisher.stderr:
            if line.startswith("publishing"):
                break
            print(line, end="")
        time.sleep(2)  # until every slot of its queue has been used
        first = usage(publisher.pid)
        time.sleep(seconds)
        last = usage(publisher.pid)
        publisher.terminate()
        report = json.load(publisher.stdout)
    print(f"{name}: {lateness_text(report)}")
    print(
        f"  {100 * (last[0] - first[0]) / seconds:.0f} % of a core; {first[1]:.1f} MB, then {last[1]:.1f} MB"
    )
    return report


def main() -> int:
    seconds = float(sys.argv[1]) if sys.argv[1:] else 30
    with PrivateNetwork() as network:
        reports = {name: run(name, network.interface("vied0"), seconds) for name in CASES}
    return int(reports[PINNED]["on_time_percent"] < TARGET_PERCENT)


if __name__ == "__main__":
    sys.exit(main())
