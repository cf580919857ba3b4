"""87FR: flux-restrained differential (Meshram and Sharma).

Between two samples, the change in flux over the change in differential current is an inductance. It is small
all the time in a fault. In inrush it is small only while the core is saturated, and large between the pulses.
A counter goes up on a small inductance and down on a large one, so only a fault takes it to its limit.
Working on changes, it need not know the residual flux.
"""

import math

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.decimator import STEP
from vied.relay.element import Element, needs_any_voltage
from vied.relay.signals import Block
from vied.relay.vectors import in_phase, size
from vied.relay.voltage_restraint import PercentageSettings, feeding_winding, restraint, voltage_trouble


class Settings(PercentageSettings):
    reactance_pu: float = Field(0.5, ge=0.1, le=100, description="Below this, a fault or a saturated core.")
    count_limit: int = Field(24, ge=2, le=320, description="The count that operates; 32 make a cycle.")


@compiled
def run(core: Struct, own: Struct) -> None:
    source = feeding_winding(core)
    usable = source >= 0 and not core.supervision.currents_block
    for phase in range(3):
        started = usable and _above_characteristic(core, own, phase)
        if started and _reactance_is_small(core, own, source, phase):
            own.count[phase] = min(own.count[phase] + 1, own.count_limit + N // 4)
        else:
            own.count[phase] = max(own.count[phase] - 1, 0)
        if started:
            own.start |= 1 << phase
            if own.count[phase] >= own.count_limit:
                own.operate |= 1 << phase
    if source < 0:
        own.blocked = voltage_trouble(core)
    elif own.start and not own.operate:
        own.blocked = Block.INRUSH
    elif own.start and own.supervised:
        own.blocked = core.supervision.shape_block


@compiled
def _above_characteristic(core: Struct, own: Struct, phase: int) -> bool:
    differential, passing = core.phasors.differential[phase], 0.0
    for w in range(core.plant.windings):
        passing = max(passing, restraint(core.phasors.current[w, phase], differential))
    return bool(size(differential) > max(own.pickup_pu, own.slope_percent / 100 * passing))


@compiled
def _reactance_is_small(core: Struct, own: Struct, winding: int, phase: int) -> bool:
    cycle, now = core.cycle, core.cycle.newest
    before = (now - 1) % N
    flux_change = (cycle.voltage[now, winding] + cycle.voltage[before, winding]) * (STEP / 2)
    leakage = core.plant.leakage_pu[winding]
    if not math.isnan(leakage):  # it is far below the setting, so the element can do without
        flux_change -= leakage * (cycle.current[now, winding] - cycle.current[before, winding])
    current_change = in_phase(cycle.differential[now] - cycle.differential[before], phase)
    return bool(abs(in_phase(flux_change, phase)) < own.reactance_pu * abs(current_change))


ELEMENT = Element(
    "87FR",
    "Flux-restrained differential",
    "PDIF",
    Settings,
    run,
    state=(("count", "i8", 3),),
    unavailable=needs_any_voltage,
)
