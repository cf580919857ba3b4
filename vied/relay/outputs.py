"""From what an element decides to what the relay reports.

Starts, operates and reasons drop off a cycle late, so that a signal that returns every cycle is one event.
"""

import numpy as np

from vied.jit import Struct, compiled
from vied.relay.signals import MAX_ELEMENTS, Block

DROP_OFF_CYCLES = 1.1

OUTPUTS = np.dtype(
    [
        ("cycles", "f8"),  # since the relay started
        ("changed", "?"),
        # When each element last gave each signal.
        ("start_seen", "f8", MAX_ELEMENTS),
        ("operate_seen", "f8", MAX_ELEMENTS),
        ("blocked_seen", "f8", MAX_ELEMENTS),
    ],
    align=True,
)


@compiled
def reason_to_bar(core: Struct, differential: bool, enabled: bool, available: bool) -> int:
    if not enabled:
        return Block.OFF.value
    if not available:
        return Block.UNAVAILABLE.value
    if core.inputs.external_block:
        return Block.EXTERNAL_BLOCK.value
    return int(core.supervision.currents_block) if differential else 0


@compiled
def report(core: Struct, index: int, barred: int, start: int, operate: int, blocked: int) -> None:
    own, status = core.outputs, core.status
    if barred:
        start, operate, blocked = 0, 0, barred
        own.blocked_seen[index] = -DROP_OFF_CYCLES
    else:
        start = _hold(own.start_seen, index, own.cycles, status.start[index], start)
        operate = _hold(own.operate_seen, index, own.cycles, status.operate[index], 0 if blocked else operate)
        standing = status.blocked[index] and own.cycles < own.blocked_seen[index] + DROP_OFF_CYCLES
        if operate:
            blocked = 0
        elif standing and blocked != status.blocked[index]:
            blocked = status.blocked[index]
        else:
            own.blocked_seen[index] = own.cycles
    if (start, operate, blocked) != (status.start[index], status.operate[index], status.blocked[index]):
        status.start[index], status.operate[index], status.blocked[index] = start, operate, blocked
        own.changed = True


@compiled
def _hold(seen: Struct, index: int, cycles: float, reported: int, phases: int) -> int:
    if phases:
        seen[index] = cycles
    return phases | reported if cycles < seen[index] + DROP_OFF_CYCLES else 0
