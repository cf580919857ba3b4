"""A record from its files."""

import math
from pathlib import Path

import numpy as np

from vied.records.comtrade.cfg import AnalogLine, parse_cfg
from vied.records.comtrade.codepage import decode
from vied.records.comtrade.dat import parse_dat
from vied.records.comtrade.files import read_parts
from vied.records.comtrade.timing import sample_rates, sample_times
from vied.records.record import Analog, Record, Series, Status


def read_comtrade(path: str | Path, encoding: str | None = None) -> Record:
    """Read a CFF file, or a pair by the name of either file. Without `encoding`, the likeliest is taken."""
    parts = read_parts(Path(path))
    text, read_as = decode(parts.cfg, encoding)
    notes = []
    if encoding is None and not read_as.startswith("utf"):
        notes.append(f"the names are not Unicode, and were read as {read_as}")
    cfg = parse_cfg(parts.cfg_path, text)
    dat = parse_dat(parts.dat_path, parts.dat, cfg)
    rates = sample_rates(parts.dat_path, cfg, len(dat.ticks), notes)
    count = len(rates)
    times_s, sample_rate_hz = sample_times(parts.dat_path, cfg, rates, dat.ticks[:count], notes)
    trigger_s = (cfg.trigger - cfg.start).total_seconds() if cfg.start and cfg.trigger else math.nan
    return Record(
        times_s=times_s,
        sample_rate_hz=sample_rate_hz,
        frequency_hz=cfg.frequency_hz,
        analog=tuple(_analog(line, raw[:count]) for line, raw in zip(cfg.analog, dat.analog, strict=True)),
        status=tuple(Status(name, dat.status[:count, n]) for n, name in enumerate(cfg.status)),
        start=cfg.start,
        trigger_s=trigger_s if 0 <= trigger_s <= times_s[-1] else None,
        station=cfg.station,
        device=cfg.device,
        source=str(parts.cfg_path),
        format=f"COMTRADE {cfg.revision} {cfg.file_type}",
        encoding=read_as,
        notes=tuple(notes),
    )


def _analog(line: AnalogLine, counts: Series) -> Analog:
    gain = 1.0 if line.ratio is None or math.isnan(line.ratio) else line.ratio
    with np.errstate(over="ignore", invalid="ignore"):
        values = (counts * line.multiplier + line.offset) * gain
    values[np.abs(values) > 1e100] = np.nan
    return Analog(line.name, line.unit, values, line.phase, line.circuit, line.skew_us * 1e-6, line.ratio)
