"""Likely wiring faults. One in the power system passes; one in the wiring shows in every steady window."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vied.lab.inspect.findings import Finding, finding
from vied.lab.inspect.waveform import Spectrum

Phasors = NDArray[np.complex128]

_POSITIVE = np.exp(2j * np.pi / 3 * np.arange(3))
_BALANCED = 0.2  # the other sequences, as a share of the main one
_DEAD = 0.05
_NEUTRAL_ERROR = 0.1  # of the largest phase


@dataclass(frozen=True)
class ThreePhase:
    """Places among the channels."""

    phases: tuple[int, ...]
    is_voltage: bool
    neutral: int | None = None


def wiring_findings(
    sets: Sequence[ThreePhase], names: Sequence[str], spectra: Sequence[Spectrum]
) -> Iterator[Finding]:
    for three in sets:
        steady = [s.phasors[1] for s in spectra if s.steady[list(three.phases)].sum() >= 2]
        if not steady:
            continue
        phases, its_names = np.array(steady)[:, three.phases], [names[n] for n in three.phases]
        yield from _phase_findings(phases, its_names)
        if three.neutral is None:
            continue
        neutral, total = np.array(steady)[:, three.neutral], phases[0].sum()
        if not _is_sum(neutral, phases, three.is_voltage):
            yield finding(
                "neutral_not_sum",
                f"{names[three.neutral]} is {abs(neutral[0]):.4g} and {' + '.join(its_names)} is "
                f"{abs(total):.4g}; they differ by {abs(neutral[0] - total):.4g}",
            )


def _balanced(phases: Phasors, rotation: Phasors) -> bool:
    rest = np.abs(phases @ rotation.conj()) + np.abs(phases.sum(axis=1))
    return bool((rest < _BALANCED * np.abs(phases @ rotation)).all())


def _phase_findings(phases: Phasors, names: list[str]) -> Iterator[Finding]:
    angles = np.angle(phases[0] * phases[0, 0].conj(), deg=True)
    evidence = ", ".join(
        f"{n} {abs(p):.4g} at {a:.0f}°" for n, p, a in zip(names, phases[0], angles, strict=True)
    )
    swapped = finding("phase_order", f"the phases rotate A-C-B: {evidence}")
    if _balanced(phases, _POSITIVE.conj()):
        yield swapped
    for phase, name in enumerate(names):
        is_it = np.arange(3) == phase
        flipped = np.where(is_it, -phases, phases)
        if (backwards := _balanced(flipped, _POSITIVE.conj())) or _balanced(flipped, _POSITIVE):
            yield finding("reversed_phase", f"{name} is reversed against the other two: {evidence}")
            yield from [swapped] * backwards
        completed = np.where(is_it, -phases[:, ~is_it].sum(axis=1, keepdims=True), phases)
        dead = (np.abs(phases[:, phase]) < _DEAD * np.abs(phases).max(axis=1)).all()
        if dead and (_balanced(completed, _POSITIVE) or _balanced(completed, _POSITIVE.conj())):
            yield finding("dead_phase", f"{name} is missing from a balanced set: {evidence}")


def _is_sum(neutral: Phasors, phases: Phasors, is_voltage: bool) -> bool:
    """Either polarity is in use. A neutral voltage may also be a third of the sum, or not be measured."""
    errors = np.abs(neutral - np.outer((1, -1, 1 / 3, 0) if is_voltage else (1, -1), phases.sum(axis=1)))
    return bool((errors < _NEUTRAL_ERROR * np.abs(phases).max(axis=1)).any())
