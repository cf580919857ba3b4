"""What a shot is: a fault for a relay, and a step for the native baseline."""

import numpy as np

from vied.channels import Samples
from vied.errors import InputError
from vied.mu.bay import Bay
from vied.mu.plan import Plan
from vied.mu.simulated import ScenarioSource
from vied.mu.unit import MergingUnit
from vied.sim.events import InternalFault
from vied.sim.scenario import Scenario

_STEP = 1000.0  # amperes or volts


def split_scenario(scenario: Scenario, name: str) -> tuple[Scenario, InternalFault]:
    """The healthy steady state, and the first internal fault."""
    faults = [event for event in scenario.events if isinstance(event, InternalFault)]
    if not faults:
        raise InputError(f"{name}: has no internal fault to fire. Choose a scenario such as terminal-fault.")
    steady = tuple(e for e in scenario.events if not e.at_s and e.angle_deg is None and e not in faults)
    return scenario.model_copy(update={"events": steady}), faults[0]


class Faults:
    """Each ends in the steady state. A fault that is only taken off leaves flux behind, and so inrush."""

    def __init__(self, healthy: Scenario, fault: InternalFault, plan: Plan, mac: bytes) -> None:
        self.feed = Bay(healthy, plan, mac)
        self._fault, self.simulator = fault, self.feed.simulator

    @property
    def since_s(self) -> float | None:
        """When the present fault began."""
        return self.simulator.fault_time_s

    def fire(self, angle_deg: float) -> None:
        update = {"at_s": 0, "angle_deg": angle_deg, "duration_s": None}
        self.simulator.schedule(self._fault.model_copy(update=update))

    def clear(self) -> None:
        self.simulator.restore()


class Steps(ScenarioSource):
    """The same streams, but that the last one's first channel is zero or a step.

    So the baseline answers the frame that completes a sample, as a relay must.
    """

    def __init__(self, healthy: Scenario, plan: Plan, mac: bytes) -> None:
        super().__init__(healthy, plan.sample_rate_hz)
        self.feed = MergingUnit(self, plan.outputs, mac)
        self.since_s: float | None = None
        self._winding, self._channel = plan.outputs[-1].wiring[0]
        self._rate_hz = plan.outputs[-1].stream.sample_rate_hz

    def fire(self, angle_deg: float) -> None:
        wait_s = angle_deg / 360 / self.simulator.scenario.transformer.frequency_hz
        self.since_s = np.ceil((self.simulator.time_s + wait_s) * self._rate_hz) / self._rate_hz

    def clear(self) -> None:
        self.since_s = None

    def read(self, count: int) -> Samples:
        times_s = self.simulator.time_s + (np.arange(count) + 0.5) / self.sample_rate_hz
        samples = super().read(count)
        samples[:, self._winding, self._channel] = (
            0 if self.since_s is None else _STEP * (times_s > self.since_s)
        )
        return samples
