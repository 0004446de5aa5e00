"""The calibrated method's coefficients.

`python -m tests.benchmarks.training --write` fits them to 1,531 histories of 205
stocks in the RAM Legacy Stock Assessment Database (Ricard et al. 2012; Ovando et al. 2021).
"""

from engine.estimation.status.regression import RatioRegression

BIOMASS = RatioRegression((-0.011, 0.644, -0.065, -0.8, 0.984, 0.154, 0.421), 0.5, 0.88)
FISHING = RatioRegression((-0.265, -0.756, 0.143, 1.087, -0.777, 0.395, -0.473), 0.25, 1.09)
# Between the two errors.
CORRELATION = -0.62
