"""What fully assessed stocks teach: their status, regressed on their catches and an index.

ln B/B_MSY after the last year and ln F/F_MSY in it are each a linear function of the predictors,
with normal residuals. The estimate is a weighted mean of that and the log of the model's own
median. `python -m tests.benchmarks.training` fits and cross-validates them.
"""

from typing import NamedTuple

import numpy as np

from engine.estimation.status.ensemble import Ensemble
from engine.estimation.status.history import CatchRecords
from engine.estimation.status.indices import pooled_logs
from engine.numerics.arrays import Array

# Inside a logarithm no catch is below this share of the peak.
_LEAST_CATCH = 0.01
_RECENT_YEARS, _BEST_YEARS = 3, 5


class Predictors(NamedTuple):
    """I is the pooled log index. "Recent" is a mean of three years, and the peak is the largest."""

    constant: float
    recent_index_less_best: float
    recent_index_less_mean: float
    recent_catch_over_peak: float
    recent_catch_over_mean: float
    last_catch_over_recent: float
    catch_since_index_over_peak: float


def _running_mean(values: Array, years: int) -> Array:
    years = min(years, len(values))
    return np.convolve(values, np.full(years, 1 / years), "valid")


def reference_catch(catch: Array) -> float:
    """The catch whose F the regression gives: the last one, unless that is next to nothing."""
    return float(max(catch[-1], _LEAST_CATCH * _running_mean(catch, _RECENT_YEARS).max()))


def predictors(records: CatchRecords) -> Predictors:
    catch, index = records.catch, pooled_logs(records.indices)
    means = _running_mean(catch, _RECENT_YEARS)
    amounts = [means.max(), means[-1], catch.mean(), catch[-1], catch[-len(index) :].mean()]
    peak, recent, mean, last, since = np.log(np.maximum(amounts, _LEAST_CATCH * means.max()))
    level = index[-_RECENT_YEARS:].mean()
    best = _running_mean(index, _BEST_YEARS).max()
    of_catches = recent - peak, recent - mean, last - recent, since - peak
    return Predictors(1, level - best, level - index.mean(), *of_catches)


def model_logs(fit: Ensemble) -> Array:
    """Each draw's ln B/B_MSY and ln F/F_MSY, on the first axis."""
    fishing = reference_catch(fit.records.catch) / (fit.catchable[:, -1] * fit.f_msy)
    return np.asarray(np.log([fit.b_over_bmsy[:, -1], fishing]))


class RatioRegression(NamedTuple):
    """For one of the two ratios."""

    coefficients: tuple[float, ...]
    model_weight: float
    # Of a normal error whose 90% interval held 90% of the assessed values, in cross-validation.
    sd: float

    def estimate(self, known: Predictors, model: Array) -> float:
        by_regression, weight = np.dot(self.coefficients, known), self.model_weight
        return float((1 - weight) * by_regression + weight * np.median(model))
