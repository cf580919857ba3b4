"""What 87VR and 87FR share: a plain percentage differential, and the winding whose voltage restrains it."""

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.element import ElementSettings
from vied.relay.signals import Block
from vied.relay.vectors import size


class PercentageSettings(ElementSettings):
    pickup_pu: float = Field(0.3, ge=0.01, le=5, description="The least differential current.")
    slope_percent: float = Field(40, ge=5, le=200, description="Of the current that passes through.")
    supervised: bool = Field(
        True, description="Operate only on a differential current shaped like a fault's."
    )


@compiled
def restraint(own: complex, differential: complex) -> float:
    """Half the difference between one winding's current and the sum of the others'."""
    return size(own - differential * 0.5)


@compiled
def feeding_winding(core: Struct) -> int:
    """Of the windings with sound voltages, the one with most current; -1 if there is none."""
    source, most = -1, -1.0
    for w in range(core.plant.windings):
        current = size(core.phasors.positive_current[w]) + size(core.phasors.negative_current[w])
        if not core.supervision.voltages_block[w] and current > most:
            source, most = w, current
    return source


@compiled
def voltage_trouble(core: Struct) -> int:
    """Why a winding that has VTs gives no usable voltages."""
    for w in range(core.plant.windings):
        if core.plant.has_voltages[w] and core.supervision.voltages_block[w]:
            return int(core.supervision.voltages_block[w])
    return Block.NONE.value
