"""A campaign made of any scenario, by sweeping or sampling its keys."""

import itertools
import math
import random
import statistics
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from vied.errors import InputError
from vied.lab.campaign.cases import Campaign, Case, Result
from vied.lab.campaign.report import Cell, Check, Findings, Table, three_digits
from vied.sim.events import InternalFault
from vied.sim.library import load_scenario

DRAWS = 100
MAX_POINTS = 100_000
TRIP_COLUMNS = ["Id pu", "Cases", "Trips", "Least ms", "Median ms", "Worst ms", "Mostly by"]


@dataclass(frozen=True)
class Sweep:
    """Case numbers go round the grid of swept values; each case draws the sampled keys anew."""

    scenario: str
    keys: list[str]
    grid: list[tuple[str, ...]]
    ranges: dict[str, tuple[float, float]]

    def case(self, seed: int, number: int) -> Case:
        dice = random.Random(f"sweep {seed} {number}")
        swept = self._swept(number % len(self.grid))
        drawn = [f"{key}={_draw(dice, *limits)}" for key, limits in self.ranges.items()]
        if drawn:  # and with them, the instruments' errors and noise
            drawn.insert(0, f"seed={dice.randrange(2**31)}")
        scenario = load_scenario(self.scenario, [*drawn, *swept])
        faulted = any(isinstance(event, InternalFault) for event in scenario.events)
        return Case(" ".join(swept), " ".join([self.scenario, *swept, *drawn]), scenario, faulted)

    def summarise(self, results: Mapping[int, Result]) -> Findings:
        points: dict[int, list[Result]] = {}
        for number, result in results.items():
            points.setdefault(number % len(self.grid), []).append(result)
        rows: list[list[Cell]] = [[*self.grid[point], *_trip_cells(own)] for point, own in points.items()]
        wrong = sum(result.problem is not None for result in results.values())
        check = Check("internal faults trip, and nothing else does", not wrong, f"{wrong} wrong")
        return Findings([Table("Trips", [*self.keys, *TRIP_COLUMNS], rows)], [check])

    def _swept(self, point: int) -> list[str]:
        return [f"{key}={value}" for key, value in zip(self.keys, self.grid[point], strict=True)]


def _trip_cells(results: Sequence[Result]) -> list[Cell]:
    times = [result.trip_ms for result in results if result.trip_ms is not None]
    elements = [result.tripped_by for result in results if result.tripped_by]
    return [
        three_digits(statistics.median(result.differential_pu for result in results)),
        len(results),
        len(times),
        *(round(pick(times), 2) if times else None for pick in (min, statistics.median, max)),
        statistics.mode(elements) if elements else None,
    ]


def sweep_campaign(scenario: str, sweeps: Sequence[str], samples: Sequence[str]) -> Campaign:
    """A sweep is text like `events.1.percent=1,2,5`; a sample, like `events.1.angle_deg=0..360`."""
    values = {key: [value.strip() for value in text.split(",")] for key, text in _pairs("--sweep", sweeps)}
    ranges = {key: _limits(key, text) for key, text in _pairs("--sample", samples)}
    if len({key.lower() for key in (*values, *ranges)}) < len(sweeps) + len(samples):
        raise InputError("a key is swept or sampled twice; give each key once.")
    if (points := math.prod(map(len, values.values()))) > MAX_POINTS:
        raise InputError(f"--sweep makes {points} points, and {MAX_POINTS} is the most. Use --sample.")
    # A mistake should show before the first case runs, rather than after the last.
    choices = [[f"{key}={value}" for value in given] for key, given in (values | ranges).items()]
    for index in range(max(map(len, choices), default=1)):
        load_scenario(scenario, [given[min(index, len(given) - 1)] for given in choices])
    sweep = Sweep(scenario, list(values), list(itertools.product(*values.values())), ranges)
    cases = points * DRAWS if ranges else points
    return Campaign(f"Sweep of {scenario}", cases, sweep.case, sweep.summarise, sampled=bool(ranges))


def _pairs(option: str, texts: Sequence[str]) -> list[tuple[str, str]]:
    pairs = []
    for text in texts:
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value:
            example = "events.1.percent=1,2,5" if option == "--sweep" else "events.1.angle_deg=0..360"
            raise InputError(f"{option} {text!r}: write it like {example}.")
        pairs.append((key, value))
    return pairs


def _limits(key: str, text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(".."))
    except ValueError:
        low = high = math.nan
    if not -math.inf < low <= high < math.inf:
        raise InputError(f"--sample {key}={text}: give the least and the greatest value, like 0..360.")
    return low, high


def _draw(dice: random.Random, low: float, high: float) -> float:
    """Rounded, so that a failing case is easy to read."""
    value = dice.uniform(low, high)
    return min(max(float(f"{value:.5g}"), low), high)
