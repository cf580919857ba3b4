"""The sentences must be true of the signals."""

import re

import numpy as np
import pytest

from vied import api
from vied.pages.measurands import threshold_pu
from vied.pages.waveforms import sliding_phasors
from vied.relay.elements import ELEMENTS


def only(element):
    return {f"{each.name}.enabled": each.name == element for each in ELEMENTS}


def figure_in(text, pattern):
    return float(re.search(pattern.replace("#", r"([\d.]+)"), text)[1])


def headline(result):
    return re.search("<h2>(.*?)</h2>", result.to_html())[1]


@pytest.mark.parametrize(
    ("scenario", "expected", "reason"),
    [
        ("inrush", "No trip: inrush", "as for inrush: the second harmonic was about"),
        ("external-fault-ct-saturation", "No trip: external fault", "passed through the transformer"),
        ("open-ct", "No trip: open CT circuit", "Supervision reported an open CT"),
        ("lost-vt", "No trip: lost VT", "Supervision reported a lost VT"),
        ("load-step", "No trip", "where 87T needs"),
    ],
)
def test_a_hold_names_its_cause(scenario, expected, reason):
    result = api.run_relay(api.simulate(scenario))
    assert headline(result) == expected
    assert reason in result.explanation


def test_a_trip_by_87t_quotes_the_point_and_the_threshold():
    result = api.run_relay(api.simulate("terminal-fault"), settings=only("87T"))
    text, at = result.explanation, np.searchsorted(result.times_s, result.trip_time_s - 1e-9)
    assert text.startswith(f"87T (restrained differential) tripped the relay at {result.trip_time_s:.4f} s")
    phase = "ABC".index(re.search("Phase (.) then", text)[1])
    differential = figure_in(text, "had # pu")
    assert differential == pytest.approx(result.meters["differential_pu"][at, phase], rel=0.01)
    assert 0.2 <= figure_in(text, "threshold of # pu") < differential
    peak = np.nanmax(result.meters["differential_pu"][result.times_s < result.trip_time_s + 0.035])
    assert figure_in(text, "reached # pu") == pytest.approx(peak, rel=0.01)


def test_a_trip_by_87ns_quotes_an_angle_inside_its_sector():
    text = api.run_relay(api.simulate("evolving-fault"), settings=only("87NS")).explanation
    assert figure_in(text, "were #° apart") < figure_in(text, "sector of ±#°")


def test_missing_samples_are_told_with_their_length():
    fault = api.simulate("dyn11-25mva")
    samples = fault.samples.copy()
    samples[(fault.times_s >= 0.4) & (fault.times_s < 0.6), 1, :3] = np.nan
    text = api.run_relay(api.make_record(samples, fault.sample_rate_hz, 50), fault.config).explanation
    assert figure_in(text, "blocked the differential elements for # ms, first at 0.40") == pytest.approx(
        200, 0.02
    )


@pytest.mark.parametrize("restraint_pu", [0.5, 1.5, 6])
def test_the_drawn_characteristic_is_the_one_that_87t_starts_on(restraint_pu):
    plant = api.simulate("thesis-yy", {"duration_s": 0.05})
    transformer, times_s = plant.config.transformer, np.arange(1500) / 4800
    waves = np.sqrt(2) * np.cos(2 * np.pi * (transformer.frequency_hz * times_s[:, None] - np.arange(3) / 3))
    drawn_pu = threshold_pu(plant.config.protection, restraint_pu)
    for share in (0.97, 1.03):
        samples = np.full((len(times_s), 2, 8), np.nan)
        for winding, sign in enumerate((1, -1)):
            size_pu = sign * restraint_pu + share * drawn_pu / 2
            samples[:, winding, :3] = size_pu * transformer.rated_current_a(winding) * waves
        result = api.run_relay(api.make_record(samples, 4800, transformer.frequency_hz), plant.config)
        assert (result.elements["87T"]["start_s"] is not None) == (share > 1)


@pytest.mark.parametrize("rate_hz", [1000, 4800, 5760])
def test_phasors_of_a_known_wave(rate_hz):
    times_s = np.arange(rate_hz // 5) / rate_hz
    wave = 100 * np.sqrt(2) * np.cos(2 * np.pi * 60 * times_s + 0.5) + 20
    wave[rate_hz // 10] = np.nan
    phasors = sliding_phasors(wave, times_s, 60, 1)
    assert phasors[-1] == pytest.approx(100 * np.exp(0.5j), rel=0.01)
    assert np.isnan(phasors[(times_s < 1 / 60) | ((times_s >= 0.1) & (times_s < 0.1 + 1 / 60))]).all()
