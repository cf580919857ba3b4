"""87V2: negative-sequence voltage differential (Zacharias).

Shorted turns change the ratio of one limb, so the windings' negative-sequence voltages differ. That needs no
load. The thesis's hybrid uses it only while negative-sequence current flows in one winding alone, as at
energisation, and leaves the rest to 87NS.

Inrush in the leakage reactance, a blown VT fuse and a VT beyond an open breaker make the voltages differ too.
So, supervised, it also wants the current that shorted turns must draw.
"""

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings, Wiring, needs_all_voltages, time_the_start
from vied.relay.negative_sequence import fault_shape_block, healthy_negative_pu, negative_differential
from vied.relay.signals import ALL_PHASES
from vied.relay.vectors import size
from vied.relay.voltage_restraint import feeding_winding, voltage_trouble

HYBRID_PICKUP_PU = 0.01
FAULT_CURRENT_PU = 0.02


class Settings(ElementSettings):
    pickup_pu: float = Field(0.01, ge=0.001, le=0.5, description="The least difference between the windings.")
    slope_percent: float = Field(20, ge=1, le=200, description="Of the mean negative-sequence voltage.")
    delay_ms: float = Field(20, ge=0, le=10_000, description="From the start to the operate.")
    hybrid: bool = Field(True, description="Run only while one winding alone carries negative sequence.")
    supervised: bool = Field(True, description="Also require a differential current shaped like a fault's.")


@compiled
def run(core: Struct, own: Struct) -> None:
    own.blocked = voltage_trouble(core)
    if not own.blocked and _selected(core, own) and _voltages_differ(core, own):
        if not own.supervised:
            own.start = ALL_PHASES
        elif size(negative_differential(core)) > FAULT_CURRENT_PU + healthy_negative_pu(core):
            own.start, own.blocked = ALL_PHASES, fault_shape_block(core)
    time_the_start(core, own, not core.supervision.currents_block)


@compiled
def _selected(core: Struct, own: Struct) -> bool:
    carrying = 0
    for w in range(core.plant.windings):
        carrying += size(core.phasors.negative_current[w]) > HYBRID_PICKUP_PU
    return carrying == 1 or not own.hybrid


@compiled
def _voltages_differ(core: Struct, own: Struct) -> bool:
    fed = size(core.phasors.negative_voltage[feeding_winding(core)])
    for w in range(core.plant.windings):
        other = size(core.phasors.negative_voltage[w])
        threshold = max(own.pickup_pu, own.slope_percent / 100 * (fed + other) / 2)
        if core.plant.has_voltages[w] and abs(fed - other) >= threshold:
            return True
    return False


def _needs_two_voltages(wiring: Wiring) -> str | None:
    return None if sum(wiring.voltages) >= 2 else needs_all_voltages(wiring)


ELEMENT = Element(
    "87V2",
    "Negative-sequence voltage differential",
    "PDIF",
    Settings,
    run,
    state=(("elapsed_ms", "f8"),),
    unavailable=_needs_two_voltages,
)
