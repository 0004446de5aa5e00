"""The stock that a rule leaves, and what its catch looks like."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.eigen import Undefined
from engine.analysis.equilibrium import largest_equilibrium
from engine.analysis.matrices import rare_eigen, states_by_season
from engine.analysis.outputs import has
from engine.analysis.per_recruit import per_recruit_state
from engine.core import settings
from engine.core.model import Lengths, Model
from engine.core.project import Stock
from engine.numerics.arrays import Array, allowing_nan, defined


@allowing_nan
def long_run_state(model: Model) -> Array:
    """The equilibrium (empty after a collapse), or else the stable mix of classes, summing to 1."""
    if has(model, "stock_size"):
        return np.nan_to_num(largest_equilibrium(model))
    try:
        return rare_eigen(model).stable_distribution
    except Undefined:
        return np.zeros(model.size)


@allowing_nan
def comparable_state(model: Model) -> Array:
    """A stock to set beside another rule's: its equilibrium, or else what one recruit leaves."""
    if has(model, "stock_size"):
        return long_run_state(model)
    return np.nan_to_num(per_recruit_state(model))


@dataclass(frozen=True)
class Catch:
    """Numbers are for one year. A mean is None where nothing is landed or sizes are unknown."""

    landed: float
    discarded: float | None
    mean_weight: float | None
    mean_length: float | None


@allowing_nan
def catch_from(model: Model, abundance: Array) -> Catch:
    """Of a `comparable_state`."""
    newborns = None if has(model, "stock_size") else np.asarray(1 / model.recruits.per_newborn)
    states = enumerate(states_by_season(model, abundance))
    losses = [model.all_losses(season, state, newborns) for season, state in states]

    def total(field: str) -> Array:
        parts = [getattr(each, field) for each in losses]
        return np.asarray(np.nan if parts[0] is None else sum(part.sum() for part in parts))

    landed = total("landed")
    return Catch(
        float(landed) / model.cycle_years,
        defined(total("discarded") / model.cycle_years),
        defined(total("landed_weight") / landed),
        defined(total("landed_length") / landed),
    )


@allowing_nan
def amounts_between(fish: Lengths, lower: Array, upper: Array) -> Array:
    """The amount of fish in each length range, on the last axis."""

    def shorter_than(edges: Array) -> Array:
        start, width = fish.lower[..., None, :], (fish.upper - fish.lower)[..., None, :]
        past = edges[:, None] - start
        share = np.where(width > 0, np.clip(past / width, 0, 1), past > 0)
        return np.asarray(np.vecdot(share, fish.amount[..., None, :]))

    return np.asarray(shorter_than(upper) - shorter_than(lower))


@allowing_nan
def proportional_size(fish: Lengths, stock_length: float, quality_length: float) -> float | None:
    """PSD: of the fish that reach the stock length, the share that reach the quality length."""
    lower = np.array([stock_length, max(quality_length, stock_length)])
    counted, quality = amounts_between(fish, lower, np.full(2, np.inf))
    return defined(quality / counted)


def psd_lengths(stock: Stock, longest: float) -> tuple[float, float]:
    """The stock length and the quality length."""
    least = settings.number(stock, "stock_length", 0.23 * longest)
    return least, settings.number(stock, "quality_length", 0.38 * longest)
