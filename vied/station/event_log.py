"""The persistent event log: one JSON object a line, in two files of bounded size."""

import dataclasses
import json
import os
from collections import deque
from pathlib import Path

from vied.station.events import Event

FILE_NAME, OLDER_FILE_NAME = "events.jsonl", "events.1.jsonl"
MAX_FILE_BYTES = 4 * 2**20
MAX_UNSAVED = 10_000
RECENT = 500
LINE_BYTES = 400  # ample, for finding the recent events at the end of a file


class EventLog:
    def __init__(self, folder: Path) -> None:
        self._file, self._older_file = folder / FILE_NAME, folder / OLDER_FILE_NAME
        self.recent = deque([*_read_tail(self._older_file), *_read_tail(self._file)], maxlen=RECENT)
        self._unsaved: deque[Event] = deque(maxlen=MAX_UNSAVED)

    def add(self, event: Event) -> Event:
        """Give the event its number. It reaches the disk with the next `save`."""
        event = dataclasses.replace(event, sequence=self.recent[-1].sequence + 1 if self.recent else 1)
        self.recent.append(event)
        self._unsaved.append(event)
        return event

    def save(self) -> None:
        """After an OSError the file is as it was, and the events wait for the next try."""
        if not self._unsaved:
            return
        self._file.parent.mkdir(parents=True, exist_ok=True)
        if self._file.exists() and self._file.stat().st_size >= MAX_FILE_BYTES:
            self._file.replace(self._older_file)
        with self._file.open("a+b", buffering=0) as file:
            size = file.tell()
            # A power cut can leave half a line.
            torn = size and os.pread(file.fileno(), 1, size - 1) != b"\n"
            try:
                with open(file.fileno(), "a", encoding="ascii", closefd=False) as lines:
                    lines.write("\n" if torn else "")
                    lines.writelines(json.dumps(event.to_json()) + "\n" for event in self._unsaved)
            except OSError:
                file.truncate(size)
                raise
        self._unsaved.clear()


def _read_tail(path: Path) -> list[Event]:
    try:
        with path.open("rb") as file:
            file.seek(max(path.stat().st_size - RECENT * LINE_BYTES, 0))
            lines = file.read().splitlines()
    except OSError:
        return []
    events = []
    for line in lines:
        try:
            events.append(Event.from_json(json.loads(line)))
        except (ValueError, KeyError, TypeError):
            continue  # half a line, where we began to read or where the power was cut
    return events
