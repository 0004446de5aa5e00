"""The eggs of a life history's females, where they are laid all through the year."""

from collections.abc import Callable

import numpy as np

from engine.biology import fecundity, maturity
from engine.core.values import Values
from engine.fishery.fishery import Fishery
from engine.fishery.fleet import Fleet
from engine.models.life_history.fished_years import FishedYears
from engine.models.life_history.life import GrowthGroups
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import joined

# Of the length at maturity. Shorter fish lay next to nothing.
_SMALLEST_SPAWNER = 0.25


def eggs_at(values: Values, weight: Array) -> Array:
    """Of a mature female, for weights by group and age."""
    if not values.given("fecundity_exponent"):
        return weight
    return fecundity.by_weight(weight, values.column("fecundity_exponent")[..., None])


class SpawningAllYear:
    """A fish that is counted at age a lays ∫ m(t) e(t) l(t) dt until age a + 1.

    m is the share mature, e the eggs a year and l the share still alive. What was laid before age
    1 is added to the eggs of that age.
    """

    def __init__(
        self,
        groups: GrowthGroups,
        fishery: Fishery,
        ages: Array,
        continuing: Array,
        of_shares: Callable[[Values], Array],
        fished_from: Callable[[Fleet], Array],
    ) -> None:
        life, values = groups.life, fishery.values
        half, most = (each[..., None] for each in maturity.maturity_lengths(values))
        start = np.clip(life.growth.age(_SMALLEST_SPAWNER * half * life.multiple), 0, 1)
        self._years = FishedYears(
            life,
            fishery,
            joined(start, ages[:-1]),
            ages,
            lambda values: joined(0.0, of_shares(values)),
            fished_from,
            life.multiple * (half + (most - half) * np.array([-2, 0, 2])),
        )

        def eggs(length: Array) -> Array:
            mature = maturity.ogive(length / life.multiple, half, most - half) * groups.is_female
            return np.asarray(mature * eggs_at(values, life.relation.weight(length)))

        self._laid, self._continuing = self._years.spawning(eggs), continuing
        self._young_natural = np.where(start < 1, life.mortality_until_birthday(start), 0)
        self._last: tuple[Array, Array] | None = None

    def _eggs(self, f: Array) -> Array:
        laid, young_fishing = self._laid(f), self._years.mortality(f)[..., :1]
        early = laid[..., :1] * np.exp(self._young_natural + young_fishing)
        later = laid[..., 1:] * self._continuing
        return joined(early + later[..., :1], later[..., 1:], 0.0)

    @cached_property
    def unfished(self) -> Array:
        return self._eggs(np.zeros(len(self._years.yearly_exposure)))

    def share_left(self, f: Array) -> Array:
        # A year's catch and its step ask for the same F, and fixed fishing does so every year.
        if (last := self._last) is None or not np.array_equal(last[0], f):
            left = np.where(self.unfished > 0, self._eggs(f) / self.unfished, 1.0)
            last = self._last = f.copy(), left
        return last[1]
