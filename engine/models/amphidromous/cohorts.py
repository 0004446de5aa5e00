"""The long run from the lives of twelve larvae, one born in each month, without the year's matrix.

A larva born in month b is of age j at the start of month b + j + 1.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.core.model_cache import remembered
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import joined, product
from engine.numerics.linear import eigenvalues, perron, two_largest_moduli

_YEAR = np.arange(12)


@dataclass
class Cohorts:
    batch: tuple[int, ...]
    # By month and age at sea: the shares that stay there, and that reach the mouth.
    staying: Array
    returning: Array
    # By month: the shares of those that enter the river, and that are killed at its mouth.
    entering: Array
    caught: Array
    # By site.
    settling: Array
    # By month and site.
    surviving: Array
    spawning: Array
    taken: Array
    # By age.
    fecundity: Array
    # What the stock's other cohorts, under other rules, have worked out.
    shared: dict[Hashable, Any]

    def __post_init__(self) -> None:
        self.sea, self.river = self.staying.shape[-1], self.fecundity.shape[-1]
        self._years, self._month = np.divmod(_YEAR[:, None] + np.arange(self.river) + 1, 12)
        # By age: the month of birth of those that are of that age in January.
        self._born = (-np.arange(self.river) - 1) % 12

    @cached_property
    def _at_sea(self) -> tuple[Array, Array, Array]:
        """By month of birth and age: the shares that stay at sea, enter the river or are killed."""
        month, ages = self._month[:, : self.sea], np.arange(self.sea)
        staying, returning = self.staying[..., month, ages], self.returning[..., month, ages]
        return staying, returning * self.entering[..., month], returning * self.caught[..., month]

    @cached_property
    def _larvae_left(self) -> Array:
        return np.cumprod(joined(1.0, self._at_sea[0][..., :-1]), axis=-1)

    def _by_age(self, table: Array) -> list[Array]:
        """For the first twelve ages, by month of birth and site. Later ages repeat them."""
        return [table[..., month, :] for month in self._month.T[:12]]

    @cached_property
    def _lives(self) -> tuple[Array, Array]:
        """By month of birth and age: offspring. By site and age: January's fish."""
        entering = self._larvae_left * self._at_sea[1]
        sites = self.settling.shape[-1]
        offspring = np.zeros((self.river, *self.batch, 12))
        in_january = np.zeros((self.river, *self.batch, sites))
        fish = np.zeros((*self.batch, 12, sites))
        surviving, spawning = map(self._by_age, (self.surviving, self.spawning))
        for age in range(1, self.river):
            fish *= surviving[(age - 1) % 12]
            if age <= self.sea:
                fish += entering[..., age - 1, None] * self.settling[..., None, :]
            offspring[age] = np.einsum("...k,...k->...", fish, spawning[age % 12])
            in_january[age] = fish[..., self._born[age], :]
        by_age = np.moveaxis(offspring, 0, -1) * self.fecundity[..., None, :]
        return by_age, np.moveaxis(in_january, 0, -1)

    def _work_out_recruits(self) -> tuple[Array, Array]:
        steps = np.arange(-(-self.river // 12) * 12)
        month, entry = (_YEAR[:, None] + steps) % 12, np.arange(1, self.sea + 1)
        # By month of entry, site and step: survival in the river does not depend on age.
        surviving, spawning, taken = (
            each[..., month, :].mT for each in (self.surviving, self.spawning, self.taken)
        )
        fish = np.cumprod(joined(1.0, surviving[..., :-1]), -1) * self.settling[..., None, :, None]
        age = entry[:, None] + steps
        fecundity = self.fecundity[..., age % self.river] * (age < self.river)
        years = (
            each.reshape(*each.shape[:-1], -1, 12)
            for each in ((fish * spawning).sum(-2), fecundity)
        )
        spawners, eggs = (np.moveaxis(each, -1, -3) for each in years)
        # By months since entry (round the year), month of entry and age at entry.
        born, killed = spawners @ eggs.mT, (fish * taken).sum(-2) @ (age < self.river).T
        entered, places = self._month[:, entry], entry - 1
        since = (_YEAR[:, None, None] - entered) % 12
        return born[..., since, entered, places], killed[..., entered, places]

    @cached_property
    def _recruits(self) -> tuple[Array, Array]:
        """Of one fry that enters the river, by its month of birth and age: its offspring in each
        month (on the axis before those), and its chance of being killed there."""
        if self.taken.ndim > 2:
            return self._work_out_recruits()
        return remembered(self.shared, ("river", self.taken.tobytes()), self._work_out_recruits)

    @property
    def killed(self) -> Array:
        """By month of birth."""
        _, entering, caught = self._at_sea
        return np.asarray(np.vecdot(self._larvae_left, caught + entering * self._recruits[1]))

    @cached_property
    def _renewal(self) -> Array:
        """Offspring born in month s, y new years after their mother's birth month b: [s·b, y]."""
        years = (self.river + 11) // 12 + 1
        calendar = np.zeros((*self.batch, 12, 12 * years))
        for born in range(12):
            calendar[..., born, born + 1 : born + 1 + self.river] = self._lives[0][..., born, :]
        by_year = calendar.reshape(*self.batch, 12, years, 12)
        return np.moveaxis(by_year, -1, -3).reshape(*self.batch, 144, years)

    def _discounted(self, log_growth: Array) -> Array:
        discount = np.exp(-log_growth[..., None] * np.arange(self._renewal.shape[-1]))
        return product(self._renewal, discount).reshape(*self.batch, 12, 12)

    @cached_property
    def lifetime(self) -> tuple[Array, Array]:
        """A generation's growth, and its births by month."""
        entering = self._larvae_left * self._at_sea[1]
        births = np.einsum("...sbj,...bj->...sb", self._recruits[0], entering)
        return perron(np.broadcast_to(births, (*self.batch, 12, 12)))

    @cached_property
    def growth_rate(self) -> Array:
        # λ discounts the generation's root to 1. Its log is convex in ln λ, so secants converge.
        before = np.zeros(self.batch)
        offspring = perron(self._discounted(before))[0]
        excess_before = np.log(offspring)
        rate = excess_before / self._renewal.shape[-1] * 3
        for _ in range(60):
            excess = np.log(perron(self._discounted(rate))[0])
            change = np.where(
                excess == excess_before, 0, excess * (before - rate) / (excess - excess_before)
            )
            before, excess_before, rate = rate, excess, rate + np.clip(change, -5, 5)
            if not (np.abs(change) > 1e-9).any():
                break
        return np.where(offspring == 0, 0, np.exp(rate))

    @cached_property
    def _lags(self) -> Array:
        """A year's births by month from those of 1, 2, … years before: [s, y, b].

        They include the young of mothers born in the same year, as the year's matrix does.
        """
        by_year = np.moveaxis(self._renewal.reshape(*self.batch, 12, 12, -1), -1, -2)
        earlier = by_year[..., 1:, :]
        if (same_year := by_year[..., 0, :]).any():
            flat = earlier.reshape(*self.batch, 12, -1)
            return np.linalg.solve(np.eye(12) - same_year, flat).reshape(earlier.shape)
        return earlier

    def _companion(self) -> Array:
        size = 12 * self._lags.shape[-2]
        companion = np.tile(np.eye(size, k=-12), (*self.batch, 1, 1))
        companion[..., :12, :] = self._lags.reshape(*self.batch, 12, size)
        return companion

    def spectrum(self) -> Array | None:
        companion = self._companion()
        return eigenvalues(companion) if np.isfinite(companion).all() else None

    def damping_ratio(self) -> Array:
        first, second = np.moveaxis(two_largest_moduli(self._companion()), -1, 0)
        return np.where(second > 1e-12 * first, first / second, np.nan)

    def net_reproductive_rate(self) -> Array:
        return perron(self._lags.sum(-2))[0]

    def generation_time(self) -> Array:
        """In years."""
        years = np.arange(1, self._lags.shape[-2] + 1)
        lags = self._lags / (self.growth_rate[..., None] ** years)[..., None, :, None]
        births, worth = perron(lags.sum(-2))[1], perron(lags.sum(-2).mT)[1]
        by_year = np.einsum("...s,...syb,...b->...y", worth, lags, births)
        return np.asarray(by_year @ years / by_year.sum(-1))

    def vectors(self) -> tuple[Array, Array]:
        """January's fish by class, and what each is worth."""
        generation = self._discounted(np.log(self.growth_rate))
        births, worth = perron(generation)[1], perron(generation.mT)[1]
        ages, born = np.arange(self.river), self._born
        discounts = self.growth_rate[..., None] ** -np.arange(self._years.max() + 1.0)
        since_birth = discounts[..., self._years[born, ages]]
        larvae = np.broadcast_to(self._larvae_left, (*self.batch, 12, self.sea))
        cohort, at_sea = births[..., born] * since_birth, ages[: self.sea]
        right = (
            larvae[..., born[at_sea], at_sea] * cohort[..., at_sea],
            self._lives[1] * cohort[..., None, :],
        )
        sea, river = self._worth(worth[..., self._month] * discounts[..., self._years])
        left = sea / since_birth[..., at_sea], river / since_birth[..., None, :]
        return self._by_class(*right), self._by_class(*left)

    def _by_class(self, sea: Array, river: Array) -> Array:
        return np.concatenate([sea, river.reshape(*self.batch, -1)], axis=-1)

    def _worth(self, of_a_larva: Array) -> tuple[Array, Array]:
        """Of January's fish at sea and in the river, counted back from the end of life."""
        surviving, spawning = map(self._by_age, (self.surviving, self.spawning))
        (staying, entering, _), sites = self._at_sea, self.settling.shape[-1]
        of_spawning = of_a_larva * self.fecundity[..., None, :]
        larva, fish = np.zeros((*self.batch, 12)), np.zeros((*self.batch, 12, sites))
        sea, river = np.zeros((*self.batch, self.sea)), np.zeros((*self.batch, sites, self.river))
        for age in reversed(range(self.river)):
            if age < self.sea:
                settled = np.vecdot(fish, self.settling[..., None, :])
                larva = staying[..., age] * larva + entering[..., age] * settled
                sea[..., age] = larva[..., self._born[age]]
            fish = surviving[age % 12] * fish + spawning[age % 12] * of_spawning[..., age, None]
            river[..., age] = fish[..., self._born[age], :]
        return sea, river
