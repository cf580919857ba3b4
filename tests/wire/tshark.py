"""Wireshark as the judge of what a frame says."""

import subprocess

from tests.support import program


def fields(capture, display_filter, *names):
    """For each field, all its values in the capture, in order."""
    command = [program("tshark"), "-r", capture, "-Y", display_filter, "-T", "fields", "-E", "aggregator=|"]
    command += ["-o", "sv.decode_data_as_phsmeas:TRUE", "--enable-protocol", "prp"]
    command += [f"-e{name}" for name in names]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    rows = [line.split("\t") for line in lines]
    return {name: [v for row in rows for v in row[at].split("|") if v] for at, name in enumerate(names)}
