"""Damaged captures and records through `inspect`, with numba's bounds checks on and warnings as errors.

Usage: python benchmarks/fuzz_files.py CASES FILE...

Each case must give a report or an InputError. Cases are seeded by their number.
"""

import os
import shutil
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from pathlib import Path

os.environ["NUMBA_BOUNDSCHECK"] = "1"  # before numba loads

import numpy as np

from vied.errors import InputError
from vied.lab.inspect import inspect_file
from vied.lab.inspect.text import inspect_text
from vied.records.comtrade import is_comtrade

CAPTURE_BYTES = 60_000
WORDS = [
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\x80",
    b"\x84\x7f\xff\xff\xff",
    b"1e308",
    b"-",
    b",",
    b"\n",
    b"0",
]


def damaged(data, random):
    data = bytearray(data)
    for _ in range(random.choice([1, 3, 30])):
        at = int(random.integers(min(len(data), random.choice([300, len(data)]))))
        patch = WORDS[random.integers(len(WORDS))] if random.random() < 0.4 else random.bytes(1)
        data[at : at + (len(patch) if random.random() < 0.98 else 0)] = patch
    return data[: random.integers(len(data))] if random.random() < 0.1 else data


def run_case(original, folder, random):
    path, export = folder / f"case{original.suffix}", None
    if is_comtrade(original):
        parts = [p for p in (original, original.with_suffix(".dat")) if p.exists()]
        copies = [Path(shutil.copyfile(part, path.with_suffix(part.suffix))) for part in parts]
        victim = copies[random.integers(len(copies))]
        victim.write_bytes(damaged(victim.read_bytes(), random))
    else:
        path.write_bytes(damaged(original.read_bytes()[:CAPTURE_BYTES], random))
        export = folder / "out.cfg" if random.random() < 0.3 else None
    try:
        inspect_text(inspect_file(path, export=export).report)
    except InputError:
        return "refused"
    return "reported"


def main():
    warnings.simplefilter("error")
    cases, files = int(sys.argv[1]), [Path(name) for name in sys.argv[2:]]
    outcomes, times_s = Counter(), []
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            inspect_file(file)  # compile
        for case in range(cases):
            start, file = time.process_time(), files[case % len(files)]
            try:
                outcomes[run_case(file, Path(folder), np.random.default_rng(case))] += 1
            except Exception:
                outcomes["crashed"] += 1
                print(f"case {case}, {file.name}: {traceback.format_exc(-2)}")
            times_s.append(time.process_time() - start)
    print(f"{dict(outcomes)}; the slowest, case {np.argmax(times_s)}, took {max(times_s):.1f} s")
    return 1 if outcomes["crashed"] else 0


if __name__ == "__main__":
    sys.exit(main())
