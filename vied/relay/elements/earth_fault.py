"""87N: low-impedance restricted earth fault, on each earthed winding that has a neutral CT.

What enters a healthy winding at its terminals leaves at its neutral. An earth fault near the neutral hardly
shows in the phases, but drives a large current up the neutral. An autotransformer's two sides are one zone.

A saturated phase CT also makes a difference. So the neutral itself must carry current, and the phases'
residual must agree with it in direction, or be too small to have any.
"""

import math

from pydantic import Field

from vied.channels import IA, IN
from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings, Wiring
from vied.relay.signals import ALL_PHASES, Block
from vied.relay.vectors import dot, size

NO_DIRECTION = 0.1  # of the neutral current


class Settings(ElementSettings):
    enabled: bool = Field(False, description="Whether the element runs.")
    pickup_pu: float = Field(0.1, ge=0.02, le=2, description="The least earth differential current.")
    slope_percent: float = Field(10, ge=2, le=100, description="Of the highest phase current.")
    operate_angle_deg: float = Field(
        75, ge=30, le=90, description="Between the residual and the neutral current of a fault inside."
    )
    delay_ms: float = Field(10, ge=0, le=10_000, description="From the start to the operate.")


@compiled
def run(core: Struct, own: Struct) -> None:
    guard, watched = core.supervision, False
    for w in range(core.plant.windings):
        if _zone_is_measured(core, w):
            watched = True
            if _earth_fault(core, own, w):
                own.start = ALL_PHASES
    if not watched:
        own.blocked = Block.NO_CURRENT_SAMPLES
    elif core.open_ct.latched:
        own.blocked = Block.OPEN_CT
    elif own.start and guard.external_cycles > 0 and guard.all_currents_ok:
        own.blocked = guard.shape_block
    if own.start and not own.blocked:
        own.operate = own.start if own.elapsed_ms >= own.delay_ms else 0
        own.elapsed_ms += 1000 * core.cycle.step_s
    else:
        own.elapsed_ms = 0.0


@compiled
def _in_zone(core: Struct, winding: int, neutral: int) -> bool:
    shared = (neutral == 0 or core.plant.auto[neutral]) and (winding == 0 or core.plant.auto[winding])
    return bool(winding == neutral or shared)


@compiled
def _zone_is_measured(core: Struct, neutral: int) -> bool:
    measured = bool(core.plant.earthed[neutral] and core.supervision.neutral_ok[neutral])
    for w in range(core.plant.windings):
        if _in_zone(core, w, neutral) and not core.supervision.currents_ok[w]:
            measured = False
    return measured


@compiled
def _earth_fault(core: Struct, own: Struct, winding: int) -> bool:
    measured, scale = core.phasors.measured, core.plant.scale
    neutral, residual, highest = measured[winding, IN], 0j, 0.0
    for w in range(core.plant.windings):
        if _in_zone(core, w, winding):
            to_own_base = abs(scale[winding, IA] / scale[w, IA])
            for phase in range(3):
                residual += measured[w, IA + phase] * to_own_base
                highest = max(highest, size(measured[w, IA + phase]) * to_own_base)
    if size(neutral) < own.pickup_pu / 2:
        return False
    least_agreement = math.cos(math.radians(own.operate_angle_deg)) * size(residual) * size(neutral)
    inward = size(residual) < NO_DIRECTION * size(neutral) or dot(residual, neutral) > least_agreement
    return bool(inward and size(residual + neutral) > max(own.pickup_pu, own.slope_percent / 100 * highest))


def _needs_a_neutral(wiring: Wiring) -> str | None:
    pairs = zip(wiring.transformer.connections, wiring.neutrals, strict=True)
    if any(connection.earthed and neutral for connection, neutral in pairs):
        return None
    return "no neutral current on an earthed winding"


ELEMENT = Element(
    "87N",
    "Restricted earth fault",
    "PDIF",
    Settings,
    run,
    state=(("elapsed_ms", "f8"),),
    unavailable=_needs_a_neutral,
    differential=False,
)
