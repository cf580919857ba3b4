"""The relay core, offline, on a record or a capture."""

from pathlib import Path

from vied.config.load import Config
from vied.lab.replay.player import Replay
from vied.lab.replay.record import replay_record
from vied.records.comtrade import read_comtrade

__all__ = ["Replay", "replay_file", "replay_record"]


def replay_file(path: str | Path, config: Config) -> Replay:
    return replay_record(read_comtrade(path), config)
