"""How many times real time the relay runs offline, on one core, with every element on.

Usage: python benchmarks/replay.py [SECONDS]
"""

import os
import statistics
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from vied.config.load import Config
from vied.lab.replay import replay_file
from vied.records.comtrade import write_comtrade
from vied.records.record import record_from_samples
from vied.relay import offline
from vied.relay.core import Relay
from vied.relay.elements import ELEMENTS
from vied.sim.library import load_scenario
from vied.sim.run import simulate

TARGET = 50
REPEATS = 5
# Each at 60 Hz and 4800 samples a second. Elements do most work while they are started.
CASES = {
    "two windings, load": ("dyn11-25mva", 2),
    "two windings, lasting turn fault": ("turn-fault", 2),
    "three windings, lasting turn fault": ("three-winding-turn-fault", 1),
}


def median_seconds(work):
    work()  # compile, or load what was compiled
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def speeds(name, earthed_side, seconds, folder):
    changes = {"duration_s": seconds, "transformer.frequency_hz": 60, f"side{earthed_side}.neutral_ct": {}}
    run = simulate(load_scenario(name, changes))
    transformer = run.scenario.transformer.model_dump(exclude_none=True)
    transformer["windings"][earthed_side - 1]["neutral_current"] = f"IN {('HV', 'LV')[earthed_side - 1]}"
    protection = {element.name: {"enabled": True} for element in ELEMENTS}
    config = Config.model_validate({"transformer": transformer, "protection": protection})
    path = folder / f"{name}.cfg"
    write_comtrade(path, record_from_samples(run.samples, run.sample_rate_hz, 60))
    if unavailable := replay_file(path, config).relay.unavailable:
        sys.exit(f"{name}: not every element runs: {unavailable}")

    def core():
        relay = Relay(config.transformer, config.protection, run.sample_rate_hz, [True] * 3, [True] * 3)
        offline.run(relay, run.samples)

    return [seconds / median_seconds(work) for work in (core, partial(replay_file, path, config))]


def main():
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 30
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(f"Times real time, median of {REPEATS} runs over {seconds:g} s of signal")
    print(f"{'':36}{'core alone':>12}{'from COMTRADE':>15}")
    slowest = float("inf")
    with tempfile.TemporaryDirectory() as folder:
        for title, (name, earthed_side) in CASES.items():
            core, replay = speeds(name, earthed_side, seconds, Path(folder))
            print(f"{title:36}{core:12.0f}{replay:15.0f}")
            slowest = min(slowest, replay)
    print(f"The target is {TARGET}: {'met' if slowest >= TARGET else 'NOT met'}")
    return 0 if slowest >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
