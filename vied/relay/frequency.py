"""Following the power frequency, from how far a positive-sequence phasor turns in a cycle."""

import math

import numpy as np

from vied.channels import MAX_WINDINGS
from vied.jit import Struct, compiled
from vied.relay.vectors import size

RANGE = 0.2  # of nominal, either way
READINGS = 5  # a jump in phase spoils two readings, which the median of five ignores
FORGET_CYCLES = 10

FREQUENCY = np.dtype(
    [
        ("last_voltage", "c16", MAX_WINDINGS),
        ("last_current", "c16", MAX_WINDINGS),
        ("last_hz", "f8"),
        ("readings_hz", "f8", READINGS),
        ("newest", "i8"),
        ("trusted_cycles", "i8"),
    ],
    align=True,
)


@compiled
def track_frequency(core: Struct) -> None:
    """Once a cycle."""
    own, phasors, meters = core.frequency, core.phasors, core.meters
    turn, best = 0j, 0.0
    for w in range(core.plant.windings):
        voltage = phasors.positive_voltage[w] if core.supervision.voltages_ok[w] else 0j
        current = phasors.positive_current[w] if core.supervision.currents_ok[w] else 0j
        # A winding's own current says whether its VT, which may be on the bus, is connected to it.
        merit = size(current)
        if merit > max(best, 0.02) and _steady(current, own.last_current[w]):
            turn, best = current * own.last_current[w].conjugate(), merit
        if size(voltage) > 0.3 and merit + 100 > best and _steady(voltage, own.last_voltage[w]):
            turn, best = voltage * own.last_voltage[w].conjugate(), merit + 100
        own.last_voltage[w], own.last_current[w] = voltage, current

    between_s = (1 / own.last_hz + 1 / meters.frequency_hz) / 2
    own.last_hz = meters.frequency_hz
    reading = (1 + math.atan2(turn.imag, turn.real) / (2 * math.pi)) / between_s
    if best == 0 or abs(reading / core.plant.nominal_hz - 1) > RANGE:
        own.trusted_cycles = max(own.trusted_cycles - 1, 0)
        return
    for _ in range(1 if own.trusted_cycles else READINGS):
        own.newest = (own.newest + 1) % READINGS
        own.readings_hz[own.newest] = reading
    own.trusted_cycles = FORGET_CYCLES
    meters.frequency_hz = _median(own)


@compiled
def _steady(now: complex, before: complex) -> bool:
    return abs(size(now) - size(before)) < 0.08 * size(now)


@compiled
def _median(own: Struct) -> float:
    median = math.inf
    for i in range(READINGS):
        not_above = 0
        for j in range(READINGS):
            not_above += own.readings_hz[j] <= own.readings_hz[i]
        if not_above > READINGS // 2:
            median = min(median, own.readings_hz[i])
    return median
