"""How many times faster than real time the simulator runs, on one core and with its set-up counted.

Run it as `python benchmarks/simulator.py`. Exit 1 if a case falls short of the target.
"""

import os
import statistics
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before numpy loads

from vied.sim.library import load_scenario
from vied.sim.run import simulate

TARGET = 10
REPEATS = 7
# In each of these the core saturates. The CTs always run on their saturable model.
CASES = {
    "two windings, inrush": ("inrush", {}),
    "two windings, saturated CTs": ("external-fault-ct-saturation", {}),
    "two windings, over-excited for 10 s": ("overvoltage", {"duration_s": 10}),
    "two windings and a twin": ("sympathetic-inrush", {}),
    "three windings, CCVT": ("ccvt-transient", {}),
}


def times_real_time(name: str, overrides: dict[str, float]) -> float:
    scenario = load_scenario(name, overrides)
    simulate(scenario)  # loads the compiled code
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        simulate(scenario)
        seconds.append(time.perf_counter() - start)
    return scenario.duration_s / statistics.median(seconds)


def main() -> int:
    speeds = {label: times_real_time(*case) for label, case in CASES.items()}
    for label, speed in speeds.items():
        print(f"{label:<38}{speed:6.0f} × real time")
    return 0 if min(speeds.values()) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
