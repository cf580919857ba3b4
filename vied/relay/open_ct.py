"""An open CT circuit: a phase reads nothing, and the differential current is just the load that it misses.

It must be known before the fastest element operates. So a dead phase makes it *suspected* within two
milliseconds, and half a cycle of that *latches* it until the phase conducts again.
"""

import numpy as np

from vied.channels import MAX_WINDINGS
from vied.jit import Struct, compiled
from vied.relay.vectors import AXES, dot, size

DEAD_PU = 0.003
DEAD_CYCLES = 0.06  # longer than any zero crossing of a current worth noticing
MAX_LOAD_PU = 1.8
LATCH_CYCLES = 0.5
HOLD_CYCLES = 1.25
REFUTED_CYCLES = 0.3
MAX_TOLERANCE_PU = 0.05

OPEN_CT = np.dtype(
    [
        ("dead_cycles", "f8", (MAX_WINDINGS, 3)),
        ("live_cycles", "f8", (MAX_WINDINGS, 3)),
        ("open", "u1", (MAX_WINDINGS, 3)),
        ("load_pu", "f8", MAX_WINDINGS),  # an envelope of each winding's current
        ("dead", "u1", MAX_WINDINGS),
        ("refuted_cycles", "f8", MAX_WINDINGS),
        ("missing_cycles", "f8"),
        ("suspected_cycles", "f8"),
        ("hold_cycles", "f8"),
        ("suspected", "?"),
        ("latched", "?"),
        ("was_open", "?"),
    ],
    align=True,
)


@compiled
def watch_cts(core: Struct) -> None:
    own, now, step = core.open_ct, core.instant, core.increments.cycles_per_sample
    own.was_open = own.latched
    own.suspected = own.latched = False
    if not core.supervision.open_ct:
        return
    confirmed = own.missing_cycles > LATCH_CYCLES
    # What a CT passes for a while after its breaker has opened is no load, and does not alternate.
    missing, alternating = False, 0.0
    for phase in range(3):
        alternating = max(alternating, 4 * core.meters.differential_pu[phase])
    for w in range(core.plant.windings):
        own.load_pu[w] = max(size(now.current[w]), own.load_pu[w] * (1 - 0.3 * step))
        dead = _dead_phases(core, w)
        # Any differential current is small enough to explain as it crosses zero.
        refuted = dead and not _explains_differential(core, w, dead)
        if dead != own.dead[w]:
            own.dead[w], own.refuted_cycles[w] = dead, 0.0
        own.refuted_cycles[w] = REFUTED_CYCLES if refuted else max(own.refuted_cycles[w] - step, 0.0)
        if dead and own.refuted_cycles[w] == 0:
            own.suspected = True
            missing |= min(size(now.differential), alternating) > 0.2 * own.load_pu[w] > DEAD_PU
        else:
            dead = 0
        for phase in range(3):
            own.open[w, phase] |= confirmed and dead >> phase & 1 == 1
            own.open[w, phase] &= own.live_cycles[w, phase] < 1
            own.latched |= own.open[w, phase]
    own.missing_cycles = max(own.missing_cycles + (step if missing else -step), 0.0) if own.suspected else 0.0
    # A phase too lightly loaded to latch is still missing from the phasors for a cycle after it returns.
    shows = own.suspected and alternating > 0.2
    own.suspected_cycles = own.suspected_cycles + step if shows else 0.0
    own.hold_cycles = HOLD_CYCLES if own.suspected_cycles > 1 else max(own.hold_cycles - step, 0.0)
    own.suspected |= own.hold_cycles > 0


@compiled
def _dead_phases(core: Struct, winding: int) -> int:
    own, step = core.open_ct, core.increments.cycles_per_sample
    level = DEAD_PU + 0.02 * min(own.load_pu[winding], MAX_LOAD_PU) + 3 * np.sqrt(core.increments.noise_power)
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
    differential = now.differential - increments.ratio_error * now.current[core.increments.tapped]
    carried, others = 0.0, 0j
    for w in range(core.plant.windings):
        if w != winding:
            carried += core.open_ct.load_pu[w]
            others += increments.current[w]
    if carried < 0.5 * load:  # current in one winding alone was never load
        return False
    tolerance = min(increments.tolerance_pu, MAX_TOLERANCE_PU)
    if load > 2 * MAX_LOAD_PU or size(differential) > min(2 * load, MAX_LOAD_PU) + tolerance:
        return False
    for phase in range(3):
        if dead == 1 << phase:
            axis = core.plant.rotation[winding] * AXES[phase]
            across = abs((differential * axis.conjugate()).imag)
            return across < 0.15 * load + tolerance and not _others_feed_it(core, winding, others)
    # Several phases at once, as when a test switch is opened: then no other winding may have noticed.
    return bool(size(others) < 0.15 * load and load > 5 * DEAD_PU)


@compiled
def _others_feed_it(core: Struct, winding: int, others: complex) -> bool:
    """A fault can take a phase's load away too. But then the other windings' currents rise to feed it."""
    increments = core.increments
    was_loaded = size(core.instant.current[winding] - increments.current[winding]) > 10 * DEAD_PU
    beginning = core.onset.load_pu > 0 and core.supervision.external_cycles == 0 and not core.open_ct.was_open
    feeding = dot(others, increments.residual) > 0.3 * dot(increments.residual, increments.residual)
    clear = size(others) > increments.tolerance_pu + 2 * increments.through_peak_pu + 0.1 * core.onset.load_pu
    return bool(was_loaded and beginning and feeding and clear)
