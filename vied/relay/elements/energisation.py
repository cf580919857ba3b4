"""87E: a turn fault under inrush.

Between the pulses of inrush, the core is out of saturation and a healthy transformer draws next to nothing.
Shorted turns are an inductance across one limb, and go on drawing current in proportion to its flux. So the
element looks for a quarter of a cycle in which the differential current lies along one limb and follows that
limb's flux, in a cycle in which it never lies flat. A recovering CT bends the other way.
"""

import math

from pydantic import Field

from vied.jit import Struct, compiled
from vied.relay.decimator import SAMPLES_PER_CYCLE as N
from vied.relay.element import Element, ElementSettings, needs_any_voltage, phases_of
from vied.relay.increments import INSTRUMENT_ERROR
from vied.relay.phasors import through_current_pu
from vied.relay.signals import Block
from vied.relay.vectors import AXES, dot, size

WINDOW = 8
STEP = 2 * math.pi / N
MAX_SLOPE_PU = 1.0  # a saturated core draws more for each per unit of flux
CONFIRM_STEPS = 2
MIN_NOISE_PU = 0.0002


class Settings(ElementSettings):
    pickup_pu: float = Field(0.025, ge=0.005, le=0.5, description="Current drawn at rated flux.")


@compiled
def run(core: Struct, own: Struct) -> None:
    source = _feeding_winding(core)
    live = source >= 0 and size(core.phasors.positive_voltage[source]) > 0.5
    own.live_steps = own.live_steps + 1 if live else 0
    if not live:
        own.blocked = Block.DE_ENERGISED if source >= 0 else Block.NO_VOLTAGE_SAMPLES
        for limb in range(3):
            own.found_steps[limb] = 0
        return
    _take_window(core, own, source)
    for limb in range(3):
        axis = core.plant.limb_axis * AXES[limb]
        slope = _fit_limb(core, own, limb, axis)
        own.fitting_steps[limb] = own.fitting_steps[limb] + 1 if slope > 0 else 0
        own.found_steps[limb] = max(own.found_steps[limb] - 1, 0)
        if own.fitting_steps[limb] >= CONFIRM_STEPS and not core.open_ct.suspected:
            own.slope_pu[limb], own.found_steps[limb] = slope, N
        if own.found_steps[limb]:
            own.start |= phases_of(axis)
            least = math.inf
            for n in range(N):
                least = min(least, own.activity_pu[n, limb])
            if own.live_steps > N and least > 0.5 * own.slope_pu[limb]:
                own.operate |= phases_of(axis)
    if own.start and core.supervision.external_cycles > 0:
        own.blocked = Block.EXTERNAL_FAULT
    if own.blocked:
        for limb in range(3):
            own.found_steps[limb] = 0


@compiled
def _feeding_winding(core: Struct) -> int:
    """Of the windings with sound voltages, the one with most current; -1 if there is none."""
    source, most = -1, -1.0
    for w in range(core.plant.windings):
        current = size(core.phasors.positive_current[w]) + size(core.phasors.negative_current[w])
        if not core.supervision.voltages_block[w] and current > most:
            source, most = w, current
    return source


@compiled
def _take_window(core: Struct, own: Struct, source: int) -> None:
    """Current, flux and voltage over the window, each less its mean."""
    cycle = core.cycle
    flux = mean_current = mean_flux = mean_voltage = 0j
    for age in range(WINDOW):
        n = (cycle.newest - age) % N
        voltage = cycle.voltage[n, source]
        if age:
            flux -= (voltage + own.voltage[age - 1]) * (STEP / 2)
        current = (
            cycle.differential[n] - core.increments.ratio_error * cycle.current[n, core.plant.tap_winding]
        )
        own.current[age], own.flux[age], own.voltage[age] = current, flux, voltage
        mean_current += current * (1 / WINDOW)
        mean_flux += flux * (1 / WINDOW)
        mean_voltage += voltage * (1 / WINDOW)
    for age in range(WINDOW):
        own.current[age] -= mean_current
        own.flux[age] -= mean_flux
        own.voltage[age] -= mean_voltage


@compiled
def _fit_limb(core: Struct, own: Struct, limb: int, axis: complex) -> float:
    """Fit current = slope · flux + conductance · voltage. The slope, if shorted turns give it; else 0."""
    ff = fv = vv = fi = vi = ii = across = 0.0
    for age in range(WINDOW):
        flux, voltage = dot(own.flux[age], axis), dot(own.voltage[age], axis)
        current = own.current[age] * axis.conjugate()
        ff, fv, vv = ff + flux * flux, fv + flux * voltage, vv + voltage * voltage
        fi, vi = fi + flux * current.real, vi + voltage * current.real
        ii, across = ii + current.real**2, across + current.imag**2
    own.activity_pu[core.cycle.newest, limb] = math.sqrt((ii + across) / (ff + 1e-12))

    determinant = ff * vv - fv * fv + 1e-12
    slope, conductance = (fi * vv - vi * fv) / determinant, (vi * ff - fi * fv) / determinant
    misfit = math.sqrt(max(ii - slope * fi - conductance * vi, 0.0))
    signal = slope * math.sqrt(determinant / (vv + 1e-12))  # what only the flux explains
    noise = 0.5 * max(math.sqrt(core.increments.noise_power), MIN_NOISE_PU)
    through = through_current_pu(core)
    fits = (
        own.pickup_pu + INSTRUMENT_ERROR * through < slope < MAX_SLOPE_PU
        and abs(conductance) < 1.5 * slope
        and signal > 6 * noise
        and misfit < 0.1 * signal + 3 * noise
        and math.sqrt(across) < 0.25 * math.sqrt(ii) + 3 * noise
    )
    return slope if fits else 0.0


ELEMENT = Element(
    "87E",
    "Turn fault under inrush",
    "PDIF",
    Settings,
    run,
    state=(
        ("current", "c16", WINDOW),
        ("flux", "c16", WINDOW),
        ("voltage", "c16", WINDOW),
        ("activity_pu", "f8", (N, 3)),  # how much the current moved for each per unit of a limb's flux
        ("live_steps", "i8"),
        ("fitting_steps", "i8", 3),
        ("found_steps", "i8", 3),
        ("slope_pu", "f8", 3),
    ),
    unavailable=needs_any_voltage,
)
