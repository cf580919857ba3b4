"""When a stream's frames arrive: rate, jitter and delay, a tenth of a second at a time."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vied.lab.inspect.tally import Sparse, Windows
from vied.records.record import Series

WINDOW_S = 0.1
_FEWEST_FRAMES = 20
_ARRIVALS_KEPT = 20_000


class Window(NamedTuple):
    time_s: float
    lateness_s: float  # of its promptest frame, against the stream's first at the nominal rate
    delay_s: float  # the median, against the capturing machine's second
    jitter_s: float  # the median error of the time between frames


class Timing:
    """It takes the newest sample of each frame that is not a copy."""

    def __init__(self, rate_hz: float, origin_ns: int) -> None:
        self._rate_hz, self._origin_s = rate_hz, origin_ns % 10**9 / 1e9
        self._windows = Windows(WINDOW_S * rate_hz)
        self._kept = Sparse[Window]()
        self._last = np.zeros((0, 2))
        self._first_arrivals_s = np.zeros(0)
        self._steps, self._squares = 0, 0.0
        self.worst_step_s = self.worst_step_at_s = self.worst_jitter_s = 0.0
        self.worst_delay_s = -math.inf

    def add(self, rows: NDArray[Any]) -> None:
        if (room := _ARRIVALS_KEPT - len(self._first_arrivals_s)) > 0:
            self._first_arrivals_s = np.concatenate([self._first_arrivals_s, rows["time_s"][:room]])
        lateness = rows["time_s"] - rows["index"] / self._rate_hz
        series = np.concatenate([self._last, np.column_stack([lateness, rows["run"]])])
        steps = np.diff(series[:, 0], prepend=series[0, 0])
        steps[1:][np.diff(series[:, 1]) != 0] = 0  # a jump of the counter is not jitter
        steps, self._last = steps[-len(rows) :], series[-1:]
        self._steps += len(steps)
        self._squares += float(steps @ steps)
        if steps.max() > self.worst_step_s:
            self.worst_step_s, self.worst_step_at_s = (
                float(steps.max()),
                float(rows["time_s"][steps.argmax()]),
            )
        delay = rows["time_s"] + self._origin_s - rows["smp_cnt"] / self._rate_hz
        for window in self._windows.add(rows["index"], rows["time_s"], lateness, delay, steps):
            self._measure(*window[1:])

    def finish(self) -> None:
        for window in self._windows.rest():
            self._measure(*window[1:])

    def _measure(self, times_s: Series, lateness: Series, delay: Series, steps: Series) -> None:
        if len(times_s) < _FEWEST_FRAMES:
            return
        median_delay = within_half_second(float(delay[0] + np.median(within_half_second(delay - delay[0]))))
        window = Window(
            float(times_s[0]), float(lateness.min()), median_delay, float(np.median(np.abs(steps)))
        )
        self.worst_delay_s = max(self.worst_delay_s, window.delay_s)
        self.worst_jitter_s = max(self.worst_jitter_s, window.jitter_s)
        if self._kept.wants_next():
            self._kept.items.append(window)

    @property
    def windows(self) -> Series:
        """`[window, field]`, in the order of `Window`."""
        return np.array(self._kept.items).reshape(-1, len(Window._fields))

    @property
    def intervals_us(self) -> Series:
        """Between the first frames, for plots."""
        return np.diff(self._first_arrivals_s) * 1e6

    @property
    def jitter_s(self) -> float:
        return math.sqrt(self._squares / (self._steps - 1)) if self._steps > 1 else math.nan

    @property
    def delay_s(self) -> float:
        return float(np.median(self.windows[:, 2])) if self._kept.items else math.nan

    @property
    def measured_rate_hz(self) -> float:
        times_s, lateness = self.windows[:, :2].T
        return self._rate_hz * (1 - trend(times_s, lateness)[0])


def within_half_second(seconds: Any) -> Any:
    return (seconds + 0.5) % 1 - 0.5


def trend(times_s: Series, values: Series) -> tuple[float, float]:
    """The slope and its scatter, by medians, so that a step in the values does not count."""
    lag = max(len(times_s) // 8, 1)
    spans = times_s[lag:] - times_s[:-lag]
    if not (spans > 0).any():
        return math.nan, math.nan
    slopes = (values[lag:] - values[:-lag])[spans > 0] / spans[spans > 0]
    slope = float(np.median(slopes))
    return slope, float(np.median(np.abs(slopes - slope)))
