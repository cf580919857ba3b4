"""A test set: steady currents injected into 87T, as in a laboratory."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vied.channels import CHANNELS, IA, IN
from vied.nameplate import Transformer, parse_vector_group
from vied.relay import offline
from vied.relay.core import Relay
from vied.relay.elements import ELEMENTS
from vied.relay.settings import Protection
from vied.relay.signals import PHASE_A, PHASE_B

SAMPLES_PER_CYCLE = 80
SETTLE_S = 0.8  # for the relay to follow the frequency, and to stop doubting its CTs after the switching on
LEAD_IN_S = 0.2

_POSITIVE = np.exp(-2j * np.pi / 3 * np.arange(3))
# Positive and negative sequence in the star winding, for 1 pu in the phase that has most.
FAULTS = {"ABC": (1, 0), "BC": (3**-0.5, -(3**-0.5)), "AN": (0.5, 0.5)}
_87T = [element.name for element in ELEMENTS].index("87T")


@dataclass(frozen=True)
class Currents:
    """Per unit. What enters the first winding and is not differential leaves the last."""

    differential: float
    through: float = 0.0
    harmonic: int = 2
    harmonic_share: float = 0.0  # of the differential current
    harmonic_deg: float = 0.0


@dataclass(frozen=True)
class Rig:
    vector_group: str = "YNd11"
    rated_hz: int = 50
    offset_hz: float = 0.0
    fault: str = "ABC"

    def __str__(self) -> str:
        return (
            f"{self.vector_group} at {self.rated_hz + self.offset_hz:g} of {self.rated_hz} Hz, {self.fault}"
        )

    def operates(self, protection: Protection, currents: Currents) -> bool:
        """At any time in the last two cycles, when everything has settled."""
        outcome = self._run(protection, currents, 0)
        settled = SETTLE_S * outcome.sample_rate_hz - 2 * SAMPLES_PER_CYCLE
        first = np.searchsorted(outcome.change_samples, settled) - 1
        phase = PHASE_B if self.fault == "BC" else PHASE_A  # smaller currents meet the curve elsewhere
        return bool((outcome.changes["operate"][first:, _87T] & phase).any())

    def operate_ms(self, protection: Protection, currents: Currents, angle_deg: float) -> float:
        """From a step out of no current at this point on the wave."""
        step_s = LEAD_IN_S + angle_deg / 360 / self.rated_hz
        operate_s = self._run(protection, currents, step_s).operate_s["87T"]
        return math.inf if operate_s is None else 1000 * (operate_s - step_s)

    def _run(self, protection: Protection, currents: Currents, start_s: float) -> offline.Outcome:
        count = len(parse_vector_group(self.vector_group))
        transformer = Transformer.model_validate(
            {
                "rated_mva": 40,
                "frequency_hz": self.rated_hz,
                "vector_group": self.vector_group,
                "windings": [{"rated_kv": kv} for kv in (132, 33, 11)[:count]],
            }
        )
        rate_hz = SAMPLES_PER_CYCLE * self.rated_hz
        time_s = np.arange(round((start_s + SETTLE_S) * rate_hz))[:, None] / rate_hz
        angle = 2 * np.pi * (self.rated_hz + self.offset_hz) * time_s
        fundamental = np.exp(1j * angle)
        harmonic = np.exp(1j * (currents.harmonic * angle + math.radians(currents.harmonic_deg)))
        entering = (currents.through + currents.differential) * fundamental
        entering += currents.differential * currents.harmonic_share * harmonic

        samples = np.zeros((len(time_s), count, CHANNELS))
        for winding, wave in ((0, entering), (count - 1, -currents.through * fundamental)):
            peak_a = math.sqrt(2) * transformer.rated_current_a(winding)
            phases = (wave * self._phasors(transformer, winding)).real
            samples[:, winding, IA:IN] = peak_a * phases * (time_s >= start_s)
        return offline.run(Relay(transformer, protection, rate_hz), samples)

    def _phasors(self, transformer: Transformer, winding: int) -> NDArray[np.complex128]:
        """Positive sequence lags by the clock number, and negative sequence leads by it."""
        own = transformer.connections[winding]
        star = next((c for c in transformer.connections if c.kind == "star"), transformer.connections[0])
        shift = np.exp(-1j * np.pi / 6 * (own.clock - star.clock))
        positive, negative = FAULTS[self.fault]
        zero = 0.5 if self.fault == "AN" and own.earthed else 0
        return np.asarray(positive * shift * _POSITIVE + negative * (shift * _POSITIVE).conj() + zero)


def boundary(is_beyond: Callable[[float], bool], highest: float, halvings: int = 14) -> float:
    """The value between 0 and `highest` at which the answer turns true; NaN if it does not turn."""
    low, high = 0.0, highest
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (low, middle) if is_beyond(middle) else (middle, high)
    return (low + high) / 2 if 0 < low < high < highest else math.nan
