"""The papers' systems against the papers' figures. `pytest -s` prints those in docs/simulator-model.md."""

import numpy as np
import pytest
from pytest import approx

from tests.sim.bench import CYCLE, currents, event, phasors, run, sequence, voltages
from vied.sim.library import load_scenario
from vied.sim.run import simulate

# Section 3.2.3 counts 0.1 Ω of system resistance and no reactance.
HAND_CALCULATION = {
    "side2.source": {"impedance_percent": 0.63, "x_over_r": 0.001},
    "test_report.load_loss_kw": 1,
}
TABLE_1_1 = [34.7, 5.1, 6.3, 2.9, 2.3, 1.9]
TABLE_1_2 = [1.9, 92.6, 0.3, 73.3, 1.4, 53.5]


def shipped_run(name, overrides=()):
    return simulate(load_scenario(name, overrides))


def harmonics(label, cycle):
    """The second to the seventh, in per cent of the fundamental."""
    percents = np.array([100 * abs(phasors(cycle, order) / phasors(cycle)) for order in range(2, 8)])
    print(f"\n{label}: {percents.round(1)}")
    return percents


def first_cycle(result, winding):
    start = int(result.event_times_s[0] * result.sample_rate_hz) + 1
    return currents(result, winding)[start : start + CYCLE, 0]


def test_the_thesis_s_first_inrush_peak():
    alone, in_system = (
        shipped_run("thesis-yy-inrush", overrides).true_samples[:, 1, 0].max()
        for overrides in (HAND_CALCULATION, ())
    )
    print(f"\nfirst peak: {alone:.0f} A as calculated, {in_system:.0f} A behind the source")
    assert alone == approx(7771, 0.02)
    assert in_system == approx(7771 * 3.5629 / (3.5629 + 1.576), 0.03)


def test_the_thesis_s_inrush_harmonics():
    """With no residual flux the core conducts for under half a cycle. The table's spectrum needs more."""
    stated = harmonics("table 1.1", first_cycle(shipped_run("thesis-yy-inrush"), 1))
    assert stated[0] > 42.4  # that of a half-wave
    residual = {"core.residual_flux_pu": [0.33, 0, 0]}
    assert harmonics("with 0.33 pu", first_cycle(shipped_run("thesis-yy-inrush", residual), 1)) == approx(
        TABLE_1_1, abs=1.5
    )


def test_the_thesis_s_over_excitation_harmonics():
    """The table's pulses are a little narrower, as with a knee 1.5 % higher."""
    stated, higher = (
        harmonics(f"table 1.2 {knee}", currents(shipped_run("thesis-yy-overexcited", knee), 1)[:, 0])
        for knee in ({}, {"core.knee_pu": 1.135})
    )
    assert stated == approx(TABLE_1_2, abs=7)
    assert higher == approx(TABLE_1_2, abs=3)


def test_brncic_s_dc_offset_spectrum():
    """A fully offset fault with a time constant of 50 ms, less its steady current."""
    x_over_r = 2 * np.pi * 50 * 0.05
    fault = event("terminal_fault", 0.001, angle_deg=np.degrees(np.arctan(x_over_r)) + 270, phases="ABC")
    result = run("Yd1d5", fault, side1={"source": {"x_over_r": x_over_r}}, duration_s=0.8)
    wave = currents(result, 0)[:, 0]
    steady = np.tile(wave[-CYCLE:], len(wave) // CYCLE)
    start = int(result.fault_time_s * result.sample_rate_hz) + 1
    offset = (wave - steady)[start : start + CYCLE] / abs(phasors(wave))
    spectrum = [round(100 * float(abs(phasors(offset, order))), 2) for order in (1, 2, 3)]
    print(f"\nDC offset: {spectrum}")
    assert spectrum == approx([10.50, 5.24, 3.50], 0.01)


@pytest.mark.parametrize(("percent", "amperes"), [(1, 0.52), (2, 1.51), (3, 5.17), (4, 9.60)])
def test_fan_s_faults_have_the_differential_current_of_table_one(percent, amperes):
    result = shipped_run(f"fan-turn-fault-{percent}")
    assert result.differential_pu() * result.scenario.transformer.rated_current_a(0) == approx(amperes, 0.01)


def test_fan_s_load():
    result = shipped_run("fan")
    rated_a = result.scenario.transformer.rated_current_a(0)
    assert [abs(sequence(currents(result, 0), n)) * rated_a for n in (1, 2)] == approx([122.8, 1.8], 0.01)


def test_the_thesis_s_load_current():
    """Equation 2.18."""
    assert abs(phasors(shipped_run("thesis-yy").true_samples[:, 1, 0])) / 2**0.5 == approx(1326.3, 0.005)


@pytest.mark.parametrize("system", ["yy", "dy"])
def test_the_thesis_s_faults_have_its_severity(system):
    runs = {p: shipped_run(f"thesis-{system}-turn-fault", {"events.1.percent": p}) for p in (1, 3, 5, 10)}
    print(f"\n{system}: {[round(result.differential_pu(), 3) for result in runs.values()]}")
    smaller = {p: min(abs(sequence(currents(r, w), 2)) for w in (0, 1)) for p, r in runs.items()}
    assert smaller[1] < 0.01 < smaller[3]
    load = abs(sequence(currents(runs[1], 0), 1))
    assert runs[5].differential_pu() < 0.2 * load < runs[10].differential_pu()


@pytest.mark.parametrize("winding", [1, 2])
def test_the_thesis_s_faults_show_in_the_voltages_on_either_side(winding):
    def difference(percent):
        result = shipped_run(
            "thesis-yy-inrush-turn-fault", {"events.2": {"percent": percent, "winding": winding}}
        )
        return abs(sequence(voltages(result, 0) - voltages(result, 1), 2))

    assert difference(1) < 0.005 and difference(3) > 0.0095
