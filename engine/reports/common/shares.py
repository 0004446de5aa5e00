"""Amounts of fish without a real scale, as shares that mean something.

A stock whose size is not given, or is a placeholder, is worked out for a made-up number of fish.
Give each amount an `AmountLabel`, as the helpers in `axes` do, and `for_reading` converts it.
Yields become shares of the most that the stock can give, and sizes shares of the unfished stock.
Both belong to the stock, so its scenarios compare. `Shares.text` words one amount for a sentence.
A stock with a real size is left as it is, and converting twice is harmless.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from msgspec.structs import replace as copy_with

from engine.analysis.enforceable import minimum_lengths, second_span
from engine.analysis.outputs import evaluate, has
from engine.core.cache import cached
from engine.core.notation import about, rounded
from engine.core.project import Scenario, Stock
from engine.core.rescaling import Rescaling
from engine.core.results import Amount, AmountLabel, Axis, Section
from engine.core.units import Units
from engine.numerics.arrays import Array, allowing_nan
from engine.numerics.caching import cached_property
from engine.reports.common.axes import has_real_size
from engine.simulation.starts import usual_population
from engine.stocks.case import Case

_YIELD = "equilibrium_yield"
_UNITS: dict[Amount, str] = {
    "yield": "of the most possible",
    "stock": "of unfished",
    "abundance": "of the unfished total",
}
_MULTIPLE = "times the largest long-run yield"
# A search narrows its grid this often, which finds the peak to well within this share.
_ROUNDS, _PRECISION = 6, 1e-3
# The first of those rounds narrow only the fishing pressure.
_RATE_ROUNDS = 2


def _peak(case: Case, grid: dict[str, Array]) -> float:
    """The largest long-run yield on a grid of rules, which is narrowed around its best point."""
    most = 0.0
    for done in range(_ROUNDS):
        rules = dict(zip(grid, np.ix_(*grid.values()), strict=True))
        found = np.nan_to_num(evaluate(case, [_YIELD], rules)[_YIELD])
        most, best = max(most, float(found.max())), np.unravel_index(found.argmax(), found.shape)
        narrowed = {
            name: np.linspace(values[max(place - 2, 0)], values[: place + 3][-1], 13)
            for (name, values), place in zip(grid.items(), best, strict=True)
        }
        # Yield has a peak for each age at first capture, and a rough rate may favour the wrong one.
        grid = grid | dict(list(narrowed.items())[: 1 if done < _RATE_ROUNDS else None])
    return most


def _efforts(case: Case, name: str) -> Array:
    """Up to the hardest fishing at which reference points are sought."""
    rule = case.rules[name]
    top = 1 - 1e-6 if rule.proportion else min(10 * rule.explored[1], rule.maximum)
    return np.append(0, np.geomspace(top / 2000, top, 15))


@allowing_nan
def _most_under(case: Case) -> float:
    """Under its own rules, along their fishing pressure, and over the map of two rules."""
    if not has(case.model, _YIELD):
        return 0.0
    lever, second = case.varied_rule(), case.usual_levers()[1]
    along = {lever: _efforts(case, lever)}
    found = [float(np.nan_to_num(evaluate(case, [_YIELD])[_YIELD])), _peak(case, along)]
    # A map with a reserve is slow, and a reserve seldom adds to the most.
    if second in ("", lever) or case.model.has_reserve:
        return max(found)
    if second == "min_length":
        lengths = np.linspace(0, second_span(case, second)[1], 30)
        # Unlike a minimum length, the gear also reaches the fish of under a year.
        rule = second if case.scenario else "gear_length"
        across = {rule: np.union1d(lengths, minimum_lengths(case))}
    else:
        across = {second: _efforts(case, second)}
    return max(*found, _peak(case, along | across))


@cached(
    64,
    lambda stock, scenario: (
        copy_with(stock, scenarios=(), today=None),
        scenario and scenario.values,
    ),
)
def _most_yield_under(stock: Stock, scenario: Scenario | None) -> float:
    return _most_under(Case.of(stock, scenario))


def most_yield(case: Case) -> float:
    """With no limit kept, by the best gear or by the rules of any of the stock's scenarios."""
    stock = case.base.for_advice().stock
    most = partial(_most_yield_under, stock)
    # A scenario that changes the biology describes another stock, which is only a last resort.
    scenarios = [each for each in (*stock.scenarios, case.scenario) if each]
    rules = [each for each in scenarios if not each.values.keys() & case.parameters.keys()]
    return max(map(most, (None, *rules))) or max(map(most, scenarios), default=0.0)


@dataclass
class Shares(Rescaling):
    case: Case

    @cached_property
    def _most_yield(self) -> float:
        return most_yield(self.case)

    def whole(self, amount: Amount) -> float | None:
        """What counts as 100%. None where the size is real."""
        if has_real_size(self.case):
            return None
        if amount in ("yield", "catch"):
            # A stock that gives nothing has only yields of 0, which any whole leaves as they are.
            return self._most_yield or 1.0
        base = self.case.base
        unfished = usual_population(base)
        return float(base.model.measure.of(unfished) if amount == "stock" else unfished.sum())

    def text(self, value: float, unit: str, amount: Amount = "yield") -> str:
        """As in “this rule gives …”: a share, or else the amount in the user's units."""
        if self.whole(amount) is None:
            return Units.of(self.case.stock).about(value, unit)
        axis, scale = self.axis(Axis(AmountLabel("", amount)), [value])
        if not axis.percent:
            return f"{about(value * scale)} {_MULTIPLE} of the stock with its own parameters"
        if amount == "yield":
            return f"{rounded(value * scale, True)} of the most that the stock can give"
        return f"{rounded(value * scale, True)} of the unfished stock"

    def axis(self, axis: Axis, values: Iterable[object] = ()) -> tuple[Axis, float]:
        label = axis.label
        if not (isinstance(label, AmountLabel) and (whole := self.whole(label.amount))):
            return axis, 1.0
        if label.amount in ("yield", "catch"):
            top = max((v for v in values if isinstance(v, float) and v > whole), default=whole)
            # It is no maximum for one year's catch, nor for a yield under other parameters.
            if label.amount == "catch" or top > whole * (1 + _PRECISION):
                return replace(axis, label=str(label), unit=_MULTIPLE), 1 / whole
            whole = top
        unit = _UNITS[label.amount]
        return replace(axis, label=str(label), unit=unit, percent=True), 1 / whole


def for_reading(case: Case, section: Section) -> Section:
    """In shares where there is no real size, and otherwise in the user's units."""
    return Units.of(case.stock).convert(Shares(case).convert(section))
