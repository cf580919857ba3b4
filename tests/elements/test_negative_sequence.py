import numpy as np
import pytest

from tests.elements.bench import NEGATIVE, PHASE_A, POSITIVE, Bench
from vied.relay.signals import Block

PLAIN_87Q = {"supervised": False, "delay_ms": 25}


@pytest.mark.parametrize(("current", "operates"), [(0.029, False), (0.031, True)])
def test_87q_picks_up_at_a_third_of_a_current_in_one_phase(current, operates):
    shot = Bench(load=1).current(0, current * PHASE_A).run("87Q", pickup_pu=0.01, **PLAIN_87Q)
    assert shot.operated == operates


@pytest.mark.parametrize(("share", "operates"), [(0.29, False), (0.31, True)])
def test_87q_slope_is_of_half_the_difference_of_the_contributions(share, operates):
    bench = Bench().current(0, 0.5 * (1 + share / 2) * NEGATIVE).current(1, -0.5 * (1 - share / 2) * NEGATIVE)
    assert bench.run("87Q", slope_percent=30, **PLAIN_87Q).operated == operates


def test_87q_finds_a_fault_that_was_there_at_the_start():
    assert Bench(load=0.8).current(0, -0.08j * PHASE_A, 0).run("87Q").operated


def test_87q_allows_for_the_worst_class_half_cts_only_when_supervised():
    error = 0.005 * np.array([1, -1, -1]) - 0.0052j * np.array([0, 1, -1])
    bench = Bench(load=1.4).current(0, 1.4 * error * POSITIVE, 0).current(1, 1.4 * error * POSITIVE, 0)
    assert bench.run("87Q", **PLAIN_87Q).operated
    assert not bench.run("87Q").started


def test_87q_rides_through_inrush_only_when_supervised():
    assert Bench().inrush().run("87Q", **PLAIN_87Q).operated
    assert not Bench().inrush().run("87Q").operated


def test_87q_waits_for_its_delay():
    bench = Bench().current(0, PHASE_A)
    quick, slow = (bench.run("87Q", supervised=False, delay_ms=delay).time_s for delay in (0, 100))
    assert slow - quick == pytest.approx(0.1, abs=0.001)


def worked_example():
    """Section 2.4.1 of the thesis: 5 % of phase C shorted, with the secondary open."""
    bench = Bench(kv=(22.9929 * 3**0.5, 230))
    bench.voltage(0, (np.array([22.9929, 22.9929, 21.8218]) / 22.9929 - 1) * POSITIVE, 0)
    return bench.voltage(1, (np.array([132.715, 132.715, 116.346]) / 132.79 - 1) * POSITIVE, 0)


def test_87v2_measures_the_voltages_of_the_thesis_example():
    phasors = worked_example().run("87V2").meters["phasors"]
    primary, secondary = (abs(phasors[w, 4:7] @ NEGATIVE.conj()) / 3 for w in range(2))
    assert primary == pytest.approx(390, abs=1)
    assert secondary * 22.99 / 132.79 == pytest.approx(946, abs=2)


@pytest.mark.parametrize(
    ("settings", "operates"),
    [
        ({}, True),
        ({"pickup_pu": 0.550 / 22.9929}, True),  # the difference is 0.556 kV
        ({"pickup_pu": 0.562 / 22.9929}, False),
        ({"slope_percent": 82}, True),  # and the restraint 0.668 kV, of which that is 83 %
        ({"slope_percent": 84}, False),
    ],
)
def test_87v2_decides_the_thesis_example_as_the_thesis_does(settings, operates):
    shot = worked_example().run("87V2", hybrid=False, supervised=False, **settings)
    assert shot.operated == operates


def test_87v2_ignores_a_ratio_error_of_one_percent_in_a_phase():
    bench = Bench().voltage(1, [0, 0, 0.01] * POSITIVE, 0)
    assert not bench.run("87V2", hybrid=False, supervised=False).started


@pytest.mark.parametrize(
    ("first", "second", "operates"), [(0, 0, False), (0.05, 0, True), (0.05, 0.05, False)]
)
def test_the_hybrid_selects_87v2_while_one_winding_alone_carries_negative_sequence(first, second, operates):
    bench = worked_example().current(0, first * NEGATIVE, 0).current(1, second * NEGATIVE, 0)
    assert bench.run("87V2", supervised=False).operated == operates


def test_supervised_87v2_wants_fault_current_and_not_inrush():
    assert worked_example().current(0, [0, 0, -0.3j] * POSITIVE).run("87V2").operated
    assert not worked_example().run("87V2", hybrid=False).started
    assert not worked_example().inrush().run("87V2").operated


def test_87v2_says_why_it_cannot_run():
    assert Bench().run("87V2", voltages=(True, False)).unavailable == "no voltages on winding 2"
    bench = worked_example().current(0, 0.3 * PHASE_A)
    bench.pu[bench.during(0.2), 1, 4:] = np.nan
    shot = bench.run("87V2")
    assert (shot.operated, shot.blocked) == (False, Block.NO_VOLTAGE_SAMPLES)
