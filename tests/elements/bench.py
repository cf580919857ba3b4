"""A test set: per-unit waveforms injected into one element of a two-winding relay."""

import numpy as np

from vied.channels import IA, IN, VA, VN
from vied.nameplate import Transformer
from vied.relay import offline
from vied.relay.core import Relay
from vied.relay.elements import ELEMENTS
from vied.relay.settings import Protection
from vied.relay.signals import Block

RATE_HZ = 4000
ONSET_S = 0.3
POSITIVE = np.exp(-2j * np.pi / 3 * np.arange(3))
NEGATIVE = POSITIVE.conj()
PHASE_A = np.array([1, 0, 0])
NAMES = [element.name for element in ELEMENTS]


class Bench:
    """Starts at rated voltage, with `load` passing from winding 1 to winding 2."""

    def __init__(self, seconds=0.6, load=0.0, group="YNyn0", hz=50.0, kv=(110, 55)):
        self.transformer = Transformer(
            rated_mva=40,
            frequency_hz=50,
            vector_group=group,
            impedance_percent=10,
            windings=[{"rated_kv": rated} for rated in kv],
        )
        self.time_s = np.arange(round(seconds * RATE_HZ)) / RATE_HZ
        self.angle = 2 * np.pi * hz * self.time_s
        self.pu = np.zeros((len(self.time_s), 2, 8))
        for winding, sign in enumerate((1, -1)):
            self.voltage(winding, POSITIVE, 0).current(winding, sign * load * POSITIVE, 0)

    def during(self, start_s, end_s=np.inf):
        return (self.time_s >= start_s) & (self.time_s < end_s)

    def wave(self, phasors, start_s, end_s):
        return (self.during(start_s, end_s) * np.exp(1j * self.angle))[:, None] * np.asarray(phasors)

    def current(self, winding, phasors, start_s=ONSET_S, end_s=np.inf):
        self.pu[:, winding, IA:IN] += self.wave(phasors, start_s, end_s).real
        return self

    def neutral(self, winding, phasor):
        self.pu[:, winding, IN] += self.wave([phasor], ONSET_S, np.inf).real[:, 0]
        return self

    def voltage(self, winding, phasors, start_s=ONSET_S, end_s=np.inf):
        self.pu[:, winding, VA:VN] += self.wave(phasors, start_s, end_s).real
        return self

    def inrush(self, residual=0.6, knee=1.2, air_core=0.25):
        """Limb A of a two-slope core, offset by its residual flux and by closing at a voltage zero."""
        flux = np.sin(self.angle) + 1 + residual
        self.pu[:, 0, IA] += np.maximum(flux - knee, 0) / air_core * self.during(ONSET_S + 0.015)
        return self

    def run(self, name, voltages=(True, True), neutrals=(False, False), **settings):
        table = {other: {"enabled": False} for other in NAMES} | {name: {"enabled": True, **settings}}
        relay = Relay(self.transformer, Protection.model_validate(table), RATE_HZ, voltages, neutrals)
        samples = self.pu * np.sqrt(2)
        for winding in range(2):
            samples[:, winding, :VA] *= self.transformer.rated_current_a(winding)
            samples[:, winding, VA:] *= self.transformer.rated_phase_voltage_v(winding)
        return Shot(name, relay, offline.run(relay, samples, traces=True))


class Shot:
    def __init__(self, name, relay, outcome):
        last, index = outcome.changes[-1], NAMES.index(name)
        operate_s = outcome.operate_s[name]
        self.started = outcome.start_s[name] is not None
        self.operated = operate_s is not None
        self.time_s = operate_s - ONSET_S if self.operated else None
        self.phases = last["operate"][index]
        self.blocked = Block(last["blocked"][index])
        self.unavailable = relay.unavailable.get(name)
        self.meters = outcome.meters[-1]
