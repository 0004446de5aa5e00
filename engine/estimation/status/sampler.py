"""Tempered sequential Monte Carlo, for unknowns that are standard normal before the data."""

from collections.abc import Callable

import numpy as np

from engine.core.progress import Progress
from engine.numerics.arrays import Array

GROUPS = 8
_RAREST = 200
_MOST_MOVES = 100
# Of each row of unknowns; −∞ where the draw is impossible.
LogLikelihood = Callable[[Array], Array]


class TooFewPossible(Exception):
    """Under 1 draw in 200 is possible."""


def _possible(
    likelihood: LogLikelihood, shape: tuple[int, int], random: np.random.Generator
) -> tuple[Array, Array]:
    draws, scores, found = [], [], 0
    while found < shape[0]:
        tried = random.standard_normal(shape)
        score = likelihood(tried)
        draws.append(tried[kept := np.isfinite(score)])
        scores.append(score[kept])
        found, expected = found + int(kept.sum()), len(draws) * shape[0] / _RAREST
        # Stop early only where chance cannot explain the shortfall.
        if found < expected - 4 * np.sqrt(expected) or (len(draws) >= _RAREST and found < shape[0]):
            raise TooFewPossible
    return np.concatenate(draws)[: shape[0]], np.concatenate(scores)[: shape[0]]


def check_possible(likelihood: LogLikelihood, unknowns: int, random: np.random.Generator) -> None:
    if np.isfinite(likelihood(random.standard_normal((10 * _RAREST, unknowns)))).sum() < 10:
        raise TooFewPossible


def _rise(scores: Array, most: float) -> float:
    """The rise in the likelihood's power that leaves half of the draws effective."""
    from scipy.optimize import brentq

    def spare(rise: float) -> float:
        weights = np.exp(rise * (scores - scores.max()))
        return float(weights.sum() ** 2 / (weights @ weights) - len(scores) / 2)

    return most if spare(most) >= 0 else float(brentq(spare, 0, most, xtol=1e-12))


def _resampled(log_weights: Array, random: np.random.Generator) -> Array:
    """Places, systematically within each group."""
    groups = log_weights.reshape(GROUPS, -1)
    size, places = groups.shape[1], []
    for number, group in enumerate(groups):
        running = np.cumsum(np.exp(group - group.max()))
        points = (np.arange(size) + random.random()) / size * running[-1]
        places.append(number * size + np.searchsorted(running, points))
    return np.concatenate(places)


def _others(groups: Array) -> tuple[Array, Array]:
    """For each group, the other groups' mean and the lower root of their covariance."""
    centre = groups.mean((0, 1))
    centred, count = groups - centre, (GROUPS - 1) * groups.shape[1]
    sums, squares = centred.sum(1, keepdims=True), centred.mT @ centred
    mean = (sums.sum(0) - sums) / count
    covariance = (squares.sum(0) - squares) / count - mean.mT @ mean
    # Resampling repeats draws, and may leave fewer different ones than there are unknowns.
    floor = 1e-6 * np.diag(centred.var((0, 1)) + 1e-12)
    return mean + centre, np.linalg.cholesky(covariance + floor)


def _moved(
    likelihood: LogLikelihood,
    draws: Array,
    scores: Array,
    power: float,
    stride: float,
    random: np.random.Generator,
) -> tuple[Array, Array, float]:
    """One step that keeps the normal shape of the other groups; and the share that took it."""
    groups = draws.reshape(GROUPS, -1, draws.shape[1])
    mean, root = _others(groups)
    now = (groups - mean) @ np.linalg.inv(root).mT
    then = np.sqrt(1 - stride**2) * now + stride * random.standard_normal(now.shape)
    tried = (mean + then @ root.mT).reshape(draws.shape)
    score = likelihood(tried)
    shape = np.vecdot(then, then) - np.vecdot(now, now)
    prior = np.vecdot(draws, draws) - np.vecdot(tried, tried)
    odds = power * (score - scores) + (prior + shape.ravel()) / 2
    taken = -random.standard_exponential(len(draws)) < odds
    return np.where(taken[:, None], tried, draws), np.where(taken, score, scores), taken.mean()


def sample(
    likelihood: LogLikelihood,
    unknowns: int,
    count: int,
    random: np.random.Generator,
    progress: Progress,
) -> tuple[Array, int]:
    """Draws as rows, in `GROUPS` equal groups that never exchange any, and the count of model runs.

    `count` is rounded up to fill the groups.
    """
    runs, power, stride, done = 0, 0.0, 0.5, 0.0

    def counted(draws: Array) -> Array:
        nonlocal runs
        runs += len(draws)
        progress(done)
        return likelihood(draws)

    draws, scores = _possible(counted, (-(-count // GROUPS) * GROUPS, unknowns), random)
    while power < 1 and np.ptp(scores):
        rise = _rise(scores, 1 - power)
        start, power = done, 1.0 if rise == 1 - power else power + rise
        places = _resampled(rise * scores, random)
        draws, scores, travelled = draws[places], scores[places], 0.0
        for move in range(1, _MOST_MOVES + 1):
            draws, scores, taken = _moved(counted, draws, scores, power, stride, random)
            travelled += taken * stride**2
            stride = min(1.0, stride * np.exp(taken - 0.3))
            # The power rises ever faster, so its root is nearer to the share of the work.
            done = start + (np.sqrt(power) - start) * min(1, max(travelled / 2, move / _MOST_MOVES))
            if travelled >= 2:
                break
    return draws, runs


def effective_draws(values: Array) -> float:
    """How many independent draws would make the groups' mean ranks agree as well as these do."""
    _, place, ties = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[place]
    between = ranks.reshape(GROUPS, -1).mean(1).var(ddof=1)
    return float(GROUPS * ranks.var() / between) if between else np.inf
