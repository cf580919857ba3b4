"""Finding a stream's sample rate, which no field has to state, and bringing it to the relay's."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vied.ied.state import MAX_RATE_HZ, MAX_WEIGHTS
from vied.relay.core import MAX_SAMPLES_PER_CYCLE, MIN_SAMPLES_PER_CYCLE
from vied.wire.ethernet import ABSENT
from vied.wire.streams import VARIANTS

MIN_RATE_HZ = 1000
NEIGHBOURS = 16
FILTER_SPAN = 8  # in samples of the slower side; a stream that is resampled is waited for half as long


def find_rate(
    asdus: NDArray[Any], arrivals_ns: NDArray[np.int64], frequency_hz: int, expected_hz: int | None, wrap: int
) -> int:
    """From the first samples of a stream. `wrap` is where its count last went back to 0, if that was seen.

    The likeliest rate is what the SCL or the ASDU says, or else the usual one for that many ASDUs a frame.
    Unless the pace of the frames confirms it, the wrap overrules it, or failing that the pace.
    """
    sound = _among_neighbours(asdus["smp_cnt"])
    asdus, arrivals_ns = asdus[sound], arrivals_ns[sound]
    counts = asdus["smp_cnt"]
    stated = [rate for rate in (expected_hz, _stated_rate(asdus[0], frequency_hz)) if rate]
    variants = sorted(VARIANTS.values(), key=lambda variant: variant.sample_rate_hz)
    known = [*stated, *(variant.sample_rate_hz for variant in variants)]
    highest = counts.max()
    known = [rate for rate in known if highest < rate and MIN_RATE_HZ <= rate <= MAX_RATE_HZ] or known[-1:]
    wraps = [int(rate) for rate in (*(counts[:-1][counts[1:] == 0] + 1), wrap) if rate in known]

    likely = [rate for rate in known if rate in stated or rate % frequency_hz == 0] or known
    per_frame = np.median(np.unique(asdus["frame"], return_counts=True)[1])
    usual = [variant.sample_rate_hz for variant in variants if variant.asdus_per_frame == per_frame]
    likely = [rate for rate in likely if rate in (*stated, *usual)] or likely
    pace_hz = _pace_hz(counts, arrivals_ns)
    paced = [rate for rate in likely if abs(pace_hz / rate - 1) < 0.03]
    # The count of a capture that is played in a loop may go back to 0 anywhere.
    return likely[0] if likely[0] in paced else (*wraps, *paced, *likely)[0]


def _among_neighbours(counts: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Which counts lie among others, as a damaged one does not."""
    present = np.unique(counts)
    near = np.searchsorted(present, counts + NEIGHBOURS, "right") - np.searchsorted(
        present, counts - NEIGHBOURS
    )
    return near >= min(NEIGHBOURS, near.max())


def _stated_rate(asdu: Any, frequency_hz: int) -> int | None:
    rate = int(asdu["smp_rate"])
    if rate == ABSENT or asdu["smp_mod"] > 1:
        return None
    return rate if asdu["smp_mod"] == 1 or rate >= MIN_RATE_HZ else rate * frequency_hz


def _pace_hz(counts: NDArray[np.int64], arrivals_ns: NDArray[np.int64]) -> float:
    """NaN unless it is even: a sender that stalls and catches up tells nothing."""
    lag = max(len(counts) // 2, 1)
    samples, spans_ns = counts[lag:] - counts[:-lag], arrivals_ns[lag:] - arrivals_ns[:-lag]
    usable = (samples > 0) & (spans_ns > 0)
    if usable.sum() < 16:
        return math.nan
    low, middle, high = np.percentile(1e9 * samples[usable] / spans_ns[usable], (25, 50, 75))
    return float(middle) if high - low < 0.1 * middle else math.nan


def relay_rate(rates_hz: Iterable[int], frequency_hz: int) -> int:
    """The slowest stream that the core can take as it is, or else 80 samples a cycle."""
    fitting = (r for r in rates_hz if MIN_SAMPLES_PER_CYCLE <= r / frequency_hz <= MAX_SAMPLES_PER_CYCLE)
    return min(fitting, default=80 * frequency_hz)


def resampling_weights(stream_hz: int, relay_hz: int) -> NDArray[np.float64]:
    """`[phase, tap]` of a windowed sinc that is centred on the output's instant, and so shifts no angle."""
    if stream_hz == relay_hz:
        return np.ones((1, 1))
    stretch = max(stream_hz / relay_hz, 1)
    half = math.ceil(FILTER_SPAN * stretch / 2)
    phases = min(relay_hz // math.gcd(stream_hz, relay_hz), MAX_WEIGHTS // (2 * half))
    offsets = np.arange(1 - half, half + 1) - np.arange(phases)[:, None] / phases
    window = np.i0(7 * np.sqrt(1 - (offsets / half) ** 2))
    weights: NDArray[np.float64] = np.sinc(offsets / stretch) * window
    weights /= weights.sum(axis=1, keepdims=True)
    return weights
