"""Summaries that take constant memory however long the capture is."""

from collections import Counter
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")

MAX_VALUES = 32
MAX_KEPT = 128


class Tally(Counter[int]):
    """How often a field had each value."""

    def add(self, values: NDArray[Any]) -> None:
        for value, count in zip(*np.unique(values, return_counts=True), strict=True):
            if value in self or len(self) < MAX_VALUES:
                self[int(value)] += int(count)

    @property
    def usual(self) -> int:
        return self.most_common(1)[0][0]


class Sparse(Generic[T]):
    """An even selection from a series: each time it is full, it drops every other item."""

    def __init__(self) -> None:
        self.items: list[T] = []
        self._stride, self._offered = 1, -1

    def wants_next(self) -> bool:
        self._offered += 1
        if len(self.items) == MAX_KEPT:
            self.items, self._stride = self.items[::2], 2 * self._stride
        return self._offered % self._stride == 0


class Windows:
    """Cuts rows that come in batches into windows of one length, by a position that mostly rises."""

    def __init__(self, length: float) -> None:
        self._length = length
        self._held: tuple[NDArray[Any], ...] = ()

    def add(self, positions: NDArray[Any], *columns: NDArray[Any]) -> list[tuple[NDArray[Any], ...]]:
        """The windows that these rows complete, each as its positions and columns."""
        rows = (positions, *columns)
        if self._held:
            rows = tuple(np.concatenate(pair) for pair in zip(self._held, rows, strict=True))
        edges = np.flatnonzero(np.diff(np.maximum.accumulate(rows[0] // self._length))) + 1
        *complete, self._held = zip(*(np.split(column, edges) for column in rows), strict=True)
        return complete

    def rest(self) -> list[tuple[NDArray[Any], ...]]:
        return [self._held] if self._held else []
