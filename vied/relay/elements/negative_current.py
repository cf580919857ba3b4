"""87Q: negative-sequence percentage differential (Fan et al.).

Balanced load gives no negative sequence, so it does not restrain, and a turn fault stands out. The element
works on absolute values: it also finds a fault that was there before the relay started, or that grew slowly.

Supervised, its pickup rises by what unequal CTs make of the load and by the second harmonic, and it waits for
a differential current shaped like a fault's.
"""

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings, time_the_start
from vied.relay.negative_sequence import fault_shape_block, healthy_negative_pu, negative_differential
from vied.relay.signals import ALL_PHASES
from vied.relay.vectors import size
from vied.relay.voltage_restraint import restraint


class Settings(ElementSettings):
    pickup_pu: float = Field(0.008, ge=0.001, le=1, description="The least negative-sequence differential.")
    slope_percent: float = Field(
        30, ge=5, le=200, description="Of the negative sequence that passes through."
    )
    delay_ms: float = Field(40, ge=0, le=10_000, description="From the start to the operate.")
    supervised: bool = Field(True, description="Allow for CT errors, inrush and external faults.")


@compiled
def run(core: Struct, own: Struct) -> None:
    differential, passing = negative_differential(core), 0.0
    for w in range(core.plant.windings):
        passing = max(passing, restraint(core.phasors.negative_current[w], differential))
    pickup = own.pickup_pu + (healthy_negative_pu(core) if own.supervised else 0.0)
    if size(differential) > max(pickup, own.slope_percent / 100 * passing):
        own.start = ALL_PHASES
        if own.supervised:
            own.blocked = fault_shape_block(core)
    time_the_start(core, own, not core.supervision.currents_block)


ELEMENT = Element("87Q", "Negative-sequence differential", "PDIF", Settings, run, (("elapsed_ms", "f8"),))
