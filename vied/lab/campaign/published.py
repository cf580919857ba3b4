"""What the campaigns of the papers share."""

import math
import statistics
from collections.abc import Iterable, Mapping
from typing import Any

from vied.lab.campaign.cases import Case, Recording, Result, run_relay
from vied.lab.campaign.report import Cell
from vied.relay.settings import Protection
from vied.sim.library import load_scenario

EVENT_S = 0.5  # by then the default relay has its full sensitivity
NO_TRIP = "no trip"
DEFAULT = "default relay trips, ms"


def paper_case(profile: str, kind: str, description: str, base: str, changes: Mapping[str, Any]) -> Case:
    """No single outcome is required of it: the campaign's checks judge the paper's claims."""
    scenario = load_scenario(base, {"description": description, **changes})
    return Case(kind, description, scenario, None, {"profile": profile})


def default_relay_ms(recording: Recording) -> float:
    """When our default relay trips on the same samples; infinite if it does not."""
    trip_s = run_relay(recording, Protection()).trip_time_s
    return math.inf if trip_s is None else 1000 * (trip_s - recording.event_s)


def operate_ms(result: Result, *elements: str) -> float:
    return min(result.operate_ms.get(element, math.inf) for element in elements)


def time_cell(times_ms: Iterable[float]) -> Cell:
    """The median, or the later of the two in the middle."""
    time_ms = statistics.median_high(times_ms)
    return NO_TRIP if time_ms == math.inf else round(time_ms, 2)
