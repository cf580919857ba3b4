"""A replay in the event viewer."""

from pathlib import Path

from vied.lab.replay import Replay
from vied.pages.disturbance import Disturbance
from vied.pages.viewer import disturbance_page


def disturbance_of(replay: Replay) -> Disturbance:
    relay, traces = replay.relay, replay.traces
    return Disturbance(
        transformer=relay.transformer,
        protection=relay.protection,
        unavailable=relay.unavailable,
        times_s=traces.times_s,
        samples=traces.samples,
        meters=traces.meters,
        change_times_s=replay.change_times_s,
        changes=replay.changes,
        end_s=max(replay.duration_s, float(replay.change_times_s[-1])),
    )


def replay_page(replay: Replay) -> str:
    times_s = replay.traces.times_s
    facts = {
        "File": replay.source,
        "Length": f"{replay.duration_s:.3f} s, run at {replay.relay.sample_rate_hz:g} Hz",
        "Settings": f"profile {replay.relay.protection.profile}",
    }
    if len(times_s) < replay.samples:
        facts["Part shown"] = f"{times_s[0]:.3f} s to {times_s[-1]:.3f} s"
    notes = [f"Note: {note}." for note in replay.notes]
    return disturbance_page(disturbance_of(replay), f"Replay of {Path(replay.source).name}", facts, notes)
