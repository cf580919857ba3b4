"""From the stream's rate to 32 samples a cycle of the actual frequency, through an anti-alias filter.

A windowed sinc is evaluated at the instant that each output falls on, so one filter both interpolates and
removes what would alias: flat to the fifth harmonic, and down 50 dB from the 27th, which would land on it.
"""

import math

import numpy as np

from vied.channels import CHANNELS, MAX_WINDINGS
from vied.jit import Struct, compiled

SAMPLES_PER_CYCLE = 32
STEP = math.tau / SAMPLES_PER_CYCLE  # radians
FILTER_SPAN = 5.5  # in output samples; the delay is half of it
FRACTIONS = 128
MAX_TAPS = 24
RING = 32

DECIMATOR = np.dtype(
    [
        ("taps", "i8"),
        ("weights", "f8", (FRACTIONS + 1, MAX_TAPS)),
        ("past_values", "f8", (RING, MAX_WINDINGS, CHANNELS)),
        ("past_residual", "c16", RING),
        ("newest", "i8"),
        ("progress", "f8"),  # towards the next output
        ("values", "f8", (MAX_WINDINGS, CHANNELS)),
        ("residual", "c16"),
    ],
    align=True,
)


def set_up(decimator: Struct, samples_per_cycle: float) -> None:
    ratio = samples_per_cycle / SAMPLES_PER_CYCLE
    taps = math.ceil(FILTER_SPAN * ratio) + 1
    half_width = (taps - 1) / 2
    late = np.linspace(0, 1, FRACTIONS + 1)[:, None]
    offset = np.arange(taps) - late - (half_width - 0.5)
    window = np.i0(5 * np.sqrt(np.clip(1 - (offset / (half_width + 0.5)) ** 2, 0, 1)))
    weights = np.sinc(offset / ratio) * window
    decimator["taps"] = taps
    decimator["weights"][:, :taps] = weights / weights.sum(axis=1, keepdims=True)


@compiled
def decimate(core: Struct) -> bool:
    """Take the present sample; true if that completes an output."""
    own, windings = core.decimator, core.plant.windings
    own.newest = (own.newest + 1) % RING
    own.past_residual[own.newest] = core.increments.residual
    for w in range(windings):
        for channel in range(CHANNELS):
            own.past_values[own.newest, w, channel] = core.instant.values[w, channel]

    pace = SAMPLES_PER_CYCLE * core.meters.frequency_hz / core.plant.sample_rate_hz
    own.progress += pace
    if own.progress < 1:
        return False
    own.progress -= 1
    fraction = min(int(own.progress / pace * FRACTIONS + 0.5), FRACTIONS)

    own.residual = 0j
    for w in range(windings):
        for channel in range(CHANNELS):
            own.values[w, channel] = 0.0
    for age in range(own.taps):
        weight, slot = own.weights[fraction, age], (own.newest - age) % RING
        own.residual += weight * own.past_residual[slot]
        for w in range(windings):
            for channel in range(CHANNELS):
                own.values[w, channel] += weight * own.past_values[slot, w, channel]
    return True
