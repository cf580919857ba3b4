"""The elements on the simulator's waveforms."""

import pytest

from vied.lab.campaign.cases import Case, measure
from vied.relay.settings import Protection
from vied.sim.library import load_scenario

MESHRAM = {"profile": "meshram"}
EARTH_FAULT = {"87N": {"enabled": True}}


def operate_ms(scenario, changes, settings):
    case = Case("", "", load_scenario(scenario, changes), None)
    return measure(case, Protection.model_validate(settings)).operate_ms


@pytest.mark.parametrize(("position", "earthing_ohm"), [(2, 0), (15, 4.84)])
def test_87n_finds_an_earth_fault_near_the_neutral_that_87t_misses(position, earthing_ohm):
    changes = {"events.1.position_percent": position, "side2.earthing_resistance_ohm": earthing_ohm}
    times = operate_ms("earth-fault", changes, EARTH_FAULT)
    assert 0 < times["87N"] < 40
    assert "87T" not in times


@pytest.mark.parametrize("phases", ["A", "BC"])
def test_87n_holds_on_an_earth_fault_outside_that_saturates_the_cts(phases):
    changes = {"side2.neutral_ct": {}, "events.1.phases": phases, "events.1.earthed": True}
    assert "87N" not in operate_ms("external-fault-ct-saturation", changes, EARTH_FAULT)


@pytest.mark.parametrize("knee_v", [10, 30])
def test_87n_holds_on_inrush_that_saturates_the_cts(knee_v):
    changes = {"transformer.vector_group": "YNd11", "side1.neutral_ct": {}, "side1.ct.knee_v": knee_v}
    assert "87N" not in operate_ms("inrush", changes, EARTH_FAULT)


def test_meshrams_voltage_restraint_is_faster_than_harmonic_restraint():
    times = operate_ms("terminal-fault", {"events.1.winding": 1, "events.1.phases": "ABC"}, MESHRAM)
    assert 0 < times["87VR"] < times["87T"] < 21


def test_meshrams_flux_restraint_needs_no_collapse_of_the_voltage():
    assert set(operate_ms("terminal-fault", {"events.1.phases": "ABC"}, MESHRAM)) == {"87T", "87FR"}


@pytest.mark.parametrize(
    "scenario",
    ["inrush", "overvoltage", "external-fault"],
)
def test_meshrams_relays_hold_in_the_cases_of_the_paper(scenario):
    assert not operate_ms(scenario, {}, MESHRAM)


def test_only_24_acts_on_overexcitation_and_after_its_time():
    times = operate_ms("overvoltage", {"duration_s": 2}, {"24": {"curve": "definite", "delay_s": 1}})
    assert times == {"24": pytest.approx(1040, abs=20)}


def test_51_backs_up_a_fault_outside_that_50_is_set_above():
    settings = {"50": {"enabled": True}, "51": {"enabled": True, "time_multiplier": 0.01}}
    assert set(operate_ms("external-fault", {}, settings)) == {"51"}
