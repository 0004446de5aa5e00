"""A year's catch at any F, for the kernel, of fish that grow into the gear within the year."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial.polynomial import polyval

from engine.core.dynamics import CatchMeasure, CatchPerF
from engine.core.model_cache import remembered
from engine.models.life_history.fished_years import FishedYears
from engine.numerics.arrays import Array
from engine.numerics.flows import joined, product

# Half the fishing mortality of a year past which a series in F would take too many terms.
_LONGEST_SERIES = 20


@dataclass(frozen=True)
class GrowingCatch:
    """By quadrature or, where one fleet fishes alone at an F up to `most`, by a series in F."""

    # The recruits' first year, and then that of each class but the last.
    years: FishedYears
    natural: Array
    # The fish that start each of those years, for each one that is counted.
    present: Array
    most: float
    _series: dict[Hashable, Array] = field(default_factory=dict)

    def __call__(
        self, recruits: Callable[[], Array], numbers: Array, measure: CatchMeasure
    ) -> CatchPerF:
        years, fish = self.years, joined(recruits(), numbers[..., :-1])

        def by_quadrature(f: Array) -> Array:
            dying = -np.expm1(-self.natural - years.mortality(f))
            return product(years.landings_per_f(f, dying, measure), fish * self.present)

        if len(years.yearly_exposure) > 1 or self.most * years.centre > _LONGEST_SERIES:
            return by_quadrature
        series = remembered(
            self._series,
            measure,
            lambda: years.series(self.most, measure) * self.present[..., None, :],
        )
        powers = np.moveaxis(product(series, fish), -1, 0).copy()

        def by_series(f: Array) -> Array:
            if (f > self.most).any():
                return by_quadrature(f)
            return np.asarray(
                np.exp(-years.centre * f) * polyval(f[..., 0], powers, False)[..., None]
            )

        return by_series
