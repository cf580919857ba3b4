"""The negative-sequence differential current, and what a healthy transformer has of it."""

from vied.jit import Struct, compiled
from vied.relay.signals import Block
from vied.relay.supervision import HEAVY_PU
from vied.relay.vectors import size

CT_UNBALANCE = 0.012  # the most negative sequence that two sets of CTs, 0.5 % and 0.3° out, find in a load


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
    if core.phasors.through_pu > HEAVY_PU:
        return Block.EXTERNAL_FAULT.value
    return int(core.supervision.shape_block)
