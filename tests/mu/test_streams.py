import numpy as np
import pytest

from tests.mu.offline import HV, LV, MAC, START_NS, bay, decoded, packets
from tests.wire.tshark import fields
from vied.channels import IA, IB, IN, VA, VN
from vied.errors import InputError
from vied.mu.recorded import RecordSource, transformer_of
from vied.mu.session import Engineering
from vied.mu.unit import MergingUnit
from vied.records.capture import write_capture
from vied.records.record import record_from_samples
from vied.sim.library import load_scenario
from vied.sim.simulator import Simulator
from vied.wire.quality import Quality
from vied.wire.streams import VARIANTS

QUIET = {"instruments.noise_percent": 0}


def phasor(values, times_s, hz=50):
    basis = np.column_stack([np.cos(2 * np.pi * hz * times_s), -np.sin(2 * np.pi * hz * times_s)])
    return complex(*np.linalg.lstsq(basis, values)[0])


def test_tshark_reads_the_simulators_values_in_every_variant(tmp_path):
    sent, expected = [], {"sv.smpCnt": [], "sv.noASDU": [], "sv.meas_value": []}
    for name, variant in VARIANTS.items():
        rate_hz, count = variant.sample_rate_hz, variant.sample_rate_hz // 8
        sent += packets(bay(variants=[name], duration_s=1 / 8))
        counts = Simulator(load_scenario("turn-fault"), rate_hz).advance(count) * np.repeat([1000, 100], 4)
        expected["sv.meas_value"] += counts[:, 1].round().ravel().tolist()
        expected["sv.smpCnt"] += [(rate_hz * 9 // 10 + number) % rate_hz for number in range(count)]
        expected["sv.noASDU"] += [variant.asdus_per_frame] * (count // variant.asdus_per_frame)
    write_capture(tmp_path / "all.pcap", sent)
    shown = f'sv.svID == "{LV}" or _ws.malformed or _ws.expert'
    theirs = fields(tmp_path / "all.pcap", shown, *expected, "_ws.malformed", "_ws.expert")
    assert theirs.pop("_ws.malformed") == theirs.pop("_ws.expert") == []
    assert {name: list(map(int, values)) for name, values in theirs.items()} == expected


@pytest.mark.parametrize("name", VARIANTS)
def test_a_frame_is_due_with_its_last_sample_and_count_0_is_on_the_second(name):
    rate_hz, each = VARIANTS[name].sample_rate_hz, VARIANTS[name].asdus_per_frame
    feed = bay(variants=[name])
    start_ns = feed.begin(START_NS + 1_234_567)
    assert 0 <= start_ns - START_NS - 1_234_567 < 7_000_000
    asdus, times_ns, _, _ = decoded(packets(bay(variants=[name])), HV)
    last = slice(each - 1, None, each)
    assert np.abs(times_ns[last] % 10**9 - asdus["smp_cnt"][last] * 1e9 / rate_hz).max() < 2
    assert 0 in asdus["smp_cnt"][::each]


def test_the_size_of_the_steps_changes_nothing():
    asked = {"variants": ["F4800S2", "F12800S8"], "overrides": QUIET, "drift_ppm": 300, "from_s": 0.01}
    fine, coarse = (packets(bay(duration_s=0.03, **asked), step_ms) for step_ms in (0.13, 500))
    for sv_id in (HV, LV):
        for ours, theirs in zip(decoded(fine, sv_id)[1:], decoded(coarse, sv_id)[1:], strict=True):
            assert np.abs(ours - theirs).max() <= 0.02


def test_streams_of_different_variants_keep_their_angle():
    def angle_deg(variants):
        sent = packets(bay(overrides=QUIET, variants=variants))
        streams = (decoded(sent, sv_id) for sv_id in (HV, LV))
        rates = (VARIANTS[name].sample_rate_hz for name in variants)
        high, low = (phasor(s[2][:, VA], s[0]["smp_cnt"] / hz) for s, hz in zip(streams, rates, strict=True))
        return np.degrees(np.angle(high / low))

    assert angle_deg(["F4000S1", "F14400S6"]) == pytest.approx(angle_deg(["F14400S6"] * 2), abs=0.002)


def test_a_drifting_clock_turns_the_phasor_and_steps_back_with_its_sync():
    asked = {"streams": (LV,), "sync_loss": True, "drift_ppm": 2000, "from_s": 0.1, "until_s": 0.6}
    asdus, times_ns, values, _ = decoded(packets(bay("dyn11-25mva", QUIET, duration_s=0.7, **asked)), LV)
    lost = np.flatnonzero(asdus["smp_synch"] == 0)
    assert (lost[0], len(lost)) == (400, 2004)
    assert asdus["smp_cnt"][lost[-1] + 1] - asdus["smp_cnt"][lost[-1]] == -3
    counted = [phasor(values[rows, VA], asdus["smp_cnt"][rows] / 4000) for rows in (slice(80), lost[-80:])]
    assert np.degrees(np.angle(counted[1] / counted[0])) == pytest.approx(-360 * 50 * 0.49 * 0.002, abs=0.1)
    true = [phasor(values[rows, VA], (times_ns[rows] - START_NS) / 1e9) for rows in (slice(80), lost[-80:])]
    assert true[1] == pytest.approx(true[0], rel=1e-4)


def test_only_the_named_stream_channel_and_time_are_marked():
    asked = {"quality": Quality.TEST, "channels": (IB,), "simulated": True, "conf_rev": 9}
    sent = packets(bay(streams=(LV,), from_s=0.05, until_s=0.1, **asked))
    for sv_id, rows in ((HV, []), (LV, list(range(200, 400)))):
        asdus, _, _, quality = decoded(sent, sv_id)
        expected = np.zeros((800, 8), int)
        expected[:, [IN, VN]], expected[rows, IB] = Quality.DERIVED, Quality.TEST
        assert (quality == expected).all()
        assert np.flatnonzero(asdus["conf_rev"] == 9).tolist() == rows
        assert [n for n, frame in enumerate(asdus["frame"]) if sent[frame][1][22] & 0x80] == rows


@pytest.mark.parametrize("burst", [1, 4])
def test_losses_have_the_share_and_the_length_asked_for(burst):
    sent = packets(bay("dyn11-25mva", duration_s=2), step_ms=9, loss_percent=20, loss_burst=burst)
    gaps = np.diff(decoded(sent, HV)[0]["smp_cnt"]) % 4000 - 1
    assert set(gaps) == {0, burst}
    assert gaps.sum() / 8000 == pytest.approx(0.2, abs=0.025)


def test_delay_and_jitter_keep_to_their_limits_and_to_the_order():
    asdus, times_ns, _, _ = decoded(packets(bay(), step_ms=5, delay_us=1000, jitter_us=600), HV)
    late_us = (times_ns - asdus["smp_cnt"] * 250_000) % 10**9 / 1000
    assert 1000 <= late_us.min() < 1100 < 1550 < late_us.max() <= 1601
    assert (np.diff(asdus["smp_cnt"]) % 4000 == 1).all()


@pytest.mark.parametrize("hsr", [False, True])
def test_tshark_finds_each_sequence_number_once_on_each_lan(tmp_path, hsr):
    sent = packets(bay(duration_s=0.02), links=2, hsr=hsr)
    write_capture(tmp_path / "both.pcap", sent)
    names = (
        ("hsr.sequence_nr", "hsr.laneid") if hsr else ("prp.trailer.prp_sequence_nr", "prp.trailer.prp_lan")
    )
    numbers, lans, malformed = fields(tmp_path / "both.pcap", "sv or goose", *names, "_ws.malformed").values()
    assert len(set(zip(numbers, lans, strict=True))) == len(sent) == 2 * len(set(numbers))
    assert not malformed


def test_a_record_goes_out_with_its_lead_in_its_summed_neutrals_and_its_gaps_marked():
    samples = np.full((400, 2, 8), np.nan)
    samples[:, :, :IN] = np.cos(np.pi * np.arange(400) / 40)[:, None, None] * [100, 200, 300]
    samples[300, 0, IA] = np.nan
    record = record_from_samples(samples, 4000, 50)
    plan = Engineering().plan(transformer_of(record))
    source = RecordSource(record, transformer_of(record), 4000, lead_in_s=0.055)
    _, _, values, quality = decoded(packets(MergingUnit(source, plan.outputs, MAC)), HV)
    wave = np.cos(np.pi * np.arange(-220, 400) / 40)
    wave[520] = 0
    assert values[:, [IA, IN]] == pytest.approx(wave[:, None] * [100, 600], abs=0.001)
    assert np.flatnonzero(quality[:, IA]).tolist() == [520]
    assert (quality[0, IN], quality[0, VA]) == (Quality.DERIVED, Quality.INVALID)


def test_an_unknown_stream_or_variant_is_refused_with_the_choices():
    with pytest.raises(InputError, match=f"--on MU9.*{HV}, {LV}"):
        bay(streams=("MU9",))
    with pytest.raises(InputError, match="F4800S2"):
        bay(variants=["F9999S1"])
    with pytest.raises(InputError, match="each of the 2 streams"):
        bay(variants=["F4000S1"] * 3)
