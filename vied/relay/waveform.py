"""The shape of the differential current.

A fault is a linear circuit, so its current is a sine wave on a decaying offset. A saturating core or CT
passes current for only part of each cycle. So the relay asks two things: how well does a sine wave fit, and
has the current lain flat at any time in the last cycle?
"""

import math

import numpy as np

from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.vectors import dot, size

WINDOW = 24
MAX_MISFIT = 0.08
FLAT = 0.25  # of the amplitude that the slope and curvature of a sine wave would show

STEP = 2 * math.pi / N
_angle = -STEP * np.arange(WINDOW)
# Orthonormal, offset first: the last two columns hold only what an offset and its decay cannot explain.
BASIS, _triangle = np.linalg.qr(np.column_stack([_angle**0, _angle, np.cos(_angle), np.sin(_angle)]))
BASIS = np.ascontiguousarray(BASIS)
TO_WAVE = np.ascontiguousarray(np.linalg.inv(_triangle)[2:, 2:])

# A space vector over the window, as `cosine * cos(angle) + sine * sin(angle)` and an offset.
FIT = np.dtype([("cosine", "c16"), ("sine", "c16"), ("amplitude_pu", "f8"), ("misfit_pu", "f8")], align=True)

WAVEFORM = np.dtype(
    [
        ("residual", FIT),
        ("differential", FIT),
        ("residual_sine_steps", "i8"),  # for how long each has fitted a sine wave
        ("differential_sine_steps", "i8"),
        ("dwell_steps", "i8"),  # counts down a cycle from the last flat spot
    ],
    align=True,
)


@compiled
def judge_waveform(core: Struct) -> None:
    own, cycle = core.waveform, core.cycle
    noise = math.sqrt(core.increments.noise_power)
    fit_sine(cycle.residual, cycle.newest, own.residual)
    fits = own.residual.misfit_pu < MAX_MISFIT * own.residual.amplitude_pu * math.sqrt(0.5) + noise
    own.residual_sine_steps = own.residual_sine_steps + 1 if fits else 0
    fit_sine(cycle.differential, cycle.newest, own.differential)
    fits = own.differential.misfit_pu < MAX_MISFIT * own.differential.amplitude_pu * math.sqrt(0.5) + noise
    own.differential_sine_steps = own.differential_sine_steps + 1 if fits else 0

    newest, d = cycle.newest, cycle.differential
    after, middle, before = d[newest], d[(newest - 1) % N], d[(newest - 2) % N]
    slope = size(after - before) / (2 * math.sin(STEP))
    curvature = size(after - 2 * middle + before) / (2 - 2 * math.cos(STEP))
    amplitude = 0.0
    for phase in range(3):
        amplitude = max(amplitude, core.meters.differential_pu[phase])
    flat = math.sqrt(slope * slope + curvature * curvature) < FLAT * amplitude
    own.dwell_steps = N + 2 if flat else max(own.dwell_steps - 1, 0)


@compiled
def fit_sine(ring: Struct, newest: int, fit: Struct) -> None:
    power = 0.0
    offset = decay = first = second = 0j
    for age in range(WINDOW):
        x = ring[(newest - age) % N]
        power += dot(x, x)
        offset += complex(x.real * BASIS[age, 0], x.imag * BASIS[age, 0])
        decay += complex(x.real * BASIS[age, 1], x.imag * BASIS[age, 1])
        first += complex(x.real * BASIS[age, 2], x.imag * BASIS[age, 2])
        second += complex(x.real * BASIS[age, 3], x.imag * BASIS[age, 3])
    explained = dot(offset, offset) + dot(decay, decay) + dot(first, first) + dot(second, second)
    fit.misfit_pu = math.sqrt(max(power - explained, 0.0) / WINDOW)
    fit.cosine = TO_WAVE[0, 0] * first + TO_WAVE[0, 1] * second
    fit.sine = TO_WAVE[1, 1] * second
    fit.amplitude_pu = math.sqrt(dot(fit.cosine, fit.cosine) + dot(fit.sine, fit.sine))
