"""The share of fish that is mature."""

import numpy as np

from engine.numerics.arrays import Array


def ogive(length: Array, half: Array, width: Array) -> Array:
    """1 / (1 + 19^(−(L − L50) / w)), which is 95% a width w after L50; a step if w is 0."""
    beyond = length - half
    return np.where(width > 0, 1 / (1 + 19.0 ** (-beyond / width)), beyond >= 0)


def knife_edged(age: Array, first_spawning: Array) -> Array:
    return np.asarray(1.0 * (age >= first_spawning))
