"""How late frames were: from the deadline to the hand-over to the kernel."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from vied.jit import compiled

ON_TIME_US = 100
# Bins 1 % wide, so that a run of any length takes the same memory.
_RATIO, _BINS = 1.01, 2600


class Lateness:
    def __init__(self) -> None:
        self.counts = np.zeros(_BINS + 1, np.int64)  # by bin; then the worst, in ns

    def __iadd__(self, other: Self) -> Self:
        self.counts[:-1] += other.counts[:-1]
        self.counts[-1] = max(self.counts[-1], other.counts[-1])
        return self

    def report(self) -> dict[str, Any]:
        """Percentiles are rounded up to their bin's edge."""
        frames, worst_us = self.counts[:-1], int(self.counts[-1]) / 1000
        if not (total := frames.sum()):
            return {"lateness_us": None, "on_time_percent": None}
        edges_us = np.minimum(_RATIO ** np.arange(1, _BINS + 1) / 1000, worst_us)
        p50, p99 = edges_us[frames.cumsum().searchsorted([0.5 * total, 0.99 * total])].round(1).tolist()
        return {
            "lateness_us": {"p50": p50, "p99": p99, "max": round(worst_us, 1)},
            "on_time_percent": float(100 * frames[edges_us <= ON_TIME_US].sum() / total),
        }


@compiled
def count_lateness(counts: NDArray[np.int64], late_ns: int) -> None:
    counts[min(int(np.log(late_ns + 1) / np.log(_RATIO)), _BINS - 1)] += 1
    counts[_BINS] = max(counts[_BINS], late_ns)
