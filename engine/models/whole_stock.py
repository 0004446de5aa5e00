"""Models of whole stocks in continuous time, read off step by step (Ramo 2022, chapter 3)."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.caching import cached_property
from engine.flows import Flows, Pattern, Sparse, no_flows, stacked
from engine.model import Losses, Model
from engine.models.rules import (
    NO_LENGTHS,
    fishing_mortality,
    harvest,
    harvest_all,
    harvest_rate,
    length_rules,
    rules_without_lengths,
)
from engine.parameters import Parameter
from engine.project import Layout
from engine.results import Array, Axis, Block, Chart, Figure, Mark, Series, defined
from engine.values import Values


class WholeStock(Model):
    """Each class is multiplied by its own factor, which good and bad years scale as a whole."""

    has_life_cycle = False
    no_spawning_potential = "A model of whole stocks has no recruits."
    abundance_unit = yield_unit = "tonnes"

    @abstractmethod
    def advance(self, abundance: Array) -> tuple[Array, Array]:
        """Each class's growth factor over a step, and its catch."""

    def survival(self, season: int, abundance: Array) -> Flows:
        return no_flows(self.size)

    def fertility(self, season: int, abundance: Array) -> Flows:
        diagonal = np.arange(self.size)
        return Sparse(Pattern(self.size, diagonal, diagonal), self.advance(abundance)[0])

    def step(self, season: int, abundance: Array, recruitment: Array | float = 1.0) -> Array:
        return np.asarray(recruitment * abundance * self.advance(abundance)[0])

    def losses(self, season: int, abundance: Array) -> Losses:
        factor, landed = self.advance(abundance)
        # Births and natural deaths are known only as their balance.
        return Losses(landed, natural=abundance * (1 - factor) - landed)


class SurplusProduction(WholeStock):
    key = "surplus_production"
    title = "Surplus production"
    method = (
        "Schaefer's model treats the stock as one biomass that grows logistically and is caught in "
        "proportion to effort. It knows nothing of ages or sizes, and assumes that catch per unit "
        "of effort follows the biomass. Each year is solved exactly.",
    )
    labels = groups = ("biomass",)

    def __init__(self, layout: Layout, values: Values) -> None:
        super().__init__(layout, values)
        self.crowded = values.given("carrying_capacity")

    @classmethod
    def parameters(cls, layout: Layout) -> Iterator[Parameter]:
        group = "Production"
        yield Parameter(
            "intrinsic_growth",
            "Growth when small",
            group,
            "The instantaneous growth rate of a very small, unfished stock.",
            0.4,
            "per year",
            "r",
            maximum=10,
            above_minimum=True,
            yearly=True,
        )
        yield Parameter(
            "carrying_capacity",
            "Carrying capacity",
            group,
            "The biomass at which the unfished stock levels off.",
            10_000.0,
            "tonnes",
            "K",
            above_minimum=True,
            blank="unlimited",
            yearly=True,
        )
        yield Parameter(
            "catchability",
            "Catchability",
            "Fishery",
            "The fishing mortality that one unit of effort causes.",
            0.0002,
            "per unit of effort",
            "q",
            above_minimum=True,
            yearly=True,
        )
        yield Parameter(
            "start_biomass",
            "Starting biomass",
            "Starting population",
            "Where projections start.",
            unit="tonnes",
            above_minimum=True,
            role="start",
            blank="unfished",
        )

    def rules(self) -> Iterator[Parameter]:
        help = "In the units of your catch and effort data, such as boat days a year."
        yield Parameter(
            "effort",
            "Fishing effort",
            "Fishing effort",
            help,
            0.0,
            "a year",
            "E",
            role="rule",
            effort=True,
        )
        yield replace(fishing_mortality(), help="An instantaneous rate, on top of the effort.")
        yield harvest_all("in a year, on top of the effort")
        yield harvest("harvest_biomass", "biomass", "in a year, on top of the effort")
        yield from length_rules(NO_LENGTHS)

    @cached_property
    def _fishing(self) -> Array:
        column = self.values.column
        return np.asarray(
            column("catchability") * column("effort", 0)
            + column("fishing_mortality", 0)
            + harvest_rate(column("harvest_biomass", 0))
        )

    def advance(self, abundance: Array) -> tuple[Array, Array]:
        rate = self.values.column("intrinsic_growth")
        return schaefer_year(
            abundance, rate, self.values.column("carrying_capacity", np.inf), self._fishing
        )

    def closed_equilibria(self) -> list[Array] | None:
        left = 1 - self._fishing / self.values.column("intrinsic_growth")
        return [np.where(left > 0, left * self.values.column("carrying_capacity"), np.nan)]

    def start(self) -> Array | None:
        return self.values.column("start_biomass") if self.values.given("start_biomass") else None

    def levers(self) -> tuple[str, str]:
        return "effort", ""

    def rule_span(self, name: str) -> tuple[float, float]:
        if name != "effort":
            return super().rule_span(name)
        return 0.0, 1.2 * float(
            (self.values["intrinsic_growth"] / self.values["catchability"]).max()
        )

    def as_mortality(self, lever: str, value: Array) -> Array:
        if lever == "effort":
            return np.asarray(value * self.values["catchability"])
        return super().as_mortality(lever, value)

    def views(self, abundance: Array) -> Iterator[Figure | Block]:
        rate, capacity = (
            self.values.number("intrinsic_growth"),
            self.values.number("carrying_capacity"),
        )
        unlimited = "Without a carrying capacity, production has no peak."
        effort = rate / 2 / self.values.number("catchability") if self.crowded else None
        for key, label, value, unit, help in (
            ("msy", "Largest lasting catch (MSY)", rate * capacity / 4, "tonnes a year", "rK/4."),
            ("biomass_at_msy", "Biomass at MSY", capacity / 2, "tonnes", "Half of K."),
            ("effort_at_msy", "Effort at MSY", effort, "a year", "r/(2q)."),
        ):
            yield Figure(key, label, defined(value), unit, help, unlimited)
        if self.crowded:
            biomass = np.linspace(0, capacity, 101)
            curve = Series("Production", biomass, rate * biomass * (1 - biomass / capacity))
            peak = Mark("MSY", capacity / 2, rate * capacity / 4)
            yield Chart(
                "production",
                "What the stock adds in a year",
                Axis("Biomass", "tonnes"),
                Axis("Surplus", "tonnes a year"),
                (curve,),
                (peak,),
            )


def schaefer_year(
    biomass: Array, rate: Array, capacity: Array, fishing: Array
) -> tuple[Array, Array]:
    """The growth factor and the catch of one year, from the exact solution."""
    net = rate - fishing
    uncrowded_mean = biomass * np.where(net == 0, 1, np.expm1(net) / net)
    crowding = rate * uncrowded_mean / capacity
    mean = uncrowded_mean * np.where(crowding == 0, 1, np.log1p(crowding) / crowding)
    return np.exp(net) / (1 + crowding), fishing * mean


class PredatorPrey(WholeStock):
    key = "predator_prey"
    title = "Predator and prey"
    method = (
        "Lotka and Volterra's equations, with a harvest on each species. The two stocks circle "
        "their balance point for ever, as nothing else limits the prey. The model shows how "
        "fishing one species moves the other; it is too simple for setting catches.",
    )
    labels = groups = ("prey", "predator")
    crowded = True
    cycle_years = 0.125
    no_growth_rate = "Two species that circle a balance point have no single growth rate."

    @classmethod
    def parameters(cls, layout: Layout) -> Iterator[Parameter]:
        for name, label, group, help, default, unit, symbol in (
            (
                "prey_growth",
                "Prey growth",
                "Prey",
                "Its growth rate without predators.",
                0.8,
                "per year",
                "λ",
            ),
            (
                "predation",
                "Predation",
                "Prey",
                "The prey's death rate for each tonne of predators.",
                0.004,
                "per tonne and year",
                "b",
            ),
            (
                "predator_mortality",
                "Predator decline",
                "Predator",
                "Its death rate without prey.",
                0.4,
                "per year",
                "μ",
            ),
            (
                "conversion",
                "Gain from prey",
                "Predator",
                "The predator's growth rate for each tonne of prey.",
                0.0004,
                "per tonne and year",
                "c",
            ),
        ):
            yield Parameter(
                name,
                label,
                group,
                help,
                default,
                unit,
                symbol,
                maximum=10,
                above_minimum=True,
                yearly=True,
            )
        for label, default in (("prey", 1500.0), ("predator", 120.0)):
            yield Parameter(
                f"start_{label}",
                f"Starting {label}",
                "Starting population",
                "Where projections start.",
                default,
                "tonnes",
                role="start",
            )

    def rules(self) -> Iterator[Parameter]:
        yield harvest_all("in a year")
        for label in self.labels:
            yield harvest(f"harvest_{label}", label, "in a year")
        yield from rules_without_lengths()

    @cached_property
    def _fishing(self) -> Array:
        return harvest_rate(self.values.stack(("harvest_prey", "harvest_predator"), 0))

    @cached_property
    def _rates(self) -> tuple[Array, Array]:
        """Each species' own rate of change, and its change for each tonne of the other."""
        v = self.values
        return stacked(v["prey_growth"], -v["predator_mortality"]) - self._fishing, stacked(
            -v["predation"], v["conversion"]
        )

    def advance(self, abundance: Array) -> tuple[Array, Array]:
        # Runge–Kutta on the logs, which keeps both stocks positive; scipy's solvers take no batch.
        own, other = self._rates
        fastest = np.nanmax(np.abs(own) + np.abs(other * abundance[..., ::-1]), initial=0)
        steps = int(np.clip(np.ceil(fastest * self.cycle_years * 25), 4, 200))
        span, logs, summed = self.cycle_years / steps, np.zeros(()), np.zeros(())
        for _ in range(steps):
            slope, mean = np.zeros(()), np.zeros(())
            for ahead, weight in ((0, 1), (0.5, 2), (0.5, 2), (1, 1)):
                stock = abundance * np.exp(logs + ahead * span * slope)
                slope, mean = own + other * stock[..., ::-1], mean + weight * stock / 6
            logs, summed = logs + span * (own + other * mean[..., ::-1]), summed + span * mean
        return np.exp(logs), self._fishing * summed

    def closed_equilibria(self) -> list[Array] | None:
        own, other = self._rates
        state = (-own / other)[..., ::-1]
        return [np.where((state > 0).all(-1, keepdims=True), state, np.nan)]

    def start(self) -> Array | None:
        return self.values.stack(("start_prey", "start_predator"))

    def levers(self) -> tuple[str, str]:
        return "harvest_prey", ""

    def views(self, abundance: Array) -> Iterator[Figure | Block]:
        own = self._rates[0]
        period = 2 * np.pi / np.sqrt(-own[0] * own[1])
        help = "The length of a small cycle; large ones take longer."
        yield Figure(
            "period", "One cycle lasts", defined(period), "years", help, "The prey dies out."
        )
        path = [self.values.stack(("start_prey", "start_predator"))]
        for _ in range(int(min(2 * period, 100) / self.cycle_years) if period > 0 else 200):
            path.append(self.cycle(path[-1]))
        prey, predator = np.transpose(path)
        marks = [Mark("Start", prey[0], predator[0])]
        marks += [Mark("Balance", abundance[0], abundance[1])] if abundance.any() else []
        yield Chart(
            "orbit",
            "Predators against prey",
            Axis("Prey", "tonnes"),
            Axis("Predator", "tonnes"),
            (Series("Path", prey, predator),),
            tuple(marks),
        )
