"""The factory's tests, made on the simulated transformer, give its test report back."""

import itertools

import numpy as np
import pytest
from pytest import approx

from tests.sim.bench import MVA, currents, event, impedance, run, sequence, voltages
from vied.nameplate import parse_vector_group

TWO = {"impedance_percent": 12, "load_loss_kw": 310, "excitation_percent": 0.4, "no_load_loss_kw": 70}
THREE = TWO | {
    "impedance_13_percent": 30,
    "impedance_23_percent": 16,
    "load_loss_13_kw": 900,
    "load_loss_23_kw": 800,
}
ZERO = {"zero_impedance_percent": 10.5, "zero_impedance_13_percent": 25, "zero_impedance_23_percent": 14}
SUFFIXES = {(0, 1): "", (0, 2): "_13", (1, 2): "_23"}
GROUPS = ["YNyn0", "Dyn11", "YNd1", "Yy6", "Dd4", "Dzn0", "Yzn11", "YNa0", "YNyn0d1", "YNa0d1", "Dyn1yn11"]
WITHIN = 0.01


def windings(group):
    return len(parse_vector_group(group))


def report_of(group):
    return THREE if windings(group) == 3 else TWO


def measure(group, report, fed, shorted=None, zero=False, core="three-legged"):
    """The impedance at the fed terminals. An earth fault on the supply makes the zero-sequence voltage."""
    events = [event("external_fault", winding=fed + 1, phases="A")] if zero else []
    if shorted is not None:
        events.append(event("external_fault", winding=shorted + 1, phases="ABC", earthed=True))
    source = {"voltage_pu": 1 if shorted is None and not zero else 0.1, "impedance_percent": 1}
    sides = {f"side{fed + 1}": {"source": source}}
    result = run(group, *events, test_report=report, core={"kind": core}, **sides)
    return impedance(result, fed, 0 if zero else 1)


@pytest.mark.parametrize("core", ["three-legged", "bank"])
@pytest.mark.parametrize("group", GROUPS)
def test_short_circuit(group, core):
    report = report_of(group)
    for fed, shorted in itertools.permutations(range(windings(group)), 2):
        z, suffix = measure(group, report, fed, shorted, core=core), SUFFIXES[*sorted((fed, shorted))]
        assert 100 * abs(z) == approx(report[f"impedance{suffix}_percent"], WITHIN)
        assert 1e3 * MVA * z.real == approx(report[f"load_loss{suffix}_kw"], WITHIN)


@pytest.mark.parametrize("group", GROUPS)
def test_no_load(group):
    for fed in range(windings(group)):
        y = 1 / measure(group, report_of(group), fed)
        assert 100 * abs(y) == approx(TWO["excitation_percent"], WITHIN)
        assert 1e3 * MVA * y.real == approx(TWO["no_load_loss_kw"], WITHIN)


@pytest.mark.parametrize(
    ("group", "fed", "shorted"),
    [("YNyn0", 0, 1), ("YNa0", 0, 1), ("YNd1", 0, None), ("Dyn11", 1, None)],
)
@pytest.mark.parametrize("core", ["three-legged", "bank"])
def test_zero_sequence_short_circuit(group, fed, shorted, core):
    z = measure(group, TWO | {"zero_impedance_percent": 10.5}, fed, shorted, zero=True, core=core)
    assert 100 * abs(z) == approx(10.5, WITHIN)


@pytest.mark.parametrize("group", ["YNyn0d1", "YNa0d1"])
def test_zero_sequence_with_a_closed_tertiary(group):
    for fed, shorted, suffix in [(0, 1, ""), (0, None, "_13"), (1, None, "_23")]:
        z = measure(group, THREE | ZERO, fed, shorted, zero=True)
        assert 100 * abs(z) == approx(ZERO[f"zero_impedance{suffix}_percent"], WITHIN)


def test_zero_sequence_of_two_stars_behind_a_delta():
    report = THREE | ZERO | {"zero_impedance_23_percent": 5}
    for fed, shorted, suffix in [(1, None, ""), (2, None, "_13"), (1, 2, "_23")]:
        z = measure("Dyn1yn11", report, fed, shorted, zero=True)
        assert 100 * abs(z) == approx(report[f"zero_impedance{suffix}_percent"], WITHIN)


@pytest.mark.parametrize("group", ["Dzn0", "Yzn11"])
def test_zero_sequence_of_a_zigzag(group):
    z = measure(group, TWO | {"zero_impedance_percent": 1.4}, 1, zero=True)
    assert 100 * abs(z) == approx(1.4, WITHIN)


@pytest.mark.parametrize("group", ["YNyn0", "YNa0"])
@pytest.mark.parametrize(("percent", "kw"), [(120, 20_000), (0.5, 90)])
def test_zero_sequence_no_load(group, percent, kw):
    y = 1 / measure(
        group, TWO | {"zero_excitation_percent": percent, "zero_no_load_loss_kw": kw}, 0, zero=True
    )
    assert 100 * abs(y) == approx(percent, WITHIN)
    assert 1e3 * MVA * y.real == approx(kw, WITHIN)


def test_the_core_and_a_buried_delta_set_the_zero_sequence_path():
    bank, limbs = (abs(measure("YNyn0", TWO, 0, zero=True, core=core)) for core in ("bank", "three-legged"))
    buried = abs(measure("YNyn0+d", TWO, 0, zero=True, core="bank"))
    assert (bank, limbs, buried) == approx((250, 1, 0.24), WITHIN)


def every_group():
    for first, second, clock in itertools.product(("Y", "D", "Z"), ("y", "d", "z"), range(12)):
        if clock % 2 == ((first == "Y") != (second == "y")):
            yield f"{first}{second}{clock}"


@pytest.mark.parametrize("group", [*every_group(), "YNa0d11", "Yd1d5", "Dyn1zn6"])
def test_ratio_and_clock_number(group):
    result = run(group)
    for winding, connection in enumerate(parse_vector_group(group)):
        ratio = sequence(voltages(result, winding), 1) / sequence(voltages(result, 0), 1)
        assert ratio == approx(np.exp(-1j * np.pi / 6 * connection.clock), abs=1e-3)


@pytest.mark.parametrize("group", ["Dyn11", "YNa0d1"])
def test_taps_change_the_ratio(group):
    result = run(group, event("tap", 0.01, winding=2, percent=5), side1={"source": {}, "tap_percent": -4})
    assert abs(sequence(voltages(result, 1), 1)) == approx(1.05 / 0.96, 2e-3)


def test_an_earthing_impedance_counts_three_times():
    side = {"earthing_resistance_ohm": 20, "earthing_reactance_ohm": 15, "neutral_ct": {}}
    result = run(
        "Dyn11", event("external_fault", winding=2), side1={"source": {"impedance_percent": 1}}, side2=side
    )
    ohm = 66**2 / MVA
    expected = 3 / abs(3 * (20 + 15j) / ohm + 0.11j + 0.11j + 0.09j)
    assert abs(currents(result, 1)[:, 0]).max() == approx(expected, WITHIN)
    # The neutral CT also counts into the transformer.
    assert result.samples[:, 1, 3] == approx(-result.samples[:, 1, 0], abs=1)
