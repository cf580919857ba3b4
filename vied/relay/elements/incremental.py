"""87I: incremental differential. It needs currents only.

The sensitive stage finds a sine wave in the residual, which is the change in differential current. It looks
at the negative sequence that is left once any ratio error is taken out, since a tap change is balanced and a
fault in one limb is not. It stays in service during an external fault.

The fast stage trips on a residual of several times rated current at the onset of a disturbance, provided
that the load did not move first, as it does when a returning voltage causes inrush.
"""

import math

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.element import Element, ElementSettings, phases_of
from vied.relay.increments import MAX_EXCITING_PU, MAX_RATIO_ERROR, MIN_LOAD_PU
from vied.relay.phasors import through_current_pu
from vied.relay.signals import Block
from vied.relay.vectors import dot, size
from vied.relay.waveform import FIT, WINDOW, fit_sine, is_sine

CONFIRM_STEPS = 3
SMALL_PU = 0.6  # no inrush this small conducts for three quarters of a cycle
SMALL_SHARE = 0.15  # nor does a CT whose error is this share of the through current


class Settings(ElementSettings):
    pickup_pu: float = Field(0.008, ge=0.002, le=1, description="The least change in differential current.")
    slope_percent: float = Field(3, ge=0.5, le=50, description="Of the change in through current.")
    fast_pickup_pu: float = Field(2.5, ge=1, le=100, description="The fast stage's instantaneous residual.")


@compiled
def run(core: Struct, own: Struct) -> None:
    fast = _fast_stage(core, own)
    fit, increments = core.waveform.residual, core.increments
    through = through_current_pu(core)
    threshold = _threshold(core, own, through)
    # Current that vanishes from the memory is a residual too, but leaves no differential current.
    present = core.waveform.differential.amplitude_pu > 0.5 * fit.amplitude_pu
    window_filled = increments.running_cycles > 4 and not 0 < increments.event_cycles < WINDOW / N
    started = False
    if present and window_filled and fit.amplitude_pu > threshold:
        part = _unbalanced_part(core, own)
        started = part > threshold and is_sine(core, fit, part)
    own.steps = own.steps + 1 if started and not core.open_ct.suspected else 0

    external = core.supervision.external_cycles > 0
    small = fit.amplitude_pu < (min(SMALL_SHARE * through, SMALL_PU) if external else SMALL_PU)
    confirmed = own.steps >= (CONFIRM_STEPS if small else N if external else N // 2)
    if fast:
        own.start = own.operate = own.fast_phases
    elif own.steps:
        stronger = fit.cosine if size(fit.cosine) > size(fit.sine) else fit.sine
        own.start = phases_of(stronger)
        if confirmed and not small and core.waveform.dwells:
            own.blocked = Block.INRUSH
        elif confirmed:
            own.operate = own.start


@compiled
def _threshold(core: Struct, own: Struct, through: float) -> float:
    increments = core.increments
    threshold = (
        own.pickup_pu
        + 3 * math.sqrt(increments.noise_power)
        + own.slope_percent / 100 * min(increments.through_peak_pu, through + 1)
        + increments.standing_pu * increments.upset
    )
    # Without load, the change may be an energisation that brings its exciting current.
    return float(threshold if through > MIN_LOAD_PU / 2 else threshold + MAX_EXCITING_PU / 2)


@compiled
def _unbalanced_part(core: Struct, own: Struct) -> float:
    """The amplitude of a current in one limb that would give the residual's negative sequence."""
    residual, load = core.waveform.residual, own.load
    for n in range(N):
        own.tapped_current[n] = core.cycle.current[n, core.plant.tap_winding]
    fit_sine(own.tapped_current, core.cycle.newest, load)
    product = dot(residual.cosine, load.cosine) + dot(residual.sine, load.sine)
    ratio = min(max(product / (load.amplitude_pu**2 + 1e-9), -MAX_RATIO_ERROR), MAX_RATIO_ERROR)
    unbalance = load.cosine + 1j * load.sine
    part = size(residual.cosine + 1j * residual.sine - ratio * unbalance)
    if core.plant.windings == 3:
        part -= core.increments.ratio_doubt * size(unbalance)
    return float(part)


@compiled
def _fast_stage(core: Struct, own: Struct) -> bool:
    increments, onset = core.increments, core.onset
    residual = size(increments.residual)
    load_moved = (
        increments.through_pu > 0.15 * onset.load_pu + 0.01 and residual < 0.25 * increments.through_pu
    )
    own.wary_steps = 5 * N if load_moved else max(own.wary_steps - 1, 0)
    sagging = onset.load_pu < 0.8 * onset.highest_load_pu
    high = onset.armed and not own.wary_steps and not sagging and residual > own.fast_pickup_pu
    own.fast_steps = own.fast_steps + 1 if high else 0
    if own.fast_steps >= CONFIRM_STEPS and not own.hold_steps:
        own.fast_phases, own.hold_steps = phases_of(increments.residual), N
    own.hold_steps = max(own.hold_steps - 1, 0)
    return bool(own.hold_steps)


ELEMENT = Element(
    "87I",
    "Incremental differential",
    "PDIF",
    Settings,
    run,
    state=(
        ("steps", "i8"),
        ("tapped_current", "c16", N),
        ("load", FIT),
        ("wary_steps", "i8"),
        ("fast_steps", "i8"),
        ("hold_steps", "i8"),
        ("fast_phases", "u1"),
    ),
)
