"""Many futures under good and bad years: growth, quasi-extinction and rebuilding."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.eigen import Undefined
from engine.analysis.matrices import rare_eigen
from engine.analysis.outputs import has
from engine.core import settings
from engine.core.model import Model
from engine.core.progress import Progress, part, silent
from engine.fishery.control_parameters import FIXED, RULE
from engine.numerics.arrays import Array, allowing_nan, defined
from engine.simulation.danger import counted_size, danger_level
from engine.simulation.management.manager import Manager
from engine.simulation.management.plan import Plan, as_managed, is_managed
from engine.simulation.management.start import Start
from engine.simulation.posterior import PosteriorDraws, posterior_draws
from engine.simulation.starts import starting_population, usual_population
from engine.simulation.variation import Simulations, Variation, batches
from engine.stocks.case import Case

# Growth is measured after the starting mix has faded, over at least this many more years.
_SETTLING_YEARS, _MEASURED_YEARS = 20, 40
_FAN_RUNS = 1000


@dataclass(frozen=True)
class Risk:
    """For the end of years 1, 2, …: the chance of having fallen below, and of being on target."""

    threshold: float
    below: Array
    reached: Array
    # The 5th, 50th and 95th percentiles of the stock's size from year 0, in the first runs.
    fan: Array
    # A year, with the half-width of its 95% interval. None for a stock that levels off.
    log_growth_rate: float | None
    log_growth_margin: float | None


def has_growth(model: Model) -> bool:
    return has(model, "lambda") and not has(model, "stock_size")


def _growth_weights(case: Case) -> Array:
    """Reproductive values: a total so weighted is free of most swings in the mix of classes."""
    try:
        return rare_eigen(case.model).reproductive_value
    except Undefined:
        return np.ones(case.model.size)


@allowing_nan
def simulate_risk(
    case: Case,
    start: Array | PosteriorDraws,
    threshold: float,
    target: float,
    progress: Progress = silent,
) -> Risk:
    """The scenario's quota or control rule is followed, with the errors of the closed loop."""
    has_implementation_error = case.values.number("implementation_sd") > 0
    plan = Plan.of(case) if is_managed(case) or has_implementation_error else None
    stock, model, variation = case.stock, case.model, Variation(case)
    runs, years = settings.count(stock, "runs"), settings.count(stock, "risk_years")
    # Under a quota, growth depends on the stock's size.
    grows = has_growth(model) and case.values.word(RULE) == FIXED
    horizon = max(years, _SETTLING_YEARS + _MEASURED_YEARS) if grows else years
    weights = _growth_weights(case) if grows else np.ones(model.size)
    cycles = [model.cycles_in(year) for year in (_SETTLING_YEARS, horizon)]
    measured_years = np.diff(cycles)[0] * model.cycle_years
    counts, sizes, rates = np.zeros((2, years)), [], []
    lots = list(batches(case))
    if not (plan or variation.present or isinstance(start, PosteriorDraws)):
        # Without chance all runs are the same.
        runs, lots = 1, [lots[0]._replace(runs=1)]
    for first, count, seed in lots:
        offset, stocks, manager = np.zeros(count), None, None
        if isinstance(start, PosteriorDraws):
            stocks = start.some(count, first)
            _, model, state = stocks.batch()
            simulations = Simulations(variation, count, seed, model, stocks.deviation)
        else:
            simulations, state = Simulations(variation, count, seed), np.tile(start, (count, 1))
        if plan:
            own = Start(case, stocks=stocks) if stocks else plan.start
            manager = Manager(plan, own, state, simulations.random, from_today=stocks is not None)
        happened, rescaled = np.zeros((2, count), dtype=bool), False
        shown = [model.measure.of(state)[: _FAN_RUNS - first]] if first < _FAN_RUNS else []
        for year in range(1, horizon + 1):
            progress((first + count * year / horizon) / runs)
            state = (
                manager.year(year, state, simulations) if manager else simulations.year(year, state)
            )
            if year <= years:
                fish = state * np.exp(offset)[:, None] if rescaled else state
                size = counted_size(stock, model, fish)
                happened[0] |= size < threshold
                happened[1] = size >= target
                counts[:, year - 1] += np.count_nonzero(happened, axis=1)
                if first < _FAN_RUNS:
                    shown.append(size[: _FAN_RUNS - first].copy())
            if grows and year % 5 == 0:
                # Keep the numbers in range, and their true scale as a logarithm.
                total = state @ np.ones(model.size)
                if total.max() > 1e100 or total.min() < 1e-100:
                    total = np.where(total > 0, total, 1)
                    state, offset, rescaled = state / total[:, None], offset + np.log(total), True
            if grows and year == _SETTLING_YEARS:
                settled = np.log(state @ weights) + offset
        sizes += [np.array(shown)] if shown else []
        if grows:
            rates.append((np.log(state @ weights) + offset - settled) / measured_years)
    fan = np.percentile(np.hstack(sizes), [5, 50, 95], axis=1, method="nearest")
    fan = np.where(fan < 1e280, fan, np.nan)
    growth = np.concatenate(rates) if grows else np.full(2, np.nan)
    margin = 1.96 * growth.std(ddof=min(runs - 1, 1)) / np.sqrt(runs)
    return Risk(
        threshold, counts[0] / runs, counts[1] / runs, fan, defined(growth.mean()), defined(margin)
    )


def risk_from_start(case: Case, progress: Progress = silent) -> Risk:
    case = as_managed(case)
    start = posterior_draws(case) or starting_population(case)
    return simulate_risk(case, start, danger_level(case), np.inf, progress)


def risk_and_rebuilding(case: Case, progress: Progress = silent) -> tuple[Risk, Array]:
    """The risk from the usual start, and the chance by year of rebuilding from the depletion."""
    case = as_managed(case)
    usual, number = usual_population(case), settings.number
    target = float(case.model.measure.of(usual)) * number(case.stock, "rebuilding_target")
    depleted = usual * number(case.stock, "depletion")
    risk = risk_from_start(case, part(progress, 0, 2))
    return risk, simulate_risk(case, depleted, 0, target, part(progress, 1, 2)).reached
