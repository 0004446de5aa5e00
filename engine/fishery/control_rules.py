"""Control rules: each turns what the manager sees into a quota, for all runs at once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from engine.numerics.arrays import Array
from engine.numerics.roots import bisected

# How many years of the index a rule may look back over.
INDEX_YEARS = 5


@dataclass(frozen=True)
class Controls:
    """A rule's numbers, with every default filled in. NaN marks those that it does not read."""

    quota: Array | float = np.nan
    target_f: float = np.nan
    trigger_level: float = np.nan
    closing_level: float = np.nan
    escapement: float = np.nan
    target_index: float = np.nan
    trigger_index: float = np.nan
    reference_length: float = np.nan
    rfb_multiplier: float = np.nan
    max_rise: float = np.inf
    max_cut: float = 1.0
    # The share of the unfished stock that a year's fishing must leave.
    limit_level: float = np.nan


def _unknown() -> Array:
    return np.asarray(np.nan)


@dataclass(frozen=True)
class Perceived:
    """What the manager believes of each run."""

    # As a share of the unfished stock.
    stock_left: Array = field(default_factory=_unknown)
    # From an instantaneous rate: what it would land from the estimated stock.
    catch_at: Callable[[Array], Array] = lambda rate: rate * np.nan
    # This year's count, whatever the lag.
    fish: Array = field(default_factory=_unknown)
    # The last `INDEX_YEARS` on the first axis, oldest first, with NaN in a gap.
    index: Array = field(default_factory=_unknown)
    mean_length: Array = field(default_factory=_unknown)
    last_quota: Array = field(default_factory=_unknown)
    # From an instantaneous rate: the share of the unfished stock that it would leave in a year.
    left_after: Callable[[Array], Array] = lambda rate: rate * np.nan


@dataclass(frozen=True)
class CatchDecision:
    quota: Array
    # There the limits on change are lifted.
    below_trigger: Array | bool = False
    # What the quota was worked out from, by name.
    factors: Mapping[str, Array | float] = field(default_factory=dict)


def _mean(index: Array) -> Array:
    """A gap drops out."""
    return np.asarray(np.nansum(index, 0) / np.isfinite(index).sum(0))


def _ramp(rule: Controls, left: Array) -> Array:
    share = (left - rule.closing_level) / (rule.trigger_level - rule.closing_level)
    return np.asarray(np.clip(share, 0, 1))


def constant_catch(rule: Controls, _seen: Perceived) -> CatchDecision:
    return CatchDecision(np.asarray(rule.quota))


def hockey_stick(rule: Controls, seen: Perceived) -> CatchDecision:
    """F = F_target (B − B_close) / (B_trigger − B_close), held between 0 and F_target."""
    rate = _ramp(rule, seen.stock_left) * rule.target_f
    factors = {"stock_left": seen.stock_left, "fishing": rate}
    return CatchDecision(seen.catch_at(rate), seen.stock_left < rule.trigger_level, factors)


def ices_msy(rule: Controls, seen: Perceived) -> CatchDecision:
    """The hockey stick, or where that leaves less than the limit, the F that reaches it, or 0."""
    decision = hockey_stick(rule, seen)
    rate = np.asarray(decision.factors["fishing"])
    if np.isnan(rule.limit_level) or not (low := seen.left_after(rate) < rule.limit_level).any():
        return decision
    share = bisected(lambda share: seen.left_after(share * rate), rule.limit_level, 1, 14)
    rate = np.where(low, share * rate, rate)
    factors = {**decision.factors, "fishing": rate}
    return CatchDecision(seen.catch_at(rate), low | decision.below_trigger, factors)


def forty_ten(rule: Controls, seen: Perceived) -> CatchDecision:
    """The catch falls in a line, as on the Pacific coast of the United States.

    Below the trigger it is C(F_target) (B_trigger / B) (B − B_close) / (B_trigger − B_close).
    """
    left, ramp = seen.stock_left, _ramp(rule, seen.stock_left)
    share = np.where(ramp > 0, ramp * np.maximum(1, rule.trigger_level / left), 0)
    full = seen.catch_at(np.asarray(rule.target_f))
    factors = {"stock_left": left, "catch_at_target": full, "share_allowed": share}
    return CatchDecision(full * share, left < rule.trigger_level, factors)


def escapement(rule: Controls, seen: Perceived) -> CatchDecision:
    return CatchDecision(np.maximum(0, seen.fish - rule.escapement), factors={"fish": seen.fish})


def index_target(rule: Controls, seen: Perceived) -> CatchDecision:
    """Geromont and Butterworth's (2015) rule, with I the mean index of the last five years.

    The catch is Q (1 + (I − I₀) / (I_target − I₀)) / 2 above the trigger I₀, and Q (I / I₀)² / 2
    below it. Q is the catch at the target.
    """
    mean, trigger = _mean(seen.index), rule.trigger_index
    above = 1 + (mean - trigger) / (rule.target_index - trigger)
    share = np.where(mean < trigger, (mean / trigger) ** 2, above) / 2
    factors = {"mean_index": mean, "share_allowed": share}
    return CatchDecision(rule.quota * share, mean < trigger, factors)


def rfb(rule: Controls, seen: Perceived) -> CatchDecision:
    """ICES's method 2.1: the advice is the last one times r f b m.

    r is the mean index of the last two years over that of the three before, f the mean length
    over its reference, b = min(1, I / I_trigger), and m a precautionary multiplier.
    """
    recent, earlier = _mean(seen.index[-2:]), _mean(seen.index[-5:-2])
    r = np.where(recent == 0, 0, recent / earlier)
    f = seen.mean_length / rule.reference_length
    last = np.where(np.isnan(seen.index[-1]), seen.index[-2], seen.index[-1])
    b, m = np.minimum(1, last / rule.trigger_index), rule.rfb_multiplier
    return CatchDecision(seen.last_quota * r * f * b * m, b < 1, {"r": r, "f": f, "b": b, "m": m})


CONTROL_RULES: dict[str, Callable[[Controls, Perceived], CatchDecision]] = {
    "constant_catch": constant_catch,
    "hockey_stick": hockey_stick,
    "ices_msy": ices_msy,
    "forty_ten": forty_ten,
    "escapement": escapement,
    "index_target": index_target,
    "rfb": rfb,
}


def within_limits(rule: Controls, decision: CatchDecision, last_quota: Array) -> Array:
    """The quota after the limits on change. A quota of 0 could otherwise never rise."""
    held = np.clip(
        decision.quota, last_quota * (1 - rule.max_cut), last_quota * (1 + rule.max_rise)
    )
    return np.where((last_quota > 0) & np.logical_not(decision.below_trigger), held, decision.quota)
