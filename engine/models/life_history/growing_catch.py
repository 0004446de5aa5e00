"""A year's catch at any F, for the kernel, of fish that grow into the gear within the year."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from itertools import starmap

import numpy as np
from numpy.polynomial.polynomial import polyval

from engine.core.dynamics import CatchMeasure, CatchPerF, by_fleet
from engine.core.model_cache import remembered
from engine.models.life_history.fished_years import FishedYears
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import joined, product

# Half the fishing mortality of a year past which a series in F would take too many terms.
_LONGEST_SERIES = 20


def by_class(by_group_and_age: Array) -> Array:
    """The groups of the first age, then those of the next."""
    return by_group_and_age.mT.reshape(*by_group_and_age.shape[:-2], -1)


@dataclass(frozen=True)
class GrowingCatch:
    """By quadrature or, while the fleets keep their shares of an F up to `most`, by a series."""

    # The recruits' first year, and then that of each age but the last.
    years: FishedYears
    natural: Array
    # The fish that start each of those years, for each recruit or each fish that is counted.
    present: Array
    # None where other fishing goes on beside the fleets'.
    shares: Array | None
    most: float
    # Spawning all year, the recruits that are fished in their first year depend on that year's F.
    recruits_follow_f: bool
    _series: dict[Hashable, Array] = field(default_factory=dict)
    _quadratures: dict[Hashable, Callable[[Array, Array], Array]] = field(default_factory=dict)

    @cached_property
    def _centre(self) -> float:
        return np.inf if self.shares is None else self.years.centre(self.shares)

    def _coefficients(self, shares: Array, measure: CatchMeasure) -> Array:
        """Fleet by fleet, the powers are its rows."""
        series = self.years.series(shares, self.most, measure)
        return by_fleet([by_class(each * self.present) for powers in series for each in powers])

    def __call__(
        self, recruits: Callable[[Array], Array], numbers: Array, measure: CatchMeasure
    ) -> CatchPerF:
        years, shares, groups = self.years, self.shares, self.natural.shape[-2]

        def fish(f: Array) -> Array:
            return joined(np.repeat(recruits(f), groups, axis=-1), numbers[..., :-groups])

        def by_quadrature(f: Array) -> Array:
            per_f = remembered(
                self._quadratures, measure, lambda: years.catch_per_f(self.natural, measure)
            )
            by_age = (flat := fish(f)).reshape(*flat.shape[:-1], -1, groups)
            return per_f(f, by_age.mT * self.present)

        if shares is None or self.most * self._centre > _LONGEST_SERIES:
            return by_quadrature
        powers: list[Array] = []

        def by_series(f: Array) -> Array:
            total = f if f.shape[-1] == 1 else f.sum(-1, keepdims=True)
            reshared = total is not f and (np.abs(f - total * shares) > 1e-12 * total).any()
            if reshared or (total > self.most).any():
                return by_quadrature(f)
            if not powers:
                series = remembered(
                    self._series, measure, lambda: self._coefficients(shares, measure)
                )
                if self.recruits_follow_f:
                    older = series[..., groups:], numbers[..., :-groups]
                    parts = [older, (series[..., :groups], np.ones(groups))]
                else:
                    parts = [(series, fish(0 * shares))]
                for found in starmap(product, parts):
                    by_power = found.reshape(*found.shape[:-1], f.shape[-1], -1)
                    powers.append(np.moveaxis(by_power, -1, 0).copy())
            catch = polyval(total, powers[0], False)
            if self.recruits_follow_f:
                catch = catch + recruits(f) * polyval(total, powers[1], False)
            return np.asarray(np.exp(-self._centre * total) * catch)

        return by_series
