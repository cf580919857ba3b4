import json
import tracemalloc
from collections import Counter, defaultdict

import comtrade
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from tests.records.cases import phases, tshark
from tests.records.traffic import START_NS, codes, inspected, load, stream, sv_frames
from tests.support import held_bytes, shared
from vied.errors import InputError
from vied.lab.inspect import inspect_file, tally
from vied.lab.inspect.report import survey_report
from vied.lab.inspect.survey import Survey
from vied.lab.inspect.text import inspect_text
from vied.records.capture import Frames, read
from vied.records.comtrade import read_comtrade
from vied.wire.streams import VARIANTS, standard_channels

REAL = {
    "abb_rex640_50hz_80spc_harmonics_ptp.pcapng": ("F4000S1", {"jitter"}),
    "mu_60hz_80spc_vlan1_derived_q.pcap": ("F4800S1", set()),
    "prp_trailer_single_frame.pcap": ("F4000S1", {"quality_invalid"}),
    "rtds_50hz_80spc_ab_fault_onset.pcap": ("F4000S1", set()),
    "sw_missing_samples.pcap": ("F4000S1", {"lost_samples", "address_range", "jitter", "late_frames"}),
    "sw_60hz_3streams_2asdu_bad_length.pcapng": (
        "F4800S2",
        {"wrong_length", "odd_width", "shared_app_id", "app_id_range", "address_range"}
        | {"not_synchronised", "lost_samples"},
    ),
}


@pytest.mark.parametrize("name", REAL)
def test_real_captures_agree_with_tshark(name):
    frames, counts, values, app_ids = Counter(), defaultdict(list), defaultdict(list), {}
    for sv_ids, app_id, smp_cnt, measured in tshark(
        shared(f"sv/{name}"), "sv.svID", "sv.appid", "sv.smpCnt", "sv.meas_value"
    ):
        if sv_ids:
            frames[sv_ids[0]] += 1
            counts[sv_ids[0]] += map(int, smp_cnt)
            values[sv_ids[0]] += map(int, measured)
            app_ids[sv_ids[0]] = int(app_id[0], 16)
    report = inspect_file(shared(f"sv/{name}")).report
    assert {s["sv_id"]: s["frames"] for s in report["streams"]} == frames
    for ours in report["streams"]:
        sv_id = ours["sv_id"]
        primary = np.reshape(values[sv_id], (-1, 8)) * ([0.001] * 4 + [0.01] * 4)
        assert (ours["samples"], ours["app_id"], ours["variant"]) == (
            len(primary),
            app_ids[sv_id],
            REAL[name][0],
        )
        assert ours["lost_samples"] == ((np.diff(counts[sv_id]) - 1) % ours["sample_rate_hz"]).sum()
        assert_allclose([channel["rms"] for channel in ours["channels"]], np.sqrt((primary**2).mean(axis=0)))
    assert codes(report) == REAL[name][1]
    assert sv_id in inspect_text(report)


def test_the_rex640_shows_what_its_test_set_injected():
    channels = inspect_file(shared(f"sv/{next(iter(REAL))}")).report["streams"][0]["channels"]
    for current in channels[:3]:
        assert current["fundamental_rms"] == pytest.approx(500, rel=0.01)
        assert current["harmonics_percent"]["3"] == pytest.approx(7, abs=0.15)
        assert current["harmonics_percent"]["5"] == pytest.approx(5, abs=0.15)


@pytest.mark.parametrize("name", ["inrush-1", "terminal-1", "turn-10-1"])
def test_events_in_the_power_system_are_not_findings(name):
    assert not codes(inspect_file(shared(f"spice/{name}.pcap")).report)


@pytest.mark.parametrize("variant", VARIANTS.values(), ids=VARIANTS)
@pytest.mark.parametrize("frequency_hz", [47.3, 61.1])
def test_every_variant_is_measured(tmp_path, variant, frequency_hz):
    rate_hz = variant.sample_rate_hz
    values = load(rate_hz // 2, rate_hz, frequency_hz)
    values[:, 0] += phases(np.arange(len(values)) / rate_hz, 10, 0, 7 * frequency_hz)[:, 0]
    described = stream(sample_rate_hz=rate_hz, asdus_per_frame=variant.asdus_per_frame)
    report = inspected(tmp_path, sv_frames(values, described, first=rate_hz * 3 // 4))
    found = report["streams"][0]
    current = found["channels"][0]
    assert (found["variant"], found["delay_us"]["median"], codes(report)) == (variant.name, 500, set())
    assert found["measured_rate_hz"] == pytest.approx(rate_hz, abs=0.01)
    measured = [current[key] for key in ("fundamental_rms", "angle_deg", "frequency_hz", "thd_percent")]
    assert_allclose(measured, [200, -30, frequency_hz, 5], atol=0.01)


@pytest.mark.parametrize("batch_bytes", [30_000, 2**21])
def test_losses_repeats_and_swaps_are_counted_exactly(tmp_path, monkeypatch, batch_bytes):
    monkeypatch.setattr(read, "BATCH_BYTES", batch_bytes)
    frames = sv_frames(load(24000))
    frames[100], frames[101] = (frames[100][0], frames[101][1]), (frames[101][0], frames[100][1])
    # One gap lies across the wrap, and one outage lasts over two seconds.
    frames = frames[:3998] + frames[4003:9000] + frames[18001:] + frames[50:53]
    found = inspected(tmp_path, frames)["streams"][0]
    counted = [found[f"{kind}_samples"] for kind in ("lost", "duplicate", "reordered")]
    assert (counted, found["counter_jumps"]) == ([5 + 9001, 3, 1], 0)
    assert codes(found) == {"lost_samples", "duplicates", "reordered"}


NUMBERS = np.arange(6000)
STEADY = sv_frames(load(6000))


@pytest.mark.parametrize(
    ("senders", "expected"),
    [
        ([sv_frames(load(6000), counts=NUMBERS + 60000 & 0xFFFF)], {"counter_range"}),
        ([sv_frames(load(6000), counts=NUMBERS)], {"counter_range"}),
        ([sv_frames(load(6000), counts=NUMBERS % 80)], {"counter_range"}),
        ([sv_frames(load(6000), counts=np.where(NUMBERS < 2500, NUMBERS, NUMBERS - 2500))], {"counter_jump"}),
        ([STEADY, sv_frames(load(6000), source=bytes(6))], {"two_senders"}),
        ([STEADY, sv_frames(2 * load(6000))], {"two_senders"}),
        ([STEADY, sv_frames(load(2000), stream(2))], {"stopped"}),
        ([STEADY, sv_frames(load(6000), stream(2), smp_synch=7)], {"sync_source"}),
        ([STEADY, sv_frames(load(6000), stream(2), delay_us=1900)], {"stream_skew"}),
        ([sv_frames(load(6000), delay_us=300_000)], {"clock_offset"}),
        ([sv_frames(load(6000), stream(smp_rate=256))], {"declared_rate"}),
        ([sv_frames(load(6000, 2400), stream(sample_rate_hz=2400))], {"unknown_variant"}),
        ([sv_frames(load(6000)[:, :3], stream(channels=standard_channels(3, 0)))], {"unknown_layout"}),
        ([[(START_NS + (t - START_NS) * 1001 // 1000, f) for t, f in STEADY]], {"wrong_rate"}),
        ([[(START_NS + (t - START_NS) * 107 // 100, f) for t, f in STEADY[:3000]]], {"wrong_rate", "delay"}),
        ([STEADY, [(START_NS, STEADY[0][1][:70])]], {"malformed_frames"}),
        ([[(START_NS, bytes(60))]], {"nothing_found"}),
    ],
    ids=lambda value: " ".join(sorted(value)) if isinstance(value, set) else "",
)
def test_findings(tmp_path, senders, expected):
    report = inspected(tmp_path, *senders)
    assert codes(report) == expected
    assert all(found["lost_samples"] == 0 for found in report["streams"])


def test_a_stall_is_not_a_loss(tmp_path):
    found = inspected(tmp_path, [(t + (n > 3000) * 600_000_000, f) for n, (t, f) in enumerate(STEADY)])[
        "streams"
    ][0]
    assert (found["lost_samples"], found["counter_jumps"]) == (0, 0)
    assert "late_frames" in codes(found)


@pytest.mark.parametrize(
    ("order", "gains", "expected", "named"),
    [
        ([0, 2, 1, 3, 4, 5, 6, 7], 1, {"phase_order"}, "IB 200 at 120°"),
        ([0, 1, 2, 3, 5, 4, 6, 7], 1, {"phase_order"}, "VB"),
        (range(8), [1, -1, 1, 1, 1, 1, 1, 1], {"reversed_phase", "neutral_not_sum"}, "IB is reversed"),
        (range(8), [1, 1, 1, 1, 1, 1, 0, 1], {"dead_phase"}, "VC is missing"),
        ([0, 1, 2, 0, 4, 5, 6, 7], 1, {"neutral_not_sum"}, "IN is 200"),
    ],
)
def test_wiring_faults(tmp_path, order, gains, expected, named):
    report = inspected(tmp_path, sv_frames(load(1600)[:, order] * gains))
    assert codes(report) == expected
    assert named in inspect_text(report)


def test_what_looks_like_a_wiring_fault_for_a_while_is_none(tmp_path):
    values = load(4000)
    values[2000:, 1] *= -1
    assert not codes(inspected(tmp_path, sv_frames(values)))


def test_a_hostile_name_cannot_steer_the_terminal(tmp_path):
    report = inspected(tmp_path, sv_frames(load(10), stream(sv_id="\x1b[2J\nERROR")))
    assert "SV \\x1b[2J\\nERROR" in inspect_text(report).splitlines()


def test_export_aligns_streams_by_their_counters_and_marks_gaps(tmp_path):
    values = load(40_000)
    first, second = (
        sv_frames(values, first=3000),
        sv_frames(-values[10:], stream(2), first=3010, delay_us=1400),
    )
    report = inspected(tmp_path, first[:20_000] + first[20_002:], second, export=tmp_path / "out.cfg")
    record = read_comtrade(report["exported"][0])
    ours = {channel.name: channel.values for channel in record.analog}
    assert (record.start.isoformat(), record.frequency_hz) == ("2023-11-14T22:13:20.750000+00:00", 50)
    assert np.flatnonzero(np.isnan(ours["IA MU1"])).tolist() == [20_000, 20_001]
    assert np.flatnonzero(np.isnan(ours["VC MU2"])).tolist() == list(range(10))
    assert_allclose(ours["IB MU1"][:20_000], values[:20_000, 1], atol=0.00051)
    assert_allclose(ours["IB MU2"][10:], -values[10:, 1], atol=0.00051)


def test_export_writes_a_record_for_each_rate(tmp_path):
    faster = sv_frames(load(480, 4800), stream(2, sample_rate_hz=4800))
    inspected(tmp_path, sv_frames(load(400)), faster, export=tmp_path / "out.cff")
    assert [comtrade.load(str(tmp_path / f"out-{hz}Hz.cff")).total_samples for hz in (4000, 4800)] == [
        400,
        480,
    ]
    with pytest.raises(InputError, match="cannot write"):
        inspected(tmp_path, faster, export=tmp_path / "no folder" / "out.cfg")


def test_memory_does_not_grow_with_the_capture(monkeypatch):
    monkeypatch.setattr(tally, "MAX_KEPT", 8)
    second, survey, held = Frames.of(sv_frames(load(4000))), Survey({}), []
    tracemalloc.start()
    for count in range(1, 25):
        survey.add(second)
        second.times_ns[:] += 10**9
        if count in (8, 24):
            held.append(held_bytes())
    tracemalloc.stop()
    assert survey.streams[0].counts["unique"] == 96_000
    assert held[1] - held[0] < 64_000  # a byte for each sample in between


@pytest.mark.filterwarnings("error")
@settings(max_examples=40)
@given(st.integers(0, 2**32), st.sampled_from([0.0005, 0.01]), st.sampled_from([0, 10**6, 10**18]))
def test_any_damage_gives_a_report(seed, share, time_error_ns):
    random, frames = np.random.default_rng(seed), Frames.of(STEADY[3900:4100])
    damaged = random.random(len(frames.data)) < share
    frames.data[damaged] = random.integers(0, 256, damaged.sum())
    frames.times_ns[:] += random.integers(-time_error_ns, time_error_ns + 1, len(frames))
    survey = Survey({})
    survey.add(frames)
    survey.finish()
    report = survey_report(survey, "damaged", [])
    assert (
        sum(s["frames"] for s in report["streams"]) + report["other_frames"] + report["malformed_frames"]
        == 200
    )
    assert all(s["lost_samples"] >= 0 and json.dumps(s) for s in report["streams"])
