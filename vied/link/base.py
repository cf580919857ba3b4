"""The interface that both back ends have."""

import abc
import select
import time
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from vied.link import port


class Received(NamedTuple):
    frame: bytes  # as it was on the wire, VLAN tag included
    time_ns: int  # Unix time of arrival, taken by the kernel


@dataclass(frozen=True)
class Interest:
    """Which frames a link lets in."""

    sv: bool
    goose: bool
    groups: frozenset[bytes] | None  # destination addresses; None for any
    promiscuous: bool


class Link(abc.ABC):
    """One member of an Ethernet segment. It hears the other members, on this machine too, but not itself.

    Compiled code passes `link.port[0]` to the functions of `vied.link.port`, until `close`.
    """

    mac: bytes

    def __init__(self, name: str) -> None:
        self.name = name
        self.port = np.zeros(1, port.PORT)
        self._record = self.port[0]
        self.closed = False

    def fileno(self) -> int:
        """Readable when frames may be waiting. Receive until there are none before waiting again."""
        return int(self._record["wake_fd"])

    def send(self, frame: bytes) -> bool:
        """False if the link refused the frame: it is down or full, or the frame is too long."""
        self._require_open()
        return port.send(self._record, np.frombuffer(bytearray(frame), np.uint8), len(frame))

    def receive(self, timeout_s: float = 0) -> Received | None:
        self._require_open()
        deadline = time.monotonic() + timeout_s
        while not (length := port.receive(self._record)):
            left_s = deadline - time.monotonic()
            if left_s <= 0:
                return None
            poller = select.poll()
            poller.register(self, select.POLLIN)
            if any(events & select.POLLERR for _, events in poller.poll(min(left_s, 3600) * 1000)):
                self.is_up()
        return Received(self._record["frame"][:length].tobytes(), int(self._record["time_ns"]))

    @abc.abstractmethod
    def drops(self) -> int:
        """Frames lost since the link was opened, because they were not received in time."""

    @abc.abstractmethod
    def is_up(self) -> bool:
        """Also clears the error that an interface going down leaves on the file descriptor."""

    def close(self) -> None:
        if not self.closed:
            self.closed = True
            self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @abc.abstractmethod
    def _release(self) -> None: ...

    def _require_open(self) -> None:
        if self.closed:
            raise ValueError(f"the link on {self.name} is closed")
