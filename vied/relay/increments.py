"""What has changed from the steady state, and how much of that a healthy transformer can explain.

The relay remembers one cycle of each current and voltage. Instrument errors, the exciting current and a
tap position that nobody reported are all in that memory, so they drop out of the *residual*: the change in
differential current. What they can still add is proportional to the change in through current, which makes
the *tolerance*.

The memory must not learn a fault away. It stands still for `HOLD_CYCLES` after the residual leaves the
tolerance, and for as long as the differential current is more than a healthy transformer has.
"""

import math

import numpy as np

from vied.channels import MAX_WINDINGS
from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE
from vied.relay.signals import Block
from vied.relay.vectors import dot, size

RING = 256
LEARNING_RATE = 0.4  # of the change, each cycle
HOLD_CYCLES = 10.0
QUIET_CYCLES = 3.0  # within tolerance for this long is a steady state

FLOOR_PU = 0.002
NOISE_MARGIN = 4.0
INSTRUMENT_ERROR = 0.02  # two CTs of 0.5 % and 0.3°, against each other, and a margin
MAX_RATIO_ERROR = 0.2  # a tap changer's range
MAX_EXCITING_PU = 0.025
MIN_LOAD_PU = 0.1  # to tell a ratio error from the exciting current

INCREMENTS = np.dtype(
    [
        ("past_current", "c16", (RING, MAX_WINDINGS)),
        ("past_voltage", "c16", (RING, MAX_WINDINGS)),
        ("newest", "i8"),
        ("cycles_per_sample", "f8"),
        ("current", "c16", MAX_WINDINGS),  # changes from the memory
        ("voltage", "c16", MAX_WINDINGS),
        ("residual", "c16"),
        ("through_pu", "f8"),  # the change in through current
        ("through_peak_pu", "f8"),  # and its envelope
        ("voltage_peak_pu", "f8"),
        ("upset", "f8"),  # 0 to 1: how far the exciting current may have changed
        ("load_pu", "f8"),
        ("tolerance_pu", "f8"),
        ("noise_power", "f8"),
        ("ratio_error", "f8"),  # the standing differential current, as a share of the tapped winding's
        ("ratio_doubt", "f8"),
        ("standing_pu", "f8"),  # the peak of what is left of it
        ("plausible", "?"),  # whether a healthy transformer can have the last cycle's differential current
        ("learning", "?"),
        ("running_cycles", "f8"),  # since the currents became sound
        ("outside_cycles", "f8"),
        ("quiet_cycles", "f8"),
        ("event_cycles", "f8"),  # since the residual left the tolerance; 0 in a steady state
    ],
    align=True,
)


@compiled
def follow_increments(core: Struct) -> None:
    own, now = core.increments, core.instant
    step = own.cycles_per_sample = core.meters.frequency_hz / core.plant.sample_rate_hz
    own.running_cycles = own.running_cycles + step if core.supervision.all_currents_ok else 0.0
    starting = own.running_cycles < 2
    rate = 1.0 if starting else LEARNING_RATE if own.learning else 0.0

    n = own.newest = (own.newest + 1) % RING
    whole = int(1 / step)
    part, later, earlier = 1 / step - whole, (n - whole) % RING, (n - whole - 1) % RING
    total, sizes, voltage_change = 0j, 0.0, 0.0
    for w in range(core.plant.windings):
        current = (1 - part) * own.past_current[later, w] + part * own.past_current[earlier, w]
        voltage = (1 - part) * own.past_voltage[later, w] + part * own.past_voltage[earlier, w]
        own.current[w], own.voltage[w] = now.current[w] - current, now.voltage[w] - voltage
        own.past_current[n, w] = current + rate * own.current[w]
        own.past_voltage[n, w] = voltage + rate * own.voltage[w]
        total += own.current[w]
        sizes += size(own.current[w])
        voltage_change = max(voltage_change, size(own.voltage[w]))

    if own.running_cycles < 1:  # the memory is not yet a cycle old
        total, sizes, voltage_change = 0j, 0.0, 0.0
        own.residual = 0j
    else:
        own.residual = total - own.ratio_error * own.current[core.plant.tap_winding]
    own.through_pu = (sizes - size(total)) / 2
    own.through_peak_pu = max(own.through_pu, own.through_peak_pu * (1 - step))
    own.voltage_peak_pu = max(voltage_change, own.voltage_peak_pu * (1 - step))
    _judge(own, starting)


@compiled
def _judge(own: Struct, starting: bool) -> None:
    step, residual = own.cycles_per_sample, size(own.residual)
    own.upset = min(1.0, max(3 * own.voltage_peak_pu, own.through_peak_pu / max(own.load_pu, MIN_LOAD_PU)))
    own.tolerance_pu = (
        FLOOR_PU
        + NOISE_MARGIN * math.sqrt(own.noise_power)
        + (INSTRUMENT_ERROR + own.ratio_doubt) * own.through_peak_pu
        + own.standing_pu * own.upset
    )
    # A glitch of a few samples is no event.
    outside = residual > own.tolerance_pu and not starting
    own.outside_cycles = min(max(own.outside_cycles + (step if outside else -step), 0.0), 0.1)
    own.quiet_cycles = 0.0 if own.outside_cycles > 0.07 or starting else own.quiet_cycles + step
    if starting or own.quiet_cycles > QUIET_CYCLES:
        own.event_cycles = 0.0
    elif own.event_cycles > 0 or own.quiet_cycles == 0:
        own.event_cycles += step

    own.learning = own.plausible and not 0 < own.event_cycles < HOLD_CYCLES
    if own.learning or starting:
        sample = residual if starting else min(residual, own.tolerance_pu)
        own.noise_power += (sample * sample - own.noise_power) * step * (1.0 if starting else 0.5)


@compiled
def weigh_standing_differential(core: Struct) -> None:
    """Twice a cycle: split the last cycle's differential current into a ratio error and the rest."""
    own, cycle, tapped = core.increments, core.cycle, core.plant.tap_winding
    if core.supervision.currents_block == Block.NO_CURRENT_SAMPLES:
        own.plausible = False
        return
    power, product, load = 0.0, 0.0, 0.0
    for n in range(SAMPLES_PER_CYCLE):
        current = cycle.current[n, tapped]
        power += dot(current, current)
        product += dot(current, cycle.differential[n])
    for phase in range(3):
        load = max(load, core.meters.restraint_pu[phase])
    loaded = power > SAMPLES_PER_CYCLE * MIN_LOAD_PU**2
    ratio = min(max(product / power, -MAX_RATIO_ERROR), MAX_RATIO_ERROR) if loaded else own.ratio_error
    rest = 0.0
    for n in range(SAMPLES_PER_CYCLE):
        rest = max(rest, size(cycle.differential[n] - ratio * cycle.current[n, tapped]))

    # Of three windings, the tap changer may be on another than we assume.
    blind = core.plant.windings == 3 and core.plant.tap_step == 0
    allowed = MAX_EXCITING_PU + (MAX_RATIO_ERROR if blind or not loaded else INSTRUMENT_ERROR) * load
    own.plausible = rest < allowed + 3 * math.sqrt(own.noise_power) and load < 2 and not core.status.trip
    if own.plausible and (own.learning or own.running_cycles < 3):
        own.ratio_error, own.standing_pu, own.load_pu = ratio, rest, load
        own.ratio_doubt = 0.12 if blind or not loaded else min(0.12, rest / max(load, MIN_LOAD_PU))
