"""Distributions."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from vied.pages import figures
from vied.pages.figures import Figure

MIN_BINS, MAX_BINS = 12, 60


def histogram(
    title: str, values: ArrayLike, axis: str, counted: str, limits: Mapping[str, float], note: str = ""
) -> Figure:
    """The counts are on a logarithmic axis, so that one outlier among thousands shows."""
    values = np.round(np.asarray(values, float), 3)  # what is finer is the rounding of the times
    bins = int(np.clip(3 * np.sqrt(len(values)), MIN_BINS, MAX_BINS))
    low, median, high = np.percentile(values, (0, 50, 100))
    long_tail = bool(low > 0 and high > 10 * median)
    counts, edges = np.histogram(values, np.geomspace(low, high, bins + 1) if long_tail else bins)
    bars = figures.points("", "c", edges, [*counts, 0], "bars")
    y = figures.axis(counted, (0.8, 10), log=True)
    return figures.plane(title, figures.axis(axis, log=long_tail), y, [bars], limits=limits, note=note)


def tails(title: str, sets: Mapping[str, ArrayLike], axis: str, counted: str) -> Figure:
    """For each time, the share of values that are at least so long."""
    series = []
    for (name, values), colour in zip(sets.items(), figures.COLOURS, strict=False):
        ordered = np.sort(values)
        shares = 100 * np.arange(len(ordered), 0, -1) / len(ordered)
        positive = ordered > 0
        steps = np.repeat(ordered[positive], 2)[:-1], np.repeat(shares[positive], 2)[1:]
        series.append(figures.points(name, colour, *steps, "line"))
    y = figures.axis(f"{counted} this slow or slower, %", (10, 100), log=True)
    return figures.plane(title, figures.axis(axis, log=True), y, series)
