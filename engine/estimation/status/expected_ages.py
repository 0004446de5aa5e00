"""The catch curve that a life history would show under the described fishery, at any F."""

import numpy as np

from engine.core.values import Values
from engine.estimation.status.ages import AgeClasses
from engine.estimation.status.sampled_fishery import selection
from engine.models.life_history.life import GrowthGroups, life_of
from engine.numerics.arrays import Array, allowing_nan

_STEPS = 12
_RATES = np.r_[0, np.geomspace(0.01, 40, 60)]


@allowing_nan
def z_by_f(
    values: Values, classes: AgeClasses, first: int, m: float, females: bool, landed: bool
) -> tuple[Array, Array]:
    """Values of F, and the Z that a catch curve from the class `first` would give, while it rises.

    Each sex and growth group falls as N(a) = exp(−∫ (M + F e(L)) dt), with e the fleets' deaths
    for a unit of F at its length. A survey holds all its fish alike, and the `landed` catch holds
    them as the fleets land them. With T the mean number of classes past the first, and w their
    width, Z = ln(1 + 1 / T) / w (Chapman and Robson 1960). Where all ages are fished alike, that
    is Z = M + F e.
    """
    groups, width = GrowthGroups.of(values, life_of(values)), classes.width
    start, step = classes.ages[0] + first * width, width / _STEPS
    # Until natural mortality alone has left one fish in 3,000.
    before, after = int(start / step), min(int(8 / m / width) + 2, 400) * _STEPS
    lengths = np.maximum(
        groups.life.growth.length(start + step * (np.arange(-before, after) + 0.5)), 0.1
    )
    hazards, rates = selection(values, lengths), m * _RATES
    natural = groups.life.mortality(lengths)
    # The sexes are equally many at age 1.
    natural = natural * (np.arange(-before, after) * step >= min(1 - start, 0))
    deaths = step * (natural + rates[:, None, None] * hazards.total)
    shares = groups.shares * (groups.is_female if females else 1)
    sampled = shares * np.exp(deaths / 2 - deaths.cumsum(-1)) * (hazards.landing if landed else 1)
    counts = sampled[..., before:].sum(-2).reshape(len(rates), -1, _STEPS).sum(-1)
    z = np.log1p(counts.sum(-1) / (counts @ np.arange(counts.shape[-1]))) / width
    rising = np.r_[True, np.logical_and.accumulate(np.diff(z) > 0)]
    return rates[rising], z[rising]
