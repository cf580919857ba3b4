"""The folder where an IED keeps its records, event log and settings, and writing to it safely."""

import fcntl
import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from vied.config.load import Config


def file_safe(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9_-]", "_", name)[:64]


def state_folder(config: Config) -> Path:
    """By default each configuration file has its own, away from the file, whose folder may be read-only."""
    if config.records.folder:
        return config.resolve(config.records.folder)
    path = config.resolve(config.path.name).resolve()
    digest = hashlib.sha256(os.fsencode(path)).hexdigest()[:8]
    root = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")  # noqa: PTH111
    return Path(root).absolute() / "vied" / f"{file_safe(path.stem)}-{digest}"


def write_whole(path: Path, data: bytes, partial: Path) -> None:
    """Whenever the process dies or the power fails, `path` is the old file or the new one."""
    try:
        with partial.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file)
        partial.replace(path)
    except OSError:
        with suppress(OSError):
            partial.unlink()
        raise
    with _opened(path.parent) as folder:
        os.fsync(folder)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Two IEDs that run from one configuration share a folder, and take turns in it."""
    with _opened(folder) as descriptor:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield


@contextmanager
def _opened(folder: Path) -> Iterator[int]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)
