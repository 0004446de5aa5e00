"""A matrix built from survival and fecundity by age or stage, with the census time handled.

A year has two halves: spawning, then survival to the next spawning. Counting before or after
spawning multiplies the same two matrices in either order, so both give the same λ.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np

from engine.caching import cached_property
from engine.errors import InputError
from engine.flows import Flows, Pattern, Sparse, joined
from engine.linear import moduli
from engine.model import Lengths, Losses, Model
from engine.models.life_table_parameters import vital_rates
from engine.models.named_classes import NamedClasses, recruitment_parameters, start_parameters
from engine.models.rules import (
    check_length_rules,
    compete,
    fishing_mortality,
    length_rule_notices,
    length_rules,
    selection,
)
from engine.notation import listed
from engine.parameters import Parameter
from engine.project import Layout
from engine.results import Array, Axis, Block, Chart, Figure, Series
from engine.values import Changes, Values


@dataclass(frozen=True)
class _Year:
    """For one fish of each class at the start of the year."""

    spared: Array  # Not taken before spawning.
    eggs: Array  # For each spared fish.
    surviving: Array  # For each spared fish.
    landed: Array
    discarded: Array
    natural: Array


class LifeTable(NamedClasses):
    key = "life_table"
    title = "Life table"
    method = (
        "The matrix is built from survival and fecundity by age or stage. First-year survival is "
        "part of fertility, and first breeding is not delayed by a year, two faults that Kendall "
        "et al. (2019) found in many published models. A stage that lasts several years gets the "
        "chance of moving on that gives the growth rate of the full age model.",
    )
    default_layout = Layout(("age 1", "age 2", "age 3", "age 4"))
    starter_values = MappingProxyType({"fecundity_3": 5000.0, "fecundity_4": 8000.0})

    def __init__(self, layout: Layout, values: Values, at_rest: bool = False) -> None:
        super().__init__(layout, values)
        self._at_rest = at_rest or self.crowded
        self._after = values.word("census") == "after"
        if self._after:
            self.labels = self.groups = ("eggs (age 0)", *layout.classes)
        if self._has("weight"):
            self.yield_unit = "g"
        self.stock_from_outside()

    @classmethod
    def parameters(cls, layout: Layout) -> Iterator[Parameter]:
        yield from vital_rates(layout.classes)
        yield from start_parameters(layout.classes)
        yield from recruitment_parameters()

    def rules(self) -> Iterator[Parameter]:
        yield fishing_mortality()
        missing = "give every class a length first, under Sizes in the stock's own form."
        yield from length_rules("" if self._has("length") else missing)
        yield from self.harvest_rules("each year")

    def _has(self, column: str) -> bool:
        return all(self.values.given(name) for name in self.numbered(column))

    def _by_class(self, column: str, otherwise: float = np.nan) -> Array:
        return self.values.stack(self.numbered(column), otherwise)

    @cached_property
    def _year(self) -> _Year:
        values = self.values
        fishing = values.column("fishing_mortality", 0) * self._by_class("selectivity", 1)
        kept, killed = selection(values, self._by_class("length", 1))
        natural_rate = -np.log(np.maximum(self._by_class("survival"), 1e-300))
        surviving, landed, discarded, natural = compete(
            fishing * kept, fishing * killed, natural_rate
        )
        surviving = np.where(self._by_class("survival") > 0, surviving, 0)
        by_weight = values.column("eggs_per_gram", 0) * self._by_class("weight", 0)
        fecundity = self._by_class("fecundity")
        before_spawning = values.column("natural_before_spawning") * natural_rate
        before_spawning = before_spawning + (
            values.column("fishing_before_spawning") * fishing * (kept + killed)
        )
        eggs = np.where(np.isnan(fecundity), by_weight, fecundity) * np.exp(-before_spawning)
        eggs = eggs * values.column("share_female") * values.column("share_breeding")
        taken = self._by_class("harvest", 0)
        late = taken * (values.word("harvest_timing") == "after")
        left = 1 - late
        return _Year(
            spared=1 - (taken - late),
            eggs=eggs * self._by_class("maturity", 1),
            surviving=left * surviving,
            landed=late + left * landed,
            discarded=left * discarded,
            natural=left * natural,
        )

    @cached_property
    def _moving_on(self) -> Array:
        """The share of each class's survivors that leaves it, as in the full age model."""
        year, years = self._year, self._by_class("duration")
        plus = (np.arange(len(years)) == len(years) - 1) & (self.values.word("plus_group") == "yes")
        if (years[~plus] == 1).all():
            return np.asarray(1.0 - plus)
        surviving = year.spared * year.surviving
        recruits = year.spared * year.eggs * self.values.column("first_year_survival")

        def years_in_class(ratio: Array) -> Array:
            finite = np.where(ratio == 1, years, np.expm1(years * np.log(ratio)) / (ratio - 1))
            return np.where(plus, np.where(ratio < 1, 1 / (1 - ratio), np.inf), finite)

        # Euler and Lotka's equation by bisection on ln λ. At rest, λ is 1.
        high = np.zeros((*np.broadcast_shapes(surviving.shape, recruits.shape)[:-1], 1))
        low, high = (high, high) if self._at_rest else (high - 30, high + 40)
        for _ in range(0 if self._at_rest else 60):
            middle = (low + high) / 2
            ratio = surviving * np.exp(-middle)
            arriving = np.cumprod(joined(np.exp(-middle), (ratio**years)[..., :-1]), axis=-1)
            terms = arriving * recruits
            total = np.where(terms > 0, terms * years_in_class(ratio), 0).sum(-1, keepdims=True)
            low, high = np.where(total > 1, middle, low), np.where(total > 1, high, middle)
        oldest = 1 / years_in_class(np.exp(high) / surviving)
        return np.where(plus, 0, np.where(years == 1, 1, np.nan_to_num(oldest)))

    @cached_property
    def _flows(self) -> tuple[Sparse, Sparse]:
        year, first_year = self._year, self.values.column("first_year_survival")
        index = np.arange(len(self.layout.classes))
        staying = year.surviving * (1 - self._moving_on)
        entries = joined(staying, (year.surviving * self._moving_on)[..., :-1])
        rows, columns = np.r_[index, index[1:]], np.r_[index, index[:-1]]
        if not self._after:
            survival = Sparse(
                Pattern(self.size, rows, columns), entries * year.spared[..., columns]
            )
            births = year.spared * year.eggs * first_year
            return survival, Sparse(Pattern(self.size, 0 * index, index), births)
        rows, columns = np.r_[0, rows], np.r_[0, columns + 1]
        entries = joined(first_year, entries) * year.spared[..., rows]
        return (
            Sparse(Pattern(self.size, rows + 1, columns), entries),
            Sparse(Pattern(self.size, 0 * rows, columns), entries * year.eggs[..., rows]),
        )

    def survival(self, season: int, abundance: Array) -> Flows:
        return self._flows[0]

    def rare_fertility(self, season: int) -> Sparse:
        return self._flows[1]

    def losses(self, season: int, abundance: Array) -> Losses:
        year, fish = self._year, abundance[..., int(self._after) :]
        if self._after:
            # These fish have spawned; the harvest before spawning meets them at the year's end.
            spared, survivors = fish, fish * year.surviving
            hatched = abundance[..., :1] * self.values.column("first_year_survival")
            moving = survivors * self._moving_on
            exposed = survivors - moving + joined(hatched, moving[..., :-1])
        else:
            spared, exposed = fish * year.spared, fish
        landed = exposed * (1 - year.spared) + spared * year.landed
        too_old = spared * year.surviving * self._moving_on
        natural = spared * year.natural + too_old * (
            np.arange(fish.shape[-1]) == fish.shape[-1] - 1
        )

        def by_class(amounts: Array, eggs: Array | float = 0.0) -> Array:
            return joined(eggs, amounts) if self._after else amounts

        lost_eggs = abundance[..., :1] * (1 - self.values.column("first_year_survival"))
        return Losses(
            by_class(landed),
            by_class(natural, lost_eggs),
            by_class(spared * year.discarded),
            by_class(landed * self._by_class("weight")) if self._has("weight") else None,
            by_class(landed * self._by_class("length")) if self._has("length") else None,
        )

    @property
    def recruits_per_newborn(self) -> Array | float:
        return self.values["first_year_survival"] if self._after else 1.0

    @property
    def recruit_name(self) -> str:
        return f"a fish that enters the class “{self.layout.classes[0]}”"

    def start(self) -> Array | None:
        start = super().start()
        if start is not None and self._after:
            return joined(np.vecdot(start[1:], self._year.eggs)[..., None], start[1:])
        return start

    @property
    def _has_long_stages(self) -> bool:
        return bool((self._by_class("duration") > 1).any())

    def in_one_year(self, rates: Changes) -> Model:
        # One year's rates do not change how long a stage lasts.
        year = self.changed(rates)
        year._moving_on = self._moving_on
        return year

    def shortcuts(self) -> dict[str, Callable[[], Array]]:
        if not (self.crowded and self._has_long_stages):
            return {}
        # A small stock is not at rest, so its fish move through the stages at another pace.
        rare = self.changed({"recruitment_limit": "none"})._flows
        return {"rare_growth_rate": lambda: moduli(rare[0].dense() + rare[1].dense())[..., 0]}

    def for_advice(self) -> Model:
        # A recruit's lifetime is summed over true ages, whatever the stock's growth.
        return self if self._at_rest else LifeTable(self.layout, self.values, at_rest=True)

    def levers(self) -> tuple[str, str]:
        return "fishing_mortality", "min_length" if self._has("length") else ""

    def rule_span(self, name: str) -> tuple[float, float]:
        if self.values.declared[name].unit == "cm":
            return 0.0, float(self._by_class("length").max())
        return super().rule_span(name)

    def lengths(self, abundance: Array) -> Lengths | None:
        if not self._has("length"):
            return None
        length = self._by_class("length")
        return Lengths(length, length, abundance[..., int(self._after) :])

    def check(self) -> None:
        super().check()
        check_length_rules(self.values)
        if self._after and self.labels[0] in self.layout.classes:
            raise InputError(f"Rename the class “{self.labels[0]}”: it is added for you.", "census")

    def notices(self) -> Iterator[str]:
        if self._has_long_stages:
            yield (
                "Stages of several years give the right growth rate and yields. R0, generation "
                "time and the path over time are rough; for those, give each age its own class."
            )
        for column in ("weight", "length"):
            named = zip(self.layout.classes, self.numbered(column), strict=True)
            missing = [label for label, name in named if not self.values.given(name)]
            if 0 < len(missing) < len(self.layout.classes):
                yield f"No {column} is given for {listed(missing)}, so the catch has no {column}."
        if self._has("length"):
            yield from length_rule_notices(self.values, float(self._by_class("length").max()))

    def views(self, abundance: Array) -> Iterator[Figure | Block]:
        classes = Axis("Class", categories=self.layout.classes)
        places = np.arange(len(self.layout.classes))
        for column, axis, values in (
            ("survival", Axis("Survival in a year", percent=True), self._by_class("survival")),
            ("eggs", Axis("Eggs per fish", "eggs"), self._year.eggs),
            ("weight", Axis("Weight", "g"), self._by_class("weight")),
            ("length", Axis("Length", "cm"), self._by_class("length")),
        ):
            if np.isfinite(values).any():
                bars = Series(axis.label, places, values, "bars")
                yield Chart(column, f"{axis.label}, by class", classes, axis, (bars,))
