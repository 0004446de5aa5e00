"""The map of yield over two rules, and the best rules on it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine import settings
from engine.analysis.outputs import OUTPUTS, output_axis
from engine.case import Case
from engine.fishing.search import BestRule, RuleMap, best_rule, rule_map, whole_map, yield_output
from engine.notation import listed, rounded
from engine.parameters import Parameter, Value
from engine.progress import Progress, part
from engine.reports.choices import NONE, chosen
from engine.reports.figures import parameter_axis
from engine.results import Axis, Block, Boundary, Mark, Offer, Surface, Table, defined
from engine.units import Units

_OVERALL, _AT_THIS_PRESSURE = "Best overall", "Best at this pressure"


def rule_text(case: Case, rule: Parameter, value: float) -> str:
    if rule.proportion:
        return f"“{rule.label}” at {rounded(value, True)}"
    return f"a {rule.label.lower()} of {Units.of(case.stock).text(value, rule.unit)}"


@dataclass(frozen=True)
class Limit:
    output: str
    level: float

    @classmethod
    def of(cls, case: Case) -> "Limit":
        if chosen(case, "limit_on") == "rare_growth_rate" and not case.model.no_growth_rate:
            return cls("rare_growth_rate", settings.number(case.stock, "growth_limit"))
        output = "biomass_ratio" if case.model.no_spawning_potential else "spawning_potential_ratio"
        return cls(output, settings.number(case.stock, "spr_limit"))

    @property
    def text(self) -> str:
        names = {"rare_growth_rate": "growth rate", "biomass_ratio": "stock left"}
        name = names.get(self.output, "SPR")
        return f"{name} above {rounded(self.level, OUTPUTS[self.output].percent)}"


class RuleSearch:
    def __init__(self, case: Case, progress: Progress) -> None:
        self.case, self.limit = case, Limit.of(case)
        lever, second = chosen(case, "lever"), chosen(case, "second_lever")
        second = "" if second == NONE else second
        now = float(case.values.get(lever, 0))
        top = max(case.model.rule_span(lever)[1], now)
        limit = self.limit.output, self.limit.level
        self.map = whole_map(case, lever, second, top, self.limit.output, part(progress, 0, 2))
        searches = {_OVERALL: self.map}
        if second and now > 0 and not case.rules[second].effort:
            held = rule_map(
                case,
                lever,
                second,
                np.array([now]),
                self.map.ys,
                list(self.map.outputs),
                part(progress, 1, 2),
            )
            searches = {_AT_THIS_PRESSURE: held, **searches}
        found = {
            name: best_rule(case, each, *limit, part(progress, 1, 2))
            for name, each in searches.items()
        }
        self.best: dict[str, BestRule] = {name: rule for name, rule in found.items() if rule}

    def sentence(self) -> str:
        if not self.best:
            return f"No rule searched gives a lasting catch and keeps {self.limit.text}."
        opening, rule = "The", self.best.get(_OVERALL)
        values = dict(rule.values) if rule else {}
        if _AT_THIS_PRESSURE in self.best:
            lever = self.case.rules[self.map.lever]
            opening = (
                f"With {rule_text(self.case, lever, self.case.values.number(lever.name))}, the"
            )
            values = {self.map.second: self.best[_AT_THIS_PRESSURE].values[self.map.second]}
        elif self._is_heavy and self.map.second == "min_length":
            return (
                "Click the map, or set a fishing mortality, to find the best minimum length for it."
            )
        found = listed([rule_text(self.case, self.case.rules[k], v) for k, v in values.items()])
        lasting = not (self.case.model.settles or self.case.model.assumed_stable)
        also = " and the stock from shrinking" * (
            lasting and self.limit.output != "rare_growth_rate"
        )
        return f"{opening} best yield that keeps {self.limit.text}{also} comes with {found}."

    @property
    def _is_heavy(self) -> bool:
        best = self.best.get(_OVERALL)
        return best is not None and (best.at_edge or best.values.get("fishing_mortality", 0) > 1)

    def warnings(self) -> Iterator[str]:
        if self._is_heavy:
            released = " Check the share of released fish that die." * (
                self.map.second == "min_length"
            )
            yield (
                "The best rule overall means very hard fishing. Yield gains little from so much "
                f"effort, and the model knows no costs.{released}"
            )
        best = self.best.get(_OVERALL)
        if best and not self.case.model.settles and best.outputs["persistence"] < 1.005:
            yield (
                "The best rule only just holds the stock level, with no margin for a bad year or a "
                "wrong rate. For a safe harvest, keep the growth rate above 1.05, say."
            )

    def offers(self) -> Iterator[Offer]:
        for name, rule in self.best.items():
            yield Offer(
                f"Make a scenario: {name.lower()}", dict(rule.values), name, as_scenario=True
            )

    def _surface(self, mapped: RuleMap, output: str) -> Surface:
        case, x, y = self.case, self.case.rules[mapped.lever], self.case.rules[mapped.second]
        lost = (mapped.outputs["persistence"] < 1) & case.model.for_advice().settles
        marks = [
            Mark(
                name,
                r.values[x.name],
                r.values[y.name],
                colour=None if name == _OVERALL else 3,
            )
            for name, r in self.best.items()
        ]
        if case.scenario:
            marks.append(
                Mark(
                    "This rule",
                    float(case.values.get(x.name, 0)),
                    float(case.values.get(y.name, mapped.ys[0])),
                    colour=1,
                )
            )
        z = output_axis(case.model, output)
        return Surface(
            f"map_{output}",
            f"Map: {z.label}",
            parameter_axis(x),
            parameter_axis(y),
            z,
            mapped.xs,
            mapped.ys,
            np.where(lost, np.nan, mapped.outputs[output]),
            (
                Boundary(
                    self.limit.text.replace(" above", ""),
                    mapped.outputs[self.limit.output],
                    self.limit.level,
                ),
            ),
            tuple(marks),
            "Collapse",
            (x.name, y.name),
        )

    def surfaces(self) -> Iterator[Block]:
        if self.map.second:
            yield self._surface(self.map, yield_output(self.case))
            if "biomass_ratio" in self.map.outputs and self.case.rules[self.map.second].effort:
                yield self._surface(self.map, "biomass_ratio")

    def table(self) -> Iterator[Block]:
        rules = [self.case.rules[name] for name in (self.map.lever, self.map.second) if name]
        outputs = [yield_output(self.case), self.limit.output]
        columns = (
            Axis("Search"),
            *map(parameter_axis, rules),
            *(output_axis(self.case.model, o) for o in outputs),
        )
        rows: list[list[Value]] = [
            [
                name,
                *(best.values[rule.name] for rule in rules),
                *(defined(best.outputs[o]) for o in outputs),
            ]
            for name, best in self.best.items()
        ]
        if rows:
            yield Table(
                "best",
                f"The highest yield that keeps {self.limit.text}",
                columns,
                rows,
                "The scenario's other rules are held.",
            )
