"""Trip logic: any operate trips, for at least the pulse time or until reset."""

import numpy as np
from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import setting_fields
from vied.relay.signals import ALL_PHASES, EXTERNAL_TRIP, MAX_ELEMENTS, NOT_TRIPPED
from vied.tomlfile import Table


class Settings(Table):
    pulse_ms: float = Field(150, ge=10, le=60_000, description="The shortest trip.")
    latched: bool = Field(False, description="Hold the trip until it is reset.")


TRIP = np.dtype([*setting_fields(Settings), ("elapsed_ms", "f8")], align=True)


@compiled
def decide_trip(core: Struct) -> None:
    """A transformer trips all three poles, whichever phases operated."""
    own, status = core.trip, core.status
    cause = EXTERNAL_TRIP if core.inputs.external_trip else NOT_TRIPPED
    for index in range(MAX_ELEMENTS - 1, -1, -1):
        if status.operate[index]:
            cause = index
    own.elapsed_ms += 1000 / core.plant.sample_rate_hz
    if cause != NOT_TRIPPED:
        if not status.trip:
            status.trip, status.tripped_by, own.elapsed_ms = ALL_PHASES, cause, 0.0
    elif core.inputs.reset_trip:
        status.trip, status.tripped_by = 0, NOT_TRIPPED
    elif own.elapsed_ms >= own.pulse_ms and not own.latched:
        status.trip = 0
    core.inputs.reset_trip = False
