"""A year under any rate of fishing, and the rate that lands a catch or leaves a given stock."""

from collections.abc import Callable, Hashable
from copy import copy
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.analysis.outputs import Outputs
from engine.core.dynamics import CatchMeasure, CatchPerF
from engine.core.model import Model
from engine.core.model_cache import remembered
from engine.core.progress import Progress, silent
from engine.core.values import Changes
from engine.fishery.fishery import AS_SET, Fishery
from engine.fishery.rules import F
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import joined
from engine.numerics.roots import bisected, highest, joint_rates, least_rate
from engine.simulation.fixed_flows import Step
from engine.simulation.kernel import Kernel
from engine.simulation.size_range import CountingFleet, SizeRange
from engine.simulation.time_loop import advance, steps_in_year

# An F that stands for 0, and is enough to tell what a catch would be made of.
TRACE = 1e-6

NO_DEVIATION = np.ones(1)
# The rate of a fishery that has no lever.
IN_FULL = np.ones(())
# It stands for 0 where a ratio is taken at its limit.
_NEXT_TO_NONE = 1e-7


class Landed(NamedTuple):
    rate: Array
    # The yield over the rate: the catchable stock, averaged over the year.
    catchable: Array
    # Where the highest rate, which is then the one given, does not land all of the catch.
    short: Array
    # To step with that rate. Under an allocation, its fleets have the shares of F that land it.
    year: "FishingYear"


class Msy(NamedTuple):
    """The largest lasting yield, the rate that takes it, and the stock that it leaves."""

    rate: Array
    catch: Array
    biomass: Array


class FishingYear:
    """A stock, or a batch, whose fishery has a `lever` that searches move up to the rate `most`.

    The kernel steps it where the kind gives its `dynamics`, and otherwise the model does. Amounts
    are in its own units. Rates have the shape of the batch, and the recruitment deviation, a
    multiplier, has one more axis. Call it under `allowing_nan`.
    """

    def __init__(
        self,
        model: Model,
        lever: str = F,
        most: float = 3.0,
        shortcuts: bool = True,
        season: int = 0,
        progress: Progress = silent,
    ) -> None:
        """`progress` is called with 0 at each costly equilibrium, so that a search can be ended."""
        self.model, self.most, self.fishery = model, most, Fishery(model.values, lever)
        self._season, self._steps = season, steps_in_year(model, 1) or len(model.seasons)
        self._progress, self._conditions = progress, dict[str, Array | float | str | None]()
        self._last: tuple[Array, Model] | None = None
        self._shortcuts, self._reshared = shortcuts, False
        self._compile(model)

    def _compile(self, model: Model) -> None:
        fishery, self._kernel, self._closed_form = self.fishery, None, None
        self._counting: dict[Hashable, Kernel | None] = {}
        if not self._shortcuts:
            return
        if seasons := model.dynamics(fishery, self.most):
            self._kernel = Kernel(seasons)
        elif fishery.is_like_f:
            self._closed_form = model.shortcuts().year()

    def during(self, number: int, conditions: Changes, share: float = 1.0) -> "FishingYear":
        """In one year, counted from 1, with its own rates and a share of the other fishing."""
        steps = steps_in_year(self.model, number)
        scaled = self.fishery.other_fishing if share != 1 else []
        if steps == self._steps and not (conditions or scaled):
            return self
        year = copy(self)
        year._steps = steps
        if conditions or scaled:
            values = self.model.values.changed(conditions).scaled(share)
            year.model = self.model.changed({name: values[name] for name in scaled})
            year._conditions, year._last = dict(conditions), None
            model = year.model.in_one_year(conditions) if conditions else year.model
            year.fishery = Fishery(model.values, self.fishery.lever)
            year._compile(model)
        return year

    def shared(self, shares: Array) -> "FishingYear":
        """With these shares of F, by fleet on the last axis."""
        year = copy(self)
        year.fishery, year._last, year._reshared = self.fishery.shared(shares), None, True
        return year

    def counting(self, sizes: tuple[SizeRange, ...]) -> "FishingYear | None":
        """The same year, whose catches are of each fleet's own sizes only. It needs the kernel."""

        def compiled() -> Kernel | None:
            fishery = Fishery(self.fishery.values, self.fishery.lever)
            own = zip(fishery.fleets, sizes, strict=True)
            fishery.fleets = tuple(CountingFleet(f.values, f.name, f.share, s) for f, s in own)
            seasons = self.model.dynamics(fishery, self.most)
            return Kernel(seasons) if seasons else None

        year = copy(self)
        year._kernel = remembered(self._counting, sizes, compiled)
        return year if year._kernel else None

    def own_rate(self, share: float = 1.0, value: float | None = None) -> Array:
        """That of the model's own value of the lever, or of another, under a schedule's share."""
        name, values = self.fishery.lever, self.fishery.values
        values = values if value is None else values.changed({name: value})
        return self.fishery.rate_of(values.scaled(share).get(name, 0))

    def at(self, rate: Array) -> Model:
        """The model under this rate."""
        if self._last is None or not np.array_equal(self._last[0], rate):
            fishery = self.fishery
            changes = {fishery.lever: fishery.value_of(rate)} if fishery.lever else {}
            model = self.model.changed({**changes, **(fishery.shares if self._reshared else {})})
            self._last = rate, model.in_one_year(self._conditions) if self._conditions else model
        return self._last[1]

    def _catch_at(
        self, state: Array, deviation: Array, measure: CatchMeasure
    ) -> tuple[Callable[[Array], Array], bool]:
        """The catch as a function of the rate, and whether that gives it over the rate."""
        steps, season, rates = self._steps, self._season, self.fishery.rates
        if self._kernel:
            per_f = self._kernel.catch_per_f(state, deviation, measure, steps, season)
            if self.fishery.other_fishing:
                return lambda rate: np.vecdot(f := rates(rate), per_f(f)), False
            if self.fishery.has_several_f:
                return lambda rate: np.vecdot(rates(np.ones(())), per_f(rates(rate))), True
            return lambda rate: per_f(rates(rate))[..., 0], True
        if self._closed_form and measure is not CatchMeasure.LENGTH:
            return self._closed_form.yield_per_f(state), True

        def by_the_model(rate: Array) -> Array:
            return advance(self.at(rate), state, steps, season, deviation, True, measure).catch

        return by_the_model, False

    def catch(
        self,
        state: Array,
        rate: Array,
        recruitment_deviation: Array = NO_DEVIATION,
        catch_measure: CatchMeasure = CatchMeasure.YIELD,
    ) -> Array:
        catch, is_per_rate = self._catch_at(state, recruitment_deviation, catch_measure)
        return np.asarray(rate * catch(rate) if is_per_rate else catch(rate))

    def _per_f_by_fleet(self, state: Array, deviation: Array, measure: CatchMeasure) -> CatchPerF:
        """Where the lever moves several fleets."""
        if self._kernel:
            return self._kernel.catch_per_f(state, deviation, measure, self._steps, self._season)
        # Without classes, fleets differ only in what their bag limits and seasons leave of F.
        landing = joined(*(fleet.selection(np.zeros(1)).landing for fleet in self.fishery.fleets))

        def per_f(f: Array) -> Array:
            f = np.maximum(f, _NEXT_TO_NONE * 1e-6)
            year = self.shared(f / (total := f.sum(-1))[..., None])
            catch = year.catch(state, total, deviation, measure)
            return np.asarray((catch / np.vecdot(f, landing))[..., None] * landing)

        return per_f

    def catch_by_fleet(
        self,
        state: Array,
        rate: Array,
        recruitment_deviation: Array = NO_DEVIATION,
        catch_measure: CatchMeasure = CatchMeasure.YIELD,
    ) -> Array:
        """On a last axis. Several fleets need F as the lever."""
        if not self.fishery.has_several_f:
            return self.catch(state, rate, recruitment_deviation, catch_measure)[..., None]
        f = self.fishery.rates(rate)
        return np.asarray(f * self._per_f_by_fleet(state, recruitment_deviation, catch_measure)(f))

    def mean_length(
        self, state: Array, rate: Array, recruitment_deviation: Array = NO_DEVIATION
    ) -> Array:
        """Of the fish landed. NaN where there are none, or they have no lengths."""
        length, fish = (
            self.catch(state, rate, recruitment_deviation, catch_measure)
            for catch_measure in (CatchMeasure.LENGTH, CatchMeasure.FISH)
        )
        return np.asarray(length / fish)

    def landing(
        self,
        state: Array,
        catch: Array,
        recruitment_deviation: Array = NO_DEVIATION,
        tolerance: float = 1e-7,
        catch_measure: CatchMeasure = CatchMeasure.YIELD,
        most: float | None = None,
        allocation: Array | None = None,
    ) -> Landed:
        """The least rate at which the year lands this catch, and each fleet any share of it."""
        if allocation is not None and self.fishery.has_several_f and np.any(catch):
            per_f = self._per_f_by_fleet(state, recruitment_deviation, catch_measure)
            wanted, start = np.asarray(catch)[..., None] * allocation, 0 * allocation
            f, short = joint_rates(per_f, wanted, most or self.most, tolerance, start)
            rate = f.sum(-1)
            shares = np.where(rate[..., None] > 0, f / rate[..., None], allocation)
            return Landed(rate, np.asarray(catch / rate), short, self.shared(shares))
        at, is_per_rate = self._catch_at(state, recruitment_deviation, catch_measure)
        others = at(np.zeros(())) if self.fishery.other_fishing else 0.0

        def added_per_rate(rate: Array) -> Array:
            rate = np.maximum(rate, _NEXT_TO_NONE)
            return np.asarray((at(rate) - others) / rate)

        per_rate, wanted = at if is_per_rate else added_per_rate, np.maximum(catch - others, 0)
        rate, short = least_rate(per_rate, wanted, most or self.most, tolerance)
        return Landed(rate, wanted / rate if wanted.all() else per_rate(rate), short, self)

    def step(self, state: Array, rate: Array, recruitment_deviation: Array = NO_DEVIATION) -> Array:
        steps, season = self._steps, self._season
        if self._kernel and self._kernel.can_step:
            f = self.fishery.rates(rate)
            return self._kernel.step(state, f, recruitment_deviation, steps, season)
        if self._closed_form:
            return self._closed_form.step(state, rate, recruitment_deviation)
        return advance(self.at(rate), state, steps, season, recruitment_deviation).state

    def single_step(self, rate: Array, season: int, prepared: bool) -> Step:
        """One season. `prepared` promises one stock and state, for long enough to repay that."""
        if not (self._kernel and self._kernel.can_step):
            return partial(self.at(rate).step, season)
        f = self.fishery.rates(rate)
        if prepared and (flows := self._kernel.fixed_flows(f, season)):
            return flows.single_step()
        return partial(self._kernel.step, f=f, deviation=NO_DEVIATION, season=season)

    def biomass(self, state: Array, rate: Array) -> Array:
        """The measure behind "stock left". Fishing before spawning lowers it in its own year."""
        if self._kernel:
            return self._kernel.biomass(state, self.fishery.rates(rate))
        if self._closed_form:
            return state[..., 0]
        measure = self.at(rate).measure
        return measure.of(state, measure.left)

    def equilibrium(self, rate: Array) -> Array:
        """The equilibrium, which is empty after a collapse."""
        if self._closed_form:
            return self._closed_form.equilibrium(rate)
        self._progress(0)
        if self._kernel and self._kernel.has_equilibrium:
            return self._kernel.equilibrium(self.fishery.rates(rate))
        return Outputs(self.at(rate)).equilibrium

    @cached_property
    def unfished(self) -> Array:
        """The equilibrium at a rate of 0."""
        return self.equilibrium(np.zeros(()))

    @cached_property
    def unfished_biomass(self) -> Array:
        return self.biomass(self.unfished, np.zeros(()))

    def rate_that_leaves(self, share: Array) -> Array:
        """At equilibrium, as a share of `unfished_biomass`. NaN where no rate does."""

        def left(rate: Array) -> Array:
            return np.asarray(self.biomass(self.equilibrium(rate), rate) / self.unfished_biomass)

        def lost_per_rate(rate: Array) -> Array:
            rate = np.maximum(rate, _NEXT_TO_NONE)
            return np.asarray((1 - left(rate)) / rate)

        def found(rate: Array) -> Array:
            return np.asarray(np.abs(left(rate) - share) < 1e-4 * share)

        rate, short = least_rate(lost_per_rate, 1 - share, self.most, 1e-6)
        # Secants may lose their way beyond a collapse.
        if not ((met := found(rate)) | short | np.isnan(rate)).all():
            met = found(rate := bisected(left, share, self.most))
        return np.where(met, rate, np.nan)

    def peak(self, rounds: int = 24) -> Msy:
        """At `most` where the lasting yield still rises there."""

        def lasting(rate: Array) -> Array:
            return self.catch(self.equilibrium(rate), rate)

        scan = np.r_[0, np.geomspace(self.most / 1000, self.most, 16)]
        batched = self.model.batch or any(np.ndim(each.share) for each in self.fishery.fleets)
        single = not batched and bool(self._kernel and self._kernel.has_equilibrium)
        state = self.equilibrium(rate := highest(lasting, scan, rounds, single))
        return Msy(rate, self.catch(state, rate), self.biomass(state, rate))


def as_scheduled(model: Model, share: float) -> FishingYear:
    """Under a share of the fishing that its rules set. Step it at the rate `IN_FULL`."""
    return FishingYear(model if share == 1 else model.rebuilt(model.values.scaled(share)), AS_SET)
