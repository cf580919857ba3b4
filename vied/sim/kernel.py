"""The compiled time step: the linear network, the limbs' saturation, then the instruments."""

import math

import numpy as np
from numpy.typing import NDArray

from vied.jit import Struct, compiled
from vied.sim.design import Matrix

MAX_LIMBS = 6
MAX_ORDERS = 25
CCVT_SECTIONS = 3

# A CT's curve, in pu of its rated current against pu of its knee flux.
CT_SUSCEPTANCE = 0.02
CT_SATURATED_SUSCEPTANCE = 1000.0
CT_KNEE_WIDTH = 0.1

RAMP = np.dtype([("value", "f8"), ("target", "f8"), ("step", "f8")])
BIQUAD = np.dtype([(name, "f8") for name in ("b0", "b1", "b2", "a1", "a2", "z1", "z2")])

SOLVER = np.dtype(
    [
        ("step", "i8"),
        ("steps_per_sample", "i8"),
        ("first_sample", "i8"),  # the one that goes into the output's first row
        ("step_s", "f8"),
        ("angle", "f8"),
        ("hz", RAMP),
        ("level", RAMP),
        # The rows of the step matrix: loops, limbs, channels, faults, opening poles.
        ("loops", "i8"),
        ("limbs", "i8"),
        ("faults", "i8"),
        ("order_count", "i8"),
        ("orders", "i8", MAX_ORDERS),
        ("knee", "f8"),
        ("knee_width", "f8"),
        ("susceptance", "f8"),
        ("saturated_susceptance", "f8"),
        ("remanence", "f8", MAX_LIMBS),  # the flux that a limb holds with no current
        ("flux", "f8", MAX_LIMBS),
        ("newton", "f8", (MAX_LIMBS, MAX_LIMBS + 1)),
    ]
)

CHANNEL = np.dtype(
    [
        ("used", "i8"),
        ("ct_peak_a", "f8"),  # 0 for a voltage
        ("ct_resistance", "f8"),  # flux that one pu of secondary current adds in a step
        ("ct_inductance", "f8"),  # and holds at once
        ("ct_remanence", "f8"),
        ("ct_integral", "f8"),
        ("ct_integral_before", "f8"),
        ("ccvt_sections", "i8"),
        ("ccvt", BIQUAD, CCVT_SECTIONS),
        ("connected", "f8"),
        ("filter", BIQUAD),
        ("gain", "f8"),  # these two make the ratio and phase errors
        ("gain_before", "f8"),
        ("filtered", "f8"),
        ("output", "f8"),
    ]
)

OPENING = np.dtype([("current", "f8"), ("chop_a", "f8"), ("cleared", "i8")])

Records = NDArray[np.void]


@compiled
def run(
    solvers: Records,
    last_step: int,
    matrix: Matrix,
    now: Matrix,
    before: Matrix,
    history: Matrix,
    channels: Records,
    opening: Records,
    measured: Matrix,
    truth: Matrix,
) -> bool:
    """Step until `last_step`, or until an opening pole's current stops, which returns True."""
    solver = solvers[0]
    states = solver.loops + solver.limbs
    first_opening = states + len(channels) + solver.faults
    cleared = False
    while solver.step < last_step and not cleared:
        solver.step += 1
        _solve_linear(solver, matrix, now, before, history)
        _saturate(solver, matrix, now, before)
        for k in range(len(channels)):
            if channels[k].used:
                _measure(channels[k], now[states + k])
        for k in range(len(opening)):
            pole, current = opening[k], now[first_opening + k]
            if current * pole.current < 0 or abs(current) <= pole.chop_a:
                pole.cleared, cleared = 1, True
            pole.current = current
        row = solver.step // solver.steps_per_sample
        if solver.step == row * solver.steps_per_sample and row >= solver.first_sample:
            _record(solver, row - solver.first_sample, now, channels, measured, truth)
    return cleared


@compiled
def _solve_linear(solver: Struct, matrix: Matrix, now: Matrix, before: Matrix, inputs: Matrix) -> None:
    states = solver.loops + solver.limbs
    for k in range(states):
        inputs[k] = (4 * now[k] - before[k]) * (1 / 3)
        before[k] = now[k]
    _follow(solver.hz)
    _follow(solver.level)
    solver.angle += math.tau * solver.hz.value * solver.step_s
    if solver.angle > math.pi:
        solver.angle -= math.tau
    turn = complex(math.cos(solver.angle), math.sin(solver.angle))
    wave, order = solver.level.value * turn, 1
    for k in range(solver.order_count):
        while order < solver.orders[k]:
            wave, order = wave * turn, order + 1
        inputs[states + 2 * k], inputs[states + 2 * k + 1] = wave.real, wave.imag
    for limb in range(solver.limbs):
        inputs[len(inputs) - solver.limbs + limb] = -solver.susceptance * solver.remanence[limb]
    for row in range(len(now)):
        now[row] = 0.0
    for k in range(len(inputs)):
        value = inputs[k]
        if abs(value) > 1e-30:  # what has decayed this far would soon be subnormal, and slow
            for row in range(len(now)):
                now[row] += matrix[k, row] * value


@compiled
def _follow(ramp: Struct) -> None:
    ramp.value += min(max(ramp.target - ramp.value, -ramp.step), ramp.step)


@compiled
def _saturate(solver: Struct, matrix: Matrix, now: Matrix, before: Matrix) -> None:
    first_input = len(matrix) - solver.limbs
    saturated = False
    for limb in range(solver.limbs):
        solver.flux[limb] = before[solver.loops + limb]
        saturated |= abs(now[solver.loops + limb]) > solver.knee - solver.knee_width
    if saturated:
        for _ in range(30):
            _linearise(solver, matrix, now)
            if _correct_fluxes(solver) < 1e-7:
                break
        for limb in range(solver.limbs):
            current = (
                solver.saturated_susceptance * _bend(solver.flux[limb], solver.knee, solver.knee_width)[0]
            )
            if current != 0:
                for row in range(len(now)):
                    now[row] += matrix[first_input + limb, row] * current
    for limb in range(solver.limbs):
        # A few swings of the flux wipe out what the steel remembered.
        if abs(solver.remanence[limb]) > 1e-9:
            solver.remanence[limb] /= 1 + abs(now[solver.loops + limb] - before[solver.loops + limb])
        else:
            solver.remanence[limb] = 0.0


@compiled
def _bend(flux: float, knee: float, width: float) -> tuple[float, float]:
    """How far a flux is past the knee, rounded off by a parabola, and the slope of that."""
    past = abs(flux) - knee
    if past <= -width:
        return 0.0, 0.0
    if past >= width:
        return math.copysign(past, flux), 1.0
    return math.copysign((past + width) ** 2 / (4 * width), flux), (past + width) / (2 * width)


@compiled
def _linearise(solver: Struct, matrix: Matrix, now: Matrix) -> None:
    """Newton's equations for: flux = the linear solution + the response to the saturation currents."""
    limbs, first_input = solver.limbs, len(matrix) - solver.limbs
    for row in range(limbs):
        solver.newton[row, limbs] = now[solver.loops + row] - solver.flux[row]
    for limb in range(limbs):
        past, slope = _bend(solver.flux[limb], solver.knee, solver.knee_width)
        for row in range(limbs):
            response = matrix[first_input + limb, solver.loops + row] * solver.saturated_susceptance
            solver.newton[row, limb] = (row == limb) - response * slope
            solver.newton[row, limbs] += response * past


@compiled
def _correct_fluxes(solver: Struct) -> float:
    """Gaussian elimination; a passive network needs no pivoting. Returns the largest correction."""
    limbs, largest = solver.limbs, 0.0
    for pivot in range(limbs):
        for row in range(limbs):
            if row != pivot and solver.newton[row, pivot] != 0:
                factor = solver.newton[row, pivot] / solver.newton[pivot, pivot]
                for column in range(pivot, limbs + 1):
                    solver.newton[row, column] -= factor * solver.newton[pivot, column]
    for limb in range(limbs):
        correction = solver.newton[limb, limbs] / solver.newton[limb, limb]
        solver.flux[limb] += correction
        largest = max(largest, abs(correction))
    return largest


@compiled
def _measure(channel: Struct, value: float) -> None:
    if channel.ct_peak_a > 0:
        value = _through_ct(channel, value / channel.ct_peak_a) * channel.ct_peak_a
    for k in range(channel.ccvt_sections):
        value = _filter(channel.ccvt[k], value)
    value = _filter(channel.filter, value * channel.connected)
    channel.output = channel.gain * value + channel.gain_before * channel.filtered
    channel.filtered = value


@compiled
def _through_ct(ct: Struct, primary: float) -> float:
    """The core's flux drives the secondary current through the burden; the bend has a closed form."""
    history = (4 * ct.ct_integral - ct.ct_integral_before) * (1 / 3)
    burden = ct.ct_resistance + ct.ct_inductance
    divider = 1 / (1 + burden * CT_SUSCEPTANCE)
    secondary = (primary - CT_SUSCEPTANCE * (history - ct.ct_remanence)) * divider
    flux = history + burden * secondary
    past = abs(flux) - (1 - CT_KNEE_WIDTH)
    if past > 0:
        stiffness = burden * CT_SATURATED_SUSCEPTANCE * divider
        if past >= (2 + stiffness) * CT_KNEE_WIDTH:
            left = (past + stiffness * CT_KNEE_WIDTH) / (1 + stiffness)
        else:
            left = 2 * past / (1 + math.sqrt(1 + stiffness * past / CT_KNEE_WIDTH))
        secondary -= math.copysign(past - left, flux) / burden
    ct.ct_integral_before = ct.ct_integral
    ct.ct_integral = history + ct.ct_resistance * secondary
    return float(secondary)


@compiled
def _filter(section: Struct, value: float) -> float:
    output = section.b0 * value + section.z1
    if abs(output) < 1e-30:
        output = 0.0
    section.z1 = section.b1 * value - section.a1 * output + section.z2
    section.z2 = section.b2 * value - section.a2 * output
    return float(output)


@compiled
def _record(
    solver: Struct, row: int, now: Matrix, channels: Records, measured: Matrix, truth: Matrix
) -> None:
    """The truth's last column is the current of the heaviest internal fault."""
    first = solver.loops + solver.limbs
    for k in range(len(channels)):
        measured[row, k] = channels[k].output
        truth[row, k] = now[first + k]
    heaviest = 0.0
    for k in range(first + len(channels), first + len(channels) + solver.faults):
        if abs(now[k]) > abs(heaviest):
            heaviest = now[k]
    truth[row, len(channels)] = heaviest
