"""What a protection element is, and the helpers that elements share."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, get_args, get_origin

import numpy as np
from pydantic import Field

from vied.jit import Struct, compiled
from vied.nameplate import Transformer
from vied.relay.signals import ALL_PHASES
from vied.relay.vectors import in_phase
from vied.tomlfile import Table


class ElementSettings(Table):
    enabled: bool = Field(True, description="Whether the element runs.")


@dataclass(frozen=True)
class Wiring:
    """What the relay is connected to: the transformer, and per winding which optional inputs it has."""

    transformer: Transformer
    voltages: tuple[bool, ...]
    neutrals: tuple[bool, ...]


def needs_nothing(wiring: Wiring) -> str | None:
    return None


def needs_any_voltage(wiring: Wiring) -> str | None:
    return None if any(wiring.voltages) else "no voltages on any winding"


def needs_all_voltages(wiring: Wiring) -> str | None:
    return None if all(wiring.voltages) else f"no voltages on winding {wiring.voltages.index(False) + 1}"


@dataclass(frozen=True)
class Element:
    """Each module in `elements` names one of these `ELEMENT`.

    `run(core, own)` is compiled. `own` holds the settings (a choice as its index), the `state` fields, and
    `start`, `operate` and `blocked`, which are cleared before each call. A blocked element cannot operate.
    """

    name: str
    title: str
    ln_class: str
    settings: type[ElementSettings]
    run: Callable[[Struct, Struct], None]
    state: tuple[tuple[Any, ...], ...] = ()
    unavailable: Callable[[Wiring], str | None] = needs_nothing
    differential: bool = True  # then the core blocks it unless every winding's currents are sound
    full_rate: bool = False  # on every sample, rather than 32 times a cycle

    @property
    def dtype(self) -> np.dtype[np.void]:
        outputs = [("available", "?"), ("start", "u1"), ("operate", "u1"), ("blocked", "u1")]
        return np.dtype([*outputs, *setting_fields(self.settings), *self.state], align=True)


def setting_fields(table: type[Table]) -> list[tuple[str, str]]:
    kinds: dict[Any, str] = {bool: "?", float: "f8"}
    return [(name, kinds.get(field.annotation, "i8")) for name, field in table.model_fields.items()]


def store_settings(settings: Table, into: Struct) -> None:
    for name, field in type(settings).model_fields.items():
        value = getattr(settings, name)
        is_choice = get_origin(field.annotation) is Literal
        into[name] = get_args(field.annotation).index(value) if is_choice else value


@compiled
def time_the_start(core: Struct, own: Struct, permitted: bool) -> None:
    """Operate when an unblocked start has lasted `own.delay_ms`. It counts in `own.elapsed_ms`."""
    if own.start and not own.blocked and permitted:
        own.operate = own.start if own.elapsed_ms >= own.delay_ms else 0
        own.elapsed_ms += 1000 * core.cycle.step_s
    else:
        own.elapsed_ms = 0.0


@compiled
def phases_of(vector: complex) -> int:
    """The phases that carry most of a space vector."""
    mask = 0
    for phase in range(3):
        if abs(in_phase(vector, phase)) > 0.7 * abs(vector):
            mask |= 1 << phase
    return mask if mask else ALL_PHASES
