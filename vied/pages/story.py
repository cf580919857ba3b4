"""The few sentences that say why the relay tripped or held. Each is drawn from its signals and meters."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from vied.pages.disturbance import INDEXES, RESTRAINTS, Disturbance, Period
from vied.pages.measurands import measured, settings_of, threshold_pu
from vied.pages.words import duration, listed, number
from vied.relay.elements import ELEMENTS
from vied.relay.signals import ALL_PHASES, EXTERNAL_TRIP, Alarm, Block, Verdict

CAUSES = {
    Block.INRUSH: "inrush",
    Block.EXTERNAL_FAULT: "an external fault",
    Block.OVEREXCITATION: "over-excitation",
    Block.OPEN_CT: "an open CT circuit",
    Block.LOST_VT: "a lost VT",
}
OUTAGES = {
    Block.NO_CURRENT_SAMPLES: "Missing or invalid current samples blocked the differential elements",
    Block.EXTERNAL_BLOCK: "The external block input stopped every element",
}
ALARMS = {
    Alarm.OPEN_CT: "an open CT circuit",
    Alarm.LOST_VT: "a lost VT",
    Alarm.STANDING_DIFFERENTIAL: "a standing differential current",
}
FOLLOWERS_NAMED = 4


@dataclass(frozen=True)
class Story:
    tripped: bool
    headline: str
    sentences: list[str]


def tell(d: Disturbance) -> Story:
    if d.trip_s is None:
        headline, opening = _hold(d)
    else:
        headline, opening = _trip(d, d.trip_s)
    sentences = [*opening, *_peak(d), *_restrained(d), *_verdict(d), *_supervision(d)]
    return Story(d.trip_s is not None, headline, sentences)


def _trip(d: Disturbance, trip_s: float) -> tuple[str, list[str]]:
    status = d.changes[np.flatnonzero(d.changes["trip"])[0]]
    index = int(status["tripped_by"])
    if index == EXTERNAL_TRIP:
        return "Trip by external signal", [f"The external trip input tripped the relay at {d.when(trip_s)}."]
    element = ELEMENTS[index]
    starts = d.periods(d.signal("start", element.name) != 0)
    waited_s = trip_s - max((start.start_s for start in starts if start.start_s <= trip_s), default=trip_s)
    sentence = (
        f"{element.name} ({element.title[0].lower()}{element.title[1:]}) tripped the relay at "
        f"{d.when(trip_s)}{_on_phases(int(status['operate'][index]))}"
        f"{f', {duration(waited_s)} after it started' if waited_s else ''}."
    )
    evidence = _evidence(d, element.name, trip_s, int(status["operate"][index]))
    return f"Trip by {element.name}", [sentence, *evidence, *_followers(d, element.name, trip_s)]


def _on_phases(mask: int) -> str:
    letters = [letter for bit, letter in enumerate("ABC") if mask >> bit & 1]
    if mask == ALL_PHASES:  # also from an element that does not tell phases apart
        return ""
    return f" on phase{'s' * (len(letters) > 1)} {listed(letters)}"


def _evidence(d: Disturbance, element: str, trip_s: float, phases: int) -> Iterator[str]:
    now, own = d.meters[d.index(trip_s)], settings_of(d.protection, element)
    if element == "87DSE":
        yield (
            f"The measurements no longer fitted a healthy transformer: the confidence had been below "
            f"{own['confidence_percent']:g} % for the {own['delay_ms']:g} ms that it waits."
        )
    elif element == "87NS":
        yield (
            f"The windings' negative-sequence currents were {abs(now['negative_angle_deg']):.0f}° apart, "
            f"inside the operate sector of ±{own['operate_angle_deg']:g}°."
        )
    elif element == "87T":
        phase = max((n for n in range(3) if phases >> n & 1), key=lambda n: now["differential_pu"][n])
        yield (
            f"Phase {'ABC'[phase]} then had {number(now['differential_pu'][phase], 3)} pu of differential "
            f"current against a threshold of {number(threshold_pu(d.protection, now['restraint_pu'][phase]), 3)} "
            f"pu, with {now['second_harmonic_percent'][phase]:.0f} % second harmonic."
        )


def _followers(d: Disturbance, first: str, trip_s: float) -> Iterator[str]:
    operates = {name: d.first_s(d.signal("operate", name)) for name in INDEXES if name != first}
    later = sorted((time_s - trip_s, name) for name, time_s in operates.items() if time_s is not None)
    named = [f"{name} (+{duration(delay_s)})" for delay_s, name in later[:FOLLOWERS_NAMED]]
    if len(later) > FOLLOWERS_NAMED:
        named.append(f"{len(later) - FOLLOWERS_NAMED} more")
    if named:
        yield f"{listed(named)} also operated."


def _hold(d: Disturbance) -> tuple[str, list[str]]:
    started = [name for name in INDEXES if d.signal("start", name).any()]
    held = [name for name in started if _holds(d, name)]
    sentences = ["No element operated." if started else "No element started."]
    if others := [name for name in held if name != "87T"]:
        reasons = dict.fromkeys(_cause(_longest(_holds(d, name))) for name in others)
        were = "were" if len(others) > 1 else "was"
        sentences.append(f"{listed(others)} started and {were} blocked for {listed(list(reasons))}.")
    if fell_back := [name for name in started if name not in held and name != "87T"]:
        sentences.append(f"{listed(fell_back)} started, but not for long enough to operate.")
    return _hold_headline(d, held), sentences


def _hold_headline(d: Disturbance, held: list[str]) -> str:
    blocks = [p for name in INDEXES for p in d.periods(d.signal("blocked", name))]
    if (d.signal("blocked", "87T") == Block.NO_CURRENT_SAMPLES).all():
        return "No trip: no usable samples"
    if (d.changes["alarms"] & Alarm.OPEN_CT).any():
        return "No trip: open CT circuit"
    # 87T tells inrush from over-excitation by its harmonics. The others only know what is not a fault.
    for evidence in (
        _holds(d, "87T"),
        [period for name in held for period in _holds(d, name)],
        [period for period in blocks if period.value in RESTRAINTS],
    ):
        if evidence:
            return f"No trip: {_longest(evidence).reason}"
    return "No trip: external fault" if (d.changes["verdict"] == Verdict.EXTERNAL).any() else "No trip"


def _holds(d: Disturbance, element: str) -> list[Period]:
    """Where the element had started and was blocked."""
    return d.periods(np.where(d.signal("start", element), d.signal("blocked", element), 0))


def _longest(blocks: list[Period]) -> Block:
    totals: dict[int, float] = defaultdict(float)
    for period in blocks:
        totals[period.value] += period.length_s
    return Block(max(totals, key=totals.__getitem__))


def _cause(block: Block) -> str:
    return CAUSES.get(block, block.reason)


def _peak(d: Disturbance) -> Iterator[str]:
    differential = measured(d.meters, "differential_pu")
    if np.isnan(differential).all():
        return
    index, phase = np.unravel_index(np.nanargmax(differential), differential.shape)
    part = "" if d.times_s[-1] - d.times_s[0] >= d.end_s - d.change_times_s[0] - 0.1 else " in the part shown"
    sentence = (
        f"The differential current{part} reached {number(round(differential[index, phase], 4), 3)} pu in "
        f"phase {'ABC'[phase]}, at a restraint of {number(round(d.meters['restraint_pu'][index, phase], 4), 3)} pu"
    )
    start, blocked = d.signal("start", "87T"), d.signal("blocked", "87T")
    threshold = threshold_pu(d.protection, d.meters["restraint_pu"][index, phase])
    if not start.any() and blocked[-1] != Block.OFF and differential[index, phase] <= threshold:
        sentence += f", where 87T needs {number(threshold, 3)} pu"
    yield sentence + "."


def _restrained(d: Disturbance) -> Iterator[str]:
    """What became of 87T, the element that a reader looks to first."""
    operate_s = d.first_s(d.signal("operate", "87T"))
    holds = [hold for hold in _holds(d, "87T") if operate_s is None or hold.start_s < operate_s]
    if not holds:
        return
    block, own = _longest(holds), settings_of(d.protection, "87T")
    sentence = (
        f"87T started at {d.when(d.first_s(d.signal('start', '87T')) or 0)} and was blocked for "
        f"{duration(sum(hold.length_s for hold in holds))}"
    )
    hold = max((hold for hold in holds if hold.value == block), key=lambda hold: hold.length_s)
    during = d.meters[d.index(hold.start_s) : d.index(hold.end_s) + 1]
    order = {Block.INRUSH: "second", Block.OVEREXCITATION: "fifth"}.get(block)
    if order and d.changes[f"{order}_harmonic"].any() and hold.end_s > d.times_s[0]:
        field = f"{order}_harmonic_percent"
        largest = during[field][np.arange(len(during)), during["differential_pu"].argmax(axis=1)]
        yield (
            f"{sentence}, as for {_cause(block)}: the {order} harmonic was about {np.median(largest):.0f} % "
            f"of the largest differential current, and the setting is {own[field]:g} %."
        )
    else:
        yield f"{sentence}, as for {_cause(block)}."


def _verdict(d: Disturbance) -> Iterator[str]:
    since_s = d.first_sign_s or 0
    verdicts = [period for period in d.periods(d.changes["verdict"]) if period.end_s >= since_s]
    if not verdicts:
        return
    first = verdicts[0]
    middle = d.meters[d.index((first.start_s + first.end_s) / 2)]
    shown = d.times_s[0] <= first.start_s and first.end_s <= d.times_s[-1]
    apart = f", {abs(middle['negative_angle_deg']):.0f}° apart," if shown else ""
    if first.value == Verdict.INTERNAL:
        yield f"From {d.when(first.start_s)} the negative-sequence currents{apart} pointed to a source inside."
    else:
        caveat = " A turn fault that changes the ratio can do that too." if d.trip_s is not None else ""
        yield (
            f"From {d.when(first.start_s)} the negative-sequence current{apart and 's' + apart} passed "
            f"through the transformer, as from a source outside.{caveat}"
        )


def _supervision(d: Disturbance) -> Iterator[str]:
    for block, text in OUTAGES.items():
        outages = d.periods((d.changes["blocked"] == block).any(axis=1))
        if total_s := sum(outage.length_s for outage in outages):
            yield f"{text} for {duration(total_s)}, first at {d.when(outages[0].start_s)}."
    for alarm, text in ALARMS.items():
        if (time_s := d.first_s(d.changes["alarms"] & alarm)) is not None:
            yield f"Supervision reported {text} at {d.when(time_s)}."
