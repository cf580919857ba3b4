"""Whether the inputs can be believed, and what the differential current may be put down to."""

import numpy as np
from pydantic import Field

from vied.channels import MAX_WINDINGS
from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.element import setting_fields
from vied.relay.onset import began_inside
from vied.relay.saturation import follow_saturation
from vied.relay.signals import Alarm, Block
from vied.relay.vectors import in_phase, size
from vied.relay.waveform import swings_both_ways
from vied.tomlfile import Table

SETTLE_CYCLES = 1.25  # for bad samples to leave the filter and the DFT's window
EXTERNAL_PU = 0.25
HEAVY_PU = 2.0
LASTING_PU = 1.0
OFFSET_PU = 0.03
EXTERNAL_HOLD_CYCLES = 10.0
HEAVY_HOLD_CYCLES = 30.0  # a CT that a fault has driven to saturation takes this long to recover

# Compiled code knows no IntFlag.
OPEN_CT_ALARM, LOST_VT_ALARM = int(Alarm.OPEN_CT), int(Alarm.LOST_VT)
STANDING_DIFFERENTIAL_ALARM = int(Alarm.STANDING_DIFFERENTIAL)


class Settings(Table):
    open_ct: bool = Field(True, description="Block the differential elements while a CT circuit is open.")
    lost_vt: bool = Field(
        True, description="Stop using a winding's voltages while its VT circuit has failed."
    )


SUPERVISION = np.dtype(
    [
        *setting_fields(Settings),
        ("current_cycles", "f8", MAX_WINDINGS),  # of good samples in a row
        ("voltage_cycles", "f8", MAX_WINDINGS),
        ("neutral_cycles", "f8", MAX_WINDINGS),
        ("all_currents_ok", "?"),  # in the present sample
        # Whether a winding's phasors are made of good samples only.
        ("currents_ok", "u1", MAX_WINDINGS),
        ("voltages_ok", "u1", MAX_WINDINGS),
        ("neutral_ok", "u1", MAX_WINDINGS),
        ("currents_block", "u1"),  # Block, for every differential element
        ("voltages_block", "u1", MAX_WINDINGS),  # Block, for whatever uses this winding's voltages
        ("through_cycles", "f8"),
        ("external_cycles", "f8"),  # counts down; above 0, a CT may saturate
        ("stressed_cycles", "f8"),  # the same, only where the current was heavy or had an offset
        ("inside_steps", "i8"),
        ("lasting_steps", "i8"),
        ("heavy_and_inside", "?"),
        ("lasting_and_inside", "?"),
        ("shape_block", "u1"),  # Block.NONE only while the differential current is shaped like a fault's
        ("implausible_steps", "i8"),
    ],
    align=True,
)


@compiled
def check_samples(core: Struct) -> None:
    own, now = core.supervision, core.instant
    step = core.meters.frequency_hz / core.plant.sample_rate_hz
    own.all_currents_ok, settled = True, True
    for w in range(core.plant.windings):
        own.current_cycles[w] = own.current_cycles[w] + step if now.currents_ok[w] else 0.0
        own.voltage_cycles[w] = own.voltage_cycles[w] + step if now.voltages_ok[w] else 0.0
        own.neutral_cycles[w] = own.neutral_cycles[w] + step if now.neutral_ok[w] else 0.0
        own.currents_ok[w] = own.current_cycles[w] > SETTLE_CYCLES
        own.voltages_ok[w] = own.voltage_cycles[w] > SETTLE_CYCLES
        own.neutral_ok[w] = own.neutral_cycles[w] > SETTLE_CYCLES
        own.all_currents_ok &= now.currents_ok[w]
        settled &= own.currents_ok[w]
        if not own.voltages_ok[w]:
            own.voltages_block[w] = Block.NO_VOLTAGE_SAMPLES
        else:
            own.voltages_block[w] = Block.LOST_VT if core.lost_vt.lost[w] else Block.NONE
    if not own.all_currents_ok:
        own.currents_block = Block.NO_CURRENT_SAMPLES
    elif not settled:
        own.currents_block = Block.STARTING
    else:
        own.currents_block = Block.OPEN_CT if core.open_ct.latched else Block.NONE


@compiled
def detect_external_fault(core: Struct) -> None:
    """A CT needs a few milliseconds to saturate: until then, current that passes through shows as such."""
    own, increments = core.supervision, core.increments
    step, through = increments.cycles_per_sample, increments.fresh_through_pu
    passing = through > EXTERNAL_PU and size(increments.residual) < (0.1 + increments.ratio_doubt) * through
    own.through_cycles = own.through_cycles + step if passing else 0.0
    own.external_cycles = max(own.external_cycles - step, 0.0)
    if own.through_cycles > 0.02 or own.external_cycles > 0:
        if through > HEAVY_PU:
            own.external_cycles = HEAVY_HOLD_CYCLES
        elif passing:
            own.external_cycles = max(own.external_cycles, EXTERNAL_HOLD_CYCLES)
    if increments.running_cycles < 2:  # whatever went before, we did not see it
        own.external_cycles = max(own.external_cycles, 4.0)


@compiled
def _is_no_saturation(core: Struct) -> bool:
    own, waveform, fit = core.supervision, core.waveform, core.waveform.differential
    if waveform.dwells or waveform.one_sided or fit.amplitude_pu < core.saturation.hidden_error_pu:
        return False
    return own.external_cycles == 0 or swings_both_ways(fit)


@compiled
def _two_way_pu(core: Struct) -> float:
    """The differential current that flows in both directions, whatever its shape; 0 if any passes through.

    Inrush flows one way. A saturated CT errs one way too, or else passes current for a part of each cycle.
    """
    cycle, waveform, phase = core.cycle, core.waveform, core.waveform.phase
    fundamental = core.meters.differential_pu[phase]
    if fundamental < LASTING_PU or core.supervision.currents_block:
        return 0.0
    passing = 0.0
    for n in range(N):
        sizes = 0.0
        for w in range(core.plant.windings):
            sizes += abs(in_phase(cycle.current[n, w], phase))
            zero = abs(cycle.values[n, w, 0] + cycle.values[n, w, 1] + cycle.values[n, w, 2]) / 3
            passing = max(passing, zero - 0.6 * size(cycle.differential[n]))
        passing = max(passing, (sizes - abs(in_phase(cycle.differential[n], phase))) / 2)
    if waveform.opposite_peak_pu <= max(6 * passing, 0.4 * waveform.peak_pu):
        return 0.0
    # A CT that loses inrush's offset shows it as current the other way, in a wave that stays lopsided.
    lopsided = min(core.saturation.hidden_error_pu, waveform.peak_pu - waveform.opposite_peak_pu)
    lost = max(core.saturation.lasting_offset_pu, lopsided)
    return float(min(fundamental, waveform.opposite_peak_pu) - lost)


@compiled
def _look_inside(core: Struct) -> None:
    """A lighter current must last, and must not come in pulses as that of over-excitation does."""
    own, waveform, two_way = core.supervision, core.waveform, _two_way_pu(core)
    broad = waveform.peak_pu < 1.35 * core.meters.differential_pu[waveform.phase]
    own.inside_steps = own.inside_steps + 1 if two_way > HEAVY_PU else 0
    own.lasting_steps = own.lasting_steps + 1 if two_way > LASTING_PU and broad else 0
    own.heavy_and_inside = own.inside_steps > (1.5 * N if own.external_cycles > 0 else 2)
    own.lasting_and_inside = own.lasting_steps > 6 * N
    if own.heavy_and_inside or own.lasting_and_inside:
        own.external_cycles = own.stressed_cycles = 0.0


@compiled
def supervise(core: Struct) -> None:
    """At the core's rate."""
    own, waveform = core.supervision, core.waveform
    _look_inside(core)
    external = own.external_cycles > 0
    # An offset saturates a CT too, however slowly. A fault inside brings its own, which has had no time to.
    offset = core.phasors.through_offset_pu > OFFSET_PU and not began_inside(core)
    stressed = offset or core.phasors.through_pu > HEAVY_PU
    if stressed and core.increments.running_cycles > 3:
        hold = HEAVY_HOLD_CYCLES if core.phasors.through_pu > HEAVY_PU else EXTERNAL_HOLD_CYCLES
        own.external_cycles = own.stressed_cycles = max(own.external_cycles, hold)
    own.stressed_cycles = max(own.stressed_cycles - 1 / N, 0.0)
    recent = own.stressed_cycles > EXTERNAL_HOLD_CYCLES or core.increments.fresh_peak_pu > EXTERNAL_PU / 2
    follow_saturation(core, own.stressed_cycles > 0 and recent)
    # A CT that an offset has saturated can read nothing for cycles on end, and the rest is then a sine wave.
    cycles = 3.0 if core.saturation.hidden_error_pu > 0 else 1.5 if external else 0.5
    lasted = waveform.differential_sine_steps >= cycles * N
    if core.open_ct.suspected:
        own.shape_block = Block.OPEN_CT
    elif lasted and _is_no_saturation(core):
        own.shape_block = Block.NONE
    else:
        own.shape_block = Block.EXTERNAL_FAULT if external else Block.INRUSH

    standing = not core.increments.plausible and own.currents_block == Block.NONE
    own.implausible_steps = own.implausible_steps + 1 if standing and not own.shape_block else 0
    alarms = OPEN_CT_ALARM if core.open_ct.latched else 0
    if own.implausible_steps * core.cycle.step_s > 1:
        alarms |= STANDING_DIFFERENTIAL_ALARM
    for w in range(core.plant.windings):
        if core.lost_vt.lost[w]:
            alarms |= LOST_VT_ALARM
    core.status.alarms = alarms
