"""The events that someone who watches `vied run` wants to see."""

import contextlib
import os
import select

from vied.station.events import Event, iso_time
from vied.text import printable

STANDARD_ERROR = 2
DETAILS = ("start", "operate", "block", "restraint", "input", "subscription")


def print_event(event: Event) -> None:
    """A pipe that nobody reads must not stop the station process. The event log has what it misses."""
    if event.kind in DETAILS:
        return
    title = f"alarm {event.source}: " if event.kind == "alarm" else ""
    line = f"{iso_time(event.time_ns)} {printable(title + event.message)}"
    with contextlib.suppress(OSError):
        if select.select([], [STANDARD_ERROR], [], 0)[1]:
            os.write(STANDARD_ERROR, line.encode(errors="replace")[: select.PIPE_BUF - 1] + b"\n")
