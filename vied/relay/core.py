"""The relay core: one compiled step for each sample.

Live running, replay and campaigns all call `step`, so they decide on the same sample.
"""

import math
from collections.abc import Callable, Sequence

import numba
import numpy as np

from vied.channels import Samples
from vied.errors import InputError
from vied.jit import Struct, compiled
from vied.nameplate import Transformer
from vied.relay import compensation, decimator
from vied.relay.compensation import INSTANT, PLANT, compensate
from vied.relay.decimator import DECIMATOR, SAMPLES_PER_CYCLE, decimate
from vied.relay.element import Element, Wiring, store_settings
from vied.relay.elements import ELEMENTS
from vied.relay.frequency import FREQUENCY, track_frequency
from vied.relay.increments import INCREMENTS, follow_increments, weigh_standing_differential
from vied.relay.lost_vt import LOST_VT, watch_vts
from vied.relay.memory import MEMORY
from vied.relay.onset import ONSET, follow_onset, note_steady_state
from vied.relay.open_ct import OPEN_CT, watch_cts
from vied.relay.outputs import OUTPUTS, reason_to_bar, report
from vied.relay.phasors import CYCLE, NO_VALUE, PHASORS, measure, update_meters
from vied.relay.saturation import SATURATION
from vied.relay.settings import Protection
from vied.relay.signals import INPUTS, MAX_ELEMENTS, METERS, NOT_TRIPPED, STATUS, Block
from vied.relay.supervision import SUPERVISION, check_samples, detect_external_fault, supervise
from vied.relay.trip import TRIP, decide_trip
from vied.relay.vectors import in_phase
from vied.relay.waveform import WAVEFORM, judge_waveform

MIN_SAMPLES_PER_CYCLE, MAX_SAMPLES_PER_CYCLE = 60, 128

CORE = np.dtype(
    [
        ("inputs", INPUTS),
        ("status", STATUS),
        ("meters", METERS),
        ("plant", PLANT),
        ("instant", INSTANT),
        ("memory", MEMORY),
        ("increments", INCREMENTS),
        ("decimator", DECIMATOR),
        ("cycle", CYCLE),
        ("phasors", PHASORS),
        ("frequency", FREQUENCY),
        ("waveform", WAVEFORM),
        ("supervision", SUPERVISION),
        ("saturation", SATURATION),
        ("onset", ONSET),
        ("open_ct", OPEN_CT),
        ("lost_vt", LOST_VT),
        ("trip", TRIP),
        ("outputs", OUTPUTS),
        *((element.name, element.dtype) for element in ELEMENTS),
    ],
    align=True,
)


class Relay:
    """A core set up for one transformer. `voltages` and `neutrals` say which windings have those inputs."""

    def __init__(
        self,
        transformer: Transformer,
        protection: Protection,
        sample_rate_hz: float,
        voltages: Sequence[bool] = (),
        neutrals: Sequence[bool] = (),
    ) -> None:
        samples_per_cycle = sample_rate_hz / transformer.frequency_hz
        if not MIN_SAMPLES_PER_CYCLE <= samples_per_cycle <= MAX_SAMPLES_PER_CYCLE:
            raise InputError(
                f"the relay takes {MIN_SAMPLES_PER_CYCLE} to {MAX_SAMPLES_PER_CYCLE} samples a cycle, "
                f"not {samples_per_cycle:g}; resample first."
            )
        count = len(transformer.windings)
        wiring = Wiring(transformer, _per_winding(voltages, count), _per_winding(neutrals, count))
        self.transformer = transformer
        self.sample_rate_hz = sample_rate_hz
        self.unavailable = {e.name: reason for e in ELEMENTS if (reason := e.unavailable(wiring))}
        self.state = np.zeros(1, CORE)

        core = self.state[0]
        compensation.set_up(core, wiring, sample_rate_hz)
        decimator.set_up(core["decimator"], samples_per_cycle)
        core["inputs"]["tap_position"] = core["meters"]["confidence"] = math.nan
        core["meters"]["phasors"] = NO_VALUE
        core["meters"]["frequency_hz"] = core["frequency"]["last_hz"] = transformer.frequency_hz
        core["status"]["tripped_by"] = NOT_TRIPPED
        core["status"]["blocked"][: len(ELEMENTS)] = Block.STARTING
        for element in ELEMENTS:
            core[element.name]["available"] = element.name not in self.unavailable
        self.apply(protection)

    @property
    def disturbed(self) -> bool:
        """Whether the differential current has just left its steady state, so that a trip may be near."""
        return bool(self.state[0]["increments"]["outside_cycles"] > 0)

    def apply(self, protection: Protection) -> None:
        """Change the settings, between two samples."""
        self.protection = protection
        for key in (*(element.name for element in ELEMENTS), "trip", "supervision"):
            store_settings(protection.section(key), self.state[0][key])
        # These belong to elements that may now be off.
        status = self.state[0]["status"]
        status["verdict"] = status["second_harmonic"] = status["fifth_harmonic"] = 0


def _per_winding(flags: Sequence[bool], count: int) -> tuple[bool, ...]:
    return tuple(w < len(flags) and bool(flags[w]) for w in range(count))


def _in_turn(elements: Sequence[Element]) -> Callable[[Struct], None]:
    """One function that runs them all. numba cannot loop over functions, so they are chained."""

    def nothing(core: Struct) -> None:
        pass

    chain = numba.njit(nothing, inline="always")
    for element in elements:
        chain = numba.njit(_after(chain, element), inline="always")
    run_all: Callable[[Struct], None] = chain
    return run_all


def _after(earlier: Callable[[Struct], None], element: Element) -> Callable[[Struct], None]:
    name, run = element.name, element.run
    # numba would compile a callee again for each plain number.
    differential, index = np.bool_(element.differential), np.int64(ELEMENTS.index(element))

    def run_element(core: Struct) -> None:
        earlier(core)
        own = core[name]
        own.start = own.operate = own.blocked = 0
        if own.enabled & own.available:
            run(core, own)
        barred = reason_to_bar(core, bool(differential), own.enabled, own.available)
        report(core, int(index), barred, own.start, own.operate, own.blocked)

    return run_element


assert len(ELEMENTS) <= MAX_ELEMENTS
_run_full_rate_elements = _in_turn([element for element in ELEMENTS if element.full_rate])
_run_core_rate_elements = _in_turn([element for element in ELEMENTS if not element.full_rate])


@compiled
def _summary(status: Struct) -> tuple[int, ...]:
    return (
        status.trip,
        status.tripped_by,
        status.second_harmonic,
        status.fifth_harmonic,
        status.verdict,
        status.alarms,
    )


@compiled
def step(core: Struct, sample: Samples) -> bool:
    """Take one sample `[winding, channel]`; true if `core.status` has changed."""
    before = _summary(core.status)
    core.outputs.changed = False
    core.outputs.cycles += core.meters.frequency_hz / core.plant.sample_rate_hz
    compensate(core, sample)
    check_samples(core)
    follow_increments(core)
    detect_external_fault(core)
    watch_cts(core)
    follow_onset(core)
    for phase in range(3):
        present = math.sqrt(2) * in_phase(core.instant.differential, phase)
        core.meters.instantaneous_differential_pu[phase] = (
            present if core.supervision.all_currents_ok else math.nan
        )
    _run_full_rate_elements(core)

    if decimate(core):
        measure(core)
        update_meters(core)
        judge_waveform(core)
        watch_vts(core)
        supervise(core)
        note_steady_state(core)
        _run_core_rate_elements(core)
        if core.cycle.newest % (SAMPLES_PER_CYCLE // 2) == 1:
            weigh_standing_differential(core)
        if core.cycle.newest == 0:
            track_frequency(core)

    decide_trip(core)
    return bool(core.outputs.changed or _summary(core.status) != before)
