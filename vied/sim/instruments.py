"""Instrument transformers and the merging unit: setting up their channels, and the converter's errors."""

import cmath
import functools
import math

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from vied.channels import CHANNELS, IN, VA, VN, Samples
from vied.jit import Struct
from vied.sim.design import Matrix
from vied.sim.kernel import CHANNEL
from vied.sim.scenario import Scenario
from vied.sim.tables import CurrentTransformer

_COEFFICIENTS = ("b0", "b1", "b2", "a1", "a2")


class MergingUnit:
    def __init__(self, scenario: Scenario, sample_rate_hz: int, step_s: float) -> None:
        self._scenario, self._step_s = scenario, step_s
        self._step_rad = math.tau * scenario.transformer.frequency_hz * step_s
        self.random = np.random.default_rng(scenario.seed)
        settings, count = scenario.instruments, len(scenario.sides)
        self.channels = np.zeros((count, CHANNELS), CHANNEL)
        self.channels["connected"] = 1
        self._rated = np.zeros((count, CHANNELS))
        for w, side in enumerate(scenario.sides):
            self._rated[w, :VA] = scenario.transformer.rated_current_a(w)
            self._rated[w, VA:] = scenario.transformer.rated_phase_voltage_v(w)
            for phase in range(3):
                self._set_ct(self.channels[w, phase], w, side.ct, phase)
            if side.neutral_ct:
                self._set_ct(self.channels[w, IN], w, side.neutral_ct, 0)
            self.channels["used"][w, VA:VN] = side.vt != "none"
            if side.vt == "ccvt":
                sections = _ccvt(self._step_rad, side.ccvt_capacitance_nf)
                self.channels["ccvt_sections"][w, VA:VN] = len(sections)
                for name, column in zip(_COEFFICIENTS, sections.T, strict=True):
                    self.channels["ccvt"][name][w, VA:VN] = column
        cut_off_hz = sample_rate_hz / 3 if settings.filter_hz is None else settings.filter_hz
        for name, value in zip(_COEFFICIENTS, _low_pass(cut_off_hz * step_s), strict=True):
            self.channels["filter"][name] = value
        self._draw_errors()
        self._steps = np.repeat([settings.current_step_a, settings.voltage_step_v], CHANNELS // 2)

    def start(self, phasors: NDArray[np.complex128], step_rad: float) -> None:
        """Add to each CT's flux what a steady current with these phasors, as they stand now, has left."""
        channels = self.channels.reshape(-1)
        rate = 1.5 - 2 * cmath.exp(-1j * step_rad) + 0.5 * cmath.exp(-2j * step_rad)
        flux = 1.5 * channels["ct_resistance"] * phasors / (rate * np.maximum(channels["ct_peak_a"], 1e-9))
        channels["ct_integral"] += flux.real
        channels["ct_integral_before"] += (flux * cmath.exp(-1j * step_rad)).real

    def convert(self, samples: Samples) -> Samples:
        """Add noise, quantise, and derive the neutral channels, in place."""
        noise = self._scenario.instruments.noise_percent / 100
        if noise:
            samples += self.random.standard_normal(samples.shape) * (noise * self._rated)
        if self._steps.all():
            samples /= self._steps
            np.rint(samples, out=samples)
            samples *= self._steps
        elif self._steps.any():
            coarse = self._steps > 0
            samples[..., coarse] = np.rint(samples[..., coarse] / self._steps[coarse]) * self._steps[coarse]
        self.derive(samples)
        for w, side in enumerate(self._scenario.sides):
            if side.vt == "none":
                samples[:, w, VA:] = np.nan
        return samples

    def derive(self, samples: Samples) -> Samples:
        for w, side in enumerate(self._scenario.sides):
            for neutral in (VN,) if side.neutral_ct else (IN, VN):
                a, b, c = samples[:, w, neutral - 3 : neutral].T
                samples[:, w, neutral] = a + b + c
        return samples

    def _set_ct(self, channel: Struct, w: int, ct: CurrentTransformer, phase: int) -> None:
        burden = cmath.rect(ct.burden_ohm * ct.secondary_a / ct.knee_v, math.acos(ct.burden_power_factor))
        channel["used"] = 1
        channel["ct_peak_a"] = math.sqrt(2) * (ct.primary_a or self._scenario.transformer.rated_current_a(w))
        channel["ct_resistance"] = burden.real * self._step_rad / 1.5
        channel["ct_inductance"] = burden.imag
        for name in ("ct_remanence", "ct_integral", "ct_integral_before"):
            channel[name] = ct.remanence_pu[phase]

    def _draw_errors(self) -> None:
        settings = self._scenario.instruments
        ratio, phase = self.random.uniform(-1, 1, (2, *self.channels.shape))
        error = (1 + ratio * settings.ratio_error_percent / 100) * np.exp(
            1j * math.radians(settings.phase_error_deg) * phase
        )
        for w, winding in enumerate(self._scenario.transformer.windings):
            error[w, :VA] *= 1 if winding.current_direction == "in" else -1
        # Two successive steps, weighted so that rated frequency comes out with exactly this error.
        self.channels["gain_before"] = -error.imag / math.sin(self._step_rad)
        self.channels["gain"] = error.real - self.channels["gain_before"] * math.cos(self._step_rad)


def _low_pass(cycles_per_step: float) -> tuple[float, ...]:
    """A second-order Butterworth filter, or a plain wire if it would do nothing."""
    if not 0 < cycles_per_step < 0.45:
        return 1, 0, 0, 0, 0
    k = math.tan(math.pi * cycles_per_step)
    scale = 1 / (1 + math.sqrt(2) * k + k * k)
    gain = k * k * scale
    return gain, 2 * gain, gain, 2 * (k * k - 1) * scale, (1 - math.sqrt(2) * k + k * k) * scale


@functools.lru_cache
def _ccvt(step_rad: float, capacitance_nf: float) -> Matrix:
    """The 230 kV unit of Zacharias's table A.4, tuned to the rated frequency and trimmed to its ratio."""
    from scipy import signal

    s = Polynomial([0, math.tau * 60])  # so that the polynomials are in pu of rated frequency
    ratio = 11000 / 115
    # Impedances as numerator and denominator, seen from the secondary.
    divider_f = capacitance_nf * 1e-9 * ratio**2
    tuning_h = 1 / ((math.tau * 60) ** 2 * divider_f)  # the reactor and the primary's leakage
    winding = 474 / ratio**2 + s * tuning_h + 0.18 + s * 4.7e-4
    series = 1 + s * divider_f * winding, s * divider_f
    capacitive, inductive = 1 + s * 8e-6 * (1.06 + s * 0.01), 4.24 + s * 0.394
    tank = capacitive + s * 8e-6 * inductive
    damping = 40 * tank + capacitive * inductive, tank
    burden = 2298 * (400.9 + s * 1.84), 2298 + 400.9 + s * 1.84
    load = damping[0] * burden[0], damping[0] * burden[1] + damping[1] * burden[0]
    top = load[0] * series[1]
    bottom = top + series[0] * load[1]
    gain = top.coef[-1] / bottom.coef[-1] / abs(top(1j) / bottom(1j))
    zeros, poles = (np.asarray(polynomial.roots(), np.complex128) for polynomial in (top, bottom))
    digital = signal.bilinear_zpk(zeros, poles, gain, 0.5 / math.tan(step_rad / 2))
    return np.delete(signal.zpk2sos(*digital), 3, axis=1)
