"""24: volts per hertz. Flux beyond the core's rating strays into steel that it overheats.

It measures the highest line-to-line voltage, which an earth fault does not raise. An unreported tap makes a
winding read high, so it believes the winding that reads lowest. A winding that carries no current may have
its VT beyond an open breaker, and counts only if no other carries any.
"""

import math
from typing import Literal

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import Element, ElementSettings, needs_any_voltage
from vied.relay.signals import ALL_PHASES
from vied.relay.vectors import AXES, size
from vied.relay.voltage_restraint import voltage_trouble

INVERSE, DEFINITE = 0, 1
CURVE_S = 0.18
DROP_OUT = 0.99
LIVE_PU = 0.5
CONNECTED_PU = 0.01


class Settings(ElementSettings):
    pickup_pu: float = Field(1.1, ge=1, le=2, description="Of rated voltage over rated frequency.")
    curve: Literal["inverse", "definite"] = Field(
        "inverse", description="Inverse: 0.18 s × multiplier / (measured / pickup − 1)²."
    )
    time_multiplier: float = Field(2, ge=0.05, le=100, description="Of the inverse curve.")
    delay_s: float = Field(2, ge=0.05, le=3600, description="The definite time, and the curve's shortest.")
    cooling_s: float = Field(60, ge=0, le=36_000, description="To forget a whole operate time.")


@compiled
def run(core: Struct, own: Struct) -> None:
    flux_pu = _volts_per_hertz(core)
    core.meters.volts_per_hertz_pu = flux_pu
    own.started = flux_pu > own.pickup_pu * (DROP_OUT if own.started else 1.0)
    step_s = core.cycle.step_s
    if math.isnan(flux_pu):
        own.blocked = voltage_trouble(core)
    if not own.started:
        own.heat = max(own.heat - step_s / max(own.cooling_s, step_s), 0.0)
        return
    rate = 1 / own.delay_s
    if own.curve == INVERSE:
        rate = min(rate, max(flux_pu / own.pickup_pu - 1, 0.0) ** 2 / (CURVE_S * own.time_multiplier))
    own.heat = min(own.heat + step_s * rate, 1.0)
    own.start = ALL_PHASES
    own.operate = ALL_PHASES if own.heat == 1 else 0


@compiled
def _volts_per_hertz(core: Struct) -> float:
    phasors = core.phasors
    chosen, best_rank = math.nan, -1
    for w in range(core.plant.windings):
        if core.supervision.voltages_block[w]:
            continue
        # Between phases, in this winding's own frame.
        turn = core.plant.rotation[w].conjugate()
        positive, negative = (
            phasors.positive_voltage[w] * turn,
            phasors.negative_voltage[w] * turn.conjugate(),
        )
        voltage = 0.0
        for phase in range(3):
            voltage = max(voltage, size(positive - negative * AXES[phase]))
        flux_pu = voltage * core.plant.nominal_hz / core.meters.frequency_hz
        rank = 0 if flux_pu < LIVE_PU else 2 if size(phasors.positive_current[w]) > CONNECTED_PU else 1
        if rank > best_rank or (rank == best_rank and flux_pu < chosen):
            chosen, best_rank = flux_pu, rank
    return chosen


ELEMENT = Element(
    "24",
    "Volts per hertz",
    "PVPH",
    Settings,
    run,
    state=(("started", "?"), ("heat", "f8")),
    unavailable=needs_any_voltage,
    differential=False,
)
