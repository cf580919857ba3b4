"""A test set: sine waves injected into the relay, as on a commissioning bench."""

import numpy as np

from vied.nameplate import Transformer
from vied.relay.core import Relay
from vied.relay.elements import ELEMENTS
from vied.relay.offline import run
from vied.relay.settings import Protection
from vied.relay.signals import Block

NAMES = [element.name for element in ELEMENTS]


def only(name, **settings):
    return {other: {"enabled": False} for other in NAMES} | {name: {"enabled": True, **settings}}


class Bench:
    """A loaded healthy transformer. Tests change `pu[sample, winding, channel]` before they `run`."""

    def __init__(self, group="YNyn0", hz=50, actual_hz=None, rate=None, load=0.8, seconds=1.0, **nameplate):
        count = 3 if len([c for c in group.lower() if c in "ydza"]) == 3 else 2
        windings = nameplate.pop("windings", [{"rated_kv": kv} for kv in (132, 33, 11)[:count]])
        self.transformer = Transformer(
            rated_mva=40, frequency_hz=hz, vector_group=group, windings=windings, **nameplate
        )
        self.rate = rate or 80 * hz
        self.time = np.arange(round(seconds * self.rate)) / self.rate
        self.angle = 2 * np.pi * (actual_hz or hz) * self.time
        self.pu = np.zeros((len(self.time), count, 8))
        for w, connection in enumerate(self.transformer.connections):
            share = 1 if w == 0 else -1 / (count - 1)
            self.pu[:, w, :3] = share * load * self.balanced(30 * connection.clock + 20)
            self.pu[:, w, 4:7] = self.balanced(30 * connection.clock)

    def balanced(self, lag_deg=0, order=1):
        return np.cos(order * (self.angle[:, None] - np.radians(np.array([0, 120, 240]) + lag_deg)))

    def between(self, start_s, end_s=np.inf):
        return (self.time >= start_s) & (self.time < end_s)

    def add_between_phases(self, wave, start_s=0.5, end_s=np.inf, winding=0):
        """Current that enters on A and returns on B: it has no zero sequence to lose."""
        self.pu[:, winding, 0] += wave * self.between(start_s, end_s)
        self.pu[:, winding, 1] -= wave * self.between(start_s, end_s)

    @property
    def samples(self):
        samples = self.pu * np.sqrt(2)
        for w in range(samples.shape[1]):
            samples[:, w, :4] *= self.transformer.rated_current_a(w)
            samples[:, w, 4:] *= self.transformer.rated_phase_voltage_v(w)
        return samples

    def relay(self, protection=None, voltages=True):
        settings = Protection.model_validate(protection or {})
        return Relay(self.transformer, settings, self.rate, [voltages] * 3)

    def run(self, protection=None, voltages=True, **options):
        return run(self.relay(protection, voltages), self.samples, traces=True, **options)


def status_at(outcome, time_s):
    latest = np.searchsorted(outcome.change_samples, time_s * outcome.sample_rate_hz, side="right") - 1
    return outcome.changes[latest]


def blocked_at(outcome, name, time_s):
    return Block(status_at(outcome, time_s)["blocked"][NAMES.index(name)])
