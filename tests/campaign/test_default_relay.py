"""A seeded share of the default relay's campaigns, and cases that each once found a gap in it."""

import zlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from vied import api
from vied.lab.campaign import cases, dependability, security, sensitivity
from vied.lab.campaign.plan import make_plan
from vied.lab.campaign.runner import run_plan
from vied.relay.settings import Protection


def run(name, numbers, seed=0, settings=()):
    plan = make_plan(name, seed=seed, settings=settings)
    with ThreadPoolExecutor(2) as executor:
        return run_plan(replace(plan, numbers=numbers), executor)


def test_no_healthy_case_trips():
    report = run("security", range(20 * len(security.KINDS)))
    assert report.failures == []
    assert report.passed


def test_the_healthy_cases_trip_a_textbook_relay():
    report = run("security", range(2 * len(security.KINDS)), settings=["profile=zacharias"])
    assert len(report.failures) > 5


HARD_CASES = {
    "a tap change that saturates the core": (1, 1942),
    "a tap change between two sources": (1, 1166),
    "an open CT off the rated frequency": (1, 2258),
    "inrush that never lies flat": (1, 1192),
    "inrush that a CT shows in both directions": (1, 4473),
    "a CT that inrush has saturated": (1, 3198),
    "saturated CTs under zero-sequence current": (1, 2279),
    "a CT that errs by a sine wave": (1, 3914),
    "a supply fault on light load": (1, 3305),
    "a start just before an external fault": (1, 2685),
    "a tap change on inductive load": (2, 554),
    "CT errors on zero-sequence current": (2, 1261),
    "over-excitation with little fifth harmonic": (2, 2256),
    "a supply that fails during inrush": (2, 2501),
    "a second fault on saturated CTs": (2, 7572),
    "CTs that lose the whole load": (3, 585),
    "a limb that a supply fault holds in saturation": (100, 2795),
    "CTs that saturate in the first pulse of inrush": (100, 3674),
    "zero-sequence flux with no delta": (100, 7247),
    "a step in voltage on light load": (100, 7811),
    "a CT that inrush has saturated, on load": (100, 8866),
    "a CT's first pulse of error after a tap change": (101, 7286),
    "a CT's first pulse of error as a fault clears": (101, 9030),
    "zero-sequence current through two CTs that read nothing": (4, 6853),
    "several CTs that sympathetic inrush has saturated": (5, 2741),
    "three CTs that read nothing for two cycles": (5, 5021),
    "a supply fault that leaves a limb saturated": (5, 5580),
    "closing onto a light load": (5, 7974),
    "a supply fault during inrush, on saturated CTs": (5, 8740),
    "inrush that a saturated CT shapes like shorted turns": (7, 1532),
    "a tap change beside a lightly loaded tertiary": (7, 7592),
    "a lightly loaded CT that opens and returns": (8, 1969),
    "a lost VT just before a step in voltage": (8, 2869),
    "a ratio error on fault current, while the frequency ramps": (9, 1777),
    "a supply fault on harmonic load": (9, 2659),
    "a supply fault in the second cycle of inrush": (9, 2994),
    "a CT that loses the offset of sympathetic inrush": (13, 7603),
    "a VT that is lost under light saturation": (17, 3563),
    "two limbs that a supply fault holds in saturation": (18, 8110),
    "a CT that saturates at the crest of the first pulse": (20, 7754),
    "a supply fault that saturates two limbs at once": (200, 3406),
    "broad inrush in one phase, and two saturated CTs": (24, 6258),
    "heavy zero-sequence current through saturated CTs": (25, 2501),
    "a VT that is lost as the voltage steps up": (25, 4037),
    "light over-excitation on an unreported tap": (26, 2629),
    "CTs that sympathetic inrush has saturated, near the pickup": (26, 7144),
    "two CTs that saturate early in the first pulse": (29, 8757),
    "the same, and the third passes its second pulse": (33, 9318),
    "a limb that a long supply fault holds in saturation": (211, 6567),
    "a CT that zero-sequence current saturates at once": (212, 7537),
}


@pytest.mark.parametrize(("seed", "number"), HARD_CASES.values(), ids=HARD_CASES)
def test_a_hard_healthy_case_does_not_trip(seed, number):
    assert run("security", [number], seed).failures == []


HARD_FAULTS = {
    "a turn fault under recovery inrush": (101, 500),
    "a light terminal fault under inrush": (340, 300),
    "a light terminal fault that over-excites the other limbs": (457, 300),
    "a terminal fault far above any through current": (653, 20),
}


@pytest.mark.parametrize(("number", "within_ms"), HARD_FAULTS.values(), ids=HARD_FAULTS)
def test_a_fault_that_saturation_distorts_trips(number, within_ms):
    assert 0 < cases.measure(dependability.case(1, number), Protection()).trip_ms < within_ms


@pytest.mark.parametrize("number", [966, 1057])
def test_a_turn_faults_own_offset_does_not_hold_the_fast_element(number):
    result = cases.measure(dependability.case(201, number), Protection())
    assert result.tripped_by == "87F"
    assert 0 < result.trip_ms < 10


def test_the_hard_cases_are_still_the_ones_that_were_found():
    """If the dice now fall otherwise, `--save` the cases from the last commit and run those instead."""
    named = [security.case(*key) for key in HARD_CASES.values()]
    named += [dependability.case(1, number) for number, _ in HARD_FAULTS.values()]
    assert zlib.crc32("".join(case.description for case in named).encode()) == 0x6D1F5254


def test_faults_on_load_and_at_energisation_meet_their_targets():
    kinds = list(dependability.ROWS)
    wanted = [n for n, kind in enumerate(kinds) if "external" not in kind and "the same" not in kind]
    report = run("dependability", [n + turn * len(kinds) for turn in range(10) for n in wanted])
    speeds = [check for check in report.checks if "verdict" not in check.name]
    assert len(speeds) > 15
    assert [check for check in speeds if not check.passed] == []
    assert report.failures == []


def test_one_percent_of_turns_is_always_found():
    assert run("sensitivity", range(3 * len(sensitivity.STEPS))).passed


ENERGISED_AND_LOADED = [
    {"kind": "open", "at_s": 0.3},
    {"kind": "open", "at_s": 0.3, "winding": 2},
    {"kind": "close", "at_s": 1, "angle_deg": 90},
    {"kind": "close", "at_s": 2, "winding": 2},
]
CLEARED_FAULT = [{"kind": "external_fault", "at_s": 0.5, "winding": 2, "phases": "AB", "duration_s": 0.1}]


@pytest.mark.parametrize("before", [ENERGISED_AND_LOADED, CLEARED_FAULT], ids=["inrush", "external fault"])
def test_a_turn_fault_in_the_tail_of_a_disturbance_is_not_learnt_away(before):
    events = [*before, {"kind": "turn_fault", "at_s": 4, "winding": 2, "percent": 3}]
    result = api.run_relay(api.simulate("external-fault-ct-saturation", {"events": events, "duration_s": 7}))
    assert result.trip_time_s > 4


def test_an_earth_fault_that_takes_a_phases_load_away_is_no_open_ct():
    overrides = {"events.1.position_percent": 99, "side2.earthing_resistance_ohm": 4.84}
    run = api.simulate("earth-fault", overrides)
    assert api.run_relay(run, settings={"87DSE.enabled": False}).tripped
