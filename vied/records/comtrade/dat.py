"""The data part of a record: raw counts, with NaN for what it marks as missing."""

import io
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vied.errors import InputError
from vied.records.comtrade.cfg import AnalogLine, Cfg
from vied.records.record import Series
from vied.text import unicode_encoding

MAX_VALUES = 100_000_000  # samples times channels
NO_TIMESTAMP = 0xFFFFFFFF

_VALUE_TYPES = {"BINARY": "<i2", "BINARY32": "<i4", "FLOAT32": "<f4"}
_EMPTY_FIELD = re.compile(rb",[ \t]*(?=[,\n])")


@dataclass(frozen=True)
class Dat:
    ticks: Series
    analog: list[Series]
    status: NDArray[np.bool_]  # [sample, channel]


def row_type(file_type: str, analog: int, status: int) -> np.dtype[Any]:
    return np.dtype(
        [
            ("number", "<u4"),
            ("ticks", "<u4"),
            ("analog", _VALUE_TYPES[file_type], (analog,)),
            ("status", "u1", (-(-status // 16) * 2,)),
        ]
    )


def parse_dat(path: Path, data: bytes, cfg: Cfg) -> Dat:
    return _ascii(path, data, cfg) if cfg.file_type == "ASCII" else _binary(path, data, cfg)


def _check_size(path: Path, samples: int, cfg: Cfg) -> None:
    if samples * (len(cfg.analog) + len(cfg.status)) > MAX_VALUES:
        raise InputError(
            f"{path}: more than the limit of {MAX_VALUES} values. Export a shorter time or fewer channels."
        )


def _binary(path: Path, data: bytes, cfg: Cfg) -> Dat:
    row = row_type(cfg.file_type, len(cfg.analog), len(cfg.status))
    rows = np.frombuffer(data, row, len(data) // row.itemsize)
    _check_size(path, len(rows), cfg)
    steps = np.diff(rows["number"])
    if len(steps) > 2 and np.mean(steps == 1) < 0.5 and not _fills_exactly(rows, cfg):
        raise InputError(
            f"{path}: not {cfg.file_type} samples of {row.itemsize} bytes, as the CFG describes them. Check "
            "that both belong to one record, and that it was copied as binary."
        )
    if rows["number"].any():  # a download that stopped can leave zeros in place of the rest
        rows = rows[: np.flatnonzero(rows["number"] | rows["ticks"])[-1] + 1]
    return Dat(
        np.where(rows["ticks"] == NO_TIMESTAMP, np.nan, rows["ticks"]),
        [_binary_counts(rows["analog"][:, n], line) for n, line in enumerate(cfg.analog)],
        np.unpackbits(rows["status"], axis=1, count=len(cfg.status), bitorder="little").view(np.bool_),
    )


def _fills_exactly(rows: NDArray[Any], cfg: Cfg) -> bool:
    return bool(cfg.rates) and len(rows) == cfg.rates[-1][1]


def _binary_counts(raw: NDArray[Any], line: AnalogLine) -> Series:
    if raw.dtype.kind == "f":
        with np.errstate(invalid="ignore"):
            return np.where(np.abs(raw) < 3.4e38, raw.astype(float), np.nan)
    marker = np.iinfo(raw.dtype).min
    if line.lowest >= 0 and line.highest == -2 * marker - 1:
        return raw.astype(f"u{raw.itemsize}").astype(float)
    missing = raw == marker
    if line.lowest <= marker and missing.any():
        # The marker is also this channel's full scale: it is a value where the wave ran into it.
        last_valid = np.maximum.accumulate(np.where(missing, 0, np.arange(len(raw))))
        missing &= missing[last_valid] | (raw[last_valid] > marker / 2)
    return np.where(missing, np.nan, raw)


def _ascii(path: Path, data: bytes, cfg: Cfg) -> Dat:
    if (encoding := unicode_encoding(data)) != "utf-8":
        data = data.decode(encoding, errors="replace").encode()
    data = (
        data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").replace(b'"', b"").rstrip(b"\x1a\0\n \t") + b"\n"
    )
    first_status = 2 + len(cfg.analog)
    columns = first_status + len(cfg.status)
    _check_size(path, data.count(b",") // (columns - 1), cfg)
    table = _regular_table(data, columns)
    if table is None:
        table = _irregular_table(path, data, columns)
    return Dat(
        table[:, 1],
        [_ascii_counts(table[:, 2 + n], line) for n, line in enumerate(cfg.analog)],
        table[:, first_status:] > 0,
    )


def _regular_table(data: bytes, columns: int) -> Series | None:
    if data.strip():
        with suppress(ValueError):
            text = io.BytesIO(_EMPTY_FIELD.sub(b",nan", data))
            table = np.loadtxt(text, delimiter=",", comments=None, ndmin=2, encoding="latin-1")
            if table.shape[1] == columns:
                return table
    return None


def _irregular_table(path: Path, data: bytes, columns: int) -> Series:
    """The slow way, for stray commas and samples that run over several lines, and to name a bad line."""
    table = np.empty((data.count(b",") // (columns - 1) + data.count(b"\n") // columns + 1, columns))
    count, row = 0, list[float]()
    for number, line in enumerate(io.BytesIO(data), 1):
        if not line.strip(b", \t\n"):
            continue
        fields = [field.strip() for field in line.split(b",")]
        while not fields[-1] and len(row) + len(fields) != columns:
            fields.pop()
        try:
            row += [float(field or "nan") for field in fields]
        except ValueError as error:
            if count and len(fields) < columns and data.endswith(line):
                break  # cut within a number
            problem = f"{str(error).partition(': b')[2][:40]} is not a number"
            if len(fields) < columns and re.search(rb"[;\t]", line.strip()):
                problem = "COMTRADE separates its fields with commas, not semicolons or tabs"
            raise _bad_line(path, number, problem) from None
        if len(row) > columns:
            found = len(fields) if len(fields) > columns else len(row) - len(fields)
            number -= len(fields) <= columns
            raise _bad_line(path, number, f"{found} fields, where the CFG describes {columns}")
        if len(row) == columns:
            table[count] = row
            count, row = count + 1, []
    return table[:count]


def _bad_line(path: Path, number: int, problem: str) -> InputError:
    return InputError(
        f"{path}, line {number}: {problem}. Check that the CFG and the data belong to one record."
    )


def _ascii_counts(raw: Series, line: AnalogLine) -> Series:
    counts = np.where(np.isfinite(raw), raw, np.nan)
    for marker in (999_999, 99_999):  # of the 1991 and 1999 revisions; writers mix them up
        if line.highest < marker and not (counts > marker).any():
            counts[counts == marker] = np.nan
    return counts
