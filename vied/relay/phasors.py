"""The last cycle at the core's rate, and its phasors by recursive DFT.

A phasor's magnitude is in per unit of the rated RMS value.
"""

import math

import numpy as np

from vied.channels import CHANNELS, IA, IB, IC, IN, MAX_WINDINGS, VA, VB, VC
from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.vectors import A2, AXES, A, in_phase, size, space_vector

TWIDDLES = 2 / N * np.exp(-2j * np.pi * np.arange(N) / N)
NO_VALUE = complex(math.nan, math.nan)
SMALL_PU = 0.005  # below this, a ratio to it or an angle against it is noise
CONVERTER_OFFSET_PU = 0.002

# Rings: the sample of `age` steps ago is at `(newest - age) % N`.
CYCLE = np.dtype(
    [
        ("newest", "i8"),
        ("step_s", "f8"),
        ("values", "f8", (N, MAX_WINDINGS, CHANNELS)),  # as measured
        ("current", "c16", (N, MAX_WINDINGS)),  # compensated space vectors
        ("voltage", "c16", (N, MAX_WINDINGS)),
        ("differential", "c16", N),
        ("residual", "c16", N),
        ("change", "c16", N),  # of the differential current, since the cycle before
        ("through_change_pu", "f8", N),
    ],
    align=True,
)

PHASORS = np.dtype(
    [
        ("measured", "c16", (MAX_WINDINGS, CHANNELS)),
        # The rest is compensated.
        ("current", "c16", (MAX_WINDINGS, 3)),
        ("positive_current", "c16", MAX_WINDINGS),
        ("negative_current", "c16", MAX_WINDINGS),
        ("positive_voltage", "c16", MAX_WINDINGS),
        ("negative_voltage", "c16", MAX_WINDINGS),
        ("differential", "c16", 3),
        ("second_harmonic", "c16", 3),
        ("fifth_harmonic", "c16", 3),
        ("offset", "c16", MAX_WINDINGS),  # the currents' mean over the cycle
        ("zero_offset", "f8", MAX_WINDINGS),
        # What enters and leaves again, in the phase that has most.
        ("through_pu", "f8"),
        ("through_offset_pu", "f8"),
    ],
    align=True,
)


@compiled
def measure(core: Struct) -> None:
    """Take the decimator's output. In double precision the sums need no refreshing."""
    cycle, phasors, now, x = core.cycle, core.phasors, core.instant, core.decimator.values
    n = cycle.newest = (cycle.newest + 1) % N
    cycle.step_s = 1 / (N * core.meters.frequency_hz)
    differential = 0j
    for w in range(core.plant.windings):
        for phase in range(3):
            phasors.zero_offset[w] += (x[w, phase] - cycle.values[n, w, phase]) / (3 * N)
        for channel in range(CHANNELS):
            phasors.measured[w, channel] += (x[w, channel] - cycle.values[n, w, channel]) * TWIDDLES[n]
            cycle.values[n, w, channel] = x[w, channel]
        current = now.current_gain[w] * space_vector(x[w, IA], x[w, IB], x[w, IC])
        phasors.offset[w] += (current - cycle.current[n, w]) * (1 / N)
        cycle.current[n, w] = current
        cycle.voltage[n, w] = now.voltage_gain[w] * space_vector(x[w, VA], x[w, VB], x[w, VC])
        differential += cycle.current[n, w]

        positive, negative = _sequences(phasors, w, IA, now.current_gain[w])
        phasors.positive_current[w], phasors.negative_current[w] = positive, negative
        for phase in range(3):
            phasors.current[w, phase] = positive * AXES[phase].conjugate() + negative * AXES[phase]
        phasors.positive_voltage[w], phasors.negative_voltage[w] = _sequences(
            phasors, w, VA, now.voltage_gain[w]
        )

    cycle.change[n] = differential - cycle.differential[n]
    cycle.through_change_pu[n] = core.increments.fresh_through_pu
    for phase in range(3):
        change = in_phase(cycle.change[n], phase)
        phasors.differential[phase] += change * TWIDDLES[n]
        phasors.second_harmonic[phase] += change * TWIDDLES[2 * n % N]
        phasors.fifth_harmonic[phase] += change * TWIDDLES[5 * n % N]
    cycle.differential[n] = differential
    cycle.residual[n] = core.decimator.residual


@compiled
def _sequences(phasors: Struct, winding: int, first: int, gain: complex) -> tuple[complex, complex]:
    x = phasors.measured
    a, b, c = x[winding, first], x[winding, first + 1], x[winding, first + 2]
    return (a + A * b + A2 * c) * gain * (1 / 3), (a + A2 * b + A * c) * gain.conjugate() * (1 / 3)


@compiled
def update_meters(core: Struct) -> None:
    """Angles are against the first voltage that is live, or failing that the first winding's current."""
    meters, phasors, guard = core.meters, core.phasors, core.supervision
    reference = phasors.measured[0, IA] if size(phasors.measured[0, IA]) > SMALL_PU else 1 + 0j
    for w in range(core.plant.windings - 1, -1, -1):
        if size(phasors.measured[w, VA]) > 0.1:
            reference = phasors.measured[w, VA]
    turn = reference.conjugate() * (1 / size(reference))

    for w in range(core.plant.windings):
        for channel in range(CHANNELS):
            ok = guard.currents_ok[w] if channel <= IN else guard.voltages_ok[w]
            primary = turn * phasors.measured[w, channel] * (math.sqrt(0.5) / core.plant.scale[w, channel])
            meters.phasors[w, channel] = primary if ok else NO_VALUE
        meters.negative_current_pu[w] = turn * phasors.negative_current[w]

    for phase in range(3):
        fundamental = size(phasors.differential[phase])
        percent = 100 / fundamental if fundamental > SMALL_PU else 0.0
        meters.differential_pu[phase] = fundamental
        meters.second_harmonic_percent[phase] = size(phasors.second_harmonic[phase]) * percent
        meters.fifth_harmonic_percent[phase] = size(phasors.fifth_harmonic[phase]) * percent
        meters.restraint_pu[phase] = 0.0
        for w in range(core.plant.windings):
            meters.restraint_pu[phase] += size(phasors.current[w, phase]) / 2
    _measure_through_current(core)


@compiled
def _measure_through_current(core: Struct) -> None:
    """Zero sequence counts where it is more than any differential current brings with it."""
    phasors, meters = core.phasors, core.meters
    through = differential = zero = zero_offset = offsets = 0.0
    for phase in range(3):
        through = max(through, meters.restraint_pu[phase] - meters.differential_pu[phase] / 2)
        differential = max(differential, meters.differential_pu[phase])
    offset, x = 0j, phasors.measured
    for w in range(core.plant.windings):
        zero = max(zero, size(x[w, IA] + x[w, IB] + x[w, IC]) / 3)
        zero_offset = max(zero_offset, abs(phasors.zero_offset[w]))
        offsets += size(phasors.offset[w])
        offset += phasors.offset[w]
    phasors.through_pu = through + max(zero - differential, 0.0)
    passing = (offsets - size(offset)) / 2 + max(zero_offset - size(offset), 0.0)
    phasors.through_offset_pu = max(passing - CONVERTER_OFFSET_PU - 0.005 * phasors.through_pu, 0.0)
