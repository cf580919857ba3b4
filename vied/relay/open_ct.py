"""An open CT circuit: a phase reads nothing, and the differential current is just the load that it misses.

It must be known before the fastest element operates. So a dead phase makes it *suspected* within two
milliseconds, and half a cycle of that *latches* it until the phase conducts again.
"""

import numpy as np

from vied.channels import MAX_WINDINGS
from vied.jit import Struct, compiled
from vied.relay.vectors import AXES, size

DEAD_PU = 0.003
DEAD_CYCLES = 0.06  # longer than any zero crossing of a current worth noticing
MAX_LOAD_PU = 1.8
LATCH_CYCLES = 0.5

OPEN_CT = np.dtype(
    [
        ("dead_cycles", "f8", (MAX_WINDINGS, 3)),
        ("live_cycles", "f8", (MAX_WINDINGS, 3)),
        ("open", "u1", (MAX_WINDINGS, 3)),
        ("load_pu", "f8", MAX_WINDINGS),  # an envelope of each winding's current
        ("missing_cycles", "f8"),
        ("suspected", "?"),
        ("latched", "?"),
    ],
    align=True,
)


@compiled
def watch_cts(core: Struct) -> None:
    own, now, step = core.open_ct, core.instant, core.increments.cycles_per_sample
    own.suspected = own.latched = False
    if not core.supervision.open_ct:
        return
    confirmed = own.missing_cycles > LATCH_CYCLES
    missing = False
    for w in range(core.plant.windings):
        own.load_pu[w] = max(size(now.current[w]), own.load_pu[w] * (1 - 0.3 * step))
        dead = _dead_phases(core, w)
        if dead and _explains_differential(core, w, dead):
            own.suspected = True
            missing |= size(now.differential) > 0.2 * own.load_pu[w] > DEAD_PU
        else:
            dead = 0
        for phase in range(3):
            own.open[w, phase] |= confirmed and dead >> phase & 1 == 1
            own.open[w, phase] &= own.live_cycles[w, phase] < 1
            own.latched |= own.open[w, phase]
    own.missing_cycles = max(own.missing_cycles + (step if missing else -step), 0.0) if own.suspected else 0.0


@compiled
def _dead_phases(core: Struct, winding: int) -> int:
    own, step = core.open_ct, core.increments.cycles_per_sample
    level = DEAD_PU + 0.02 * own.load_pu[winding] + 3 * np.sqrt(core.increments.noise_power)
    dead = 0
    for phase in range(3):
        reads_nothing = abs(core.instant.values[winding, phase]) < level
        own.dead_cycles[winding, phase] = own.dead_cycles[winding, phase] + step if reads_nothing else 0.0
        if own.dead_cycles[winding, phase] > DEAD_CYCLES and core.instant.currents_ok[winding]:
            dead |= 1 << phase
        if own.dead_cycles[winding, phase] > 0.5:
            own.live_cycles[winding, phase] = 0.0
        elif not reads_nothing:
            own.live_cycles[winding, phase] += step
    return dead


@compiled
def _explains_differential(core: Struct, winding: int, dead: int) -> bool:
    now, increments, load = core.instant, core.increments, core.open_ct.load_pu[winding]
    differential = now.differential - increments.ratio_error * now.current[core.plant.tap_winding]
    carried, others = 0.0, 0j
    for w in range(core.plant.windings):
        if w != winding:
            carried += core.open_ct.load_pu[w]
            others += increments.current[w]
    if carried < 0.5 * load:  # current in one winding alone was never load
        return False
    if size(differential) > min(1.5 * max(load, carried), MAX_LOAD_PU) + increments.tolerance_pu:
        return False
    for phase in range(3):
        if dead == 1 << phase:
            axis = core.plant.rotation[winding] * AXES[phase]
            return bool(abs((differential * axis.conjugate()).imag) < 0.15 * load + increments.tolerance_pu)
    # Several phases at once, as when a test switch is opened: then no other winding may have noticed.
    return bool(size(others) < 0.15 * load and load > 5 * DEAD_PU)
