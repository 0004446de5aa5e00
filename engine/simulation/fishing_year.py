"""A year under any rate of fishing, and the rate that lands a catch or leaves a given stock."""

from collections.abc import Collection
from copy import copy
from typing import NamedTuple

import numpy as np

from engine.analysis.outputs import Outputs
from engine.core.dynamics import CatchMeasure
from engine.core.model import Model
from engine.core.progress import Progress, silent
from engine.core.values import Changes, Values
from engine.fishery.rules import harvest_rate
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.roots import bisected, highest, least_rate
from engine.simulation.kernel import Kernel
from engine.simulation.landing_curves import LandingCurves, Landings
from engine.simulation.time_loop import Advanced, advance, steps_in_year

F = "fishing_mortality"
NO_DEVIATION = np.ones(1)
# It stands for 0 where a ratio is taken at its limit.
_NEXT_TO_NONE = 1e-7


class Landed(NamedTuple):
    rate: Array
    # The yield over the rate: the catchable stock, averaged over the year.
    catchable: Array
    # Where the highest rate, which is then the one given, does not land all of the catch.
    short: Array


class Msy(NamedTuple):
    """The largest lasting yield, the rate that takes it, and the stock that it leaves."""

    rate: Array
    catch: Array
    biomass: Array


def _other_fishing(values: Values, lever: str) -> list[str]:
    """The rules that fish whatever the lever, but not those that only follow another rule."""
    efforts = {name: rule for name, rule in values.declared.items() if rule.effort}
    return [
        name
        for name, rule in efforts.items()
        if name != lever
        and (values.raw.get(name) is not None or rule.inherits not in efforts)
        and values.get(name, 0).any()
    ]


class FishingYear:
    """A stock, or a batch, whose `lever` is free, as an instantaneous rate a year up to `most`.

    The model's other rules hold. Amounts are in its own units. Rates have the shape of the batch,
    and the recruitment deviation, a multiplier, has one more axis. Call it under `allowing_nan`.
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
        self._progress = progress
        values = model.values
        self.model, self.most, self._lever = model, most, values.declared[lever]
        self._season, self._steps = season, steps_in_year(model, 1) or len(model.seasons)
        self.other_fishing = _other_fishing(values, lever)
        by_f = shortcuts and (lever == F or self._lever.times) and not self.other_fishing
        dynamics = model.dynamics(most) if by_f else None
        self._kernel = Kernel(dynamics) if dynamics else None
        self._closed_form = model.shortcuts().year() if by_f else None
        self._conditions: Changes = {}
        self._curves: LandingCurves | None = None
        self._tried: set[CatchMeasure] = set()
        self._last: tuple[Array, Model] | None = None

    def during(self, number: int, conditions: Changes, share: float = 1.0) -> "FishingYear":
        """In one year, counted from 1, with its own rates and a share of the other fishing."""
        steps, scaled = steps_in_year(self.model, number), self.other_fishing if share != 1 else []
        if steps == self._steps and not (conditions or scaled):
            return self
        year, values = copy(self), self.model.values.changed(conditions).scaled(share)
        year.model = self.model.changed({name: values[name] for name in scaled})
        year._steps, year._conditions = steps, conditions
        year._closed_form = year._curves = year._last = None
        year._kernel = None if conditions else self._kernel
        return year

    def reaching(self, rate: Array) -> "FishingYear":
        """Good for these rates even if they pass `most`, beyond which shortcuts do not hold."""
        if not (rate > self.most).any():
            return self
        year = copy(self)
        year._kernel = year._closed_form = year._curves = None
        return year

    def tabulate(self, catch_measures: Collection[CatchMeasure]) -> None:
        """Prepare for many searches, where the model is found to allow it."""
        catch_measures = set(catch_measures)
        if (
            self._kernel
            or self._closed_form
            or self._steps > 1
            or self._season
            or catch_measures <= self._tried
        ):
            return
        self._tried = catch_measures = catch_measures | self._tried
        state, rate = np.ones(self.model.size), np.asarray(0.77 * self.most)
        curves = LandingCurves(self.at, self.most, state, catch_measures)
        state, recruitment_deviation = np.geomspace(1e5, 0.3, self.model.size), np.array([1.3])
        for catch_measure in catch_measures:
            found, exact = (
                curves.of(state, recruitment_deviation, catch_measure),
                self._advanced(state, rate, recruitment_deviation, catch_measure),
            )
            if not (found and np.allclose(found[0] + rate * found[1](rate), exact.catch, 1e-9, 0)):
                return
        self._curves = curves

    @property
    def _factor(self) -> Array | float:
        if not (name := self._lever.times):
            return self._lever.yearly_factor
        return np.asarray(self._conditions.get(name, self.model.values[name]))

    def rate_of(self, value: Array) -> Array:
        """The rate that a value of the lever stands for."""
        return np.asarray(self._factor * (harvest_rate(value) if self._lever.proportion else value))

    def own_rate(self, share: float = 1.0, value: float | None = None) -> Array:
        """That of the model's own value of the lever, or of another, under a schedule's share."""
        name = self._lever.name
        changes = {**self._conditions, **({} if value is None else {name: value})}
        return self.rate_of(self.model.values.changed(changes).scaled(share).get(name, 0))

    def value_of(self, rate: Array) -> Array:
        own = rate / self._factor
        return np.asarray(-np.expm1(-own) if self._lever.proportion else own)

    def at(self, rate: Array) -> Model:
        """The model under this rate."""
        if self._last is None or not np.array_equal(self._last[0], rate):
            model = self.model.changed({self._lever.name: self.value_of(rate)})
            self._last = rate, model.in_one_year(self._conditions) if self._conditions else model
        return self._last[1]

    def _advanced(
        self,
        state: Array,
        rate: Array,
        recruitment_deviation: Array,
        catch_measure: CatchMeasure | None = None,
    ) -> Advanced:
        model, counted = self.at(rate), catch_measure is not None
        return advance(
            model,
            state,
            self._steps,
            self._season,
            recruitment_deviation,
            counted,
            catch_measure or CatchMeasure.YIELD,
        )

    def _quick(
        self, state: Array, recruitment_deviation: Array, catch_measure: CatchMeasure
    ) -> Landings | None:
        if self._kernel:
            per_f = self._kernel.catch_per_f(
                state, recruitment_deviation, catch_measure, self._steps
            )
            return np.zeros(()), lambda rate: per_f(rate[..., None])[..., 0]
        if self._closed_form and catch_measure is not CatchMeasure.LENGTH:
            return np.zeros(()), self._closed_form.yield_per_f(state)
        return (
            self._curves.of(state, recruitment_deviation, catch_measure) if self._curves else None
        )

    def _yield(
        self, state: Array, recruitment_deviation: Array, catch_measure: CatchMeasure
    ) -> Landings:
        if quick := self._quick(state, recruitment_deviation, catch_measure):
            return quick
        other_fishing = np.zeros(())
        if self.other_fishing:
            other_fishing = self._advanced(
                state, np.zeros(()), recruitment_deviation, catch_measure
            ).catch

        def per_rate(rate: Array) -> Array:
            rate = np.maximum(rate, _NEXT_TO_NONE)
            return np.asarray(
                (
                    self._advanced(state, rate, recruitment_deviation, catch_measure).catch
                    - other_fishing
                )
                / rate
            )

        return other_fishing, per_rate

    def catch(
        self,
        state: Array,
        rate: Array,
        recruitment_deviation: Array = NO_DEVIATION,
        catch_measure: CatchMeasure = CatchMeasure.YIELD,
    ) -> Array:
        if quick := self._quick(state, recruitment_deviation, catch_measure):
            return np.asarray(quick[0] + rate * quick[1](rate))
        return self._advanced(state, rate, recruitment_deviation, catch_measure).catch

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
    ) -> Landed:
        """The least rate at which the year lands this catch."""
        other_fishing, per_rate = self._yield(state, recruitment_deviation, catch_measure)
        wanted = np.maximum(catch - other_fishing, 0)
        rate, short = least_rate(per_rate, wanted, most or self.most, tolerance)
        return Landed(rate, wanted / rate if wanted.all() else per_rate(rate), short)

    def step(self, state: Array, rate: Array, recruitment_deviation: Array = NO_DEVIATION) -> Array:
        if self._kernel and self._kernel.dynamics.transitions:
            return self._kernel.step(state, rate[..., None], recruitment_deviation, self._steps)
        if self._closed_form:
            return self._closed_form.step(state, rate, recruitment_deviation)
        return self._advanced(state, rate, recruitment_deviation).state

    def biomass(self, state: Array, rate: Array) -> Array:
        """The measure behind "stock left". Fishing before spawning lowers it in its own year."""
        if self._kernel:
            return self._kernel.biomass(state, rate[..., None])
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
            return self._kernel.equilibrium(rate[..., None])
        return Outputs(self.at(rate)).equilibrium

    @cached_property
    def unfished(self) -> Array:
        """The equilibrium at a rate of 0."""
        return self.equilibrium(np.zeros(()))

    @cached_property
    def unfished_biomass(self) -> Array:
        return self.biomass(self.unfished, np.zeros(()))

    def rate_that_leaves(self, share: Array) -> Array:
        """At rest, as a share of `unfished_biomass`. NaN where no rate does."""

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

        rate = highest(lasting, np.r_[0, np.geomspace(self.most / 1000, self.most, 16)], rounds)
        return Msy(rate, lasting(rate), self.biomass(self.equilibrium(rate), rate))
