"""87T: percentage differential with harmonic restraint.

A phase starts when its differential current is above the dual-slope characteristic. It operates unless
second harmonic or a flat spot in the waveform shows inrush, or fifth harmonic shows over-excitation.
"""

from typing import Literal

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.element import Element, ElementSettings
from vied.relay.signals import ALL_PHASES, Block, Verdict
from vied.relay.vectors import size

HALF_SUM, LARGEST = 0, 1
BLOCKING, RESTRAINT = 0, 1
MAX_DISTORTED_PU = 2.0
MAX_OVEREXCITATION_PU = 2.5  # fifth harmonic in a larger current comes from a saturated CT


class Settings(ElementSettings):
    pickup_pu: float = Field(0.2, ge=0.01, le=2, description="The least differential current.")
    slope1_percent: float = Field(25, ge=5, le=100, description="Slope up to the breakpoint.")
    breakpoint_pu: float = Field(2, ge=0.1, le=50, description="Restraint where the second slope begins.")
    slope2_percent: float = Field(60, ge=5, le=200, description="Slope above the breakpoint.")
    restraint: Literal["half_sum", "largest"] = Field(
        "half_sum", description="How the windings' currents make the restraint."
    )
    harmonic_mode: Literal["blocking", "restraint"] = Field(
        "blocking", description="Harmonics block above their ratio, or raise the characteristic."
    )
    second_harmonic_percent: float = Field(15, ge=5, le=100, description="Ratio that shows inrush.")
    fifth_harmonic_percent: float = Field(15, ge=5, le=100, description="Ratio that shows over-excitation.")
    cross_blocking: bool = Field(True, description="A started phase's harmonic block holds all phases.")
    waveform_blocking: bool = Field(True, description="Block for a cycle after the current lies flat.")
    supervised: bool = Field(
        True, description="With waveform blocking, also allow for the deepest inrush and for saturated CTs."
    )
    external_fault_blocking: bool = Field(
        True, description="After through current or a dead CT phase, operate only on a clean sine wave."
    )
    discriminator: bool = Field(
        False, description="87NS's internal verdict overrides the blocks; its external one cross-blocks."
    )


@compiled
def run(core: Struct, own: Struct) -> None:
    meters = core.meters
    second = fifth = 0
    for phase in range(3):
        differential, threshold = meters.differential_pu[phase], _threshold(core, own, phase)
        if differential <= threshold:
            continue
        own.start |= 1 << phase
        second_share = meters.second_harmonic_percent[phase] / own.second_harmonic_percent
        fifth_share = meters.fifth_harmonic_percent[phase] / own.fifth_harmonic_percent
        if differential > MAX_OVEREXCITATION_PU:
            fifth_share = 0.0
        if own.harmonic_mode == RESTRAINT:
            held = differential * (1 - second_share - fifth_share) <= threshold
        else:
            held = max(second_share, fifth_share) >= 1
        if held and second_share >= fifth_share:
            second |= 1 << phase
        elif held:
            fifth |= 1 << phase
    core.status.second_harmonic, core.status.fifth_harmonic = second, fifth
    if own.start:
        _apply_blocks(core, own, second, fifth)


@compiled
def _threshold(core: Struct, own: Struct, phase: int) -> float:
    restraint = core.meters.restraint_pu[phase]
    if own.restraint == LARGEST:
        restraint = 0.0
        for w in range(core.plant.windings):
            restraint = max(restraint, size(core.phasors.current[w, phase]))
    above = max(restraint - own.breakpoint_pu, 0.0)
    sloped = own.slope1_percent * (restraint - above) + own.slope2_percent * above
    return float(max(own.pickup_pu, sloped / 100))


@compiled
def _apply_blocks(core: Struct, own: Struct, second: int, fifth: int) -> None:
    guard = core.supervision
    verdict = core.status.verdict if own.discriminator else 0
    doubtful = guard.external_cycles > 0 or core.open_ct.suspected
    supervised, held = own.waveform_blocking and own.supervised, second | fifth
    if held and (verdict == Verdict.EXTERNAL or (own.cross_blocking and _matters(core, held))):
        held = ALL_PHASES
    if own.external_fault_blocking and doubtful and guard.shape_block:
        own.blocked = guard.shape_block
    elif verdict == Verdict.INTERNAL or (supervised and guard.heavy_and_inside):
        own.operate = own.start
    elif supervised and guard.lasting_and_inside and own.start & ~(second | fifth):
        own.operate = own.start & ~(second | fifth)
    elif not own.start & ~held:
        own.blocked = Block.INRUSH if second else Block.OVEREXCITATION
    elif (own.waveform_blocking and core.waveform.dwells) or (supervised and _may_be_saturation(core, own)):
        own.blocked = Block.INRUSH
    else:
        own.operate = own.start & ~held


@compiled
def _matters(core: Struct, phases: int) -> bool:
    """Inrush in one limb shows at half its size in the other phases. Much less must not hold a fault."""
    largest, held = core.meters.differential_pu[core.waveform.phase], 0.0
    for phase in range(3):
        if phases >> phase & 1:
            held = max(held, core.meters.differential_pu[phase])
    return bool(held > 0.35 * largest)


@compiled
def _may_be_saturation(core: Struct, own: Struct) -> bool:
    """A saturated CT takes away inrush's flat spots and second harmonic, and most of its current."""
    past, largest = core.saturation, core.meters.differential_pu[core.waveform.phase]
    suspected = past.inrush_cycles > 0 or past.inrush_steps > N
    # Near the pickup, a ratio error or a lost offset is enough to thin the harmonics out.
    suspected |= largest < 1.5 * own.pickup_pu + 3 * past.lasting_offset_pu
    # While an offset holds it there, it can also lose the zero sequence of a fault on the supply.
    most = MAX_DISTORTED_PU + 10 * past.lasting_offset_pu
    return bool((suspected and core.supervision.shape_block and largest < most) or core.waveform.one_sided)


ELEMENT = Element("87T", "Restrained differential", "PDIF", Settings, run)
