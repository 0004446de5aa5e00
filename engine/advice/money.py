"""Revenue and profit by fleet, at fixed prices and with costs in proportion to F."""

from dataclasses import dataclass, replace

import numpy as np

from engine.advice.size_limits import rules_by_fleet
from engine.analysis.outputs import Outputs
from engine.core.project import todays_scenario
from engine.core.quantities import GRAMS, SIZES
from engine.fishery.fleet_rules import MONEY_RULES
from engine.numerics.arrays import Array, allowing_nan
from engine.numerics.roots import highest
from engine.simulation.fleet_years import FleetYear
from engine.simulation.size_range import ALL_SIZES, SizeRange
from engine.stocks.case import Case


@dataclass(frozen=True)
class Prices:
    """By fleet, and NaN where not given. Prices are for a unit of the model's yield."""

    price: Array
    large_price: Array
    # The sizes that fetch the plain price. Empty where all do.
    small: tuple[SizeRange, ...]
    cost_share: Array

    @classmethod
    def of(cls, case: Case) -> "Prices":
        """What a scenario does not give is as under the status quo."""
        today = todays_scenario(case.stock)
        own, usual = (
            np.array([[r.number(name) for r in rules_by_fleet(each)] for name in MONEY_RULES])
            for each in (case, Case.of(case.stock, today) if today else case)
        )
        price, length, large, cost_share = np.where(np.isnan(own), usual, own)
        per_unit = 1 / SIZES["kg"] if case.model.catch_unit is GRAMS else 1.0
        per_unit = per_unit if case.model.has_life_cycle else SIZES["t"] / SIZES["kg"]
        by_size = np.isfinite(length + large + price)
        small = (
            SizeRange(max_length=float(np.nextafter(start, 0))) if has_two else ALL_SIZES
            for start, has_two in zip(length, by_size, strict=True)
        )
        large = np.where(by_size, large, price)
        return cls(
            price * per_unit, large * per_unit, tuple(small) if by_size.any() else (), cost_share
        )

    @property
    def priced(self) -> Array:
        return np.asarray(np.isfinite(self.price))

    def revenue(self, year: FleetYear, catch: Array) -> Array:
        """`catch` is all that the year lands."""
        small = year.landed(sizes=self.small) if self.small else catch
        return np.asarray(self.price * small + self.large_price * (catch - small))

    def costs(self, effort: Array, revenue_now: Array, effort_now: Array) -> Array:
        """c R₀ F / F₀, with c the cost share, and R₀ and F₀ those of the status quo."""
        times = np.where(effort == 0, 0, effort / effort_now)
        return np.asarray(self.cost_share * revenue_now * times)


def present_value(by_year: Array, discount_rate: float) -> Array:
    """Σ xₜ / (1 + δ)ᵗ⁻¹ over the first axis, so that the first year counts in full."""
    return np.asarray((1 + discount_rate) ** -np.arange(len(by_year), dtype=float) @ by_year)


@dataclass(frozen=True)
class EconomicOptimum:
    """The maximum economic yield (MEY), with the status quo's gear and limits."""

    # Of all fleets together, and as a multiple of the status quo's.
    fishing_mortality: float
    multiple: float
    # A year's, of the fleets that have a price.
    profit: float
    biomass_ratio: float
    # The profit still rises at the hardest fishing that was tried.
    is_at_the_edge: bool


@allowing_nan
def economic_optimum(status_quo: Case, costs_now: float) -> EconomicOptimum:
    """The multiple x of all fleets' F with the largest R(x) − x C₀ at equilibrium.

    In Schaefer's model that is F = (r / 2)(1 − c / (p K)) (Gordon 1954).
    """
    prices, now = Prices.of(status_quo), FleetYear.of(status_quo, status_quo.model)

    def profit(rate: Array) -> Array:
        year = replace(now, rate=rate, one_recruit=False).at_rest()
        revenue = prices.revenue(year, year.landed())[prices.priced].sum()
        return np.asarray(revenue - costs_now * rate / now.rate)

    most = max(now.year.most, 2 * float(now.rate))
    rate = highest(profit, np.r_[0, np.geomspace(most / 1000, most, 16)])
    rate = rate if profit(rate) > 0 else np.zeros(())
    left = float(Outputs(now.year.at(rate))["biomass_ratio"])
    return EconomicOptimum(
        float(rate), float(rate / now.rate), float(profit(rate)), left, bool(rate > 0.99 * most)
    )
