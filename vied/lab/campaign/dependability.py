"""Dependability and speed: every fault must be tripped, within its target."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from vied.lab.campaign import cases
from vied.lab.campaign.cases import Campaign, Case, Result
from vied.lab.campaign.plants import Dice, Plant, random_plant
from vied.lab.campaign.report import Cell, Check, Findings, Table
from vied.relay.settings import Protection

HISTORY_S = 0.5
LINEAR_KNEE_V = 4000
LEAST_LOAD_PERCENT = 30
VERDICT_TARGET_MS = 6.0


def terminal_fault(plant: Plant, at_s: float, saturation: bool = False) -> None:
    winding = plant.any_winding()
    fault = plant.fault_phases(winding)
    if saturation:
        source_pu = 100 / plant.sides[plant.feed]["source"]["impedance_percent"]
        plant.weaken_ct(plant.feed, source_pu if winding == plant.feed else plant.through_fault_pu)
    plant.add("terminal_fault", at_s, winding, **fault)
    plant.notes.append(f"{fault['phases']} fault on the terminals of winding {winding + 1}")
    plant.last_until(at_s + 0.1)


def closed_onto_fault(plant: Plant, at_s: float) -> None:
    dice = plant.dice
    plant.energise(at_s, dice.between(-0.8, 0.8), on_load=False, angle_deg=dice.between(0, 360))
    plant.notes.append("energised")
    for winding in plant.far_sides:  # behind an open breaker, a source feeds no earth fault
        plant.sides[winding].pop("source", None)
    terminal_fault(plant, 0, saturation=dice.chance(0.5))
    plant.last_until(at_s + 2)


def fault_moves_inside(plant: Plant, at_s: float) -> None:
    through_fault(plant, at_s, 0.15)
    terminal_fault(plant, at_s + plant.dice.uniform(0.02, 0.1), saturation=plant.dice.chance(0.5))
    plant.last_until(at_s + 1.2)


def turn_fault(
    plant: Plant, at_s: float, percent: float, winding: int | None = None, phase: str = ""
) -> None:
    dice = plant.dice
    winding, phase = plant.any_winding() if winding is None else winding, phase or dice.choice("ABC")
    position = dice.between(0, 99 - percent)
    plant.add("turn_fault", at_s, winding, phase=phase, percent=percent, position_percent=position)
    # Nobody builds a bank whose neutral floats, and in which a shorted limb would draw nothing.
    if not plant.connections[plant.feed].earthed and all(c.kind != "delta" for c in plant.connections):
        plant.core["kind"] = "three-legged"
    plant.ratio_change = dice.up_to(-0.3, 1)
    plant.notes.append(f"{percent:g} % of the turns of winding {winding + 1}, phase {phase}")
    plant.last_until(at_s + 0.2)


def energised_onto_fault(plant: Plant, at_s: float, same_side: bool) -> None:
    dice = plant.dice
    plant.energise(at_s, dice.between(-0.8, 0.8), on_load=False, angle_deg=dice.between(0, 360))
    plant.events[-1]["pole_delays_s"] = [0, 0, 0]
    plant.notes.append("energised")
    turn_fault(plant, 0, 3, plant.feed if same_side else dice.choice(plant.far_sides))
    plant.last_until(at_s + 1)


def fault_during_external(plant: Plant, at_s: float, saturation: bool = False) -> None:
    """The turns short a cycle or so later, in a phase that still has its voltage."""
    dice, winding = plant.dice, plant.any_winding()
    sound, *others = dice.sample("ABC", 3)
    single = plant.feeds_earth_faults(winding) and plant.connections[winding].earthed and dice.chance(0.5)
    phases = others[0] if single else "".join(sorted(others))
    plant.add("external_fault", at_s, winding, phases=phases, duration_s=0.15)
    if saturation:
        plant.weaken_ct(winding, plant.through_fault_pu)
    else:
        for side in plant.sides:
            side["ct"]["knee_v"] = LINEAR_KNEE_V
    plant.notes.append(f"{phases} fault on side {winding + 1}")
    turn_fault(plant, at_s + dice.uniform(0.02, 0.06), 10, winding, sound)
    plant.last_until(at_s + 2)


def through_fault(plant: Plant, at_s: float, duration_s: float | None = None) -> None:
    winding = plant.dice.choice(plant.far_sides)
    fault = plant.fault_phases(winding)
    plant.add("external_fault", at_s, winding, duration_s=duration_s, **fault)
    plant.notes.append(f"{fault['phases']} fault on side {winding + 1}")
    plant.last_until(at_s + 0.06)


@dataclass(frozen=True)
class Row:
    fault: Callable[[Plant, float], None]
    median_ms: float = math.inf
    worst_ms: float = math.inf
    voltages: str | None = None
    must_trip: bool | None = True


_ENERGISED = partial(energised_onto_fault, same_side=True)
_OTHER = partial(energised_onto_fault, same_side=False)
TERMINAL, SATURATED, EXTERNAL = "terminal fault", "terminal fault, CT saturation", "external fault"
# Cases take these in turn.
ROWS = {
    TERMINAL: Row(terminal_fault, 5, 10),
    SATURATED: Row(partial(terminal_fault, saturation=True), 5, 10),
    "terminal fault at energisation": Row(closed_onto_fault),
    "terminal fault during an external one": Row(fault_moves_inside),
    "10 % of turns, on load": Row(partial(turn_fault, percent=10), 8, 15),
    "3 % of turns, on load": Row(partial(turn_fault, percent=3), 8, 15),
    "1 % of turns, on load": Row(partial(turn_fault, percent=1), 12),
    "3 % at energisation, energised side": Row(_ENERGISED, 40, voltages="all"),
    "3 % at energisation, other side": Row(_OTHER, 40, voltages="all"),
    "3 % at energisation, currents only": Row(_OTHER, voltages="none", must_trip=None),
    "10 % during an external fault": Row(fault_during_external, worst_ms=20),
    "the same, CT saturation": Row(partial(fault_during_external, saturation=True), must_trip=None),
    EXTERNAL: Row(through_fault, must_trip=False),
}


def case(seed: int, number: int) -> Case:
    dice = Dice(f"dependability {seed} {number}")
    kind = list(ROWS)[number % len(ROWS)]
    row = ROWS[kind]
    plant = random_plant(dice, LEAST_LOAD_PERCENT, row.voltages)
    row.fault(plant, HISTORY_S + dice.uniform(0, 0.02))
    return plant.case(kind, row.must_trip)


def measure(case: Case, protection: Protection) -> Result:
    result, limit_ms = cases.measure(case, protection), ROWS[case.kind].worst_ms
    if not result.problem and result.trip_ms is not None and result.trip_ms > limit_ms:
        return replace(result, problem=f"{result.tripped_by} took {result.trip_ms:.1f} ms, over {limit_ms:g}")
    return result


def summarise(results: Mapping[int, Result]) -> Findings:
    by_kind = {kind: [r for r in results.values() if r.kind == kind] for kind in ROWS}
    faults = {kind: own for kind, own in by_kind.items() if own and kind != EXTERNAL}
    columns = ["Fault", "Id pu", "Cases", "Missed", "Least", "Median", "90 %", "Worst", "Mostly by"]
    note = "Id is the median differential current that the fault draws. A missed fault counts as infinite."
    tables = [Table("Operate times, ms", columns, [_times_row(k, own) for k, own in faults.items()], note)]
    checks = [check for kind, own in faults.items() for check in _checks(kind, own)]

    rows: list[list[Cell]] = []
    for kind, right, wrong in (
        (TERMINAL, "internal", "external"),
        (SATURATED, "internal", "external"),
        (EXTERNAL, "external", "internal"),
    ):
        own = by_kind[kind]
        firsts = [min(r.verdict_ms, key=r.verdict_ms.__getitem__, default=None) for r in own]
        times = [r.verdict_ms[right] for r, first in zip(own, firsts, strict=True) if first == right]
        if times:
            median = quantile(times, 0.5)
            rows.append([kind, len(own), firsts.count(None), firsts.count(wrong), median, quantile(times, 1)])
            name = f"{kind}: median verdict within {VERDICT_TARGET_MS:g} ms"
            checks.append(Check(name, median <= VERDICT_TARGET_MS, f"{median:g} ms"))
    columns = ["Fault", "Cases", "No verdict", "Wrong", "Median", "Worst"]
    note = "The discriminator's first verdict. It gives none unless two windings carry negative sequence."
    return Findings([*tables, Table("Internal or external verdict, ms", columns, rows, note)], checks)


def quantile(values: Sequence[float], share: float) -> float:
    return round(float(np.quantile(values, share, method="higher")), 2)


def trip_times(results: Sequence[Result]) -> list[float]:
    """A trip before the fault does not count as finding it."""
    return [math.inf if r.trip_ms is None or r.trip_ms < 0 else r.trip_ms for r in results]


def _times_row(kind: str, results: Sequence[Result]) -> list[Cell]:
    times = trip_times(results)
    elements = Counter(result.tripped_by for result in results if result.tripped_by)
    return [
        kind,
        float(f"{np.median([result.differential_pu for result in results]):.3g}"),
        len(results),
        times.count(math.inf),
        *(quantile(times, share) for share in (0, 0.5, 0.9, 1)),
        elements.most_common(1)[0][0] if elements else None,
    ]


def _checks(kind: str, results: Sequence[Result]) -> list[Check]:
    row, times = ROWS[kind], trip_times(results)
    if not row.must_trip:
        return []
    missed = times.count(math.inf)
    checks = [Check(f"{kind}: always trips", not missed, f"{missed} of {len(times)} missed")]
    for name, share, limit_ms in (("median", 0.5, row.median_ms), ("worst", 1, row.worst_ms)):
        if limit_ms < math.inf:
            time_ms = quantile(times, share)
            checks.append(
                Check(f"{kind}: {name} within {limit_ms:g} ms", time_ms <= limit_ms, f"{time_ms:g} ms")
            )
    return checks


CAMPAIGN = Campaign("Dependability and speed: random faults", 1000, case, summarise, measure)
