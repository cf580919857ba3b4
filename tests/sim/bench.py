"""Scenarios built in a line, and the meters that read them. Per-unit values are of the rated peak."""

import math

import numpy as np

from vied.channels import IA, VA
from vied.nameplate import parse_vector_group
from vied.sim.run import simulate
from vied.sim.scenario import Scenario
from vied.tomlfile import validate

MVA, HZ, KV = 100, 50, (220, 66, 11)
CYCLE = 80
A = np.exp(2j * np.pi / 3)


def nameplate(group, **more):
    windings = [{"rated_kv": kv} for kv in KV[: len(parse_vector_group(group))]]
    return {"rated_mva": MVA, "frequency_hz": HZ, "vector_group": group, "windings": windings, **more}


def scenario(group="YNyn0", *events, **tables):
    defaults = {"transformer": nameplate(group), "duration_s": 0.04, "events": events}
    return validate(Scenario, defaults | tables, "bench.toml")


def run(group="YNyn0", *events, **tables):
    return simulate(scenario(group, *events, **tables))


def event(kind, at_s=0, **values):
    return {"kind": kind, "at_s": at_s, **values}


def base_ohm(winding):
    return KV[winding] ** 2 / MVA


def currents(result, winding, measured=False):
    samples = result.samples if measured else result.true_samples
    rated = result.scenario.transformer.rated_current_a(winding)
    return samples[:, winding, IA : IA + 3] / (math.sqrt(2) * rated)


def voltages(result, winding, measured=False):
    samples = result.samples if measured else result.true_samples
    rated = result.scenario.transformer.rated_phase_voltage_v(winding)
    return samples[:, winding, VA : VA + 3] / (math.sqrt(2) * rated)


def phasors(waves, order=1):
    """Over the last cycle."""
    return np.exp(-2j * np.pi * order * np.arange(CYCLE) / CYCLE) @ waves[-CYCLE:] * 2 / CYCLE


def sequence(waves, number):
    """The zero (0), positive (1) or negative (2) sequence of the last cycle."""
    return phasors(waves) @ A ** (number * np.arange(3)) / 3


def impedance(result, winding, number=1):
    return sequence(voltages(result, winding), number) / sequence(currents(result, winding), number)
