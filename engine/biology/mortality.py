"""Estimates of natural mortality, as instantaneous rates a year."""

import numpy as np

from engine.numerics.arrays import Array

# Hamel and Cope (2022): M times the maximum age, and the SD of its natural log among stocks.
LIFE_SPAN_PRODUCT, LIFE_SPAN_LOG_SD = 5.40, 0.31
# Beyond half or twice that product, M and the life span contradict each other.
PLAUSIBLE_PRODUCTS = (LIFE_SPAN_PRODUCT / 2, LIFE_SPAN_PRODUCT * 2)


def by_life_span(maximum_age: Array, product: Array | float = LIFE_SPAN_PRODUCT) -> Array:
    """M = 5.40 / A, with A the maximum age (Hamel and Cope 2022)."""
    return np.asarray(product / maximum_age)


def then_by_age(maximum_age: Array) -> Array:
    """M = 4.899 A^−0.916, with A the maximum age (Then et al. 2015)."""
    return np.asarray(4.899 * maximum_age**-0.916)


def then_by_growth(growth_rate: Array, asymptotic_length: Array) -> Array:
    """M = 4.118 K^0.73 L∞^−0.33, with L∞ in cm (Then et al. 2015)."""
    return np.asarray(4.118 * growth_rate**0.73 * asymptotic_length**-0.33)


def by_weight(grams: Array) -> Array:
    """M = 3.0 W^−0.288, with W the weight in g (Lorenzen 1996)."""
    return np.asarray(3.0 * grams**-0.288)
