"""What the past says about saturation that the present samples may not show.

A CT's flux follows the integral of its current's offset: its *charge*, in per unit times cycles. Once that
has saturated it, it passes no offset, and so hides the cause.
"""

import numpy as np

from vied.channels import MAX_WINDINGS
from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.vectors import size

CHARGE_MEMORY_CYCLES = 100.0
HIDING_CHARGE = 1.5
INRUSH_PU = 0.1
INRUSH_HOLD_CYCLES = 50.0
LOST_LOAD_CYCLES = 30.0

SATURATION = np.dtype(
    [
        ("charge", "f8", (MAX_WINDINGS, 3)),
        ("most_charge", "f8"),
        ("lasting_offset_pu", "f8"),  # the largest in any CT, followed slowly
        ("inrush_steps", "i8"),  # for how long the differential current has been a saturated core's
        ("inrush_cycles", "f8"),  # counts down from when it last was
        ("lost_load_cycles", "f8"),
        ("hidden_error_pu", "f8"),  # a sine wave up to this size may come from saturation
    ],
    align=True,
)


@compiled
def follow_saturation(core: Struct, after_fault: bool) -> None:
    own = core.saturation
    _follow_charge(core)
    _watch_for_inrush(core)
    # If the voltage fails during inrush, a limb stays saturated and draws a sine wave on a hidden offset.
    hides = own.inrush_cycles > 0 and own.most_charge > HIDING_CHARGE
    own.hidden_error_pu = 2 * own.lasting_offset_pu if hides else 0.0
    # A CT that an external fault has left deep in saturation can lose the whole load for a while.
    saturated = after_fault and own.inrush_cycles > 0
    own.lost_load_cycles = LOST_LOAD_CYCLES if saturated else max(own.lost_load_cycles - 1 / N, 0.0)
    if own.lost_load_cycles > 0:
        own.hidden_error_pu += 1.6 * core.increments.load_pu


@compiled
def _follow_charge(core: Struct) -> None:
    own = core.saturation
    own.most_charge = offset = 0.0
    for w in range(core.plant.windings):
        offset = max(offset, size(core.phasors.offset[w]) + abs(core.phasors.zero_offset[w]))
        for phase in range(3):
            current = core.cycle.values[core.cycle.newest, w, phase]
            own.charge[w, phase] += (current - own.charge[w, phase] / CHARGE_MEMORY_CYCLES) / N
            own.most_charge = max(own.most_charge, abs(own.charge[w, phase]))
    cycles = 5 if offset > own.lasting_offset_pu else 25
    own.lasting_offset_pu += (offset - own.lasting_offset_pu) / (cycles * N)


@compiled
def _watch_for_inrush(core: Struct) -> None:
    """Or for over-excitation. A fault's first cycle has harmonics too, but only a saturated core's go on."""
    own, meters, limits, shows = core.saturation, core.meters, core["87T"], False
    for phase in range(3):
        second = meters.second_harmonic_percent[phase] > limits.second_harmonic_percent
        fifth = meters.fifth_harmonic_percent[phase] > limits.fifth_harmonic_percent
        shows |= (core.waveform.dwells or second or fifth) and meters.differential_pu[phase] > INRUSH_PU
    own.inrush_steps = own.inrush_steps + 1 if shows else 0
    seen = own.inrush_steps > 1.25 * N
    own.inrush_cycles = INRUSH_HOLD_CYCLES if seen else max(own.inrush_cycles - 1 / N, 0.0)
