"""Whether the load at the start of a file balances, and if not, which wrong setting explains it."""

import cmath
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vied.channels import IN
from vied.nameplate import Transformer
from vied.relay.vectors import AXES

LOADED_PU = 0.02
BALANCED = 0.2  # of the load; a tap changer at its end stays within it


class Balance:
    def __init__(self, transformer: Transformer) -> None:
        self._transformer = transformer
        self._currents: NDArray[np.complex128] | None = None

    def watch(self, meters: NDArray[Any]) -> None:
        if self._currents is None:
            currents = meters["phasors"][:, : len(self._transformer.windings), :IN]
            measured = np.flatnonzero(np.isfinite(currents).all(axis=(1, 2)))
            if len(measured):
                self._currents = currents[measured[0]]

    @property
    def measured(self) -> bool:
        return self._currents is not None

    def advice(self) -> list[str]:
        if self._currents is None:
            return ["the relay never had a whole cycle of every winding's currents"]
        transformer = self._transformer
        rated = np.array([transformer.rated_current_a(w) for w in range(len(self._currents))])
        positive, negative = self._currents @ AXES / 3 / rated, self._currents @ AXES.conj() / 3 / rated
        loaded = np.abs(positive) > np.maximum(LOADED_PU, 5 * np.abs(negative))
        signs = [1 if winding.current_direction == "in" else -1 for winding in transformer.windings]
        turns = [cmath.rect(1, math.pi / 6 * connection.clock) for connection in transformer.connections]
        terms = positive * signs * turns
        if loaded.sum() < 2 or abs(terms.sum()) < BALANCED * np.abs(terms).max():
            return []
        remedy = _remedy(terms, transformer)
        return [f"the load at the start does not balance ({abs(terms.sum()):.2f} pu is left): {remedy}"]


def _remedy(terms: NDArray[np.complex128], transformer: Transformer) -> str:
    for w in range(1, len(terms)):
        correction = (terms[w] - terms.sum()) / terms[w]
        steps = round(cmath.phase(correction) / (math.pi / 6)) % 12
        if steps and abs(correction - cmath.rect(1, steps * math.pi / 6)) < BALANCED:
            if steps == 6:
                return f"it would with the other current_direction on winding {w + 1}"
            clock = (transformer.connections[w].clock + steps) % 12
            return f"it would with clock number {clock} on winding {w + 1}; check the vector group"
    return "unless the fault had begun, check the rated voltages, the CT ratios and the channels"
