"""87Q: negative-sequence percentage differential (Fan et al.).

Balanced load gives no negative sequence, so it does not restrain, and a turn fault stands out. The element
works on absolute values: it also finds a fault that was there before the relay started, or that grew slowly.

Supervised, its pickup rises by what unequal CTs make of the load and by the second harmonic, and it waits for
a differential current shaped like a fault's.
"""

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings, time_the_start
from vied.relay.signals import ALL_PHASES, Block
from vied.relay.vectors import size
from vied.relay.voltage_restraint import restraint

CT_UNBALANCE = 0.012  # the most negative sequence that two sets of CTs, 0.5 % and 0.3° out, find in a load
MAX_LOAD_PU = 2.0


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


@compiled
def negative_differential(core: Struct) -> complex:
    total = 0j
    for w in range(core.plant.windings):
        total += core.phasors.negative_current[w]
    return total


@compiled
def healthy_negative_pu(core: Struct) -> float:
    """What CT errors and a little saturation can add to the negative-sequence differential."""
    second = 0.0
    for phase in range(3):
        second = max(second, size(core.phasors.second_harmonic[phase]))
    return float(CT_UNBALANCE * core.phasors.through_pu + second)


@compiled
def fault_shape_block(core: Struct) -> int:
    """Under more than any load, a CT's error can be a sine wave too."""
    if core.phasors.through_pu > MAX_LOAD_PU:
        return Block.EXTERNAL_FAULT.value
    return int(core.supervision.shape_block)


ELEMENT = Element("87Q", "Negative-sequence differential", "PDIF", Settings, run, (("elapsed_ms", "f8"),))
