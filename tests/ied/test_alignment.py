"""What the network and the merging units do wrong never trips, and protection comes back by itself."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.ied.bay import FAULT_S, MS, Unit, merged
from tests.ied.fuzz import damaged
from vied.wire.quality import Quality


@settings(max_examples=12)
@given(
    delays_us=st.tuples(st.integers(0, 6000), st.integers(0, 6000)),
    jitter_us=st.integers(1, 4000),
    duplicates=st.floats(0, 1),
    seed=st.integers(0, 1000),
)
def test_delay_jitter_reordering_and_duplicates_change_nothing(
    play, clean, delays_us, jitter_us, duplicates, seed
):
    dice, sources = np.random.default_rng(seed), []
    for winding, share in ((0, 1), (1, 1), (0, duplicates), (1, duplicates)):
        unit = Unit(winding)
        unit.arrivals_ns += 1000 * (delays_us[winding] + dice.integers(0, jitter_us, len(unit.counts)))
        unit.sent = dice.random(len(unit.counts)) < share
        sources.append(unit)
    result = play(*sources)
    np.testing.assert_array_equal(result.samples, clean.samples)
    assert result.trip_s == clean.trip_s
    assert result.notes == ""


@pytest.mark.parametrize(("limit_ms", "works"), [(10, False), (30, True)])
def test_the_permitted_delay_is_a_setting(player, limit_ms, works):
    late = Unit(1)
    late.arrivals_ns[late.during(0.2)] += 30 * MS
    result = player(max_delay_ms=limit_ms)(Unit(0), late)
    assert result.tripped_the_fault if works else result.trip_s is None
    assert ("samples come too late" in result.notes) != works


def test_a_pause_of_all_senders_loses_nothing_whichever_catches_up_first(play, clean):
    units = [Unit(0), Unit(1)]
    for turn, unit in enumerate(units):
        paused = unit.during(0.3, 0.5)
        unit.arrivals_ns[unit.during(0.5)] += 2 * MS
        unit.arrivals_ns[paused] = unit.arrivals_ns[paused][-1] + turn * MS
    np.testing.assert_array_equal(play(*units).samples, clean.samples)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_up_to_three_lost_samples_are_bridged(play, clean, count):
    unit = Unit(1)
    unit.sent = (np.arange(len(unit.counts)) - 20) % 37 >= count
    result = play(Unit(0), unit)
    assert result.counter("lost_samples") == result.counter("bridged_samples") == (~unit.sent).sum()
    assert np.abs(result.samples[:, 1, 0] - clean.samples[:, 1, 0]).max() < 1e-4 * unit.values[:, 0].max()
    assert result.trip_s == clean.trip_s


@pytest.mark.parametrize("count", [4, 79, 80, 81, 400, 1200])
@pytest.mark.parametrize("streams", [(1,), (0, 1)])
def test_a_longer_gap_blocks_for_as_long_as_it_lasts(play, count, streams):
    units = [Unit(0), Unit(1)]
    for number in streams:
        units[number].sent[800 : 800 + count] = False
    result = play(*units)
    assert len(result.missing()) == pytest.approx(count, abs=2)
    assert result.tripped_the_fault
    assert ("started again" if count > 1000 else f"(unbridged samples: {count})") in result.notes
    assert result.counter("count_jumps") == 0


def test_the_other_windings_go_on_without_a_lost_stream(play):
    result = play(Unit(0), Unit(1).only(0, 0.2))
    assert len(result.missing(0)) == 0
    assert len(result.missing(1)) == 2400
    assert result.trip_s is None


@pytest.mark.parametrize(
    ("quality", "blocks"),
    [
        (Quality.INVALID, True),
        (Quality.INVALID_LEGACY, True),
        (Quality.QUESTIONABLE | Quality.OVERFLOW, True),
        (Quality.FAILURE, True),
        (Quality.TEST, True),
        (Quality.DERIVED, False),
    ],
)
def test_values_with_bad_quality_are_not_used(play, quality, blocks):
    unit = Unit(1)
    bad = unit.during(0.3, 0.5)
    unit.quality[bad, 1] = quality
    unit.values[bad, 1] *= -5 if blocks else 1
    result = play(Unit(0), unit)
    assert len(result.missing()) == 800 * blocks
    assert result.tripped_the_fault
    assert bool(result.notes) == blocks


def test_invalid_voltages_leave_the_currents_in_service(play):
    unit = Unit(1)
    unit.quality[:, 4:] = Quality.INVALID
    result = play(Unit(0), unit)
    assert result.tripped_the_fault
    assert "marks voltages as invalid" in result.notes


def test_a_derived_neutral_current_is_no_measurement(play):
    unit = Unit(1)
    unit.quality[:, 3] = Quality.DERIVED
    assert np.isnan(play(Unit(0), unit).samples[:, :2, 3]).all(axis=0).tolist() == [False, True]


@pytest.mark.parametrize(
    ("mode", "marked", "trips"),
    [
        ("on", True, False),
        ("blocked", False, True),
        ("test", True, True),
        ("test/blocked", False, True),
        ("off", False, False),
    ],
)
def test_the_mode_decides_whether_test_samples_count(player, mode, marked, trips):
    units = [Unit(0), Unit(1)]
    for unit in units:
        unit.quality[:] = Quality.TEST * marked
    result = player(mode=mode)(*units)
    assert result.tripped_the_fault if trips else result.trip_s is None


@pytest.mark.parametrize(
    ("setting", "synch", "works"),
    [
        ("same", (2, 0), False),
        ("same", (0, 0), False),
        ("same", (1, 2), False),
        ("same", (5, 6), False),
        ("same", (1, 1), True),
        ("same", (7, 7), True),
        ("any", (1, 2), True),
        ("any", (0, 2), False),
        ("ignore", (0, 0), True),
    ],
)
def test_streams_must_share_a_clock(player, setting, synch, works):
    units = [Unit(0), Unit(1)]
    units[0].synch[:], units[1].synch[:] = synch
    result = player(synchronisation=setting)(*units)
    assert result.tripped_the_fault if works else result.trip_s is None
    assert ("no clock in common" in result.notes) != works
    assert min(len(result.missing(0)), len(result.missing(1))) == 0


@pytest.mark.parametrize("slip", [-600, -3, 2, 600])
def test_a_unit_that_loses_its_clock_and_drifts_is_taken_back_when_it_finds_it(play, slip):
    unit = Unit(1)
    unit.synch[unit.during(0.2, 0.5)] = 0
    unit.counts[unit.during(0.3, 0.5)] += slip
    result = play(Unit(0), unit)
    assert result.tripped_the_fault
    assert 0.5 - 1e-3 < result.missing()[-1] < 0.58


@pytest.mark.parametrize("jump", [-1900, -80, -20, -1, 1, 20, 60, 80, 1000])
@pytest.mark.parametrize(("streams", "until_s"), [((1,), 0.45), ((1,), 9), ((0, 1), 9)])
def test_a_jump_in_the_count_is_not_taken_for_a_phase_shift(play, jump, streams, until_s):
    units = [Unit(0), Unit(1)]
    for number in streams:
        units[number].counts[units[number].during(0.3, until_s)] += jump
        units[number].values[:, 3] = np.arange(3200) % 7  # or a cycle's jump back would give true duplicates
    result = play(*units)
    fault_s = result.times_s[-1] - 0.1  # a jump of both streams moves the time that the replay shows
    assert fault_s <= result.trip_s < fault_s + 0.04
    assert "smpCnt has jumped" in result.notes


def test_a_unit_that_restarts_out_of_step_stays_blocked(play):
    unit = Unit(1)
    unit.sent = ~unit.during(0.2, 0.3)
    unit.counts[unit.during(0.3)] += 1010
    result = play(Unit(0), unit)
    assert result.trip_s is None
    assert "does not fit the other streams" in result.notes


def test_a_change_of_conf_rev_blocks_until_the_unit_restarts(play):
    changed = Unit(1).changed(conf_rev=2)
    changed.values *= 3
    result = play(
        Unit(0), Unit(1).only(0, 0.1), changed.only(0.1, 0.2), Unit(1).changed(conf_rev=3).only(0.5)
    )
    assert result.tripped_the_fault
    assert "confRev is 2" in result.notes


@pytest.mark.parametrize("own_mac", [True, False])
@pytest.mark.parametrize("ahead_us", [-50, 50])
def test_two_senders_with_one_svid_block_until_one_stops(play, own_mac, ahead_us):
    rival = Unit(1).only(0.3, 0.5)
    rival.values *= -1
    rival.arrivals_ns -= 1000 * ahead_us
    if own_mac:
        rival.source = bytes.fromhex("020000000063")
    result = play(Unit(0), Unit(1), rival)
    assert result.tripped_the_fault
    assert f"from 02-00-00-00-00-02 and 02-00-00-00-00-{'63' if own_mac else '02'}" in result.notes


def test_a_spare_unit_takes_over(play):
    spare = Unit(1).only(0.3)
    spare.source = bytes.fromhex("020000000063")
    assert play(Unit(0), Unit(1).only(0, 0.3), spare).tripped_the_fault


def simulators(**options):
    units = [Unit(winding, **options).only(0.2, options.get("seconds", 9)) for winding in (0, 1)]
    for unit in units:
        unit.simulated, unit.source = True, bytes.fromhex("020000000063")
    return units


def test_simulated_streams_are_ignored_without_sim(play):
    result = play(Unit(0, fault_s=9), Unit(1), *simulators())
    assert result.trip_s is None
    assert len(result.missing()) == 0
    assert "simulated frames are ignored" in result.notes


def test_under_sim_simulated_streams_take_over_and_stay_latched_after_they_stop(player):
    play = player(simulation=True)
    assert play(Unit(0), Unit(1)).tripped_the_fault
    assert play(Unit(0, fault_s=9), Unit(1), *simulators()).tripped_the_fault
    assert play(Unit(0), Unit(1), *simulators(seconds=FAULT_S / 2)).trip_s is None


@pytest.mark.parametrize("step_s", [-3600, 3600])
def test_a_step_of_the_hosts_clock_costs_no_more_than_a_new_start(play, step_s):
    frames = merged(Unit(0), Unit(1))
    stepped = frames[:2400] + [(time_ns + step_s * 10**9, frame) for time_ns, frame in frames[2400:]]
    result = play(stepped, in_order=True)
    assert result.times_s[-1] - 0.1 <= result.trip_s
    assert len(result.missing()) <= 4000


@pytest.mark.parametrize(
    "stamp", [lambda time_ns, frame: 0, lambda time_ns, frame: time_ns + frame[5] * 10**10]
)
def test_a_capture_with_no_times_or_with_those_of_two_machines_replays_alike(play, clean, stamp):
    frames = [(stamp(*pair), pair[1]) for pair in merged(Unit(0), Unit(1))]
    np.testing.assert_array_equal(play(frames, in_order=True).samples[-3199:], clean.samples[1:])


@pytest.mark.parametrize("ahead_us", [-20, 20])
@pytest.mark.parametrize("error", [-128, -2, 1, 30, 128])
def test_one_copy_with_a_damaged_count_does_not_move_the_stream(play, clean, error, ahead_us):
    copy = Unit(1).only(0.3, 0.3001)
    copy.counts += error
    copy.arrivals_ns -= 1000 * ahead_us
    result = play(Unit(0), Unit(1), copy)
    np.testing.assert_array_equal(result.samples[1600:], clean.samples[1600:])
    assert result.tripped_the_fault


@pytest.mark.parametrize("count", [30, 300, 20_000])
def test_damaged_copies_that_still_decode_do_not_trip_and_protection_returns(play, count):
    dice, frames = random.Random(count), merged(Unit(0, seconds=1.2, fault_s=1.1), Unit(1, seconds=1.2))
    copies = [(t + dice.randint(-MS, MS), damaged(f, dice)) for t, f in dice.choices(frames[:4000], k=count)]
    result = play(frames, copies)
    assert result.trip_s >= result.times_s[-1] - 0.1
