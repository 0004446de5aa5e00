"""An age model for any fish, from its growth curve, life span and maturity (Fujiwara 2025).

In a batch the life span differs between members; shorter ones are padded with empty classes.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, Self

import numpy as np

from engine.biology import fecundity, maturity, mortality, recruitment
from engine.biology.growth import GrowthCurve, WeightRelation
from engine.biology.lengths import limit_ratio
from engine.core.capabilities import Replacement, Scale, Settlement, Shortcuts
from engine.core.dynamics import CatchMeasure, Dynamics, Mortality, Recruitment, by_fleet
from engine.core.model import Lengths, Losses, Measure, Model, Recruits
from engine.core.model_cache import remembered, stock_property
from engine.core.parameters import Parameter
from engine.core.project import Layout
from engine.core.quantities import GRAMS
from engine.core.results import Block, Figure
from engine.core.values import Changes, Values
from engine.fishery import rules
from engine.fishery.bag_rules import bag_rules
from engine.fishery.fishery import AS_SET, Fishery
from engine.models.life_history import checks, views
from engine.models.life_history.fished_years import FishedYears, Life
from engine.models.life_history.growing_catch import GrowingCatch
from engine.models.life_history.parameters import PARAMETERS
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import Flows, Pattern, Sparse, joined
from engine.numerics.linear import renewal_root
from engine.numerics.polynomials import largest_root

_DEFAULT_MATURE_FISH = 10_000
_LEVELLING = {"recruitment_form": "beverton_holt"}
# In cm. Below it a fish has next to no weight, and by weight an endless mortality.
_LEAST_CAUGHT = 0.1
_GEAR_HELP = (
    "The length at which the gear starts to hold fish (half of them, if gradual). Left empty, "
    "fishing starts at age 1; give it if younger fish are caught."
)


def life_of(values: Values) -> Life:
    column = values.column
    full, rate, t0 = column("asymptotic_length"), column("growth_rate"), column("t0")
    if not values.given("t0"):
        t0 = column("maturity_age") + np.log1p(-column("maturity_length") / full) / rate
        t0 = np.minimum(-0.1, t0)
    relation = WeightRelation(column("asymptotic_weight") / full**3, 3.0)
    if values.given("weight_a"):
        names = ("weight_a", "weight_b", "length_alpha", "length_beta")
        relation = WeightRelation(*map(column, names))
    constant = None
    if values.given("natural_mortality"):
        constant = column("natural_mortality")
    elif values.word("mortality_method") == "life_span":
        constant = mortality.by_life_span(
            column("maximum_age"), column("mortality_times_life_span")
        )
    return Life(GrowthCurve(full, rate, t0), relation, constant)


@lru_cache(maxsize=64)
def _classes(count: int, first_spawning: float) -> tuple[tuple[str, ...], tuple[str, ...]]:
    ages = range(1, count + 1)
    groups = tuple("immature" if age < first_spawning else "mature" for age in ages)
    return tuple(f"age {age}" for age in ages), groups


class LifeHistory(Model):
    key = "life_history"
    title = "Life history"
    offer = "A growth curve and age at maturity", "Gives size limits and sustainable yield."
    method = (
        "An age model built from growth, life span and maturity (Fujiwara 2025). Natural mortality "
        "is the rate given, or follows from the life span (Hamel and Cope 2022) or from weight "
        "(Lorenzen 1996). Eggs follow weight, and are scaled so that the unfished stock just "
        "replaces itself: that is an assumption, not a finding.",
        "Given a steepness, recruitment levels off as eggs grow (Beverton–Holt). Fishing acts all "
        "through the year, by length along the growth curve, up to the last whole age. It starts "
        "at age 1, or earlier where the gear's length is reached earlier.",
    )
    scale = Scale("mature_fish")

    def __init__(self, layout: Layout, values: Values) -> None:
        super().__init__(layout, values)
        self.life = life_of(values)
        self.last_age = np.maximum(2, np.ceil(values.column("maximum_age")))
        self.ages = np.arange(1.0, self.last_age.max() + 1)
        maturing = values.column("maturity_age")
        if values.given("maturity_length_95"):
            maturing = np.nan_to_num(self.life.growth.age(values.column("maturity_length")))
        self.first_spawning = np.clip(np.ceil(maturing), 1, self.last_age)
        self.labels, self.groups = _classes(len(self.ages), float(self.first_spawning.min()))
        # Shared by models that differ only in F.
        self._at_any_f: dict[Hashable, Any] = {}
        self.compensates = values.given("steepness") or values.given("masps")
        self._levels_off = self.compensates and values.word("recruitment_form") == "beverton_holt"
        self.replacement = Replacement(
            "The method scales fertility so that the unfished stock just replaces itself.",
            relative=not values.given("mature_fish"),
            unfished_output="resilience" if self._levels_off else "generation_time",
            advice_choices=_LEVELLING,
        )

    @classmethod
    def parameters(cls, layout: Layout) -> Iterator[Parameter]:
        return iter(PARAMETERS)

    def rules(self) -> Iterator[Parameter]:
        per = "in a year, after spawning, whatever their length"
        yield rules.fishing_mortality()
        for rule in rules.length_rules((0, self.longest * limit_ratio(self.values))):
            is_gear = rule.name == "gear_length"
            yield replace(rule, help=_GEAR_HELP, blank="from age 1") if is_gear else rule
        yield from rules.shares_taken(("immature", "mature"), per)
        for age, label in enumerate(self.labels, 1):
            yield rules.harvest(f"harvest_age_{age}", label, per, "", (label, "Share taken"))
        yield from bag_rules(has_lengths=True)

    @stock_property
    def mature(self) -> Array:
        """The share of each age that spawns."""
        share = maturity.knife_edged(self.ages, self.first_spawning)
        if self.values.given("maturity_length_95"):
            half, most = map(self.values.column, ("maturity_length", "maturity_length_95"))
            share = maturity.ogive(self.life.growth.length(self.ages), half, most - half)
        return np.asarray(share * (self.ages <= self.last_age))

    @stock_property
    def spawning_weight(self) -> Array:
        return np.asarray(self.mature * self.life.weight(self.ages))

    @stock_property
    def eggs(self) -> Array:
        if not self.values.given("fecundity_exponent"):
            return self.spawning_weight
        exponent = self.values.column("fecundity_exponent")
        return np.asarray(self.mature * fecundity.by_weight(self.life.weight(self.ages), exponent))

    @stock_property
    def _natural(self) -> Array:
        return self.life.mortality_until_birthday(self.ages[:-1])

    @stock_property
    def adult_mortality(self) -> Array:
        """The mean natural mortality, from the year that leads to the first spawning."""
        adult = (self.ages[:-1] >= self.first_spawning - 1) & self._continuing
        return np.asarray((self._natural * adult).sum(-1) / adult.sum(-1))

    @stock_property
    def _continuing(self) -> Array:
        return np.asarray(self.ages[:-1] < self.last_age)

    def _survivorship(self, rates: Array) -> Array:
        return joined(1.0, np.exp(-np.cumsum(rates, axis=-1)) * self._continuing)

    @stock_property
    def _unfished_survivorship(self) -> Array:
        return self._survivorship(self._natural)

    @stock_property
    def _unfished_eggs(self) -> Array:
        """Per recruit."""
        return np.asarray(np.vecdot(self._unfished_survivorship, self.eggs))

    @stock_property
    def _unfished_recruits(self) -> Array:
        mature = (self._unfished_survivorship * self.mature).sum(-1)
        return np.asarray(self.values.get("mature_fish", _DEFAULT_MATURE_FISH) / mature)

    @stock_property
    def compensation(self) -> Array:
        """How many times more recruits a spawner leaves in a very small stock; NaN if unknown."""
        if self.values.given("steepness"):
            return recruitment.compensation_of(self.values["steepness"])
        return np.asarray(1 - self.values["masps"] / np.expm1(-self.adult_mortality))

    def _shares_taken(self, values: Values) -> Array:
        """As a rate, for each age but the last."""
        column, mature = values.column, self.mature
        share = mature * column("harvest_mature", 0) + (1 - mature) * column("harvest_immature", 0)
        for name in values.raw:
            if name.startswith("harvest_age_") and values.given(name):
                share = np.where(self.ages == int(name.rpartition("_")[2]), column(name), share)
        return rules.harvest_rate(share[..., :-1])

    def changed(self, changes: Changes) -> Self:
        model = super().changed(changes)
        if changes.keys() == {"fishing_mortality"}:
            model._at_any_f = self._at_any_f
        return model

    @cached_property
    def _fishery(self) -> Fishery:
        return remembered(self._at_any_f, "fishery", partial(Fishery, self.values))

    @cached_property
    def _f(self) -> Array:
        return self._fishery.rates(self.values.get(rules.F, 0))

    @cached_property
    def _fished(self) -> FishedYears:
        spans = self.ages[:-1], self.ages[1:], self._shares_taken
        years = partial(FishedYears, self.life, self._fishery, *spans)
        return remembered(self._at_any_f, "from age 1", years)

    def _natural_before_1(self, start: Array) -> Array:
        return np.where(start < 1, self.life.mortality_until_birthday(start), 0)

    def _first_year(self, name: str, start: Array) -> tuple[Array, Array, Losses]:
        """From an age below 1 until age 1: natural and fishing mortality, and one fish's fate."""
        years = partial(FishedYears, self.life, self._fishery, start, np.ones(1))
        year = remembered(self._at_any_f, name, years)
        natural, fishing = self._natural_before_1(start), year.mortality(self._f)
        return natural, fishing, year.fates(self._f, -np.expm1(-natural - fishing))

    @cached_property
    def first_fished_age(self) -> Array:
        if not self.values.given("gear_length"):
            return np.ones(1)
        gear, relation = self.values.column("gear_length"), self.life.relation
        least = np.maximum(_LEAST_CAUGHT, (_LEAST_CAUGHT - relation.offset) / relation.slope)
        age = self.life.growth.age(np.maximum(gear / limit_ratio(self.values), least))
        return np.asarray(np.clip(age, 0, 1))

    @cached_property
    def _young(self) -> tuple[Array, Losses | None]:
        """The share of recruits that fishing leaves at age 1, and the losses for each one left."""
        if not (self._is_fished and (self.first_fished_age < 1).any()):
            return np.ones(1), None
        natural, fishing, fate = self._first_year("from the gear", self.first_fished_age)
        at_start = np.exp(natural + fishing)
        return np.exp(-fishing), Losses(*(each * at_start for each in vars(fate).values()))

    @cached_property
    def _is_fished(self) -> bool:
        return bool(self._f.any())

    @cached_property
    def _mortality(self) -> Array:
        if self._is_fished:
            return np.asarray(self._natural + self._fished.mortality(self._f))
        return self._natural

    @cached_property
    def survivorship(self) -> Array:
        """Of a recruit: a fish that would reach age 1 if there were no fishing."""
        return np.asarray(self._young[0] * self._survivorship(self._mortality))

    @cached_property
    def _fates(self) -> list[Array]:
        """Fish of the last age spawn and then die of age, unfished."""
        fates = self._fished.fates(self._f, -np.expm1(-self._mortality))
        by_age = [joined(fate * self._continuing, 0.0) for fate in vars(fates).values()]
        by_age[1] = by_age[1] + (self.ages >= self.last_age)
        return by_age

    @cached_property
    def _flows(self) -> tuple[Sparse, Sparse]:
        index = np.arange(self.size)
        surviving = np.exp(-self._mortality) * self._continuing
        births = self._young[0] * self.eggs / self._unfished_eggs[..., None]
        return (
            Sparse(Pattern(self.size, index[1:], index[:-1]), surviving),
            Sparse(Pattern(self.size, 0 * index, index), births),
        )

    def survival(self, season: int, abundance: Array) -> Flows:
        return self._flows[0]

    def fertility(self, season: int, abundance: Array) -> Flows:
        births = self._flows[1]
        if not self._levels_off:
            return births
        boost = self._boost(np.vecdot(abundance, self.eggs))
        return Sparse(births.pattern, births.entries * boost[..., None])

    def _boost(self, eggs: Array) -> Array:
        laid = eggs / (self._unfished_recruits * self._unfished_eggs)
        return recruitment.recruits_per_egg(self.compensation, laid)

    @property
    def settlement(self) -> Settlement:
        def kept(eggs: Array) -> Array:
            # The young are fished where they settle.
            boost = self._boost(eggs) if self._levels_off else 1.0
            return np.asarray(boost * self._young[0][..., 0] / self._unfished_eggs)

        return Settlement(lambda _: Sparse(self._flows[1].pattern, self.eggs), kept)

    def losses(self, season: int, abundance: Array) -> Losses:
        return Losses(*(abundance * fate for fate in self._fates))

    @cached_property
    def measure(self) -> Measure:
        return Measure("Spawning biomass", GRAMS, self.spawning_weight)

    @cached_property
    def recruits(self) -> Recruits:
        (spared, young), age = self._young, self.values.number("recruit_age")
        name = f"a fish of age {age:.0f}"
        if young is not None and age == 1:
            name = "a fish that would reach age 1 if there were no fishing"
        return Recruits(name, 1 / spared[..., 0], young)

    @cached_property
    def _offspring(self) -> Array:
        """Each age's share of an unfished recruit's lifetime spawning; it sums to the SPR."""
        return np.asarray(self.survivorship * self.eggs / self._unfished_eggs[..., None])

    @cached_property
    def _spr(self) -> Array:
        return np.asarray(self._offspring.sum(-1))

    @cached_property
    def _recruits(self) -> Array:
        return self._recruits_at(self._spr)

    def _recruits_at(self, spr: Array) -> Array:
        eggs = recruitment.eggs_left_at_equilibrium(self.compensation, spr)
        return np.asarray(self._unfished_recruits * np.where(eggs == 0, 0, eggs / spr))

    def _biomass_ratio(self) -> Array:
        unfished = self._unfished_recruits * self.measure.of(self._unfished_survivorship)
        return np.asarray(self._recruits * self.measure.of(self.survivorship) / unfished)

    def _equilibria(self) -> list[Array]:
        recruits = np.where(self._recruits > 0, self._recruits, np.nan)
        return [self.survivorship * recruits[..., None]]

    def start(self) -> Array | None:
        if self._levels_off:
            return None
        return np.asarray(self._unfished_survivorship * self._unfished_recruits[..., None])

    @cached_property
    def _renewal(self) -> tuple[Array, Array]:
        """λ at the equilibrium (or without one), and the share of newborns from each age."""
        boost = np.minimum(self.compensation, 1 / self._spr) if self._levels_off else np.ones(())
        offspring = self._offspring * boost[..., None]
        root = renewal_root(offspring)
        return root, offspring / root[..., None] ** self.ages

    def _damping_ratio(self) -> Array:
        # Dividing the known root out of the characteristic polynomial leaves these coefficients.
        tails = np.cumsum(self._renewal[1][..., ::-1], axis=-1)[..., ::-1]
        sizes = np.broadcast_to(self.last_age[..., 0], tails.shape[:-1]).astype(int) - 1
        return np.asarray(1 / largest_root(tails, sizes))

    def _resilience(self) -> Array:
        slope = np.where(self._recruits > 0, 1 / (self.compensation * self._spr**2), np.nan)
        return np.asarray(-np.log(renewal_root(self._offspring * slope[..., None])))

    @cached_property
    def _recruits_yield(self) -> Array:
        spared, young = self._young
        early = 0.0 if young is None else spared[..., 0] * young.catch
        return np.asarray(early + self._yield_of(self.survivorship))

    def _yield_of(self, abundance: Array) -> Array:
        dying, f = -np.expm1(-self._mortality), self._f[..., None]
        landed = (f * self._fished.landings_per_f(self._f, dying, CatchMeasure.YIELD)).sum(-2)
        return np.asarray(np.vecdot(abundance[..., :-1], landed * self._continuing))

    def _yield_per_recruit(self) -> Array:
        if self.values.number("recruit_age") == 1:
            return self._recruits_yield
        natural, fishing, fate = self._first_year("from birth", np.zeros(1))
        later = self._yield_of(self._survivorship(self._mortality))
        return np.asarray(fate.catch + np.exp(-natural - fishing)[..., 0] * later)

    def shortcuts(self) -> Shortcuts:
        boost = self.compensation if self._levels_off else np.ones(())
        forms: dict[str, Callable[[], Array]] = {
            "lambda": lambda: self._renewal[0],
            "generation_time": lambda: np.asarray(self._renewal[1] @ self.ages),
            "damping_ratio": self._damping_ratio,
            "net_reproductive_rate": lambda: np.asarray(
                np.minimum(boost * self._spr, 1) if self._levels_off else self._spr
            ),
            "rare_growth_rate": lambda: renewal_root(self._offspring * boost[..., None]),
            "persistence": lambda: np.asarray(self.compensation * self._spr),
            "spawning_potential_ratio": lambda: self._spr,
            "yield_per_recruit": self._yield_per_recruit,
        }
        if self._levels_off:
            forms["resilience"] = self._resilience
            forms["biomass_ratio"] = self._biomass_ratio
            forms["equilibrium_yield"] = lambda: np.asarray(self._recruits * self._recruits_yield)
            forms["stock_size"] = lambda: self._recruits * self.measure.of(self.survivorship)
        return Shortcuts(forms, self._equilibria)

    def dynamics(self, fishery: Fishery, most: float) -> list[Dynamics] | None:
        if fishery.lever not in (rules.F, AS_SET) and self.values.given("maturity_length_95"):
            # An age that is partly mature bears a mean of two shares, not of two rates.
            return None
        start, index = self.first_fished_age, np.arange(self.size)
        natural = joined(self._natural_before_1(start), self._natural)
        years = FishedYears(
            self.life,
            fishery,
            joined(start, self.ages[:-1]),
            self.ages,
            lambda values: joined(0.0, self._shares_taken(values)),
        )
        exposure = by_fleet(years.yearly_exposure)
        ageing = Pattern(self.size, index[1:], index[:-1])
        births = Sparse(
            Pattern(self.size, 0 * index, index), self.eggs / self._unfished_eggs[..., None]
        )
        recruitment = Recruitment(
            births, recruit_exposure=exposure[..., 0] if exposure[..., 0].any() else None
        )
        if self._levels_off:
            recruitment = replace(
                recruitment,
                settling=lambda larvae: self._boost(larvae * self._unfished_eggs),
                at_equilibrium=self._recruits_at,
            )
        # A recruit is a fish that would reach age 1, so more than one start their first year.
        present = joined(np.exp(natural[..., :1]), self._continuing)
        step = Dynamics(
            # `own_catch` tells the landings from the discards.
            Mortality(joined(self._natural, np.inf), joined(exposure[..., 1:], 0.0), np.zeros(1)),
            Sparse(ageing, np.exp(-self._natural) * self._continuing),
            recruitment,
            self.spawning_weight,
            own_catch=GrowingCatch(years, natural, present, most),
        )
        return [step]

    def advice_form(self) -> Model | None:
        return self.changed(_LEVELLING) if self.compensates and not self._levels_off else None

    @property
    def longest(self) -> float:
        return float(self.life.growth.length(self.ages[-1:]).max())

    def implied(self) -> dict[str, float]:
        rate = self.life.constant_mortality
        estimated = rate is not None and not self.values.given("natural_mortality")
        return {"natural_mortality": float(rate[0])} if rate is not None and estimated else {}

    def repaired_draws(self) -> tuple[Changes, Array]:
        full, mature = self.values["asymptotic_length"], self.values["maturity_length"]
        by_length = self.values.given("maturity_length_95") or not self.values.given("t0")
        too_small = np.asarray((mature >= full) & by_length)
        repairs = {"asymptotic_length": np.where(too_small, 1.1 * mature, full)}
        # An ogive that runs backwards acts as a step, and is counted among the mended.
        backwards = self.values["maturity_length_95"] <= mature
        return repairs if too_small.any() else {}, np.asarray(too_small | backwards)

    @cached_property
    def _through_the_year(self) -> Lengths:
        """For one fish of each age but the last, month by month as it grows on and dies off."""
        starts, length = (
            (self.ages[:-1, None] + np.arange(12) / 12).ravel(),
            self.life.growth.length,
        )
        deaths = self.life.mortality(length(starts + 1 / 24)) / 12
        if self._is_fished:
            months = FishedYears(
                self.life,
                self._fishery,
                starts,
                starts + 1 / 12,
                lambda values: np.repeat(self._shares_taken(values), 12, axis=-1),
            )
            deaths = deaths + months.mortality(self._f)
        deaths = deaths.reshape(*deaths.shape[:-1], -1, 12)
        alive = np.exp(deaths / 2 - deaths.cumsum(-1))
        return Lengths(length(starts), length(starts + 1 / 12), alive / 12)

    def lengths(self, abundance: Array) -> Lengths | None:
        amount = abundance[..., :-1, None] * self._through_the_year.amount
        return replace(self._through_the_year, amount=amount.reshape(*amount.shape[:-2], -1))

    def check(self) -> None:
        checks.check(self.values, self.life)
        checks.check_spawning(self._unfished_eggs)
        rules.check_length_rules(self.values)

    def notices(self) -> Iterator[str]:
        yield from checks.notices(self.values, self.life)
        yield from checks.first_year_notices(self.values, self.life, self.first_fished_age)
        yield from checks.single_spawning_notices(self._unfished_survivorship * self.eggs)
        yield from rules.length_rule_notices(self.values, self.longest)

    def views(self, abundance: Array) -> Iterator[Figure | Block]:
        yield from views.figures(self.life, self.compensation, self.adult_mortality)
        yield from views.charts(
            self.values, self.life, self.first_spawning, self.mature, self.survivorship
        )
