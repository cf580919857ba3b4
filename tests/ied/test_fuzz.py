import os
import subprocess
import sys

from tests.support import ROOT


def test_damaged_frames_cause_no_crash_hang_or_read_out_of_bounds():
    # Without optimisation the checked code compiles in half the time.
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}
    command = [sys.executable, "-m", "tests.ied.fuzz", "60000"]
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr
    totals = {name: int(total) for name, total in (pair.split("=") for pair in run.stdout.split())}
    assert totals["malformed_frames"] > 5_000
    assert totals["samples"] > 5_000
