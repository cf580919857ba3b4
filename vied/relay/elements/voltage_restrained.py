"""87VR: voltage-restrained differential (Meshram and Sharma).

Inrush needs voltage, and a heavy fault takes it away. So a percentage differential on half-cycle phasors
operates without looking at harmonics, in a phase whose voltage is low. Inrush can distort the voltage until
its phasor seems low; the transient monitor, which is what the phasor leaves unexplained, then restrains.
"""

import math

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.element import Element, needs_any_voltage
from vied.relay.phasors import TWIDDLES
from vied.relay.signals import Block
from vied.relay.vectors import dot, in_phase, size
from vied.relay.voltage_restraint import PercentageSettings, feeding_winding, restraint, voltage_trouble

WINDOW = N // 2


class Settings(PercentageSettings):
    voltage_pu: float = Field(0.6, ge=0.1, le=1, description="A voltage above this restrains.")
    transient_pu: float = Field(0.1, ge=0.01, le=1, description="Voltage distortion above this restrains.")


@compiled
def run(core: Struct, own: Struct) -> None:
    source = feeding_winding(core)
    if source < 0:
        own.blocked = voltage_trouble(core)
        return
    for phase in range(3):
        if _above_characteristic(core, own, phase):
            own.start |= 1 << phase
            if _voltage_is_low(core, own, source, phase):
                own.operate |= 1 << phase
    if own.start and not own.operate:
        own.blocked = Block.INRUSH
    elif own.start and own.supervised:
        own.blocked = core.supervision.shape_block


@compiled
def _above_characteristic(core: Struct, own: Struct, phase: int) -> bool:
    cycle, differential, passing = core.cycle, 0j, 0.0
    for age in range(WINDOW):
        differential += 2 * in_phase(cycle.differential[(cycle.newest - age) % N], phase) * TWIDDLES[age]
    if size(differential) < own.pickup_pu:
        return False
    for w in range(core.plant.windings):
        current = 0j
        for age in range(WINDOW):
            current += 2 * in_phase(cycle.current[(cycle.newest - age) % N, w], phase) * TWIDDLES[age]
        passing = max(passing, restraint(current, differential))
    return bool(size(differential) >= own.slope_percent / 100 * passing)


@compiled
def _voltage_is_low(core: Struct, own: Struct, winding: int, phase: int) -> bool:
    cycle, phasor, power = core.cycle, 0j, 0.0
    for age in range(WINDOW):
        voltage = in_phase(cycle.voltage[(cycle.newest - age) % N, winding], phase)
        phasor += 2 * voltage * TWIDDLES[age]
        power += 2 / WINDOW * voltage * voltage
    transient = math.sqrt(max(power - dot(phasor, phasor), 0.0))
    return bool(size(phasor) <= own.voltage_pu and transient <= own.transient_pu)


ELEMENT = Element(
    "87VR", "Voltage-restrained differential", "PDIF", Settings, run, unavailable=needs_any_voltage
)
