"""A lost VT: a winding's voltages collapse or lose their balance, and no current takes any notice."""

import numpy as np

from vied.channels import MAX_WINDINGS
from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.vectors import size

LOST_VT = np.dtype([("lost", "u1", MAX_WINDINGS), ("steps", "i8", MAX_WINDINGS)], align=True)


@compiled
def watch_vts(core: Struct) -> None:
    own, phasors, guard = core.lost_vt, core.phasors, core.supervision
    any_normal = False
    for w in range(core.plant.windings):
        any_normal |= voltage_is_normal(core, w)
    for w in range(core.plant.windings):
        if not guard.lost_vt or voltage_is_normal(core, w):
            own.lost[w], own.steps[w] = False, 0
        elif guard.voltages_ok[w] and guard.currents_ok[w]:
            load = size(phasors.positive_current[w])
            unbalance = size(phasors.negative_voltage[w])
            if load > 0.03:
                undisturbed = load < 1.5 and core.increments.through_peak_pu < 0.1 * load
                contradicted = unbalance > 0.15 and size(phasors.negative_current[w]) < 0.25 * load
                suspect = undisturbed and (contradicted or size(phasors.positive_voltage[w]) < 0.1)
            else:
                suspect = unbalance > 0.15 and any_normal
            own.steps[w] = own.steps[w] + 1 if suspect and core.increments.event_cycles == 0 else 0
            own.lost[w] |= own.steps[w] > N


@compiled
def voltage_is_normal(core: Struct, winding: int) -> bool:
    positive = size(core.phasors.positive_voltage[winding])
    balanced = size(core.phasors.negative_voltage[winding]) < 0.1 * positive
    return bool(core.supervision.voltages_ok[winding] and positive > 0.7 and balanced)
