"""87DSE: dynamic state estimation (Fan, Meliopoulos et al.).

On every sample the estimator fits the healthy transformer's model to the measurements, and a chi-square test
gives the confidence that it fits. The element starts when the confidence is low, and operates when the time
spent so adds up to the delay.

Supervised, it acts only at the onset of a disturbance, only on current (a VT's transient is no fault), and
only if that current points as a short circuit's does.
"""

import math

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.direction import DIRECTION, follow_direction, forget_direction, is_fault_current
from vied.relay.element import Element, ElementSettings, needs_any_voltage, phases_of
from vied.relay.estimator import ESTIMATOR, estimate
from vied.relay.increments import FLOOR_PU, NOISE_MARGIN
from vied.relay.onset import PROOF_LOAD_PU
from vied.relay.signals import Block
from vied.relay.vectors import size

FORGETTING = 0.25  # of the rate at which the evidence grows
START_MS = 0.3
HOLD_CYCLES = 1.0


class Settings(ElementSettings):
    confidence_percent: float = Field(1, ge=0.001, le=50, description="Below this, the model does not fit.")
    delay_ms: float = Field(2.5, ge=0.5, le=100, description="Time at low confidence that operates.")
    current_error_percent: float = Field(
        0.05, ge=0.001, le=5, description="Error of a current sample. Supervised, the learnt noise is added."
    )
    voltage_error_percent: float = Field(0.5, ge=0.001, le=20, description="Error of a voltage sample.")
    supervised: bool = Field(True, description="Act only on fault current at the onset of a disturbance.")


@compiled
def run(core: Struct, own: Struct) -> None:
    increments, step_ms = core.increments, 1000 / core.plant.sample_rate_hz
    learnt = (increments.tolerance_pu - FLOOR_PU) / NOISE_MARGIN if own.supervised else 0.0
    sigma = own.current_error_percent / 100 + learnt
    confidence = estimate(core, own.estimator, sigma, own.voltage_error_percent / 100)
    core.meters.confidence = math.nan if core.supervision.currents_block else confidence
    blocked = _reason_to_wait(core, own.supervised, math.isnan(confidence))
    misfit = confidence < own.confidence_percent / 100
    if own.supervised:
        misfit &= size(own.estimator.unexplained) > increments.tolerance_pu

    if blocked or (own.supervised and core.open_ct.suspected):
        own.evidence_ms = 0.0
    else:
        own.evidence_ms = max(own.evidence_ms + (step_ms if misfit else -FORGETTING * step_ms), 0.0)
        own.evidence_ms = min(own.evidence_ms, 2 * own.delay_ms)
    if core.onset.cycles == 0 and own.evidence_ms == 0:
        forget_direction(own.direction)
    if size(increments.residual) > increments.tolerance_pu:
        load = core.instant.current[increments.heaviest]
        follow_direction(own.direction, increments.residual, load, increments.tolerance_pu)
    if misfit:
        own.phases = phases_of(increments.residual)

    own.hold_cycles = max(own.hold_cycles - increments.cycles_per_sample, 0.0)
    lasted = misfit and own.evidence_ms >= own.delay_ms
    if lasted and (
        not own.supervised or (is_fault_current(own.direction, True) and not core.onset.voltage_led)
    ):
        if own.hold_cycles == 0:
            own.operated = own.phases
        own.hold_cycles = HOLD_CYCLES
    if own.hold_cycles > 0:
        own.start = own.operate = own.operated
    else:
        own.blocked = blocked
        own.started = (own.started or own.phases) if own.evidence_ms > START_MS else 0
        own.start = own.started


@compiled
def _reason_to_wait(core: Struct, supervised: bool, no_voltage: bool) -> int:
    guard = core.supervision
    if no_voltage:
        for w in range(core.plant.windings):
            if core.plant.has_voltages[w] and guard.voltages_block[w]:
                return int(guard.voltages_block[w])
    if supervised and guard.external_cycles > 0 and core.increments.running_cycles > 8:
        return Block.EXTERNAL_FAULT.value
    if core.onset.load_pu <= PROOF_LOAD_PU and core.onset.cycles == 0:
        return Block.NO_LOAD.value
    return Block.LEARNING.value if no_voltage or (supervised and not core.onset.armed) else 0


ELEMENT = Element(
    "87DSE",
    "Dynamic state estimation",
    "PDIF",
    Settings,
    run,
    state=(
        ("estimator", ESTIMATOR),
        ("evidence_ms", "f8"),
        ("hold_cycles", "f8"),
        ("phases", "u1"),
        ("started", "u1"),
        ("operated", "u1"),
        ("direction", DIRECTION),
    ),
    unavailable=needs_any_voltage,
    full_rate=True,
)
