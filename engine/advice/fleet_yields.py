"""Each fleet's part of a scenario's long-run yield, and what it earns."""

from dataclasses import dataclass

import numpy as np

from engine.advice.money import Prices
from engine.analysis.outputs import Outputs, has
from engine.core.project import todays_scenario
from engine.numerics.arrays import Array, allowing_nan
from engine.simulation.fleet_years import FleetYear
from engine.stocks.case import Case


@dataclass(frozen=True)
class FleetYields:
    """By fleet, and NaN where undefined. The yields add up to the stock's."""

    share: Array
    yield_per_recruit: Array
    equilibrium_yield: Array
    revenue: Array
    profit: Array
    priced: Array


def _long_run(case: Case) -> tuple[Array, Array, Array]:
    """Each fleet's share of the yield, its revenue for each unit of all the yield, and its F."""
    prices, model = Prices.of(case), case.model
    if not (has(model, "stock_size") or has(model, "yield_per_recruit")):
        return (unknown := np.nan * prices.price), unknown, unknown
    year = FleetYear.of(case, model)
    catch = year.landed()
    whole = catch.sum() or np.inf
    return catch / whole, prices.revenue(year, catch) / whole, year.effort


@allowing_nan
def fleet_yields(case: Case) -> FleetYields:
    """Costs are a share of the status quo's long-run revenue or, without one, of the case's own."""
    case, today = case.for_advice(), todays_scenario(case.stock)
    prices, outputs = Prices.of(case), Outputs(case.model)
    per_recruit, lasting = outputs["yield_per_recruit"], outputs["equilibrium_yield"]
    if len(prices.price) == 1 and not prices.priced.any():
        one, none = np.ones(1), np.full(1, np.nan)
        return FleetYields(one, one * per_recruit, one * lasting, none, none, prices.priced)
    share, per_yield, effort = _long_run(case)
    usual = Case.of(case.stock, today) if today else case
    _, usual_per_yield, usual_effort = _long_run(usual)
    # Nothing is known of the costs of a fishery that collapses.
    usual_yield = Outputs(usual.model)["equilibrium_yield"] or np.nan
    revenue = per_yield * lasting
    profit = revenue - prices.costs(effort, usual_per_yield * usual_yield, usual_effort)
    return FleetYields(share, share * per_recruit, share * lasting, revenue, profit, prices.priced)
