import numpy as np
import pytest

from tests.elements.bench import PHASE_A, Bench
from vied.channels import IN

FIRST = {"neutrals": (True, False)}


@pytest.mark.parametrize(("current", "operates"), [(0.095, False), (0.105, True)])
def test_a_fault_fed_only_through_the_neutral(current, operates):
    assert Bench(load=0.5).neutral(0, current).run("87N", pickup_pu=0.1, **FIRST).operated == operates


def test_a_fault_fed_from_both_ends():
    assert Bench().neutral(0, 2).current(0, 5 * PHASE_A).run("87N", **FIRST).time_s < 0.035


@pytest.mark.parametrize("ct_error", [1, 0.3 * np.exp(1j * np.radians(70))])
def test_an_earth_fault_outside_even_with_a_saturated_phase_ct(ct_error):
    assert not Bench().neutral(0, 8).current(0, -8 * ct_error * PHASE_A).run("87N", **FIRST).operated


@pytest.mark.parametrize(("second", "operates"), [(0.14, True), (0.16, False)])
def test_second_harmonic_in_the_neutral_blocks(second, operates):
    bench = Bench().neutral(0, 1)
    bench.pu[:, 0, IN] += second * np.cos(2 * bench.angle)
    shot = bench.run("87N", **FIRST)
    assert (shot.started, shot.operated) == (True, operates)


def test_a_false_residual_without_neutral_current():
    assert not Bench().current(0, 3 * PHASE_A).run("87N", **FIRST).started


@pytest.mark.parametrize("neutrals", [(True, False), (False, True)])
def test_an_autotransformer_is_one_zone_counted_in_amperes(neutrals):
    # 1 pu in at 110 kV is half the amperes of 1 pu out at 55 kV; the rest comes up the neutral.
    def fault(out_pu):
        bench = Bench(group="YNa0").current(0, PHASE_A).current(1, -out_pu * PHASE_A)
        return bench.neutral(0, 1).neutral(1, 0.5).run("87N", neutrals=neutrals)

    assert not fault(out_pu=1).started
    assert fault(out_pu=0).operated


def test_it_needs_a_neutral_current_on_an_earthed_winding():
    shot = Bench(group="Dyn1").run("87N", **FIRST)
    assert shot.unavailable == "no neutral current on an earthed winding"
