"""The largest long-run yield that a stock can give under any rule."""

from functools import partial

import numpy as np
from msgspec.structs import replace

from engine.analysis.enforceable import minimum_lengths, second_span
from engine.analysis.outputs import evaluate, has
from engine.core.cache import cached
from engine.core.project import Scenario, Stock, rules_in_full
from engine.numerics.arrays import Array, allowing_nan
from engine.stocks.case import Case
from engine.stocks.options import standalone

_YIELD = "equilibrium_yield"
# A search narrows its grid this often, which finds the peak to well within this share.
_ROUNDS, PRECISION = 6, 1e-3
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


@cached(
    64,
    lambda stock, scenario: (
        replace(stock, scenarios=(), today=None),
        scenario and rules_in_full(stock, scenario),
    ),
)
@allowing_nan
def _most_under(stock: Stock, scenario: Scenario | None) -> float:
    """Under its own rules, along their fishing pressure, and over the map of two rules."""
    case = Case.of(stock, scenario)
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


def most_yield(case: Case) -> float:
    """With no limit kept, by the best gear or by the rules of any of the stock's scenarios."""
    stock = case.base.for_advice().stock
    most = partial(_most_under, stock)
    # A scenario that changes the biology describes another stock, which is only a last resort.
    scenarios = [standalone(stock, each) for each in (*stock.scenarios, case.scenario) if each]
    rules = [each for each in scenarios if not each.values.keys() & case.parameters.keys()]
    return max(map(most, (None, *rules))) or max(map(most, scenarios), default=0.0)
