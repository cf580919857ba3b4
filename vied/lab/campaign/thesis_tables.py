"""The thesis's experiments and its results, read from `thesis.toml`."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

HV, LV = 1, 2  # the thesis's secondary and primary
PERCENTS = {HV: (1, 3, 5, 10, 15, 25), LV: (3, 10, 15, 25)}


@dataclass(frozen=True)
class Experiment:
    table: int  # of the negative-sequence algorithm; that of the differential one follows it
    title: str
    negative_ms: Sequence[float]
    differential_ms: Sequence[float] = ()
    system: str = "thesis-yy"
    faulted: int = HV
    phase: str = "C"
    energised: int | None = None
    resistance_ohm: float = 0.0
    changes: Mapping[str, Any] = field(default_factory=dict)
    note: str = ""

    @property
    def tables(self) -> str:
        first = f"4.{self.table}"
        return f"Tables {first} and 4.{self.table + 1}" if self.differential_ms else f"Table {first}"


@dataclass(frozen=True)
class Trial:
    section: str
    title: str
    trips: bool
    system: str = "thesis-yy"
    changes: Mapping[str, Any] = field(default_factory=dict)
    energised: bool = False


_THESIS = tomllib.loads(Path(__file__).with_name("thesis.toml").read_text(encoding="utf-8"))
EXPERIMENTS = tuple(Experiment(**table) for table in _THESIS["experiments"])
TRIALS = tuple(Trial(**table) for table in _THESIS["trials"])
