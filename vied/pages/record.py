"""Any record, channel by channel, as it was written."""

from dataclasses import dataclass, replace

import numpy as np

from vied.pages import figures, measurands, waveforms
from vied.pages.disturbance import periods
from vied.pages.figures import PHASE_COLOURS, Figure, Scene
from vied.records.names import base_unit
from vied.records.record import Analog, Record, Series
from vied.relay.settings import Protection

MAX_VALUES = 1_500_000  # about 4 MB of page
MAX_ANALOG, MAX_TRACKS, MAX_PERIODS, MAX_DIAGRAMS = 96, 64, 2000, 6
BEFORE_S, AFTER_S = 0.1, 0.2  # in view at first, of our own records


@dataclass(frozen=True)
class RecordView:
    scene: Scene
    notes: list[str]  # what is left out


def view_record(record: Record, protection: Protection | None = None) -> RecordView:
    """With `protection`, the record is the IED's own, and is drawn against these settings."""
    notes = []
    channels = record.analog[:MAX_ANALOG]
    if len(record.analog) > MAX_ANALOG:
        notes.append(f"The first {MAX_ANALOG} of {len(record.analog)} analogue channels are drawn.")
    part = _part(record, MAX_VALUES // (len(channels) + 4))
    times_s = record.times_s[part]
    if len(times_s) < len(record.times_s):
        notes.append(f"The record is drawn from {times_s[0]:.3f} s to {times_s[-1]:.3f} s.")
    sets = list(waveforms.three_phase_sets([replace(c, values=c.values[part]) for c in channels]))

    active = [status for status in record.status if status.values[part].any()]
    active.sort(key=lambda status: bool(status.values[part].all()))
    if len(record.status) > len(active[:MAX_TRACKS]):
        notes.append(f"{len(active[:MAX_TRACKS])} of {len(record.status)} binary channels are drawn.")
        notes[-1] += " The others stay off." * (len(active) <= MAX_TRACKS)
    rows = [
        (status.name, [(*p[:2], "on", "") for p in periods(times_s, status.values[part], times_s[-1])])
        for status in active[:MAX_TRACKS]
    ]
    if any(len(spans) > MAX_PERIODS for _, spans in rows):
        notes.append(f"A binary channel is drawn for its first {MAX_PERIODS} pulses.")
    trends = [waveforms.waveform(each[0].circuit, each) for each in sets]
    if rows:
        trends.append(figures.tracks("Binary channels", [(n, spans[:MAX_PERIODS]) for n, spans in rows], {}))

    planes = _diagrams(sets, times_s, record.frequency_hz) if record.frequency_hz else []
    if protection:
        planes.insert(0, _characteristic(sets, protection))
    groups = {"trends": trends, "planes": planes}
    if (at_s := record.trigger_s) is None:
        return RecordView(figures.scene(groups, times_s), notes)
    focus_s = (at_s - BEFORE_S, at_s + AFTER_S) if protection else None
    scene = figures.scene(groups, times_s, cursor_s=at_s + 0.025, focus_s=focus_s, marks={"trigger": at_s})
    return RecordView(scene, notes)


def _part(record: Record, most: int) -> slice:
    trigger = int(np.searchsorted(record.times_s, record.trigger_s or 0))
    first = max(min(trigger - most // 4, len(record.times_s) - most), 0)
    return slice(first, first + most)


def _diagrams(sets: list[list[Analog]], times_s: Series, frequency_hz: float) -> list[Figure]:
    sets = [each for each in sets if len(each) >= 3 and base_unit(each[0].unit) and _has_values(each)][
        :MAX_DIAGRAMS
    ]
    step = waveforms.phasor_step(times_s, frequency_hz)
    phasors = [
        np.array([waveforms.sliding_phasors(channel.values, times_s, frequency_hz, step) for channel in each])
        for each in sets
    ]
    sizes = [float(np.nan_to_num(np.abs(each)).max()) for each in phasors]
    voltages = [n for n, each in enumerate(sets) if waveforms.quantity(each[0].unit) == "voltages"]
    reference = voltages[0] if voltages else 0
    diagrams = []
    for each, own, size in zip(sets, phasors, sizes, strict=True):
        turned = waveforms.against(own, phasors[reference][0])
        arrows = [
            figures.arrow(channel.name, PHASE_COLOURS[n], channel.unit, turned[n], 0.02 * size, False)
            for n, channel in enumerate(each)
        ]
        diagrams.append(figures.phasor_diagram(f"Phasors against {sets[reference][0].name}", arrows, step))
    return diagrams


def _has_values(channels: list[Analog]) -> bool:
    return any(np.nan_to_num(channel.values).any() for channel in channels)


def _characteristic(sets: list[list[Analog]], protection: Protection) -> Figure:
    values = {channel.name: channel.values for each in sets for channel in each}
    restraint, differential = (
        np.column_stack([values[f"{quantity} {phase}"] for phase in "ABC"])
        for quantity in ("Restraint", "Differential")
    )
    return measurands.characteristic(protection, restraint, differential, step=3)
