"""The kinds of rule that a scenario can be about, and which of its fields each one needs."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.core.parameters import Parameter, Value
from engine.core.project import Scenario
from engine.core.units import Units
from engine.fishery.bag_rules import LARGEST_BAG, creel_in_use, knows_trips
from engine.fishery.control_parameters import (
    CONTROL_PARAMETERS,
    RULE,
    STRAYING,
    quota_unit,
    without_controls,
)
from engine.fishery.fleet_rules import MONEY_RULES
from engine.fishery.reserve_rules import RESERVE_RULES, SHARE
from engine.fishery.rules import SIZE_LIMITS
from engine.simulation.management.offered import can_follow, last_catch
from engine.stocks.case import Case

Start = Callable[[Case], Mapping[str, Value]]


@dataclass(frozen=True)
class RuleKind:
    key: str
    title: str
    # What it does, in a line.
    detail: str
    # The name of a new scenario.
    name: str
    # Its fields. It is offered where the stock takes the first.
    rules: tuple[str, ...] = ()
    # The values that it starts with, given the scenario that it joins.
    start: Start = field(default=lambda _: {})
    # It only changes what the fishing does, so the fields for that come with it.
    needs_fishing: bool = True
    # The control rules that it stands for. They share their fields, so the word tells them apart.
    controls: tuple[str, ...] = ()
    # The page on which it shows best.
    page: str = "fishing"

    def suits(self, case: Case) -> bool:
        if any(n not in case.rules or case.rules[n].unavailable for n in self.rules[:1]):
            return False
        return not self.controls or any(can_follow(case, word) for word in self.controls)

    def starting_values(self, case: Case) -> dict[str, Value]:
        """Those that the scenario does not hold yet."""
        held = _held(case) - {RULE}
        return {name: v for name, v in self.start(case).items() if name not in held}


def _first_bag_limit(case: Case) -> dict[str, Value]:
    """The mean catch per trip. That is a fact to be given, so none is made up."""
    if not knows_trips(case.values):
        return {}
    creel = creel_in_use(case.values)
    mean = np.average(creel.fish, weights=creel.trips) if creel else case.values["catch_per_trip"]
    return {"bag_limit": float(np.minimum(np.ceil(mean), LARGEST_BAG))}


def _first_quota(case: Case) -> dict[str, Value]:
    """The last catch, to two digits."""
    start: dict[str, Value] = {RULE: "constant_catch"}
    if last := last_catch(case):
        scale = Units.of(case.stock).shown(quota_unit(case.model))[1]
        start["quota"] = float(f"{last * scale:.2g}") / scale
    return start


def _first_control_rule(case: Case) -> dict[str, Value]:
    return {RULE: next(word for word in _FEEDBACK if can_follow(case, word))}


def _control(key: str, title: str, detail: str, name: str, start: Start, *words: str) -> RuleKind:
    rules = tuple(CONTROL_PARAMETERS)
    return RuleKind(key, title, detail, name, rules, start, True, words, "management")


_FEEDBACK = ("forty_ten", "index_target", "hockey_stick", "ices_msy", "rfb")
# Its fields are all those that no other kind names.
PRESSURE = RuleKind(
    "pressure",
    "Fishing pressure and size limits",
    "How hard the stock is fished, and which fish are taken.",
    "New scenario",
)
STOCK_CHANGE = RuleKind(
    "stock_change",
    "A change to the stock itself",
    "A dam, a restored habitat or stocking.",
    "Changed stock",
    needs_fishing=False,
)
RULE_KINDS = (
    PRESSURE,
    _control(
        "quota",
        "A quota",
        "The same catch each year, in tonnes or fish.",
        "Quota",
        _first_quota,
        "constant_catch",
    ),
    _control(
        "control_rule",
        "A control rule",
        "A quota that follows the stock: 40-10, ICES, or by an index.",
        "Control rule",
        _first_control_rule,
        *_FEEDBACK,
    ),
    _control(
        "escapement",
        "An escapement goal",
        "Leave a number of fish to spawn, and take the rest.",
        "Escapement goal",
        lambda _: {RULE: "escapement"},
        "escapement",
    ),
    RuleKind(
        "bag_limit",
        "A bag limit",
        "The most fish that an angler may keep on a trip.",
        "Bag limit",
        ("bag_limit", "catch_per_trip", "catch_clumping", "fish_on_at_limit", "release_mortality"),
        _first_bag_limit,
    ),
    RuleKind(
        "closed_season",
        "A closed season",
        "No fishing for part of each year.",
        "Closed season",
        ("closed_effort", "season_effort_moved"),
        lambda _: {"closed_effort": 0.25},
    ),
    RuleKind(
        "reserve",
        "A reserve",
        "No fishing in part of the habitat.",
        "Reserve",
        tuple(RESERVE_RULES),
        lambda _: {SHARE: 0.2},
    ),
    RuleKind(
        "money",
        "Prices and costs",
        "For revenue, profit and the maximum economic yield.",
        "With prices",
        MONEY_RULES,
    ),
    STOCK_CHANGE,
)


def kinds_for(case: Case) -> list[RuleKind]:
    return [kind for kind in RULE_KINDS if kind.suits(case)]


def _held(case: Case) -> set[str]:
    values = case.scenario.values if case.scenario else {}
    return {name for name, value in values.items() if value is not None}


def _owners(rule: Parameter) -> list[RuleKind]:
    named = [kind for kind in RULE_KINDS if rule.name in kind.rules]
    shared = rule.group == SIZE_LIMITS or rule.name in STRAYING
    return [*named, PRESSURE] if not named or shared else named


def kinds_in_use(case: Case) -> set[RuleKind]:
    """A field that several kinds share does not tell which of them is meant."""
    rules = case.rules
    owners = (_owners(rules[name]) if name in rules else [STOCK_CHANGE] for name in _held(case))
    word = case.values.word(RULE)
    controlled = {kind for kind in RULE_KINDS if word in kind.controls}
    return {each[0] for each in owners if len(each) == 1} | controlled


def with_needs(kinds: Collection[RuleKind]) -> set[RuleKind]:
    fished = not kinds or any(kind.needs_fishing for kind in kinds)
    return {*kinds, PRESSURE} if fished else set(kinds)


def fields_of(case: Case, kinds: Collection[RuleKind]) -> list[Parameter]:
    """The rules of these kinds, and any that holds a value. Fishing pressure follows the others."""
    held, raw = _held(case), case.values.raw
    controlled = any(kind.controls for kind in kinds)

    def is_wanted(rule: Parameter) -> bool:
        # Only one who came for size limits needs to read why there are none.
        idle = (rule.unavailable and set(kinds) != {PRESSURE}) or (controlled and rule.effort)
        return not idle and rule.applies(raw) and any(kind in kinds for kind in _owners(rule))

    shown = [rule for name, rule in case.rules.items() if name in held or is_wanted(rule)]
    return sorted(shown, key=lambda rule: (bool(rule.unavailable), PRESSURE in _owners(rule)))


def control_spans(case: Case) -> dict[str, tuple[float, float]]:
    """The ends of the sliders of a control rule's main numbers."""
    least = {"quota": 0.0, "escapement": 0.0, "target_f": 0.5, "trigger_level": 0.5}
    tops = {name: 2 * float(np.fmax(case.values.number(name), x)) for name, x in least.items()}
    return {
        name: (0.0, min(top, case.rules[name].maximum))
        for name, top in tops.items()
        if top and case.rules[name].applies(case.values.raw)
    }


def new_scenario(kind: RuleKind, case: Case) -> Scenario:
    """A scenario of this kind, on top of the rules of the case's own."""
    if case.scenario is None or kind is PRESSURE:
        return Scenario(kind.name, kind.starting_values(case.base))
    values = without_controls(case.scenario.values) if kind.controls else case.scenario.values
    values = values | kind.starting_values(Case.of(case.stock, Scenario(case.name, values)))
    return Scenario(kind.name, values, case.scenario.schedule)
