"""An age model for any fish, from its growth curve, life span and maturity (Fujiwara 2025).

In a batch the life span differs between members; shorter ones are padded with empty classes.
"""

from collections.abc import Callable, Iterator
from types import MappingProxyType

import numpy as np

from engine.caching import cached_property
from engine.errors import InputError
from engine.flows import Flows, Pattern, Sparse, joined
from engine.linear import moduli, renewal_root
from engine.model import Lengths, Losses, Measure, Model
from engine.models import rules
from engine.models.growth import FishedYears, Growth
from engine.models.life_history_parameters import PARAMETERS
from engine.notation import rounded
from engine.parameters import Parameter
from engine.project import Layout
from engine.results import Array, Axis, Block, Chart, Figure, Mark, Series, defined
from engine.values import Changes, Values

_DEFAULT_MATURE_FISH = 10_000
# Grams per cubic cm of length. Most fish are near 0.01; a slip in units moves that 1,000-fold.
_CONDITION_REFUSED, _CONDITION_USUAL = (6e-5, 0.3), (4e-4, 0.06)


def check_weight(weight: float, length: float, parameter: str) -> None:
    """Refuse a weight that no fish of this length has, as a relation in other units gives."""
    if not _CONDITION_REFUSED[0] <= weight / length**3 <= _CONDITION_REFUSED[1]:
        advice = (
            "The weight relation must be for grams and centimetres: for one in millimetres, "
            "multiply a by 10^b; for one in kilograms, by 1,000."
            if parameter == "weight_a"
            else "Check the full-grown weight and length."
        )
        absurd = f"This makes a fish of {rounded(length)} cm weigh {rounded(weight)} g"
        raise InputError(f"{absurd}, which no fish does. {advice}", parameter)


class LifeHistory(Model):
    key = "life_history"
    title = "Life history"
    method = (
        "An age model built from growth, life span and maturity (Fujiwara 2025). Natural mortality "
        "falls with weight (Lorenzen 1996) unless one rate is given, and fertility is in "
        "proportion to weight. Fertility is scaled so that the unfished stock just replaces "
        "itself: that is an assumption, not a finding.",
        "Given a steepness, recruitment levels off as spawners grow (Beverton–Holt). Fishing acts "
        "all through the year, by length along the growth curve, from age 1 to the last whole "
        "age.",
    )
    advice_choices = MappingProxyType({"recruitment_form": "beverton_holt"})
    yield_unit = "g"
    assumed_stable = "The method scales fertility so that the unfished stock just replaces itself."

    def __init__(self, layout: Layout, values: Values) -> None:
        super().__init__(layout, values)
        self.last_age = np.maximum(2, np.ceil(values.column("maximum_age")))
        self.first_spawning = np.clip(np.ceil(values.column("maturity_age")), 1, self.last_age)
        self.ages = np.arange(1.0, self.last_age.max() + 1)
        self.mature = (self.ages >= self.first_spawning) & (self.ages <= self.last_age)
        self.labels = tuple(f"age {age:.0f}" for age in self.ages)
        young = self.first_spawning.min()
        self.groups = tuple("immature" if age < young else "mature" for age in self.ages)
        self.compensates = values.given("steepness") or values.given("masps")
        self.crowded = self.compensates and values.word("recruitment_form") == "beverton_holt"
        self.relative_yield = not values.given("mature_fish")

    @classmethod
    def parameters(cls, layout: Layout) -> Iterator[Parameter]:
        return iter(PARAMETERS)

    def rules(self) -> Iterator[Parameter]:
        per = "in a year, after spawning, whatever their length"
        yield rules.fishing_mortality()
        yield from rules.length_rules()
        yield rules.harvest_all(per)
        for group in ("immature", "mature"):
            yield rules.harvest(f"harvest_{group}", group, per)
        for age, label in enumerate(self.labels, 1):
            yield rules.harvest(f"harvest_age_{age}", label, per, "", (label, "Share taken"))

    @cached_property
    def growth(self) -> Growth:
        column = self.values.column
        full, rate = column("asymptotic_length"), column("growth_rate")
        t0 = column("t0")
        if not self.values.given("t0"):
            t0 = column("maturity_age") + np.log1p(-column("maturity_length") / full) / rate
            t0 = np.minimum(-0.1, t0)
        weight = (
            column("weight_a"),
            column("weight_b"),
            column("length_alpha"),
            column("length_beta"),
        )
        if not self.values.given("weight_a"):
            weight = (
                column("asymptotic_weight") / full**3,
                np.full(1, 3.0),
                np.zeros(1),
                np.ones(1),
            )
        constant = column("natural_mortality") if self.values.given("natural_mortality") else None
        return Growth(full, rate, t0, *weight, constant)

    @cached_property
    def spawning_weight(self) -> Array:
        return np.asarray(self.mature * self.growth.weight(self.growth.length(self.ages)))

    @cached_property
    def _natural(self) -> Array:
        return self.growth.yearly_mortality(self.ages[:-1])

    @cached_property
    def _continuing(self) -> Array:
        return np.asarray(self.ages[:-1] < self.last_age)

    def _survivorship(self, mortality: Array) -> Array:
        return joined(1.0, np.exp(-np.cumsum(mortality, axis=-1)) * self._continuing)

    @cached_property
    def _unfished_survivorship(self) -> Array:
        return self._survivorship(self._natural)

    @cached_property
    def _unfished_biomass(self) -> Array:
        """Spawning biomass per recruit."""
        return np.asarray(np.vecdot(self._unfished_survivorship, self.spawning_weight))

    @cached_property
    def _unfished_recruits(self) -> Array:
        mature = (self._unfished_survivorship * self.mature).sum(-1)
        return np.asarray(self.values.get("mature_fish", _DEFAULT_MATURE_FISH) / mature)

    @cached_property
    def compensation(self) -> Array:
        """How many times more recruits a spawner leaves in a very small stock; NaN if unknown."""
        if self.values.given("steepness"):
            return np.asarray(4 * self.values["steepness"] / (1 - self.values["steepness"]))
        adult = (self.ages[:-1] >= self.first_spawning - 1) & self._continuing
        mean_mortality = (self._natural * adult).sum(-1) / adult.sum(-1)
        return np.asarray(1 - self.values["masps"] / np.expm1(-mean_mortality))

    @cached_property
    def _harvest(self) -> Array:
        column = self.values.column
        share = np.where(self.mature, column("harvest_mature", 0), column("harvest_immature", 0))
        for name in self.values.raw:
            if name.startswith("harvest_age_") and self.values.given(name):
                share = np.where(self.ages == int(name.rpartition("_")[2]), column(name), share)
        return rules.harvest_rate(share[..., :-1]) if share.any() else np.zeros(1)

    @cached_property
    def _fished(self) -> FishedYears:
        return FishedYears(self.growth, self.values, self.ages[:-1], self._harvest)

    @cached_property
    def _is_fished(self) -> bool:
        return bool(self.values.get("fishing_mortality", 0).any() or self._harvest.any())

    @cached_property
    def _mortality(self) -> Array:
        if self._is_fished:
            return np.asarray(self._natural + self._fished.mortality)
        return self._natural

    @cached_property
    def survivorship(self) -> Array:
        return self._survivorship(self._mortality)

    @cached_property
    def _fates(self) -> list[Array]:
        """Fish of the last age spawn and then die of age, unfished."""
        fates = self._fished.fates(-np.expm1(-self._mortality))
        by_age = [joined(fate * self._continuing, 0.0) for fate in fates]
        by_age[1] = by_age[1] + (self.ages >= self.last_age)
        return by_age

    @cached_property
    def _flows(self) -> tuple[Sparse, Sparse]:
        index = np.arange(self.size)
        surviving = np.exp(-self._mortality) * self._continuing
        births = self.spawning_weight / self._unfished_biomass[..., None]
        return (
            Sparse(Pattern(self.size, index[1:], index[:-1]), surviving),
            Sparse(Pattern(self.size, 0 * index, index), births),
        )

    def survival(self, season: int, abundance: Array) -> Flows:
        return self._flows[0]

    def fertility(self, season: int, abundance: Array) -> Flows:
        births = self._flows[1]
        if not self.crowded:
            return births
        fullness = self.measure.of(abundance) / (self._unfished_recruits * self._unfished_biomass)
        boost = self.compensation / (1 + (self.compensation - 1) * fullness)
        return Sparse(births.pattern, births.entries * boost[..., None])

    def losses(self, season: int, abundance: Array) -> Losses:
        return Losses(*(abundance * fate for fate in self._fates))

    @cached_property
    def measure(self) -> Measure:
        return Measure("Spawning biomass", "g", self.spawning_weight)

    @property
    def recruit_name(self) -> str:
        return f"a fish of age {self.values.number('recruit_age'):.0f}"

    @property
    def key_output(self) -> str:
        if self._is_fished:
            return "spawning_potential_ratio"
        return "resilience" if self.crowded else "generation_time"

    @cached_property
    def _offspring(self) -> Array:
        """Each age's share of an unfished recruit's lifetime spawning; it sums to the SPR."""
        return np.asarray(
            self.survivorship * self.spawning_weight / self._unfished_biomass[..., None]
        )

    @cached_property
    def _spr(self) -> Array:
        return np.asarray(self._offspring.sum(-1))

    @cached_property
    def _biomass_ratio(self) -> Array:
        return np.asarray(
            np.maximum(0, (self.compensation * self._spr - 1) / (self.compensation - 1))
        )

    @cached_property
    def _recruits(self) -> Array:
        level = np.where(self._biomass_ratio == 0, 0, self._biomass_ratio / self._spr)
        return np.asarray(self._unfished_recruits * level)

    def closed_equilibria(self) -> list[Array] | None:
        recruits = np.where(self._recruits > 0, self._recruits, np.nan)
        return [self.survivorship * recruits[..., None]]

    def start(self) -> Array | None:
        if self.crowded:
            return None
        return np.asarray(self._unfished_survivorship * self._unfished_recruits[..., None])

    @cached_property
    def _renewal(self) -> tuple[Array, Array]:
        """λ at the equilibrium (or without one), and the share of newborns from each age."""
        boost = np.minimum(self.compensation, 1 / self._spr) if self.crowded else np.ones(())
        offspring = self._offspring * boost[..., None]
        root = renewal_root(offspring)
        return root, offspring / root[..., None] ** self.ages

    def _damping_ratio(self) -> Array:
        # Dividing the known root out of the characteristic polynomial leaves these coefficients.
        tails = np.cumsum(self._renewal[1][..., ::-1], axis=-1)[..., ::-1]
        sizes = np.broadcast_to(self.last_age[..., 0], tails.shape[:-1]).astype(int) - 1
        ratios = np.empty(sizes.shape)
        for size in np.unique(sizes):
            members = tails[sizes == size]
            companions = np.tile(np.eye(size, k=-1), (len(members), 1, 1))
            companions[:, 0] = -members[:, 1 : size + 1]
            ratios[sizes == size] = 1 / moduli(companions)[:, 0]
        return ratios

    def _resilience(self) -> Array:
        slope = np.where(self._biomass_ratio > 0, 1 / (self.compensation * self._spr**2), np.nan)
        return np.asarray(-np.log(renewal_root(self._offspring * slope[..., None])))

    @cached_property
    def _yield_from_age_one(self) -> Array:
        return np.asarray(np.vecdot(self.survivorship, self._fates[3]))

    def _yield_per_recruit(self) -> Array:
        if self.values.number("recruit_age") == 1:
            return self._yield_from_age_one
        birth = np.zeros(1)
        first_year = FishedYears(self.growth, self.values, birth, np.zeros(1))
        mortality = self.growth.yearly_mortality(birth) + first_year.mortality
        landed = first_year.fates(-np.expm1(-mortality))[3]
        return np.asarray(landed[..., 0] + np.exp(-mortality[..., 0]) * self._yield_from_age_one)

    def shortcuts(self) -> dict[str, Callable[[], Array]]:
        boost = self.compensation if self.crowded else np.ones(())
        forms: dict[str, Callable[[], Array]] = {
            "lambda": lambda: self._renewal[0],
            "generation_time": lambda: np.asarray(self._renewal[1] @ self.ages),
            "damping_ratio": self._damping_ratio,
            "net_reproductive_rate": lambda: np.asarray(
                np.minimum(boost * self._spr, 1) if self.crowded else self._spr
            ),
            "rare_growth_rate": lambda: renewal_root(self._offspring * boost[..., None]),
            "persistence": lambda: np.asarray(self.compensation * self._spr),
            "spawning_potential_ratio": lambda: self._spr,
            "yield_per_recruit": self._yield_per_recruit,
        }
        if self.crowded:
            forms["resilience"] = self._resilience
            forms["biomass_ratio"] = lambda: self._biomass_ratio
            forms["equilibrium_yield"] = lambda: np.asarray(
                self._recruits * self._yield_from_age_one
            )
        return forms

    def for_advice(self) -> Model:
        if self.crowded or not self.compensates:
            return self
        return self.changed(self.advice_choices)

    def levers(self) -> tuple[str, str]:
        return "fishing_mortality", "min_length"

    def rule_span(self, name: str) -> tuple[float, float]:
        if self.values.declared[name].unit == "cm":
            return 0.0, float(self.growth.length(self.ages[-1:]).max())
        return super().rule_span(name)

    def mended(self) -> tuple[Changes, Array]:
        full, mature = self.values["asymptotic_length"], self.values["maturity_length"]
        needed = np.asarray((mature >= full) & (not self.values.given("t0")))
        return {
            "asymptotic_length": np.where(needed, 1.1 * mature, full)
        } if needed.any() else {}, needed

    def lengths(self, abundance: Array) -> Lengths | None:
        # Averaged over the year, in which fish grow on and die off.
        months = np.arange(12) / 12
        starts = (self.ages[:-1, None] + months).ravel()
        amount = abundance[..., :-1, None] * np.exp(-self._mortality[..., None] * (months + 1 / 24))
        length = self.growth.length
        return Lengths(
            length(starts), length(starts + 1 / 12), amount.reshape(*amount.shape[:-2], -1) / 12
        )

    def check(self) -> None:
        values, number = self.values, self.values.number
        if number("maximum_age") <= 1:
            message = "The maximum age must be above 1 year, as the model moves in yearly steps."
            raise InputError(message, "maximum_age")
        if number("maturity_age") > number("maximum_age"):
            raise InputError(
                f"The age at maturity ({rounded(number('maturity_age'))}) is beyond the maximum "
                f"age ({rounded(number('maximum_age'))}), so no fish would spawn.",
                "maturity_age",
            )
        if number("maturity_length") >= number("asymptotic_length"):
            message = "The length at maturity must be below the full-grown length (L∞)."
            raise InputError(message, "maturity_length")
        if not values.given("t0") and not values.given("maturity_length"):
            message = "Give the length at maturity, or the age at length zero (t₀)."
            raise InputError(message, "maturity_length")
        if not values.given("weight_a") and not values.given("asymptotic_weight"):
            raise InputError("Give the weight factor, or the full-grown weight.", "weight_a")
        growth = self.growth
        first = growth.length(np.array([values.number("recruit_age")]))
        if growth.weight(first)[0] <= 0 and growth.constant_mortality is None:
            message = (
                "With this t₀ and length conversion, a recruit would have no length or weight."
            )
            raise InputError(message, "t0")
        source = "weight_a" if values.given("weight_a") else "asymptotic_weight"
        check_weight(
            growth.weight(growth.asymptotic_length)[0], number("asymptotic_length"), source
        )
        if not self._unfished_biomass > 1e-200:
            raise InputError(
                "Natural mortality is so high that no fish lives to spawn.", "maturity_age"
            )
        rules.check_length_rules(values)

    def notices(self) -> Iterator[str]:
        growth, values = self.growth, self.values
        if not self.compensates:
            yield (
                "Resilience and the sustainable yield need a steepness. Give one under Recruitment "
                "in the stock's form; 0.6 to 0.9 is usual. Until then, projections assume that "
                "recruitment never makes up for fishing, so any fishing shrinks the stock."
            )
        if not values.given("weight_a"):
            yield (
                "With no weight relation, weight follows length cubed up to the full-grown weight."
            )
        reached = growth.length(values.column("maturity_age"))[0]
        if not values.given("t0") and reached > 1.05 * values.number("maturity_length"):
            excess = rounded(reached / values.number("maturity_length") - 1, True)
            yield (
                f"The growth curve is {excess} above your length at maturity, as the method keeps "
                "t₀ at or below −0.1. Give your own age at length zero if you know it."
            )
        full = growth.asymptotic_length
        if not _CONDITION_USUAL[0] <= (growth.weight(full) / full**3)[0] <= _CONDITION_USUAL[1]:
            yield (
                f"A full-grown fish of {rounded(full[0])} cm would weigh "
                f"{rounded(growth.weight(full)[0])} g. Check the units of the weight relation."
            )
        yield from rules.length_rule_notices(values, self.rule_span("min_length")[1])
        if values.number("recruit_age") == 0:
            yield "Fishing before age 1 counts in yield per recruit, but not in the other results."

    def views(self, abundance: Array) -> Iterator[Figure | Block]:
        growth, p = self.growth, self.compensation
        unknown = "It needs a steepness, or the most spawners per spawner."
        yield Figure(
            "t0",
            "Age at length zero (t₀)",
            float(growth.t0[0]),
            "years",
            "Where the growth curve starts.",
        )
        yield Figure(
            "compensation",
            "Compensation (p)",
            defined(p),
            "times",
            "Recruits per spawner in a very small stock, against those in the unfished one.",
            unknown,
        )
        help = "The share of unfished recruitment left when spawners fall to a fifth."
        yield Figure("steepness", "Steepness (h)", defined(p / (4 + p)), "", help, unknown)
        ages, by_age = np.linspace(1, self.ages[-1], 200), Axis("Age", "years")
        length, first = (
            growth.length(ages),
            (Mark("First spawning", x=float(self.first_spawning[0])),),
        )
        for key, axis, curve in (
            ("length", Axis("Length", "cm"), length),
            ("weight", Axis("Weight", "g"), growth.weight(length)),
            ("mortality", Axis("Natural mortality", "per year"), growth.mortality(length)),
        ):
            yield Chart(
                key, f"{axis.label} by age", by_age, axis, (Series(axis.label, ages, curve),), first
            )
        shares = (
            Series("Mature", self.ages, 1.0 * self.mature, "bars", colour=5),
            Series("Still alive", self.ages, self.survivorship, colour=1),
        )
        yield Chart(
            "maturity", "Maturity and survival by age", by_age, Axis("Share", percent=True), shares
        )
