"""How long `vied scl show` and `check` take on a large SCD, beside lxml's parsing alone.

python benchmarks/scl_show.py [FILE] [--megabytes 50]

The IEDs of FILE, by default the example SCD, are repeated under new names until the file is large enough.
"""

import argparse
import copy
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lxml import etree

from vied.resources import SCL
from vied.scl.document import Document, children, descendants, read_document


def enlarge(document: Document, size_bytes: float) -> bytes:
    root = document.root
    originals = [*children(root, "IED"), *descendants(root, "Communication/SubNetwork/ConnectedAP")]
    each_bytes = sum(len(etree.tostring(element)) for element in originals)
    for number in range(int(size_bytes / each_bytes) + 1):
        for original in originals:
            added = copy.deepcopy(original)
            for element in added.iter("{*}IED", "{*}ConnectedAP", "{*}ExtRef"):
                key = "name" if element.tag.endswith("IED") else "iedName"
                if element.get(key):
                    element.set(key, f"{element.get(key)}_{number}")
            original.addnext(added)
    return document.to_bytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, default=SCL / "example.scd")
    parser.add_argument("--megabytes", type=float, default=50)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.scd")
        path.write_bytes(enlarge(read_document(options.file), options.megabytes * 1e6))
        print(f"{path.stat().st_size / 1e6:.0f} MB")
        for name, arguments in {
            "lxml alone": ["-c", "import sys, lxml.etree; lxml.etree.parse(sys.argv[1])"],
            "show": ["-m", "vied", "scl", "show", "--json"],
            "check": ["-m", "vied", "scl", "check", "--json"],
        }.items():
            before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
            result = subprocess.run(
                [sys.executable, *arguments, path], stdout=subprocess.DEVNULL, check=False
            )
            wall_s, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
            cpu_s = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
            print(f"{name:<11}{wall_s:6.1f} s, {cpu_s:5.1f} s of CPU, exit {result.returncode}")


if __name__ == "__main__":
    main()
