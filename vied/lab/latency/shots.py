"""Firing shots at one device and timing its answers.

Both ends of every interval are kernel time stamps on the tester's interface. From our own IED, the fraction
of a second in the GOOSE's `t` is taken as the name of the deciding sample, never as a reading of its clock.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, Self

from vied.errors import InputError
from vied.lab.latency.stamps import Stamps
from vied.lab.latency.targets import Faults, Steps
from vied.link import open_link
from vied.link.realtime import RealTime
from vied.mu.lateness import Lateness
from vied.mu.plan import Plan
from vied.mu.publisher import Publisher
from vied.mu.trips import Edge, TripSignal, TripWatch
from vied.mu.unit import NS

HEARD_WITHIN_S = 10
RESET_WITHIN_S = 10


@dataclass(frozen=True)
class Timing:
    settle_s: float  # from the streams' start to the first shot
    rest_s: float  # from a reset to the next shot, at least
    timeout_s: float  # a trip later than this is missed


@dataclass(frozen=True)
class Shot:
    angle_deg: float
    tripped: bool
    # Unix times on the wire; None where there was no such frame, or it is not known.
    fault_ns: int | None = None
    deciding_ns: int | None = None
    trip_ns: int | None = None


@dataclass
class Results:
    shots: list[Shot] = field(default_factory=list)
    unwanted: int = 0
    lost_on_wire: int = 0
    frames: int = 0
    lateness: Lateness = field(default_factory=Lateness)
    warnings: list[str] = field(default_factory=list)


class StuckError(Exception):
    """The device does not reset, so no more shots can be fired."""


class Range:
    """One device on one interface."""

    def __init__(
        self,
        interface: str,
        plan: Plan,
        trips: Sequence[TripSignal],
        decides: Literal["at once", "as stamped", "unknown"],
        timing: Timing,
    ) -> None:
        self._decides, self._timing, self.results = decides, timing, Results()
        streams = [output.stream for output in plan.outputs]
        with contextlib.ExitStack() as stack:
            self._link = stack.enter_context(open_link(interface, sv=False))
            groups = [stream.address.mac for stream in streams]
            monitor = stack.enter_context(open_link(interface, goose=False, groups=groups))
            self.mac = self._link.mac
            self._stamps = Stamps(monitor, streams, self.mac)
            self._watch = TripWatch(trips, [self._link], accept_test=True)
            self._stack = stack.pop_all()
        self._rises: list[Edge] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @contextlib.contextmanager
    def streaming(self, target: Faults | Steps, real_time: RealTime) -> Iterator[None]:
        """Start the streams and let the device settle."""
        self._target, self._publisher = target, Publisher([self._link], target.feed, real_time)
        self._stamps.listen()
        with self._publisher:
            self._stamps.begin(self._publisher.start_ns)
            try:
                self.wait(lambda: False, self._timing.settle_s)
                if not self.wait(lambda: self._watch.heard, HEARD_WITHIN_S):
                    raise InputError(
                        f"{self._link.name}: {self._watch.silence()}. Check the interface, the VLAN and "
                        "the SCL, or name the signal with --trip."
                    )
                self._await_reset()
                yield
            finally:
                self._add_up()

    def shoot(self, angle_deg: float) -> None:
        target, timeout_s = self._target, self._timing.timeout_s
        ahead_s = target.simulator.time_s - self._publisher.time_s
        target.fire(angle_deg)
        if not self.wait(lambda: target.since_s is not None, ahead_s + 1):
            raise InputError("the scenario's fault is never fed. Close a breaker that connects a source.")
        since_s = target.since_s or 0.0
        due_ns = self._publisher.start_ns + round(since_s * NS)
        self.wait(lambda: self._stamps.sent_ns(since_s), since_s - self._publisher.time_s + 0.1)
        sent = self._stamps.sent_ns(since_s)
        fault_ns = min(sent, default=due_ns)
        self.wait(lambda: any(rise.time_ns > fault_ns for rise in self._rises), timeout_s)
        target.clear()
        trip = next((rise for rise in self._rises if 0 < rise.time_ns - fault_ns <= timeout_s * NS), None)
        if trip and sent:
            shot = Shot(angle_deg, True, fault_ns, self._deciding_ns(trip, sent), trip.time_ns)
        else:
            shot = Shot(angle_deg, bool(trip))
        self.results.shots.append(shot)
        # Until the fault has left the wire, a trip is this shot's, even a late or a second one.
        self.wait(lambda: target.since_s is None, 1)
        self.wait(lambda: False, target.simulator.time_s - self._publisher.time_s)
        self._rises = [rise for rise in self._rises if rise.time_ns <= fault_ns]
        self._await_reset()

    def wait(self, done: Callable[[], object], timeout_s: float) -> bool:
        def listened_and_done() -> object:
            self._rises += [edge for edge in self._watch.edges() if edge.trip]
            self._stamps.listen()
            return done()

        return self._publisher.run_until(listened_and_done, timeout_s)

    def _await_reset(self) -> None:
        """A trip during the rest starts the wait again."""
        deadline_s = self._publisher.time_s + RESET_WITHIN_S + self._timing.rest_s
        while self.wait(lambda: not self._watch.tripped, deadline_s - self._publisher.time_s):
            if not self.wait(lambda: self._watch.tripped, self._timing.rest_s - self._target.feed.lead_s):
                return
        raise StuckError(
            f"the trip did not reset within {RESET_WITHIN_S} s of healthy load. Turn off its latch, and "
            "give the relay's transformer with --config."
        )

    def _deciding_ns(self, trip: Edge, first_faulted_ns: list[int]) -> int | None:
        """A sample is complete when the last of its streams has left."""
        if self._decides == "at once":
            return first_faulted_ns[-1]
        if self._decides == "unknown":
            return None
        instant_ns = trip.time_ns - (trip.time_ns - trip.message.time.time_ns) % NS
        sent = self._stamps.sent_ns((instant_ns - self._publisher.start_ns) / NS)
        return max(sent) if sent and min(first_faulted_ns) <= max(sent) < trip.time_ns else None

    def _add_up(self) -> None:
        results, report = self.results, self._publisher.report()
        results.unwanted += len(self._rises)
        results.lost_on_wire += self._stamps.lost_samples
        results.frames += report["frames"]
        results.lateness += self._publisher.pacer.lateness
        results.warnings += report["warnings"]
        self._rises = []
