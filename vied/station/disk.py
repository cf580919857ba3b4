"""One alarm for each kind of file that cannot be written, and when to try again."""

import time
from collections.abc import Callable
from pathlib import Path

from vied.bridge.messages import Alarm
from vied.station.alarms import Alarms

RETRY_S = 1.0


class DiskWatch:
    def __init__(self, what: str, folder: Path, alarms: Alarms) -> None:
        self._what, self._folder, self._alarms = what, folder, alarms
        self._retry_at: float | None = None

    @property
    def failing(self) -> bool:
        return self._retry_at is not None

    @property
    def may_try(self) -> bool:
        return self._retry_at is None or time.monotonic() >= self._retry_at

    def attempt(self, save: Callable[[], None]) -> None:
        try:
            save()
        except OSError as error:
            self.failed(error)
        else:
            self.succeeded()

    def failed(self, error: OSError) -> None:
        self._retry_at = time.monotonic() + RETRY_S
        message = f"cannot write the {self._what} to {self._folder}: {error.strerror or error}"
        self._alarms.stand(Alarm("disk_failure", self._what, message, "warning"))

    def succeeded(self) -> None:
        if self.failing:
            self._retry_at = None
            self._alarms.clear("disk_failure", self._what)
