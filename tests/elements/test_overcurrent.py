import numpy as np
import pytest

from tests.elements.bench import PHASE_A, POSITIVE, Bench
from vied.relay.settings import Protection
from vied.relay.signals import PHASE_B, Block


@pytest.mark.parametrize("name", ["50", "51", "87N"])
def test_off_until_set(name):
    assert not Protection().section(name).enabled


@pytest.mark.parametrize(("current", "phases"), [(4.95, 0), (5.05, PHASE_B)])
def test_50_picks_up_phase_by_phase(current, phases):
    assert Bench().current(0, [0, current, 1] * POSITIVE).run("50", pickup_pu=5).phases == phases


@pytest.mark.parametrize(("winding", "operates"), [(0, True), (1, False), (2, True), (3, False)])
def test_50_measures_the_chosen_winding(winding, operates):
    assert Bench().current(1, 6 * PHASE_A).run("50", pickup_pu=5, winding=winding).operated == operates


def test_50_resets_its_delay():
    bench = Bench().current(0, 9 * PHASE_A, 0.1, 0.18).current(0, 9 * PHASE_A)
    assert bench.run("50", pickup_pu=5, delay_ms=100).time_s == pytest.approx(0.112, abs=0.004)


def test_50_needs_only_its_own_stream():
    bench = Bench().current(0, 9 * PHASE_A)
    bench.pu[:, 1] = np.nan
    assert bench.run("50", pickup_pu=5).operated
    assert bench.run("50", pickup_pu=5, winding=2).blocked == Block.NO_CURRENT_SAMPLES


# At five times the pickup and a multiplier of 1.
@pytest.mark.parametrize(
    ("curve", "seconds"),
    [
        ("iec_standard_inverse", 4.280),
        ("iec_very_inverse", 3.375),
        ("iec_extremely_inverse", 3.333),
        ("iec_long_time_inverse", 30.0),
        ("ieee_moderately_inverse", 1.688),
        ("ieee_very_inverse", 1.308),
        ("ieee_extremely_inverse", 1.297),
        ("definite", 1.0),
    ],
)
def test_51_curves(curve, seconds):
    bench = Bench(2.5).current(0, 5 * PHASE_A)
    shot = bench.run("51", curve=curve, pickup_pu=1, time_multiplier=2 / seconds)
    assert 2 < shot.time_s < 2.02  # the phasor takes up to a cycle to form


def test_51_is_flat_beyond_twenty_times():
    shot = (
        Bench(1.5)
        .current(0, 60 * PHASE_A)
        .run("51", curve="iec_very_inverse", pickup_pu=1, time_multiplier=1)
    )
    assert shot.time_s == pytest.approx(13.5 / 19, abs=0.015)


@pytest.mark.parametrize(
    ("curve", "seconds"),
    [("iec_very_inverse", 3.375 * 0.3), ("ieee_moderately_inverse", 1.688 * 0.3 * (1 + 0.18 / 1.455) - 0.3)],
)
def test_51_iec_resets_at_once_and_ieee_like_a_disc(curve, seconds):
    bench = Bench(2).current(0, 5 * PHASE_A, 0.1, 0.4).current(0, 5 * PHASE_A, 0.6)
    shot = bench.run("51", curve=curve, pickup_pu=1, time_multiplier=0.3)
    assert shot.time_s - 0.3 == pytest.approx(seconds, abs=0.02)
