"""Ratio, tap, vector-group and zero-sequence compensation: each sample, in per unit and in one frame.

Per unit is of the rated peak, so that a rated sine wave has amplitude 1. The frame is that of the first star
winding, whose phases are the core's limbs; with no star winding it is the first winding's.
"""

import cmath
import math

import numpy as np

from vied.channels import CHANNELS, IA, IB, IC, IN, MAX_WINDINGS, VA, VB, VC, VN, Samples
from vied.jit import Struct, compiled
from vied.relay.element import Wiring
from vied.relay.vectors import space_vector

LIMIT_PU = 1000.0  # no instrument gives this: the value is corrupt
TAP_RANGE = 0.3
LEAST_IMPEDANCE_PERCENT = 4.0  # stands in for one that is not given

PLANT = np.dtype(
    [
        ("windings", "i8"),
        ("nominal_hz", "f8"),
        ("sample_rate_hz", "f8"),
        ("has_voltages", "u1", MAX_WINDINGS),
        ("has_neutral", "u1", MAX_WINDINGS),
        ("earthed", "u1", MAX_WINDINGS),
        ("auto", "u1", MAX_WINDINGS),  # shares the first winding's neutral
        ("scale", "f8", (MAX_WINDINGS, CHANNELS)),  # primary values to per unit
        ("rotation", "c16", MAX_WINDINGS),
        ("limb_axis", "c16"),  # of the first limb, in the frame
        ("limbs_see_zero_sequence", "?"),  # stars only, with no delta to short it
        ("leakage_pu", "f8", MAX_WINDINGS),  # each winding's arm of the star equivalent; NaN if not given
        ("most_through_pu", "f8"),  # that the impedance lets pass, with margin
        ("tap_winding", "i8"),
        ("tap_step", "f8"),
        ("tap_neutral", "f8"),
    ],
    align=True,
)

# The present sample.
INSTANT = np.dtype(
    [
        ("values", "f8", (MAX_WINDINGS, CHANNELS)),  # as measured, with 0 for what is missing
        ("currents_ok", "u1", MAX_WINDINGS),
        ("voltages_ok", "u1", MAX_WINDINGS),
        ("neutral_ok", "u1", MAX_WINDINGS),
        ("tap_ratio", "f8"),
        ("current_gain", "c16", MAX_WINDINGS),  # rotation and tap together
        ("voltage_gain", "c16", MAX_WINDINGS),
        ("current", "c16", MAX_WINDINGS),  # compensated space vectors
        ("voltage", "c16", MAX_WINDINGS),
        ("zero_current", "f8", MAX_WINDINGS),  # no part of the differential, but the CTs have to carry it
        ("differential", "c16"),
    ],
    align=True,
)


def set_up(core: Struct, wiring: Wiring, sample_rate_hz: float) -> None:
    plant, transformer = core["plant"], wiring.transformer
    connections = transformer.connections
    stars = [c for c in connections if c.kind == "star"]
    frame_clock = stars[0].clock if stars else 0
    plant["windings"] = len(connections)
    plant["nominal_hz"] = transformer.frequency_hz
    plant["sample_rate_hz"] = sample_rate_hz
    plant["limb_axis"] = 1 if stars else cmath.rect(1, math.pi / 6)
    plant["limbs_see_zero_sequence"] = all(c.kind in ("star", "auto") for c in connections)
    plant["leakage_pu"] = _star_equivalent(wiring)
    plant["most_through_pu"] = _most_through_pu(wiring)
    for w, (winding, connection) in enumerate(zip(transformer.windings, connections, strict=True)):
        sign = 1 if winding.current_direction == "in" else -1
        plant["scale"][w, :VA] = sign / (math.sqrt(2) * transformer.rated_current_a(w))
        plant["scale"][w, VA:] = 1 / (math.sqrt(2) * transformer.rated_phase_voltage_v(w))
        plant["rotation"][w] = cmath.rect(1, math.pi / 6 * (connection.clock - frame_clock))
        plant["has_voltages"][w] = wiring.voltages[w]
        plant["has_neutral"][w] = wiring.neutrals[w]
        plant["earthed"][w] = connection.earthed
        plant["auto"][w] = connection.kind == "auto"
    if tap := transformer.tap_changer:
        plant["tap_winding"] = tap.winding - 1
        plant["tap_step"] = tap.step_percent / 100
        plant["tap_neutral"] = tap.neutral_position
    core["instant"]["tap_ratio"] = 1


def _star_equivalent(wiring: Wiring) -> list[float]:
    t = wiring.transformer
    x12, x13, x23 = (
        (percent or math.nan) / 100
        for percent in (t.impedance_percent, t.impedance_13_percent, t.impedance_23_percent)
    )
    if len(t.windings) == 2:
        return [x12 / 2, x12 / 2, 0]
    return [(x12 + x13 - x23) / 2, (x12 + x23 - x13) / 2, (x13 + x23 - x12) / 2]


def _most_through_pu(wiring: Wiring) -> float:
    """Two sources in opposition drive 2 pu, and two windings in parallel can halve the impedance."""
    t = wiring.transformer
    pairs = (t.impedance_percent, t.impedance_13_percent, t.impedance_23_percent)
    percents = [percent or LEAST_IMPEDANCE_PERCENT for percent in pairs]
    return 200 / (percents[0] if len(t.windings) == 2 else min(percents) / 2)


@compiled
def compensate(core: Struct, sample: Samples) -> None:
    plant, now = core.plant, core.instant
    tap_ratio = 1 + plant.tap_step * (core.inputs.tap_position - plant.tap_neutral)
    if abs(tap_ratio - 1) <= TAP_RANGE:  # otherwise, or while unknown, the last position stands
        now.tap_ratio = tap_ratio
    now.differential = 0j
    for w in range(plant.windings):
        now.currents_ok[w] = _take(core, sample, w, IA, IN)
        now.neutral_ok[w] = _take(core, sample, w, IN, VA) and plant.has_neutral[w]
        now.voltages_ok[w] = plant.has_voltages[w] and _take(core, sample, w, VA, VN)
        _take(core, sample, w, VN, CHANNELS)
        turns = now.tap_ratio if w == plant.tap_winding else 1.0
        now.current_gain[w] = plant.rotation[w] * turns
        now.voltage_gain[w] = plant.rotation[w] * (1 / turns)
        x = now.values
        now.current[w] = now.current_gain[w] * space_vector(x[w, IA], x[w, IB], x[w, IC])
        now.voltage[w] = now.voltage_gain[w] * space_vector(x[w, VA], x[w, VB], x[w, VC])
        now.zero_current[w] = (x[w, IA] + x[w, IB] + x[w, IC]) / 3
        now.differential += now.current[w]


@compiled
def _take(core: Struct, sample: Samples, winding: int, first: int, end: int) -> bool:
    ok = True
    for channel in range(first, end):
        value = sample[winding, channel] * core.plant.scale[winding, channel]
        usable = abs(value) < LIMIT_PU
        core.instant.values[winding, channel] = value if usable else 0.0
        ok &= usable
    return ok
