"""The publisher on a link, in real time. Nothing here may depend on how promptly the machine runs it."""

import json
import signal
import subprocess
import sys
import time
from collections import ChainMap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from tests.mu.offline import HV, LV, bay, decoded, packets
from tests.network import inside, wait_until
from tests.records.test_replay import REAL
from tests.support import shared
from vied.errors import InputError
from vied.link import open_link
from vied.mu.captured import CaptureFeed
from vied.mu.misbehaviour import Misbehaviour
from vied.mu.publisher import Publisher
from vied.mu.session import Engineering, Request, publish
from vied.records.capture import Capture, write_capture
from vied.station.mms.client import read_value
from vied.wire.goose import decode_goose


def drain(link):
    return [(received.time_ns, received.frame) for received in iter(link.receive, None)]


def run(source, *interfaces, **options):
    return publish(Request(str(source), interfaces, **options), print)


def test_no_frame_leaves_early_and_the_report_tells_the_truth(cable):
    with open_link(cable.far, goose=False) as link:
        report = run("turn-fault", cable.near, duration_s=0.4)
        asdus, times_ns, _, _ = decoded(drain(link), HV)
    assert len(asdus) == report["streams"][0]["samples"] == 1600
    first = round(report["start_s"] * 4000)
    assert asdus["smp_cnt"].tolist() == [(first + n) % 4000 for n in range(1600)]
    late_us = (times_ns - (first + np.arange(1600)) * 250_000) / 1000
    assert late_us.min() >= 0
    # The kernel stamps a frame after the publisher has, and before it begins the next.
    assert np.sort(late_us)[0] - 1000 < report["lateness_us"]["p50"]
    assert np.sort(late_us)[-400] <= 1.02 * report["lateness_us"]["max"] + 1000
    assert report["streams"][0]["sample_rate_hz"] == pytest.approx(1599e9 / np.ptp(times_ns), rel=0.1)


def test_after_a_stall_it_catches_up_without_skipping_and_says_how_late_it_was(virtual):
    with open_link(virtual.near) as sender, open_link(virtual.far, goose=False) as link:
        with Publisher([sender], bay(duration_s=0.5)) as publisher:
            publisher.run_for(0.06)
            time.sleep(0.3)  # it has at most 0.1 s of frames in hand
            publisher.run_for()
        counts = decoded(drain(link), HV)[0]["smp_cnt"]
    assert (np.diff(counts) % 4000).tolist() == [1] * 1999
    assert publisher.report()["lateness_us"]["max"] > 190_000
    assert publisher.report()["on_time_percent"] < 70


def test_a_lan_that_goes_down_is_reported_and_does_not_stop_the_other(network):
    lan_a, lan_b, far_b = (network.interface(f"vied{n}") for n in (0, 2, 3))
    with open_link(lan_a) as a, open_link(lan_b) as b, open_link(far_b, goose=False) as link:
        subprocess.run(inside(network, "ip", "link", "set", "vied0", "down"), check=True)
        with Publisher([a, b], bay(duration_s=0.05)) as publisher:
            publisher.run_for()
        assert len(drain(link)) == 400
    assert "the link refused" in publisher.report()["warnings"][0]


def test_prp_sends_each_lans_copy_on_its_own_link(network):
    lan_a, far_a, lan_b, far_b = (network.interface(f"vied{n}") for n in range(4))
    with open_link(far_a, goose=False) as a, open_link(far_b, goose=False) as b:
        report = run(
            "turn-fault", lan_a, lan_b, duration_s=0.05, misbehaviour=Misbehaviour(lan=0, loss_percent=30)
        )
        on_a, on_b = ({frame[:-4]: frame[-4] >> 4 for _, frame in drain(link)} for link in (a, b))
    assert (set(on_a.values()), set(on_b.values()), len(on_b)) == ({0xA}, {0xB}, 400)
    assert on_a.keys() < on_b.keys()
    assert report["injected"]["lost"] == 400 - len(on_a)


@pytest.mark.parametrize("variant", ["F4000S1", "F12800S8"])
def test_libiec61850_subscribes(network, veth, start, variant):
    script = Path(__file__).with_name("libiec61850_subscriber.py")
    peer = start(*inside(network, sys.executable, script, "vied1", 0x4001))
    peer.wait_for("ready")
    with open_link(veth.far, goose=False) as link:
        # Few enough frames for its socket to hold them all.
        run("turn-fault", veth.near, duration_s=0.01, engineering=Engineering(variants=[variant]))
        asdus, _, values, _ = decoded(drain(link), LV)
    counts = (values * np.repeat([1000, 100], 4)).round().astype(int)
    ours = [
        " ".join(map(str, (LV, count, 1, *row))) for count, row in zip(asdus["smp_cnt"], counts, strict=True)
    ]
    assert len(ours) >= 40
    assert wait_until(lambda: peer.stdout.count("\n") >= len(ours) and peer.stdout.splitlines(), 20) == ours


def test_the_command_runs_until_it_is_stopped_and_then_reports(virtual, start):
    options = [
        "--duration=inf",
        "--json",
        "--variant=f4800s2",
        "--quality=outOfRange",
        "--channel=ia",
        "--cpu=4095",
    ]
    with open_link(virtual.far, goose=False) as link:
        command = start("vied", "publish", "dyn11-25mva", "--interface", virtual.near, *options)
        received = link.receive(150)
        assert command.stop(signal.SIGTERM) == 0
    assert decoded([received[::-1]], HV)[3][:, :2].tolist() == [[8, 0], [8, 0]]
    report = json.loads(command.stdout)
    assert report["streams"][0]["samples"] == 2 * report["streams"][0]["frames"] > 0
    assert "CPU 4095 was refused" in command.stderr
    assert "no GOOSE came from VIEDPROT/LLN0$GO$Trip" in report["warnings"][-1]


def test_real_records_get_their_verdicts_live(virtual, start, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))

    def verdicts(config):
        path, interface = shared(f"transformer/{config}.toml"), f"{virtual.near}-{config}"
        with open_link(interface, sv=False) as link:
            ied = start("vied", "run", path, "--interface", interface, "--mms-port", 0)
            port = int(ied.wait_for("ready").split("port ")[1])
            spans_s, heard = {}, []
            for name in (name for name, (own, _) in REAL.items() if own == config):
                time.sleep(0.3)  # after a silence, the relay starts afresh
                report = run(shared(f"transformer/{name}.cfg"), interface, engineering=Engineering(path))
                spans_s[name] = report["start_s"], time.time()
            # A heartbeat that left well after the last frame shows that the IED has read them all.
            ended_ns = time.time_ns() + 200_000_000
            wait_until(lambda: heard.extend(drain(link)) or heard[-1][0] > ended_ns)
        assert read_value("127.0.0.1", port, "VIEDPROT/LSVS2.RxConfRevNum.stVal", "ST") == 1
        trips_s = [m.time.time_ns / 1e9 for _, frame in heard if (m := decode_goose(frame)).values[0]]
        return {name: next((t - a for t in trips_s if a <= t <= b), None) for name, (a, b) in spans_s.items()}

    with ThreadPoolExecutor() as pool:
        found = ChainMap(*pool.map(verdicts, {config for config, _ in REAL.values()}))
    for name, (_, fault_s) in REAL.items():
        assert found[name] is None if fault_s is None else fault_s < found[name] < fault_s + 0.04, name


@pytest.mark.parametrize(
    "name", ["mu_60hz_80spc_vlan1_derived_q.pcap", "abb_rex640_50hz_80spc_harmonics_ptp.pcapng"]
)
def test_a_capture_keeps_its_frames_and_gaps_and_its_count_0_moves_to_the_second(name):
    original = [packet for packet in Capture(shared(f"sv/{name}")) if b"\x88\xba" in packet[1][12:18]]
    feed = CaptureFeed(shared(f"sv/{name}"))
    sent = packets(feed)
    assert [(t - sent[0][0], frame) for t, frame in sent] == [
        (t - original[0][0], frame) for t, frame in original
    ]
    asdus, times_ns, _, _ = decoded(sent, feed.sv_ids[0])
    assert -2000 <= (times_ns[asdus["smp_cnt"] == 0][0] + 10**8) % 10**9 - 10**8 < 1_000_000


def test_a_captures_goose_is_sent_only_on_request_and_its_time_never_goes_back(tmp_path, virtual):
    once = packets(bay(duration_s=0.02))
    write_capture(tmp_path / "twice.pcap", once + once)
    assert [frame for _, frame in packets(CaptureFeed(tmp_path / "twice.pcap", True))] == [
        f for _, f in once * 2
    ]
    with open_link(virtual.far) as link:
        report = run(tmp_path / "twice.pcap", virtual.near)
        assert [frame for _, frame in drain(link)] == [f for _, f in once * 2 if not decode_goose(f)]
    assert [(stream["sv_id"], stream["frames"]) for stream in report["streams"]] == [(HV, 160), (LV, 160)]


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        ("goose/ge_d60_and_pigo.pcap", {}, "holds no Sampled Values"),
        ("sv/sw_missing_samples.pcap", {"misbehaviour": Misbehaviour(sync_loss=True)}, "does not apply"),
        ("sv/sw_missing_samples.pcap", {"engineering": Engineering(variants=["F4800S2"])}, "does not apply"),
        ("transformer/kit_inrush_loaded.cfg", {}, "Give --config"),
        ("transformer/kit_inrush_loaded.cfg", {"overrides": ["seed=1"]}, "--set does not apply"),
    ],
)
def test_what_does_not_fit_the_source_is_refused(virtual, source, options, message):
    with pytest.raises(InputError, match=message):
        run(shared(source), virtual.near, **options)
