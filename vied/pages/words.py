"""Numbers and lists as a reader expects them."""

import math
from collections.abc import Sequence

import numpy as np


def number(value: float | None, digits: int = 4) -> str:
    """So many significant digits, without an exponent. An integer keeps all of its own."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if isinstance(value, int) or abs(value) >= 10**digits:
        return f"{value:.0f}"
    return np.format_float_positional(round(float(value), 9), digits, fractional=False, trim="-")


def duration(seconds: float) -> str:
    return f"{number(1000 * seconds, 3)} ms" if seconds < 1 else f"{number(seconds, 3)} s"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))
