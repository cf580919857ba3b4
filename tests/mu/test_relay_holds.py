"""No misbehaviour trips a healthy loaded transformer, and a fault after each is tripped."""

import pytest

from tests.mu.offline import LV, bay, packets
from vied.channels import IA
from vied.config.load import Config
from vied.lab.replay import replay_file
from vied.lab.replay.report import replay_report
from vied.records.capture import write_capture
from vied.wire.quality import Quality

FAULT_S = 1.6


@pytest.mark.parametrize(
    "asked",
    [
        {"loss_percent": 5},
        {"loss_percent": 10, "loss_burst": 20},
        {"loss_percent": 100},
        {"duplicate_percent": 20, "reorder_percent": 20},
        {"delay_us": 3000, "jitter_us": 2000},
        {"delay_us": 30_000},
        {"sync_loss": True, "drift_ppm": 3000},
        {"count_jump": 20},
        {"count_jump": -1500},
        {"quality": Quality.INVALID, "channels": (IA,)},
        {"quality": Quality.TEST},
        {"simulated": True},
        {"conf_rev": 2},
        {"links": 2, "lan": 0, "loss_percent": 100},
        {"links": 2, "hsr": True, "loss_percent": 10},
    ],
    ids=str,
)
def test_the_relay_holds_and_then_trips(tmp_path, asked):
    asked = {"streams": (LV,), "from_s": 0.25, "until_s": 0.6, **asked}
    network = {key: asked.pop(key) for key in ("links", "hsr") if key in asked}
    feed = bay("turn-fault", {"events.1.at_s": FAULT_S}, duration_s=FAULT_S + 0.1, **asked)
    write_capture(tmp_path / "bay.pcap", packets(feed, 250, **network, **asked))
    config = Config(transformer=feed.simulator.scenario.transformer)
    report = replay_report(replay_file(tmp_path / "bay.pcap", config))
    assert report["tripped"]
    assert FAULT_S < report["trip_time_s"] < FAULT_S + 0.04
