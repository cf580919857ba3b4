"""50: instantaneous overcurrent, on the fundamental of each phase as its CT measures it.

Nothing restrains it. Set it above the inrush and above a fault on the far side.
"""

from pydantic import Field

from vied.channels import IA
from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings
from vied.relay.signals import Block
from vied.relay.vectors import size

DROP_OUT = 0.95


class OvercurrentSettings(ElementSettings):
    enabled: bool = Field(False, description="Whether the element runs.")
    winding: int = Field(1, ge=0, le=3, description="Whose currents it measures; 0 for the highest of all.")


class Settings(OvercurrentSettings):
    pickup_pu: float = Field(12, ge=0.05, le=100, description="Of the winding's rated current.")
    delay_ms: float = Field(0, ge=0, le=60_000, description="From the start to the operate.")


@compiled
def run(core: Struct, own: Struct) -> None:
    own.blocked = current_trouble(core, own.winding)
    for phase in range(3):
        level = own.pickup_pu * (DROP_OUT if own.elapsed_ms[phase] > 0 else 1.0)
        if phase_current_pu(core, own.winding, phase) > level:
            own.start |= 1 << phase
            if own.elapsed_ms[phase] >= own.delay_ms:
                own.operate |= 1 << phase
            own.elapsed_ms[phase] += 1000 * core.cycle.step_s
        else:
            own.elapsed_ms[phase] = 0.0


@compiled
def phase_current_pu(core: Struct, chosen: int, phase: int) -> float:
    """Of the winding that the `winding` setting chooses; 0 without good samples."""
    highest = 0.0
    for w in range(core.plant.windings):
        if (chosen == 0 or chosen == w + 1) and core.supervision.currents_ok[w]:
            highest = max(highest, size(core.phasors.measured[w, IA + phase]))
    return highest


@compiled
def current_trouble(core: Struct, chosen: int) -> int:
    if chosen > core.plant.windings:
        return Block.UNAVAILABLE.value
    for w in range(core.plant.windings):
        if (chosen == 0 or chosen == w + 1) and core.supervision.currents_ok[w]:
            return Block.NONE.value
    return Block.NO_CURRENT_SAMPLES.value


ELEMENT = Element(
    "50", "Instantaneous overcurrent", "PIOC", Settings, run, (("elapsed_ms", "f8", 3),), differential=False
)
