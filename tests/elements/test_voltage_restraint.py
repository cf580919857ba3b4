import numpy as np
import pytest

from tests.elements.bench import ONSET_S, PHASE_A, POSITIVE, Bench
from vied.relay.signals import ALL_PHASES, Block

CYCLE_S = 0.02


def three_phase_fault(voltage_left=0.2, current=6):
    return Bench().current(0, -1j * current * POSITIVE).voltage(0, (voltage_left - 1) * POSITIVE)


def test_87vr_operates_in_little_more_than_half_a_cycle():
    shot = three_phase_fault().run("87VR", supervised=False)
    assert 0.4 * CYCLE_S < shot.time_s < 0.7 * CYCLE_S
    assert shot.phases == ALL_PHASES


@pytest.mark.parametrize(("voltage", "operates"), [(0.58, True), (0.62, False)])
def test_87vr_is_restrained_above_its_voltage_setting(voltage, operates):
    shot = three_phase_fault(voltage).run("87VR", voltage_pu=0.6, transient_pu=0.01)
    assert (shot.started, shot.operated) == (True, operates)


@pytest.mark.parametrize(("distortion", "operates"), [(0.09, True), (0.11, False)])
def test_87vr_transient_monitor_is_what_the_phasor_leaves(distortion, operates):
    bench = three_phase_fault()
    bench.pu[:, 0, 4:7] += distortion * np.cos(5 * (bench.angle[:, None] + np.angle(POSITIVE)))
    assert bench.run("87VR", transient_pu=0.1).operated == operates


@pytest.mark.parametrize("name", ["87VR", "87FR"])
@pytest.mark.parametrize(("share", "operates"), [(0.39, False), (0.41, True)])
def test_slope(name, share, operates):
    bench = Bench().voltage(0, -0.8 * POSITIVE)
    bench.current(0, 5 * (1 + share / 2) * POSITIVE).current(1, -5 * (1 - share / 2) * POSITIVE)
    assert bool(bench.run(name, slope_percent=40, supervised=False).phases) == operates


@pytest.mark.parametrize("name", ["87VR", "87FR"])
def test_inrush_is_restrained_without_supervision(name):
    shot = Bench().inrush(residual=0.1).run(name, supervised=False)
    assert (shot.started, shot.operated) == (True, False)


@pytest.mark.parametrize(("reactance", "operates"), [(1.9, True), (2.2, False)])
def test_87fr_compares_the_reactance_behind_the_leakage(reactance, operates):
    # Half of the transformer's 10 % lies between the terminal and the core.
    bench = Bench().current(0, POSITIVE / (1j * (reactance + 0.05)))
    assert bench.run("87FR", reactance_pu=2).operated == operates


def test_87fr_counts_32_a_cycle():
    quick, slow = (three_phase_fault().run("87FR", supervised=False, count_limit=n).time_s for n in (16, 48))
    assert slow - quick == pytest.approx(CYCLE_S, abs=0.001)


def test_87fr_needs_supervision_against_inrush_that_conducts_for_most_of_the_cycle():
    assert Bench().inrush(residual=0.8, knee=1.1).run("87FR", supervised=False).operated
    assert not Bench().inrush(residual=0.8, knee=1.1).run("87FR").operated


@pytest.mark.parametrize("name", ["87VR", "87FR"])
def test_missing_voltages_block(name):
    bench = Bench().current(0, 5 * PHASE_A)
    assert bench.run(name, voltages=(False, False)).unavailable == "no voltages on any winding"
    bench.pu[bench.during(ONSET_S), :, 4:] = np.nan
    shot = bench.run(name)
    assert (shot.operated, shot.blocked) == (False, Block.NO_VOLTAGE_SAMPLES)
