"""What a bag limit and a closed season do to fishing (Porch and Fox 1990; Wilberg 2009).

Without either rule, each function gives back what it was given, to the last bit.
"""

from typing import NamedTuple

import numpy as np

from engine.core.values import Values
from engine.fishery.bag_rules import creel_in_use
from engine.numerics.arrays import Array
from engine.numerics.flows import joined


class Multipliers(NamedTuple):
    """Of F, each with a last axis of one."""

    landed: Array
    # The deaths after release: of legal fish, and of those of other sizes.
    legal_dead: Array
    other_dead: Array

    @property
    def legal_killed(self) -> Array:
        return np.asarray(self.landed + self.legal_dead)


def _negative_binomial_kept(mean: Array, clumping: Array, limit: Array) -> Array:
    """Σ P(X > j) / E(X), for j below the limit. Each has a last axis of one."""
    counts = np.arange(max(limit.max(), 1))
    # In logs, as the chance of no fish underflows where trips catch hundreds.
    none = -clumping * np.log1p(mean / clumping)
    ratios = (clumping + counts[:-1]) / counts[1:] * (mean / (mean + clumping))
    chances = np.exp(none + np.cumsum(np.log(ratios), axis=-1))
    more = np.maximum(-np.expm1(none) - joined(0.0, np.cumsum(chances, axis=-1)), 0)
    return np.asarray(np.minimum((more * (counts < limit) / mean).sum(-1), 1))


def share_kept(values: Values) -> Array:
    """Of the legal fish that trips would catch without the bag limit."""
    if not values.given("bag_limit"):
        return np.ones(())
    limit = values.column("bag_limit")
    if creel := creel_in_use(values):
        fish, trips = np.array(creel.fish), np.array(creel.trips)
        return np.asarray((np.minimum(fish, limit) * trips).sum(-1) / (fish * trips).sum())
    mean, clumping = values.column("catch_per_trip"), values.column("catch_clumping")
    return _negative_binomial_kept(mean, clumping, limit)


def effort_left(values: Values) -> Array:
    """By the closed season."""
    return np.asarray(1 - values.get("closed_effort", 0) * (1 - values["season_effort_moved"]))


def multipliers(values: Values) -> Multipliers | None:
    if values.raw.get("bag_limit") is None and values.raw.get("closed_effort") is None:
        return None
    kept, effort = share_kept(values)[..., None], effort_left(values)[..., None]
    released = values.column("fish_on_at_limit") * (1 - kept)
    dying = effort * values.column("release_mortality", 0)
    return Multipliers(effort * kept, dying * released, dying * (kept + released))


def share_killed(values: Values, share: Array) -> Array:
    """What is left of a share taken, by class. It is cut as a rate."""
    cut = multipliers(values)
    if cut is None:
        return share
    with np.errstate(divide="ignore", invalid="ignore"):
        killed = -np.expm1(cut.legal_killed * np.log1p(-share))
    return np.where(cut.legal_killed > 0, killed, 0.0)


def landed_and_discarded(values: Values, killed: Array) -> tuple[Array, Array | None]:
    """Of what such a rate or share kills, by class. Without a bag limit nothing is released."""
    cut = multipliers(values)
    if cut is None or not values.given("bag_limit"):
        return killed, None
    landed = killed * (cut.landed / np.where(cut.legal_killed > 0, cut.legal_killed, 1))
    return landed, killed - landed
