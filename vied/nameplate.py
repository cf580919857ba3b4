"""The protected transformer, as its nameplate and wiring describe it."""

import math
import re
from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from vied.tomlfile import Table


def _channel(value: object) -> object:
    if not isinstance(value, str) and not (type(value) is int and value >= 1):
        raise ValueError(f"a channel is a name in quotes or a number counted from 1, not {value!r}")
    return value


def _phases(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("give three channels, for phases A, B and C")
    return [_channel(channel) for channel in value]


Channel = Annotated[int | str, BeforeValidator(_channel)]
Phases = Annotated[tuple[int | str, int | str, int | str], BeforeValidator(_phases)]


@dataclass(frozen=True)
class Connection:
    """One winding of a vector group."""

    kind: Literal["star", "delta", "zigzag", "auto"]
    earthed: bool
    clock: int  # this winding lags the first by 30° a step


_KINDS: dict[str, Literal["star", "delta", "zigzag", "auto"]] = {
    "y": "star",
    "d": "delta",
    "z": "zigzag",
    "a": "auto",
}


def parse_vector_group(text: str) -> tuple[Connection, ...]:
    """IEC clock notation, in winding order. An auto winding shares the first winding's neutral."""
    # "+d" is a stabilising delta with no terminals, and so nothing to measure.
    plain = re.sub(r"\(?\+\s*d\d*\)?$|\(d\d*\)$|[\s,/-]", "", text.lower().strip()).replace("auto", "a")
    plain = re.sub(r"an?(?![\dn])", "a0", plain)
    if not re.fullmatch(r"(d|[yz]n?)0?((d|[yza]n?)\d{1,2}){1,2}", plain):
        raise ValueError(f"{text!r} is not a vector group; write it like Dyn1, YNd11, YNyn0d1 or YNa0d1")
    connections: list[Connection] = []
    for letter, neutral, digits in re.findall(r"([ydza])(n?)(\d*)", plain):
        kind, clock = _KINDS[letter], int(digits or 0)
        first = connections[0] if connections else Connection(kind, bool(neutral), 0)
        if kind == "auto" and (clock or first.kind != "star"):
            raise ValueError(f"in {text!r}, an auto winding needs clock number 0 and a star winding first")
        odd = (kind in ("star", "auto")) != (first.kind == "star")
        if clock > 12 or clock % 2 != odd:
            parity = "odd" if odd else "even"
            raise ValueError(f"in {text!r}, {first.kind} to {kind} takes an {parity} clock number up to 11")
        connections.append(Connection(kind, first.earthed if kind == "auto" else bool(neutral), clock % 12))
    return tuple(connections)


class Winding(Table):
    rated_kv: float = Field(gt=0, le=2000)
    stream: str | None = Field(None, min_length=1)
    currents: Phases | None = None
    voltages: Phases | None = None
    neutral_current: Channel | None = None
    current_direction: Literal["in", "out"] = "in"


class TapChanger(Table):
    """A position one above neutral raises the winding's voltage by `step_percent`."""

    winding: int = Field(1, ge=1, le=3)
    step_percent: float = Field(ge=-5, le=5)
    neutral_position: int = 0


class Transformer(Table):
    rated_mva: float = Field(gt=0, le=5000)
    frequency_hz: Literal[50, 60]
    vector_group: str
    impedance_percent: float | None = Field(None, ge=0.5, le=60)  # windings 1 to 2, on rated_mva
    impedance_13_percent: float | None = Field(None, ge=0.5, le=200)
    impedance_23_percent: float | None = Field(None, ge=0.5, le=200)
    tap_changer: TapChanger | None = None
    windings: tuple[Winding, ...]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        count = len(self.windings)
        if len(self.connections) != count:
            raise ValueError(
                f"vector group {self.vector_group!r} has {len(self.connections)} windings and the file has "
                f"{count}; give one [[transformer.windings]] table for each"
            )
        if self.tap_changer and self.tap_changer.winding > count:
            raise ValueError(f"the tap changer's winding must be between 1 and {count}")
        streams = [w.stream for w in self.windings if w.stream]
        if len(set(streams)) < len(streams):
            raise ValueError("two windings name the same stream; give each its own svID")
        return self

    @property
    def connections(self) -> tuple[Connection, ...]:
        return parse_vector_group(self.vector_group)

    def rated_current_a(self, winding: int) -> float:
        """RMS line current of a winding (counted from 0) at the transformer's rated power."""
        return self.rated_mva * 1e3 / (math.sqrt(3) * self.windings[winding].rated_kv)

    def rated_phase_voltage_v(self, winding: int) -> float:
        return self.windings[winding].rated_kv * 1e3 / math.sqrt(3)
