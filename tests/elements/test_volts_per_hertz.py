import pytest

from tests.elements.bench import PHASE_A, POSITIVE, Bench


def excited(flux_pu, seconds, *when):
    bench = Bench(seconds)
    for winding in range(2):
        bench.voltage(winding, (flux_pu - 1) * POSITIVE, *when)
    return bench


@pytest.mark.parametrize("hz", [45, 50, 55])
def test_it_measures_voltage_over_frequency(hz):
    assert Bench(1, hz=hz).run("24").meters["volts_per_hertz_pu"] == pytest.approx(50 / hz, rel=0.002)


def test_140_percent_trips_after_the_default_curve():
    assert excited(1.4, 5.5).run("24").time_s == pytest.approx(0.18 * 2 / (1.4 / 1.1 - 1) ** 2, rel=0.01)


@pytest.mark.parametrize(("flux_pu", "operates"), [(1.09, False), (1.11, True), (1.5, True)])
def test_definite_time(flux_pu, operates):
    shot = excited(flux_pu, 1).run("24", curve="definite", delay_s=0.5)
    assert shot.time_s == (pytest.approx(0.51, abs=0.015) if operates else None)


@pytest.mark.parametrize(("cooling_s", "expected_s"), [(0, 1.1), (1000, 0.7)])
def test_heat_is_remembered_until_it_has_cooled(cooling_s, expected_s):
    bench = excited(1.2, 1.6, 0.3, 0.7)
    for winding in range(2):
        bench.voltage(winding, 0.2 * POSITIVE, 0.9)
    shot = bench.run("24", curve="definite", delay_s=0.5, cooling_s=cooling_s)
    assert shot.time_s == pytest.approx(expected_s, abs=0.02)


def test_a_shifted_neutral_is_not_flux():
    bench = Bench().voltage(0, [-1, -1, -1])
    assert not bench.run("24", voltages=(True, False)).started


@pytest.mark.parametrize("group", ["YNyn0", "YNd1", "Dyn11"])
def test_it_takes_the_highest_voltage_between_phases(group):
    shot = Bench(group=group).voltage(0, -PHASE_A).run("24", voltages=(True, False))
    assert shot.meters["volts_per_hertz_pu"] == pytest.approx(1, abs=0.002)


def test_an_unreported_tap_is_not_flux():
    assert not Bench(load=0.5).voltage(0, 0.15 * POSITIVE).run("24").started


def test_a_vt_beyond_an_open_breaker_does_not_hide_overexcitation():
    assert Bench().voltage(1, 0.3 * POSITIVE).current(1, -0.1j * POSITIVE).run("24").started
