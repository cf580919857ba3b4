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
FLAT = 0.25  # of the fundamental
DWELL_STEPS = N + 2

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
        ("differential_sine_steps", "i8"),  # for how long it has fitted a sine wave
        ("swing_pu", "f8", DWELL_STEPS),  # the amplitude that each sample's slope and curvature imply
        ("newest", "i8"),
        ("dwells", "?"),  # whether the current lay flat at some time in the last cycle
    ],
    align=True,
)


@compiled
def judge_waveform(core: Struct) -> None:
    own, cycle = core.waveform, core.cycle
    fit_sine(cycle.residual, cycle.newest, own.residual)
    fit_sine(cycle.differential, cycle.newest, own.differential)
    fits = is_sine(core, own.differential, own.differential.amplitude_pu)
    own.differential_sine_steps = own.differential_sine_steps + 1 if fits else 0

    newest, d = cycle.newest, cycle.differential
    after, middle, before = d[newest], d[(newest - 1) % N], d[(newest - 2) % N]
    slope = size(after - before) / (2 * math.sin(STEP))
    curvature = size(after - 2 * middle + before) / (2 - 2 * math.cos(STEP))
    amplitude = 0.0
    for phase in range(3):
        amplitude = max(amplitude, core.meters.differential_pu[phase])
    own.newest = (own.newest + 1) % DWELL_STEPS
    own.swing_pu[own.newest] = math.sqrt(slope * slope + curvature * curvature)
    own.dwells = False
    for n in range(DWELL_STEPS):
        own.dwells |= own.swing_pu[n] < FLAT * amplitude


@compiled
def is_sine(core: Struct, fit: Struct, amplitude_pu: float) -> bool:
    noise = math.sqrt(core.increments.noise_power)
    return bool(fit.misfit_pu < MAX_MISFIT * amplitude_pu * math.sqrt(0.5) + noise)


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
