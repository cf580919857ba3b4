"""Damaged SV and GOOSE frames through the decoders and the subscriber, with every index checked.

Usage: NUMBA_BOUNDSCHECK=1 python -m tests.ied.fuzz FRAMES [SEED]
"""

import random
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

from tests.ied.bay import Unit, at_ns, batch, configure, controller_frame, merged, with_controller
from vied.config.describe import describe
from vied.ied.offline import Playback
from vied.wire.ber import as_array, read_unsigned
from vied.wire.ethernet import with_hsr, with_prp
from vied.wire.goose import decode_goose
from vied.wire.streams import standard_channels
from vied.wire.sv_decode import channel_values, decode_frames

EDGES = (0, 1, 0x30, 0x7F, 0x80, 0x81, 0x82, 0x84, 0x85, 0xA2, 0xFF)


def damaged(frame, dice):
    data = bytearray(frame)
    for _ in range(dice.randint(1, 4)):
        at, kind = dice.randrange(min(len(data), dice.choice((70, 2000))) + 1), dice.randrange(6)
        if kind == 0:
            del data[at:]
        elif kind == 1:
            del data[at : at + dice.randint(1, 4)]
        elif kind == 2:
            data[at:at] = dice.randbytes(dice.randint(1, 4))
        else:
            data[at : at + 1] = [dice.choice(EDGES) if kind == 3 else dice.randrange(256)]
    return bytes(data)


def traffic(dice):
    sources = []
    for winding in (0, 1):
        variant = dice.choice([(4000, 1), (4800, 2), (12800, 8), (14400, 6)])
        unit = Unit(winding, *variant, first_s=dice.choice((0.75, 0.75, 0.76, 0.1)))
        tag = dice.choice((None, with_prp, with_hsr))
        sources.append(unit.frames(lambda frames, tag=tag: tag(frames, 1, 0) if tag else frames))
    sources.append([(at_ns(n / 2000), controller_frame(st_num=n, simulated=n > 1500)) for n in range(1600)])
    share, shift_ns, frames = dice.choice((0.02, 0.5, 1)), 0, []
    for time_ns, frame in merged(*sources):
        if dice.random() < 0.0005:
            shift_ns += dice.choice((-1, 1)) * 10 ** dice.randint(6, 12)
        frames.append((time_ns + shift_ns, damaged(frame, dice) if dice.random() < share else frame))
    return frames


def main(count, seed=0):
    with pytest.raises(IndexError):  # or the run would prove nothing
        read_unsigned(as_array(b"1"), 0, 2)
    dice, totals = random.Random(seed), {"frames": 0, "malformed_frames": 0, "samples": 0}
    with tempfile.TemporaryDirectory() as folder:
        configs = (configure(Path(folder), simulation=True, scl=scl) for scl in (None, with_controller))
        relays = [(config, describe(config)) for config in configs]
    while totals["frames"] < count:
        frames = traffic(dice)
        packed, playback = batch(frames), Playback(*dice.choice(relays))
        totals["samples"] += sum(np.isfinite(b.samples[:, 0, 0]).sum() for b in playback.blocks([packed]))
        playback.notes()
        for name in ("frames", "malformed_frames"):
            totals[name] += playback.subscriber.bus[name]
        _, asdus = decode_frames(packed.data, packed.starts, packed.lengths)
        channel_values(packed.data, asdus, standard_channels())
        for _, frame in frames[::3]:
            decode_goose(frame)
    print(*(f"{name}={total}" for name, total in totals.items()))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
