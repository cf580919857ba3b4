"""A record's channels as the relay's inputs: found by name or number, in amperes and volts, at its rate."""

import difflib
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from vied.channels import CHANNEL_NAMES, CHANNELS, IA, IN, VA, VN, Samples
from vied.errors import InputError
from vied.nameplate import Transformer, Winding
from vied.records.comtrade.codepage import readings
from vied.records.names import base_unit, plain_name
from vied.records.record import RECORDER, WINDING_LABELS, Analog, Record, Series, channel_name
from vied.records.resample import SLOWEST_PER_CYCLE, Resampled, fastest_rate_hz, resample
from vied.relay.core import MAX_SAMPLES_PER_CYCLE, MIN_SAMPLES_PER_CYCLE

MAX_SAMPLES = 5_000_000
USUAL_SAMPLES_PER_CYCLE = 80


@dataclass(frozen=True)
class RelayInputs:
    samples: Samples
    sample_rate_hz: float
    voltages: tuple[bool, ...]  # for each winding, as `Relay` takes them
    neutrals: tuple[bool, ...]
    known_s: Series  # when the record held all that each sample was made from
    notes: tuple[str, ...]


def relay_inputs(
    record: Record, transformer: Transformer, sample_rate_hz: float | None = None
) -> RelayInputs:
    """Without a rate, a record that the relay can take runs as it is, and others get a rate that suits."""
    frequency_hz, notes = transformer.frequency_hz, list(record.notes)
    _check_timing(record, frequency_hz)
    wired = {
        (w, channel): _in_base_units(record, analog, channel, notes)
        for w, winding in enumerate(transformer.windings)
        for channel, analog in _wiring(record, winding, w).items()
    }
    _check_frequency(record, wired.values(), frequency_hz)
    rate_hz = sample_rate_hz or _suitable_rate_hz(record, frequency_hz)
    if record.times_s[-1] * max(rate_hz, fastest_rate_hz(record.times_s)) > MAX_SAMPLES:
        raise InputError(
            f"{record.source}: its {record.times_s[-1]:g} s make more than the limit of {MAX_SAMPLES} "
            "samples. Export the part around the event."
        )
    if rate_hz != record.sample_rate_hz:
        notes.append(f"resampled to {rate_hz:g} Hz")
    samples, known_s = _evenly_sampled(record, wired, transformer, rate_hz)
    windings = range(len(transformer.windings))
    return RelayInputs(
        samples,
        rate_hz,
        voltages=tuple((w, VA) in wired for w in windings),
        neutrals=tuple((w, IN) in wired for w in windings),
        known_s=known_s,
        notes=tuple(notes),
    )


def _check_timing(record: Record, frequency_hz: float) -> None:
    if record.times_s[-1] < 2 / frequency_hz:
        raise InputError(
            f"{record.source}: shorter than two cycles, too little to measure. Export more of it."
        )
    if (rate_hz := fastest_rate_hz(record.times_s)) < SLOWEST_PER_CYCLE * frequency_hz:
        raise InputError(
            f"{record.source}: {rate_hz:.0f} samples a second cannot show the harmonics that restrain the "
            f"relay. Export the unfiltered record, at {10 * frequency_hz} Hz or more."
        )


def _check_frequency(record: Record, channels: Iterable[Analog], frequency_hz: int) -> None:
    """A record that states the other frequency may be wrong itself, so its waves decide."""
    other_hz = 110 - frequency_hz
    if abs((record.frequency_hz or 0) - other_hz) > 3:
        return
    values = np.nan_to_num([channel.values for channel in channels])
    tenths = np.unique(record.times_s // 0.1, return_index=True)[1]
    ours, others = (
        np.abs(np.add.reduceat(values * np.exp(2j * np.pi * hz * record.times_s), tenths, axis=1)).sum()
        for hz in (frequency_hz, other_hz)
    )
    if others >= ours:
        raise InputError(
            f"{record.source}: recorded on a {other_hz} Hz system, and the configuration says "
            f"frequency_hz = {frequency_hz}. Correct the configuration."
        )


def _suitable_rate_hz(record: Record, frequency_hz: float) -> float:
    """A whole multiple or fraction of the record's own, so that its samples keep their instants."""
    usual_hz, rate_hz = USUAL_SAMPLES_PER_CYCLE * frequency_hz, record.sample_rate_hz
    if rate_hz is None:
        return usual_hz
    if rate_hz < MIN_SAMPLES_PER_CYCLE * frequency_hz:
        return rate_hz * max(round(usual_hz / rate_hz), 2)
    return rate_hz / math.ceil(rate_hz / (MAX_SAMPLES_PER_CYCLE * frequency_hz))


def _evenly_sampled(
    record: Record, wired: dict[tuple[int, int], Analog], transformer: Transformer, rate_hz: float
) -> tuple[Samples, Series]:
    end_s, earliest_s = record.times_s[-1], min(analog.skew_s for analog in wired.values())
    count = int(end_s * rate_hz + 1e-6) + 1
    by_channel, known_s = np.full((len(transformer.windings), CHANNELS, count), np.nan), np.zeros(count)
    for skew_s in {analog.skew_s for analog in wired.values()}:
        places = [place for place, analog in wired.items() if analog.skew_s == skew_s]
        even = Resampled(np.array([wired[place].values for place in places]).T, record.times_s)
        if rate_hz != record.sample_rate_hz or skew_s != earliest_s:
            times_s = record.times_s + (skew_s - earliest_s)
            even = resample(times_s, even.values, rate_hz, transformer.frequency_hz, end_s)
        by_channel[*zip(*places, strict=True)] = even.values.T
        known_s = np.maximum(known_s, even.known_s)
    return by_channel.transpose(2, 0, 1), known_s


def _wiring(record: Record, winding: Winding, index: int) -> dict[int, Analog]:
    place = f"transformer.windings[{index + 1}]"
    ours = _by_our_names(record, winding, index)
    if record.device == RECORDER and IA in ours:
        return ours
    # A neutral current may be a mere sum, so only the configuration makes it an input.
    wiring = {} if winding.currents else {c: analog for c, analog in ours.items() if c != IN}
    for key, first, wanted in (
        ("currents", IA, winding.currents),
        ("voltages", VA, winding.voltages),
        ("neutral_current", IN, winding.neutral_current and [winding.neutral_current]),
    ):
        for channel, name in enumerate(wanted or (), first):
            wiring[channel] = _find(record, name, f"{place}.{key}")
    if IA not in wiring:
        raise InputError(
            f"{record.source}: the configuration does not say which channels are winding {index + 1}'s. Add "
            f"`currents = [...]` to {place}; `vied inspect` lists the record's channels."
        )
    if len({id(analog) for analog in wiring.values()}) < len(wiring):
        raise InputError(f"{record.source}: {place} names one channel twice. Give each phase its own.")
    return wiring


def _by_our_names(record: Record, winding: Winding, index: int) -> dict[int, Analog]:
    """The names that our simulator, recorder and export give."""
    by_name = {analog.name: analog for analog in record.analog}
    wiring: dict[int, Analog] = {}
    for label in filter(None, (WINDING_LABELS[index], winding.stream)):
        for group in (range(IA, IN), [IN], range(VA, VN), [VN]):
            if all(channel_name(channel, label) in by_name for channel in group):
                wiring |= {channel: by_name[channel_name(channel, label)] for channel in group}
    return wiring


def _find(record: Record, wanted: int | str, key: str) -> Analog:
    if isinstance(wanted, int):
        if wanted > len(record.analog):
            raise InputError(
                f"{record.source}: has {len(record.analog)} analog channels, and {key} asks for number "
                f"{wanted}. `vied inspect` lists them."
            )
        return record.analog[wanted - 1]
    found = [analog for analog in record.analog if analog.name == wanted] or [
        analog
        for analog in record.analog
        if plain_name(wanted) in map(plain_name, readings(analog.name, record.encoding))
    ]
    if len(found) > 1:
        raise InputError(
            f"{record.source}: {len(found)} channels are called {wanted!r}. In {key}, use numbers."
        )
    if not found:
        nearest = difflib.get_close_matches(wanted, [analog.name for analog in record.analog], 1, 0)
        hint = f"The nearest is {nearest[0]!r}; " if nearest else ""
        raise InputError(
            f"{record.source}: no channel {wanted!r}, which {key} asks for. {hint}`vied inspect` lists them."
        )
    return found[0]


def _in_base_units(record: Record, analog: Analog, channel: int, notes: list[str]) -> Analog:
    needed = "A" if channel < VA else "V"
    unit, factor = base_unit(analog.unit) or (None, 1.0)
    place = f"{record.source}: channel {analog.name!r}"
    if unit not in (None, needed) or analog.unit.lower().replace(".", "") in ("pu", "%", "hz"):
        raise InputError(
            f"{place} is in {analog.unit}, and as {CHANNEL_NAMES[channel]} it must be in {needed}. Check the "
            "configuration's channels against `vied inspect`."
        )
    if analog.ratio is not None and math.isnan(analog.ratio):
        raise InputError(
            f"{place} holds secondary values with no ratio. Put the ratio on its line of the CFG."
        )
    if unit is None:
        notes.append(f"channel {analog.name!r} has the unit {analog.unit!r}, and was taken to be in {needed}")
    if missing := int(np.isnan(analog.values).sum()):
        notes.append(f"channel {analog.name!r} lacks {missing} samples; what depends on it is blocked there")
    skew_s = analog.skew_s
    if abs(skew_s) > 0.002:
        notes.append(f"channel {analog.name!r} has a skew of {skew_s * 1e6:g} µs, too large to believe")
        skew_s = 0
    return Analog(analog.name, needed, analog.values * factor, skew_s=skew_s)
