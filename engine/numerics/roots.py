"""Searches along one rate, for every member of a batch at once."""

from collections.abc import Callable

import numpy as np

from engine.numerics.arrays import Array

_GOLDEN = (np.sqrt(5) - 1) / 2


def least_rate(
    per_rate: Callable[[Array], Array], wanted: Array, most: float, tolerance: float
) -> tuple[Array, Array]:
    """The least x up to `most` with x · per_rate(x) = wanted, and where even `most` falls short.

    Newton's method by secants, climbing from 0, on wanted / per_rate(x) − x, which is nearly a
    line. It stops once a step is below `tolerance` of x; the error left is far smaller.
    """
    gap_before = wanted / per_rate(np.zeros(()))
    rate, before = np.minimum(gap_before, most), np.zeros(())
    for _ in range(40):
        gap = wanted / per_rate(rate) - rate
        # Where the gap no longer closes there is no root, and the step leads on to `most`.
        closing = np.fmax((gap_before - gap) / (rate - before), 1e-3)
        before, gap_before = rate, gap
        rate = np.minimum(np.abs(rate + gap / closing), most)
        if not (np.abs(rate - before) > tolerance * rate).any():
            break
    # Where nothing is wanted, it is no matter that nothing is there.
    return rate if wanted.all() else np.where(wanted == 0, 0, rate), (rate >= most) & (gap > 0)


def joint_rates(
    per_rate: Callable[[Array], Array], wanted: Array, most: float, tolerance: float, start: Array
) -> tuple[Array, Array]:
    """As `least_rate`, for several rates on the last axis that each lower the others' returns.

    By Broyden's (1965) method, which is that of secants in several dimensions.
    """

    def gap_at(rates: Array) -> Array:
        return np.asarray(np.where(wanted > 0, np.fmin(wanted / per_rate(rates), most), 0) - rates)

    gap = gap_at(start)
    rates, inverse = start + 0 * gap, np.eye(wanted.shape[-1])
    for _ in range(60):
        step = np.clip(rates + np.matvec(inverse, gap), 0, most) - rates
        rates = rates + step
        if not (np.abs(step) > tolerance * rates).any():
            break
        before, gap = gap, gap_at(rates)
        closed, weights = np.matvec(inverse, before - gap), np.vecmat(step, inverse)
        scale = np.vecdot(step, closed)[..., None]
        # Where the gap does not close, the plain step leads on to `most`.
        closes = scale > 1e-3 * np.vecdot(step, step)[..., None]
        change = np.where(closes, (step - closed) / scale, 0)[..., None] * weights[..., None, :]
        inverse = np.where(closes[..., None], inverse + change, np.eye(wanted.shape[-1]))
    return rates, np.asarray((rates >= most * (1 - 1e-9)).any(-1))


def bisected(
    curve: Callable[[Array], Array], level: Array | float, most: float, rounds: int = 30
) -> Array:
    """Where a falling curve passes a level, between 0 and `most`."""
    found = np.zeros(())
    for halvings in range(1, rounds + 1):
        trial = found + most / 2**halvings
        found = np.where(curve(trial) > level, trial, found)
    return found


def root_between(
    curve: Callable[[Array], Array],
    ends: tuple[Array, Array],
    at_ends: tuple[Array, Array],
    tolerance: float,
    scale: Array | float = 0.0,
    rounds: int = 100,
) -> Array:
    """Where a curve passes 0 between two ends, to a `tolerance` of that place plus `scale`.

    By Chandrupatla's (1997) method: a parabola through the last three points where that is safe,
    and otherwise by halves. NaN where the ends lie on one side, or `rounds` are not enough.
    """
    new, old, at_new, at_old = np.broadcast_arrays(*ends, *at_ends)
    found = np.full(new.shape, np.nan)
    open_ = ((at_new > 0) != (at_old > 0)) & ~np.isnan(at_new + 0 * np.sign(at_old))
    share = np.clip(np.nan_to_num(at_new / (at_new - at_old), nan=0.5), 0.02, 0.98)
    for _ in range(rounds):
        if not open_.any():
            break
        trial = np.where(open_, new + share * (old - new), new)
        at_trial = curve(trial)
        same = (at_trial > 0) == (at_new > 0)
        dropped, at_dropped = np.where(same, new, old), np.where(same, at_new, at_old)
        old, at_old = np.where(same, old, new), np.where(same, at_old, at_new)
        new, at_new = trial, at_trial
        along, rise = (new - old) / (dropped - old), (at_new - at_old) / (at_dropped - at_old)
        smooth = (rise**2 < along) & ((1 - rise) ** 2 < 1 - along)
        share = (at_new / (at_old - at_dropped)) * (
            at_dropped / (at_old - at_new)
            - (dropped - new) / (old - new) * at_old / (at_dropped - at_new)
        )
        share = np.where(smooth, share, 0.5)
        least = tolerance * (np.abs(new) + scale) / np.abs(old - new)
        # A parabola's step is far larger than the error that it leaves.
        done = open_ & ((least >= 0.5) | (smooth & (np.abs(share) < least))) & ~np.isnan(at_new)
        found = np.where(done, new + share * (old - new), found)
        open_ = open_ & ~done & ~np.isnan(at_new)
        share = np.clip(share, least, 1 - least)
    return found


def highest(
    curve: Callable[[Array], Array], scan: Array, rounds: int = 24, single: bool = False
) -> Array:
    """Where a curve peaks: the best of a scan, narrowed by golden sections.

    A `single` curve, which is no batch, takes the whole scan at once.
    """
    scanned = curve(scan) if single else [curve(np.asarray(x)) for x in scan]
    best = np.nan_to_num(scanned, nan=-np.inf).argmax(0)
    low, high = scan[np.maximum(best - 1, 0)], scan[np.minimum(best + 1, len(scan) - 1)]
    inner = low + _GOLDEN * (high - low)
    value = curve(inner)
    for _ in range(rounds):
        other = low + high - inner
        tried = curve(other)
        # Past a collapse the curve is flat, and the peak lies lower.
        better = (tried > value) | ((tried == value) & (other < inner))
        inner, worse = np.where(better, other, inner), np.where(better, inner, other)
        value = np.where(better, tried, value)
        low, high = np.where(worse < inner, worse, low), np.where(worse < inner, high, worse)
    return np.asarray(inner)
