"""87NS: negative-sequence directional comparison (Brncic, Gajic and Einarsson; Zacharias).

Negative-sequence current flows from the fault. It passes through a healthy transformer, so the windings'
contributions oppose; from a fault inside, they agree. Of three windings, the largest contribution is compared
with the sum of the others, and then those two with each other.

The verdict also serves 87T. This element's own stage trips on a lasting internal verdict.
"""

import math

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings, time_the_start
from vied.relay.negative_sequence import fault_shape_block, healthy_negative_pu, negative_differential
from vied.relay.signals import ALL_PHASES, Verdict
from vied.relay.vectors import size

IDLE_ANGLE_DEG = 120.0


class Settings(ElementSettings):
    pickup_pu: float = Field(0.01, ge=0.001, le=0.5, description="The least contribution that is compared.")
    operate_angle_deg: float = Field(60, ge=30, le=120, description="Within this angle, the fault is inside.")
    security_count: int = Field(6, ge=1, le=64, description="Comparisons in a row that make a verdict.")
    delay_ms: float = Field(5, ge=0, le=1000, description="From the internal verdict to the operate.")
    supervised: bool = Field(
        True, description="Operate only on a differential current shaped like a fault's."
    )


@compiled
def run(core: Struct, own: Struct) -> None:
    angle = _compare(core, own.pickup_pu)
    core.meters.negative_angle_deg = IDLE_ANGLE_DEG if math.isnan(angle) else angle
    if math.isnan(angle) or core.supervision.currents_block:
        seen = Verdict.NONE
    else:
        seen = Verdict.INTERNAL if abs(angle) < own.operate_angle_deg else Verdict.EXTERNAL
    own.count = own.count + 1 if seen == own.seen else 1
    own.seen = seen
    if own.count >= own.security_count:
        core.status.verdict = seen

    internal = core.status.verdict == Verdict.INTERNAL and seen == Verdict.INTERNAL
    if internal and not own.supervised:
        own.start = ALL_PHASES
    elif internal and size(negative_differential(core)) >= own.pickup_pu + healthy_negative_pu(core):
        own.start, own.blocked = ALL_PHASES, fault_shape_block(core)
    time_the_start(core, own, internal)


@compiled
def _compare(core: Struct, pickup_pu: float) -> float:
    """The angle between the contributions, or NaN if one is too small to have any."""
    contributions, largest, total = core.phasors.negative_current, 0, 0j
    for w in range(core.plant.windings):
        total += contributions[w]
        if size(contributions[w]) > size(contributions[largest]):
            largest = w
    angle = _angle(contributions[largest], total - contributions[largest], pickup_pu)
    if core.plant.windings == 3:
        # Current that passes between the two smaller windings also shows a source outside.
        between = _angle(contributions[(largest + 1) % 3], contributions[(largest + 2) % 3], pickup_pu)
        if abs(between) > abs(angle):
            return between
    return angle if largest == 0 else -angle


@compiled
def _angle(first: complex, second: complex, pickup_pu: float) -> float:
    if min(size(first), size(second)) < pickup_pu:
        return math.nan
    turn = second * first.conjugate()
    return math.degrees(math.atan2(turn.imag, turn.real))


ELEMENT = Element(
    "87NS",
    "Negative-sequence directional comparison",
    "PDIF",
    Settings,
    run,
    state=(("seen", "u1"), ("count", "i8"), ("elapsed_ms", "f8")),
)
