"""87U: unrestrained differential, for a current that no inrush can reach.

It operates on the fundamental, or sooner on the samples themselves at twice the setting's peak, which a
fully offset current of the setting's size just reaches.
"""

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings
from vied.relay.vectors import in_phase

CONFIRM_CYCLES = 0.05  # so that one wild sample cannot trip


class Settings(ElementSettings):
    pickup_pu: float = Field(10, ge=1, le=100, description="Differential current, above the largest inrush.")
    external_fault_blocking: bool = Field(
        True, description="After through current, operate only on a clean sine wave."
    )


@compiled
def run(core: Struct, own: Struct) -> None:
    for phase in range(3):
        present = abs(in_phase(core.instant.differential, phase))
        fundamental = core.meters.differential_pu[phase]
        high = present > 2 * own.pickup_pu or (fundamental > own.pickup_pu and present > own.pickup_pu / 2)
        own.high_cycles[phase] = own.high_cycles[phase] + core.increments.cycles_per_sample if high else 0.0
        own.holding[phase] &= fundamental > 0.9 * own.pickup_pu or present > own.pickup_pu
        own.holding[phase] |= own.high_cycles[phase] > CONFIRM_CYCLES
        if own.holding[phase]:
            own.start |= 1 << phase
    own.operate = own.start
    # A saturated CT cannot lose more than can pass through the transformer.
    doubtful = core.meters.differential_pu[core.waveform.phase] < core.plant.most_through_pu
    if own.start and own.external_fault_blocking and core.supervision.external_cycles > 0 and doubtful:
        own.blocked = core.supervision.shape_block


ELEMENT = Element(
    "87U",
    "Unrestrained differential",
    "PDIF",
    Settings,
    run,
    state=(("high_cycles", "f8", 3), ("holding", "u1", 3)),
    full_rate=True,
)
