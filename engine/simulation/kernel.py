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

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from engine.core.dynamics import CatchMeasure, CatchPerF, Dynamics, Recruitment, over_fleets
from engine.models.reserve.areas import between_areas, moved
from engine.models.reserve.equilibrium import equilibrium_recruits
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.chains import lived
from engine.numerics.flows import Dense, Sparse, joined, placed, product, repeated, stacked
from engine.simulation.fixed_flows import FixedFlows, LinearYear


def _births(recruitment: Recruitment, f: Array) -> Sparse:
    births, spared = recruitment.births, recruitment.spawners_spared
    return Sparse(births.pattern, births.entries * spared(f)) if spared else births


def _larvae(recruitment: Recruitment, numbers: Array, f: Array) -> Array:
    """By the class that they enter, on an axis of one where all enter the first."""
    births = _births(recruitment, f)
    if (parents := births.pattern.into_first) is None:
        return births.apply(numbers)
    return np.asarray(np.vecdot(numbers[..., parents], births.entries))[..., None]


def _entering(recruitment: Recruitment, f: Array) -> Array:
    """What one recruit adds to the first classes, once its own year's fishing is over."""
    shares = np.ones(1) if recruitment.entering is None else recruitment.entering
    exposure = recruitment.recruit_exposure
    return shares if exposure is None else np.asarray(shares * np.exp(over_fleets(-f, exposure)))


class _Step:
    """One season. Numbers, F and the shares spared are lists with an entry for each area."""

    def __init__(self, dynamics: Dynamics) -> None:
        self.dynamics, self._areas = dynamics, dynamics.areas

    def _density(self, numbers: Array, area: int) -> Array:
        if not self._areas:
            return numbers
        share = self._areas.shares[..., area, None]
        return np.asarray(numbers / np.where(share > 0, share, np.inf))

    def _numbers(self, density: Array, area: int) -> Array:
        return density * self._areas.shares[..., area, None] if self._areas else density

    @cached_property
    def _moved_on(self) -> Callable[[Array], Array]:
        assert isinstance(self.dynamics.transitions, Sparse | Dense)
        return repeated(self.dynamics.transitions)

    def _survivors(self, numbers: Array, spared: Array, area: int) -> Array:
        if callable(crowded := self.dynamics.transitions):
            return self._numbers(crowded(self._density(numbers, area), spared), area)
        survivors, unexposed = self._moved_on(numbers * spared), self.dynamics.unexposed
        return survivors + unexposed.apply(numbers) if unexposed else survivors

    def settling(self, larvae: Array, area: int) -> Array:
        """`larvae` has a last axis of one, and so has the result."""
        recruitment = self.dynamics.recruitment
        if not (recruitment and recruitment.settling):
            return np.ones(1)
        return recruitment.settling(self._density(larvae, area)[..., 0])[..., None]

    def recruits(self, numbers: list[Array], f: list[Array]) -> list[Array]:
        """Those that settle in each area, before any is fished."""
        recruitment = self.dynamics.recruitment
        assert recruitment is not None
        larvae = [_larvae(recruitment, *each) for each in zip(numbers, f, strict=True)]
        if mating := recruitment.mating:
            mated = (mating(self._density(each, area)) for area, each in enumerate(numbers))
            larvae = [each * share[..., None] for each, share in zip(larvae, mated, strict=True)]
        if self._areas:
            larvae = moved(larvae, self._areas.larval_moves)
        if not recruitment.settling:
            return larvae
        totals = (each if each.shape[-1] == 1 else each.sum(-1, keepdims=True) for each in larvae)
        return [larvae[area] * self.settling(each, area) for area, each in enumerate(totals)]

    def inflow(self, area: int) -> Array:
        assert self.dynamics.inflow is not None
        return self._numbers(self.dynamics.inflow, area)

    def spared(self, f: list[Array]) -> list[Array]:
        return [np.exp(over_fleets(-each, self.dynamics.mortality.exposure)) for each in f]

    def after(
        self, numbers: list[Array], f: list[Array], spared: list[Array], deviation: Array
    ) -> list[Array]:
        after = list(map(self._survivors, numbers, spared, range(2)))
        if self._areas:
            after = moved(after, self._areas.fish_moves)
        if recruitment := self.dynamics.recruitment:
            for area, recruits in enumerate(self.recruits(numbers, f)):
                entering = recruits * deviation * _entering(recruitment, f[area])
                shape = np.broadcast_shapes((*entering.shape[:-1], 1), after[area].shape)
                if shape != after[area].shape:
                    after[area] = np.broadcast_to(after[area], shape).copy()
                after[area][..., : entering.shape[-1]] += entering
        if self.dynamics.inflow is not None:
            after = [each + deviation * self.inflow(area) for area, each in enumerate(after)]
        return after

    def exposed(self, numbers: list[Array]) -> Array:
        """Only the last area is fished."""
        if (exposed := self.dynamics.exposed) is None:
            return numbers[-1]
        return self._numbers(exposed(self._density(numbers[-1], -1)), -1)

    def fixed_flows(self, f: Array) -> FixedFlows | None:
        """Of a single stock in one area, where crowding meets only the recruits."""
        dynamics, recruitment = self.dynamics, self.dynamics.recruitment
        if self._areas or not isinstance(dynamics.transitions, Sparse | Dense):
            return None
        survival = dynamics.transitions.from_shares(self.spared([f])[0])
        flows = (survival, dynamics.unexposed) if dynamics.unexposed else (survival,)
        if recruitment is None:
            return FixedFlows(flows, inflow=dynamics.inflow)
        larvae = _births(recruitment, f)
        recruits = larvae.entering(_entering(recruitment, f)[..., None])
        return FixedFlows(flows, recruits, larvae, recruitment.settling, dynamics.inflow)


class Kernel:
    """Numbers have classes on their last axis, F has fleets there, and ε has an axis of one."""

    def __init__(self, seasons: Sequence[Dynamics]) -> None:
        self._seasons, self._first = [_Step(each) for each in seasons], seasons[0]
        self._areas, self.can_step = seasons[0].areas, seasons[0].transitions is not None
        self._linear: tuple[object, LinearYear | None] = None, None

    def _by_area(self, numbers: Array) -> list[Array]:
        return np.split(numbers, 2, axis=-1) if self._areas else [numbers]

    def _f_by_area(self, f: Array) -> list[Array]:
        return [f * self._areas.effort[..., area, None] for area in (0, 1)] if self._areas else [f]

    def _in_turn(self, steps: int, season: int) -> list[_Step]:
        return [self._seasons[(season + done) % len(self._seasons)] for done in range(steps)]

    def fixed_flows(self, f: Array, season: int) -> FixedFlows | None:
        return self._seasons[season].fixed_flows(f)

    def _linear_year(self, f: Array, steps: int, season: int) -> LinearYear | None:
        if (key := (f.tobytes(), steps, season)) != self._linear[0]:
            flows = (each.fixed_flows(f) for each in self._in_turn(steps, season))
            self._linear = key, LinearYear.of(flows)
        return self._linear[1]

    def step(
        self, numbers: Array, f: Array, deviation: Array, steps: int = 1, season: int = 0
    ) -> Array:
        many_alike = steps > 1 and f.ndim == 1 and numbers.ndim == 2
        if many_alike and (linear := self._linear_year(f, steps, season)):
            return linear.after(numbers, deviation)
        by_area, rates = self._by_area(numbers), self._f_by_area(f)
        in_turn = self._in_turn(steps, season)
        spared = {each: each.spared(rates) for each in set(in_turn)}
        for each in in_turn:
            by_area = each.after(by_area, rates, spared[each], deviation)
        return joined(*by_area) if self._areas else by_area[0]

    def _exposed(
        self, numbers: Array, f: Array, deviation: Array, in_turn: list[_Step]
    ) -> dict[_Step, Array]:
        """The fish that meet the fishing, added up for each season."""
        by_area, rates, present = self._by_area(numbers), self._f_by_area(f), dict[_Step, Array]()
        spared = {each: each.spared(rates) for each in set(in_turn[:-1])}
        for done, each in enumerate(in_turn, 1):
            exposed = each.exposed(by_area)
            present[each] = present[each] + exposed if each in present else exposed
            if done < len(in_turn):
                by_area = each.after(by_area, rates, spared[each], deviation)
        return present

    def catch_per_f(
        self,
        numbers: Array,
        deviation: Array,
        measure: CatchMeasure,
        steps: int = 1,
        season: int = 0,
    ) -> CatchPerF:
        """Each fleet's total catch over its F, as a function of F, for a search that tries many."""
        areas, in_turn = self._areas, self._in_turn(steps, season)
        if own_catch := self._first.own_catch:
            by_area, first = self._by_area(numbers), self._seasons[0]

            def recruits(f: Array) -> Array:
                return first.recruits(by_area, [0 * f, f][-len(by_area) :])[-1] * deviation

            per_f = own_catch(recruits, by_area[-1], measure)
            if areas is None:
                return per_f
            return lambda f: areas.effort[..., -1:] * per_f(f * areas.effort[..., -1:])
        landed = {each: each.dynamics.mortality.landed_per_f(measure) for each in set(in_turn)}
        # Only the later steps' fish depend on F.
        known = self._exposed(numbers, np.zeros(1), deviation, in_turn) if steps <= 1 else None

        def by_baranov(f: Array) -> Array:
            exposed = self._exposed(numbers, f, deviation, in_turn) if known is None else known
            outside = self._f_by_area(f)[-1]
            catch = 0 * f
            for each, fish in exposed.items():
                mean = fish * each.dynamics.mortality.time_alive(outside)
                catch = catch + product(landed[each], mean)
            return catch * areas.effort[..., -1:] if areas else catch

        return by_baranov

    def biomass(self, numbers: Array, f: Array) -> Array:
        """The spawning biomass. Fishing before spawning lowers it in its own year."""
        weight, exposure = self._first.spawning_weight, self._first.spawning_exposure
        weights = [
            weight if exposure is None else weight * np.exp(over_fleets(-own, exposure))
            for own in self._f_by_area(f)
        ]
        each = list(map(np.vecdot, self._by_area(numbers), weights))
        return np.asarray(sum(each[1:], each[0]))

    @property
    def has_equilibrium(self) -> bool:
        """Whether `equilibrium` applies: recruits come from spawners or from outside, not both."""
        first, recruitment = self._first, self._first.recruitment
        if len(self._seasons) > 1 or not isinstance(first.transitions, Sparse | Dense):
            return False
        if recruitment is None:
            return first.inflow is not None
        one_class = recruitment.births.pattern.into_first is not None
        return one_class and recruitment.at_equilibrium is not None and first.inflow is None

    def equilibrium(self, f: Array) -> Array:
        """The numbers that a step leaves as they are. After a collapse they are 0."""
        step, recruitment = self._seasons[0], self._first.recruitment
        transitions = self._first.transitions
        assert isinstance(transitions, Sparse | Dense)
        rates, size = self._f_by_area(f), self._first.spawning_weight.shape[-1]
        own = [transitions.from_shares(spared) for spared in step.spared(rates)]
        survival = between_areas(own, self._areas.fish_moves) if self._areas else own[0]
        if recruitment is None:
            return lived(survival, joined(*map(step.inflow, range(len(own)))))
        assert recruitment.at_equilibrium is not None
        # For one recruit of each area: the fish that it keeps up in each area and class.
        lives = [
            lived(survival, placed(_entering(recruitment, rate), area * size, len(own) * size))
            for area, rate in enumerate(rates)
        ]
        if not self._areas:
            recruits = recruitment.at_equilibrium(_larvae(recruitment, lives[0], f)[..., 0])
            return np.asarray(lives[0] * recruits[..., None])
        larvae = partial(_larvae, recruitment)
        laid = [joined(*map(larvae, self._by_area(life), rates)) for life in lives]

        def settling(larvae: Array) -> Array:
            return joined(*(step.settling(larvae[..., area, None], area) for area in (0, 1)))

        reaching = self._areas.larval_moves @ stacked(*laid)
        start = self._unfished_larvae * self._areas.shares
        recruits = np.nan_to_num(equilibrium_recruits(reaching, settling, start))
        return product(stacked(*lives), recruits)

    @cached_property
    def _unfished_larvae(self) -> Array:
        first, no_fishing = self._first, np.zeros(self._first.mortality.exposure.shape[-2])
        assert first.recruitment is not None
        unfished = Kernel([replace(first, areas=None)]).equilibrium(no_fishing)
        return _larvae(first.recruitment, unfished, no_fishing)
