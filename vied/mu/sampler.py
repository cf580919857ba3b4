"""One stream's sampling clock, which may differ from the source's in rate, and may drift."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vied.channels import Samples
from vied.mu.misbehaviour import Misbehaviour

# A value between two source samples comes from the cubic through these four.
BEHIND, AHEAD = 1, 2
_TAPS = np.arange(-BEHIND, AHEAD + 1)


class Ticks(NamedTuple):
    numbers: NDArray[np.int64]  # as the stream counts them, from 0 at the start and with no wrap
    times_s: NDArray[np.float64]  # the true instants
    misbehaving: NDArray[np.bool_]


def ticks(rate_hz: int, from_s: float, until_s: float, misbehaviour: Misbehaviour | None) -> Ticks:
    """The samples taken in a span of time. A clock that has drifted steps back when its sync returns."""
    parts = []
    begins_s, ends_s = (misbehaviour.from_s, misbehaviour.until_s) if misbehaviour else (math.inf, math.inf)
    for first_s, last_s, wrong in (
        (from_s, min(until_s, begins_s), None),
        (max(from_s, begins_s), min(until_s, ends_s), misbehaviour),
        (max(from_s, ends_s), until_s, None),
    ):
        if first_s < last_s:
            drift, since_s, jump = (wrong.drift_ppm / 1e6, begins_s, wrong.count_jump) if wrong else (0, 0, 0)
            first, end = (math.ceil((t + drift * (t - since_s)) * rate_hz - 1e-4) for t in (first_s, last_s))
            numbers = np.arange(first, end)
            times_s = (numbers / rate_hz + drift * since_s) / (1 + drift)
            parts.append((numbers + jump, times_s, np.full(len(numbers), bool(wrong))))
    return Ticks(*map(np.concatenate, zip(*parts, strict=True)))


def values_at(window: Samples, positions: NDArray[np.float64]) -> Samples:
    """`window[position]`, for positions that need not be whole."""
    before = np.floor(positions + 1e-6).astype(np.int64).clip(BEHIND, len(window) - AHEAD - 1)
    x = positions - before
    if (np.abs(x) < 1e-6).all():
        return window.take(before, axis=0)
    weights = [np.prod([(x - other) / (tap - other) for other in _TAPS if other != tap], 0) for tap in _TAPS]
    return np.asarray(np.einsum("ts,ts...->s...", weights, window[before + _TAPS[:, None]]))
