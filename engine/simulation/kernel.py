"""The fished year of any stock with classes, on arrays, for a batch of draws and any fleets.

With n the numbers by class, F each fleet's fishing mortality, and M, l and d the rates of natural
death, landing and death after discarding (Baranov 1918; Quinn and Deriso 1999):

    Z  = M + Σ F (l + d)
    C  = n F l (1 − exp(−Z)) / Z                    the fish that a fleet lands
    n′ = U (n exp(M − Z)) + ε (L s(L) + I)          the numbers a step later

U holds the transitions without fishing, L is the larvae, s the share of them that settles, I the
recruits from outside and ε the recruitment deviation. A reserve is the same for two areas, which
then exchange fish and larvae.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.polynomial.polynomial import polyval

from engine.core.dynamics import CatchMeasure, Dynamics, Recruitment
from engine.models.reserve.areas import between_areas, moved
from engine.models.reserve.equilibrium import equilibrium_recruits
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.chains import lived
from engine.numerics.flows import joined, product, repeated, stacked


def _over_fleets(f: Array, rates: Array) -> Array:
    """Σ F × rate, by class."""
    if rates.shape[-2] == 1:
        return np.asarray(f * rates[..., 0, :])
    return np.asarray(np.vecmat(f, rates))


def _spared(f: Array, exposure: Array | None) -> Array | float:
    return 1.0 if exposure is None else np.asarray(np.exp(_over_fleets(-f, exposure)))


class Kernel:
    """Numbers have classes on their last axis, F has fleets there, and ε has an axis of one.

    Within, numbers and F are lists with an entry for each area.
    """

    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics, self._areas = dynamics, dynamics.areas

    @cached_property
    def _exposure(self) -> Array:
        return np.asarray(self.dynamics.mortality.landing + self.dynamics.mortality.discard)

    @cached_property
    def _moved_on(self) -> Callable[[Array], Array]:
        transitions = self.dynamics.transitions
        assert transitions is not None
        return repeated(transitions)

    def _by_area(self, numbers: Array) -> list[Array]:
        return np.split(numbers, 2, axis=-1) if self._areas else [numbers]

    def _f_by_area(self, f: Array) -> list[Array]:
        return [f * self._areas.effort[..., area, None] for area in (0, 1)] if self._areas else [f]

    def _larvae(self, recruitment: Recruitment, numbers: Array, f: Array) -> Array:
        fecundity = recruitment.fecundity
        if recruitment.spawner_exposure is not None:
            fecundity = fecundity * _spared(f, recruitment.spawner_exposure)
        return np.asarray(np.vecdot(numbers[..., recruitment.parents], fecundity))

    def _settling(self, recruitment: Recruitment, larvae: Array, area: int) -> Array:
        if not self._areas:
            return recruitment.settling(larvae)
        share = self._areas.shares[..., area]
        return recruitment.settling(larvae / np.where(share > 0, share, np.inf))

    def _recruits(self, numbers: list[Array], f: list[Array]) -> list[Array]:
        """Those that settle in each area, before any is fished, with a last axis of one."""
        if (recruitment := self.dynamics.recruitment) is None:
            return [np.zeros(1)] * len(numbers)
        larvae = [
            self._larvae(recruitment, *each)[..., None] for each in zip(numbers, f, strict=True)
        ]
        if self._areas:
            larvae = moved(larvae, self._areas.larval_moves)
        return [
            each * self._settling(recruitment, each[..., 0], area)[..., None]
            for area, each in enumerate(larvae)
        ]

    def _young_spared(self, f: Array) -> Array | float:
        recruitment = self.dynamics.recruitment
        exposure = recruitment.recruit_exposure if recruitment else None
        return 1.0 if exposure is None else _spared(f, exposure[..., None])

    def _inflow(self, area: int) -> Array:
        inflow = self.dynamics.inflow
        assert inflow is not None
        return inflow * self._areas.shares[..., area, None] if self._areas else inflow

    def _after_a_step(
        self, numbers: list[Array], f: list[Array], spared: list[Array], deviation: Array
    ) -> list[Array]:
        after = [self._moved_on(n * s) for n, s in zip(numbers, spared, strict=True)]
        if self._areas:
            after = moved(after, self._areas.fish_moves)
        if self.dynamics.recruitment:
            for area, recruits in enumerate(self._recruits(numbers, f)):
                entering = recruits * deviation * self._young_spared(f[area])
                if (batch := np.broadcast_shapes(entering.shape, after[area].shape)) != after[
                    area
                ].shape:
                    after[area] = np.broadcast_to(after[area], batch).copy()
                after[area][..., :1] += entering
        if self.dynamics.inflow is not None:
            after = [each + deviation * self._inflow(area) for area, each in enumerate(after)]
        return after

    def _spared_by_area(self, f: list[Array]) -> list[Array]:
        return [np.exp(_over_fleets(-each, self._exposure)) for each in f]

    def step(self, numbers: Array, f: Array, deviation: Array, steps: int = 1) -> Array:
        by_area, rates = self._by_area(numbers), self._f_by_area(f)
        spared = self._spared_by_area(rates)
        for _ in range(steps):
            by_area = self._after_a_step(by_area, rates, spared, deviation)
        return joined(*by_area) if self._areas else by_area[0]

    def _mean_numbers(self, numbers: list[Array], f: Array, deviation: Array, steps: int) -> Array:
        """n (1 − exp(−Z)) / Z, added up over the steps and, by their effort, over the areas."""
        rates, present = self._f_by_area(f), numbers
        spared = self._spared_by_area(rates) if steps > 1 else []
        for _ in range(steps - 1):
            numbers = self._after_a_step(numbers, rates, spared, deviation)
            present = [earlier + later for earlier, later in zip(present, numbers, strict=True)]
        # Only the last area is fished.
        fall = _over_fleets(-rates[-1], self._exposure) - self.dynamics.mortality.natural
        fall = np.minimum(fall, -1e-300, out=fall)
        mean = present[-1] * (np.expm1(fall) / fall)
        return np.asarray(mean * self._areas.effort[..., -1:] if self._areas else mean)

    def catch(
        self, numbers: Array, f: Array, deviation: Array, measure: CatchMeasure, steps: int = 1
    ) -> Array:
        """The landings by fleet and class, by Baranov's equation."""
        mean = self._mean_numbers(self._by_area(numbers), f, deviation, steps)
        return np.asarray(f[..., None] * self._landed_per_f(measure) * mean[..., None, :])

    def _landed_per_f(self, measure: CatchMeasure) -> Array:
        return np.asarray(
            self.dynamics.mortality.landing * self.dynamics.mortality.per_fish(measure)
        )

    def catch_per_f(
        self, numbers: Array, deviation: Array, measure: CatchMeasure, steps: int = 1
    ) -> Callable[[Array], Array]:
        """Each fleet's total catch over its F, as a function of F, for a search that tries many."""
        by_area = self._by_area(numbers)
        if (series := self.dynamics.catch_series) is None:
            landed = self._landed_per_f(measure)
            return lambda f: product(landed, self._mean_numbers(by_area, f, deviation, steps))
        # Its fish spawn before any is caught, so the recruits do not depend on F.
        recruits = self._recruits(by_area, [np.zeros(1)] * len(by_area))[-1]
        fished = joined(recruits * deviation, by_area[-1][..., :-1])
        powers = np.moveaxis(product(series.coefficients(measure), fished), -1, 0).copy()
        effort = self._areas.effort[..., -1] if self._areas else None

        def at(f: Array) -> Array:
            rate = f[..., 0] if effort is None else f[..., 0] * effort
            per_rate = np.exp(-series.centre * rate) * polyval(rate, powers, tensor=False)
            return np.asarray(per_rate if effort is None else per_rate * effort)[..., None]

        return at

    def biomass(self, numbers: Array, f: Array) -> Array:
        """The spawning biomass. Fishing before spawning lowers it in its own year."""
        weight, exposure = self.dynamics.spawning_weight, self.dynamics.spawning_exposure
        areas = zip(self._by_area(numbers), self._f_by_area(f), strict=True)
        each = [
            np.vecdot(n, weight if exposure is None else weight * _spared(own, exposure))
            for n, own in areas
        ]
        return np.asarray(sum(each[1:], each[0]))

    @property
    def has_equilibrium(self) -> bool:
        """Whether `equilibrium` applies: recruits come from spawners or from outside, not both."""
        dynamics = self.dynamics
        if dynamics.recruitment is None:
            return dynamics.transitions is not None and dynamics.inflow is not None
        is_limited = dynamics.recruitment.at_equilibrium is not None
        return dynamics.transitions is not None and is_limited and dynamics.inflow is None

    def equilibrium(self, f: Array) -> Array:
        """The numbers that a step leaves as they are. After a collapse they are 0."""
        transitions, recruitment = self.dynamics.transitions, self.dynamics.recruitment
        assert transitions is not None
        rates, size = self._f_by_area(f), self._exposure.shape[-1]
        own = [transitions.from_shares(spared) for spared in self._spared_by_area(rates)]
        survival = between_areas(own, self._areas.fish_moves) if self._areas else own[0]
        if recruitment is None:
            return lived(survival, joined(*map(self._inflow, range(len(own)))))
        assert recruitment.at_equilibrium is not None
        # For one recruit of each area: the fish that it keeps up in each area and class.
        first = np.eye(len(own) * size)[::size]
        lives = [
            lived(survival, each) * self._young_spared(rate)
            for each, rate in zip(first, rates, strict=True)
        ]
        if not self._areas:
            recruits = recruitment.at_equilibrium(self._larvae(recruitment, lives[0], f))
            return np.asarray(lives[0] * recruits[..., None])
        laid = [
            stacked(*map(partial(self._larvae, recruitment), self._by_area(life), rates))
            for life in lives
        ]

        def settling(larvae: Array) -> Array:
            return stacked(*(self._settling(recruitment, larvae[..., n], n) for n in (0, 1)))

        reaching = self._areas.larval_moves @ stacked(*laid)
        start = self._unfished_larvae[..., None] * self._areas.shares
        recruits = np.nan_to_num(equilibrium_recruits(reaching, settling, start))
        return product(stacked(*lives), recruits)

    @cached_property
    def _unfished_larvae(self) -> Array:
        recruitment, no_fishing = self.dynamics.recruitment, np.zeros(self._exposure.shape[-2])
        assert recruitment is not None
        unfished = Kernel(replace(self.dynamics, areas=None)).equilibrium(no_fishing)
        return self._larvae(recruitment, unfished, no_fishing)
