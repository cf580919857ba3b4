import numpy as np
import pytest
from pytest import approx

from tests.sim.bench import base_ohm, currents, event, phasors, run, sequence, voltages
from vied.sim.library import load_scenario
from vied.sim.run import simulate

STIFF = {"source": {"impedance_percent": 0.01}}
LOADED = {"load": {"percent": 80}}
OPEN_CIRCUIT_OHM = 1e9


@pytest.mark.parametrize("group", ["YNyn0", "Dyn11", "Yzn11", "YNa0d1", "YNyn0d1"])
@pytest.mark.parametrize("winding", [1, 2])
def test_a_split_but_unfaulted_coil_matches_the_whole_one(group, winding):
    """Through inrush and then an external fault, with the coil split before them and amid them."""
    events = [event("close", 0.005, angle_deg=0), event("external_fault", 0.06, winding=2, phases="AB")]
    cuts = {"winding": winding, "resistance_ohm": OPEN_CIRCUIT_OHM}
    splits = [
        event("turn_fault", percent=7, position_percent=20, **cuts),
        event("earth_fault", 0.028, position_percent=63, **cuts),
    ]
    tables = {"duration_s": 0.1, "side1": {"source": {}, "breaker": "open"}, "side2": LOADED}
    whole, split = run(group, *events, **tables), run(group, *events, *splits, **tables)
    for w in (0, 1):
        assert abs(currents(whole, w)).max() > 3
        assert currents(split, w) == approx(currents(whole, w), abs=1e-4)
        assert voltages(split, w) == approx(voltages(whole, w), abs=1e-3)


@pytest.mark.parametrize("winding", [1, 2, 3])
@pytest.mark.parametrize(("percent", "position"), [(0.5, 0), (0.5, 99.5), (1, 30), (3, None)])
def test_a_turn_fault_has_its_severity_anywhere(winding, percent, position):
    fault = event("turn_fault", winding=winding, phase="B", percent=percent, position_percent=position)
    tables = {"side1": STIFF, "core": {"kind": "bank"}, "turn_fault_ratio_change": 0}
    added = phasors(currents(run("YNyn0yn0", fault, **tables), 0) - currents(run("YNyn0yn0", **tables), 0))
    assert abs(added) == approx([0, 0.027 * percent, 0], rel=0.04, abs=1e-5)


@pytest.mark.parametrize("fed", [0, 1])
@pytest.mark.parametrize("faulted", [0, 1])
@pytest.mark.parametrize("change", [1, 0.5, -0.2])
def test_shorted_turns_change_the_ratio_whichever_side_is_energised(fed, faulted, change):
    sides = {f"side{fed + 1}": STIFF}
    fault = event("turn_fault", winding=faulted + 1, percent=3)
    result = run("YNyn0", fault, core={"kind": "bank"}, turn_fault_ratio_change=change, **sides)
    ratio = abs(phasors(voltages(result, faulted)) / phasors(voltages(result, 1 - faulted)))
    # Fed from the other side, the fault's ampere-turns also cross the 10 % of leakage.
    drop = 0 if fed == faulted else 0.1 * 0.03 * 2.7 / 0.97
    assert 1 - ratio[0] / ratio[1] == approx(0.03 * change + drop, 0.07)
    assert ratio[1:] == approx(1, 3e-4)


def test_fault_resistance_limits_the_loop_current():
    ohm = 0.05 * base_ohm(0)
    result = run(
        "YNyn0", event("turn_fault", percent=2, resistance_ohm=ohm), side1=STIFF, turn_fault_severity=100
    )
    assert abs(phasors(result.fault_current_a)) == approx(0.02 * 220e3 * (2 / 3) ** 0.5 / ohm, 0.01)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_an_earth_fault_behind_a_resistor_follows_the_square_law(share):
    """The fault current goes with the distance from the neutral, and the supply's with its square."""
    side = {"earthing_resistance_ohm": 5 * base_ohm(1), "neutral_ct": {}}
    fault = event("earth_fault", winding=2, position_percent=100 * share)
    result = run("Dyn1", fault, side1=STIFF, side2=side)
    supply = currents(result, 0) - currents(run("Dyn1", side1=STIFF), 0)
    rated_peak_a = 2**0.5 * result.scenario.transformer.rated_current_a(1)
    assert abs(phasors(result.true_samples[:, 1, 3])) / rated_peak_a == approx(share / 5, 0.01)
    assert abs(phasors(supply)).max() == approx(share**2 / 5 / 3**0.5, 0.03)


def test_an_earth_fault_at_the_line_end_is_a_terminal_fault():
    inside = run("Dyn11", event("earth_fault", winding=2, position_percent=99.99))
    terminal = run("Dyn11", event("terminal_fault", winding=2))
    assert currents(inside, 0) == approx(currents(terminal, 0), abs=0.01)
    assert terminal.differential_pu() > 3


def test_an_interwinding_fault_is_driven_by_the_voltage_between_its_ends():
    fault = event("interwinding_fault", position_percent=60, to_position_percent=40, resistance_ohm=1e5)
    result = run("YNyn0", fault, side1=STIFF)
    assert abs(phasors(result.fault_current_a)) == approx((0.6 * 220 - 0.4 * 66) * (2 / 3) ** 0.5 / 100, 0.01)


def test_each_stage_of_the_evolving_fault_adds_to_it():
    scenario = load_scenario("evolving-fault", {"duration_s": 0.6})
    stages = [simulate(scenario.model_copy(update={"events": scenario.events[:n]})) for n in range(4)]
    healthy, turns, earth, across = (stage.differential_pu() for stage in stages)
    assert healthy < 0.002 and 0.05 < turns < 0.15 and across > 1
    # The first earth on a delta draws no current, and only moves its voltages.
    assert earth == approx(turns, 0.01)
    assert abs(sequence(voltages(stages[1], 2), 0)) < 0.01 < 0.4 < abs(sequence(voltages(stages[2], 2), 0))
    before = round(0.535 * scenario.rate_hz)
    assert np.array_equal(stages[3].samples[:before], stages[2].samples[:before])
