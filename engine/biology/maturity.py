"""The share of fish that is mature."""

import numpy as np

from engine.core.values import Values
from engine.numerics.arrays import Array

# Where L95 is not known. It is an assumption.
L95_OVER_L50 = 1.15


def matures_by_length(values: Values) -> bool:
    by_choice = values.raw.get("maturity_by") == "length" and values.given("maturity_length")
    return by_choice or values.given("maturity_length_95")


def maturity_lengths(values: Values) -> tuple[Array, Array]:
    """L50 and L95, each with a last axis of one."""
    half = values.column("maturity_length")
    given = values.given("maturity_length_95")
    return half, values.column("maturity_length_95") if given else L95_OVER_L50 * half


def ogive(length: Array, half: Array, width: Array) -> Array:
    """1 / (1 + 19^(−(L − L50) / w)), which is 95% a width w after L50; a step if w is 0."""
    beyond = length - half
    return np.where(width > 0, 1 / (1 + 19.0 ** (-beyond / width)), beyond >= 0)


def knife_edged(age: Array, first_spawning: Array) -> Array:
    return np.asarray(1.0 * (age >= first_spawning))
