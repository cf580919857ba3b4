"""The relay core, offline, on a record or a capture."""

from pathlib import Path

from vied.config.load import Config
from vied.lab.replay.capture import replay_capture
from vied.lab.replay.player import Replay
from vied.lab.replay.record import replay_record
from vied.records.capture import Capture, is_capture
from vied.records.comtrade import is_comtrade, read_comtrade

__all__ = ["Replay", "replay_file", "replay_record"]


def replay_file(path: str | Path, config: Config) -> Replay:
    path = Path(path)
    if is_comtrade(path) and not is_capture(path):
        return replay_record(read_comtrade(path), config)
    return replay_capture(Capture(path), config)
