"""87N: low-impedance restricted earth fault, on each earthed winding that has a neutral CT.

What enters a healthy winding at its terminals leaves at its neutral. An earth fault near the neutral hardly
shows in the phases, but drives a large current up the neutral. An autotransformer's two sides are one zone.

A saturated CT also makes a difference. So the neutral itself must carry current, and the phases' residual
must agree with it in direction, or be too small to have any. Inrush saturates CTs until that is no guide, so
second harmonic in the neutral current or in the difference blocks.
"""

import math

from pydantic import Field

from vied.channels import IA, IB, IC, IN
from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.element import Element, ElementSettings, Wiring, time_the_start
from vied.relay.phasors import TWIDDLES
from vied.relay.signals import ALL_PHASES, Block
from vied.relay.vectors import dot, size

NO_DIRECTION = 0.1  # of the neutral current
MAX_SECOND = 0.15  # of the fundamental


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
    watched = clean = False
    for w in range(core.plant.windings):
        if _zone_is_measured(core, w):
            watched = True
            clean |= _watch_zone(core, own, w)
    if not watched:
        own.blocked = Block.NO_CURRENT_SAMPLES
    elif core.open_ct.latched:
        own.blocked = Block.OPEN_CT
    elif own.start and not clean:
        own.blocked = Block.INRUSH
    time_the_start(core, own, watched)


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
def _weight(core: Struct, winding: int, neutral: int) -> float:
    """What turns a winding's per-unit current into the neutral's; 0 outside its zone."""
    scale = core.plant.scale
    return float(abs(scale[neutral, IA] / scale[winding, IA])) if _in_zone(core, winding, neutral) else 0.0


@compiled
def _watch_zone(core: Struct, own: Struct, winding: int) -> bool:
    """Start on an earth fault. True if nothing restrains it."""
    measured = core.phasors.measured
    neutral, residual, highest = measured[winding, IN], 0j, 0.0
    if size(neutral) < own.pickup_pu / 2:
        return False
    for w in range(core.plant.windings):
        for phase in range(3):
            current = measured[w, IA + phase] * _weight(core, w, winding)
            residual += current
            highest = max(highest, size(current))
    difference = size(residual + neutral)
    least_agreement = math.cos(math.radians(own.operate_angle_deg)) * size(residual) * size(neutral)
    inward = size(residual) < NO_DIRECTION * size(neutral) or dot(residual, neutral) > least_agreement
    if not inward or difference <= max(own.pickup_pu, own.slope_percent / 100 * highest):
        return False
    own.start = ALL_PHASES

    values, neutral_second, residual_second = core.cycle.values, 0j, 0j
    for n in range(N):
        neutral_second += values[n, winding, IN] * TWIDDLES[2 * n % N]
        for w in range(core.plant.windings):
            total = values[n, w, IA] + values[n, w, IB] + values[n, w, IC]
            residual_second += total * _weight(core, w, winding) * TWIDDLES[2 * n % N]
    shares = size(neutral_second) / size(neutral), size(neutral_second + residual_second) / difference
    return bool(max(shares) < MAX_SECOND)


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
