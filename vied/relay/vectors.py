"""Three-phase arithmetic.

A space vector is the three instantaneous phase values as one complex number, less their zero sequence. A
balanced set turns on a circle; a current in one limb, or between two phases, swings along a line.
"""

import cmath
import math

import numpy as np

from vied.jit import compiled

A = cmath.rect(1, 2 * math.pi / 3)
A2 = A.conjugate()
AXES = np.array([1, A, A2])


@compiled
def space_vector(a: float, b: float, c: float) -> complex:
    return complex((2 * a - b - c) / 3, (b - c) / math.sqrt(3))


@compiled
def dot(x: complex, y: complex) -> float:
    return x.real * y.real + x.imag * y.imag


@compiled
def size(x: complex) -> float:
    """`abs`, without the guard against overflow that makes it slow."""
    return math.sqrt(x.real * x.real + x.imag * x.imag)


@compiled
def in_phase(vector: complex, phase: int) -> float:
    return dot(vector, AXES[phase])
