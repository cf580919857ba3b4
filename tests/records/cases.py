"""Small records written out by hand, so that the reader is not checked against our own writer."""

import struct
import subprocess

import numpy as np

from tests.support import program
from vied.nameplate import Transformer
from vied.records.record import Analog, Record

CFG = """\
Works,Relay 7,1999
4,2A,2D
1,IA,A,T1,A,0.5,1,0,-32767,32767,400,5,S
2,UA,A,T1,kV,0.01,0,0,-32767,32767,1,1,P
1,Start,,,0
2,Trip,,,0
50
1
1000,4
03/02/2021,10:20:30.500000
03/02/2021,10:20:30.502000
ASCII
1
"""
DAT = "1,0,2,100,0,0\n2,1000,4,200,1,0\n3,2000,-6,300,1,1\n4,3000,8,-400,0,1\n"
IA, UA = [160, 240, -160, 400], [1, 2, 3, -4]


def binary(code, first=(2, 4, -6, 8)):
    rows = zip(first, (100, 200, 300, -400), (0, 1, 3, 2), strict=True)
    return b"".join(struct.pack(f"<II2{code}H", n + 1, n * 1000, *row) for n, row in enumerate(rows))


def save(folder, cfg=CFG, dat=DAT, names=("r.cfg", "r.dat")):
    for name, content in zip(names, (cfg, dat), strict=True):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / names[0]


def nameplate(first=None, second=None, **changes):
    windings = [{"rated_kv": 110, "currents": [1, 2, 3]}, {"rated_kv": 11, "currents": [4, 5, 6]}]
    return Transformer.model_validate(
        {
            "rated_mva": 19.0526,  # 100 A and 1000 A
            "frequency_hz": 50,
            "vector_group": "Yy0",
            "windings": [windings[0] | (first or {}), windings[1] | (second or {})],
        }
        | changes
    )


def phases(times_s, rms, angle_deg=0.0, frequency_hz=50):
    angles = 2 * np.pi * frequency_hz * np.asarray(times_s)[:, None] + np.radians(
        angle_deg - 120 * np.arange(3)
    )
    return np.sqrt(2) * rms * np.cos(angles)


def load_record(times_s, rate_hz=None, fault_s=np.inf, shift_deg=0.0):
    """Rated load through `nameplate()`, and from `fault_s` ten times as much into phase A."""
    high, low = phases(times_s, 100), phases(times_s, 1000, 180 + shift_deg)
    high[:, 0] += (times_s >= fault_s) * phases(times_s - min(fault_s, 1), 1000)[:, 0]
    names = ("IA HV", "IB HV", "IC HV", "IA LV", "IB LV", "IC LV")
    analog = tuple(Analog(name, "A", v) for name, v in zip(names, np.hstack([high, low]).T, strict=True))
    return Record(times_s, rate_hz, 50, analog)


def tshark(path, *fields):
    """For each frame, each field's values."""
    options = ["-o", "sv.decode_data_as_phsmeas:TRUE", "-T", "fields", "-E", "aggregator=|"]
    command = [program("tshark"), "-r", path, *options, *(f"-e{field}" for field in fields)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [[cell.split("|") if cell else [] for cell in line.split("\t")] for line in lines]
