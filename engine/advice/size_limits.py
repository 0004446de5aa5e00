"""How much of the status quo's catch, in the model and in the sample, a size limit touches."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.catch import amounts_between
from engine.biology.lengths import length_ratio, limit_ratio
from engine.core.dynamics import CatchMeasure
from engine.core.errors import InputError
from engine.core.model import Lengths
from engine.core.project import todays_scenario
from engine.core.quantities import SIZES
from engine.core.settings import FROM_THE_FISHERY, SAMPLE_SOURCE, is_described, setting
from engine.core.values import Values
from engine.fishery.fleet_rules import rule_key, values_of_fleet
from engine.numerics.arrays import Array, allowing_nan, defined
from engine.simulation.fishing_year import FishingYear
from engine.simulation.fleet_years import FleetYear, median
from engine.simulation.management.past import newest_lengths
from engine.simulation.size_range import ALL_SIZES, SizeRange
from engine.stocks.case import Case

LEAST_TOUCHED = 0.01
# Each field of a `SizeRange`, and the rules that set it.
_RULES = {
    "min_length": ("min_length",),
    "max_length": ("max_length",),
    "slot": ("slot_lower", "slot_upper"),
}


def rules_by_fleet(case: Case) -> list[Values]:
    """Of all the stock's fleets, also those that do not fish."""
    return [case.values, *(values_of_fleet(case.values, name) for name in case.stock.fleets[1:])]


def legal_sizes(case: Case) -> list[SizeRange]:
    return [SizeRange.legal(rules) for rules in rules_by_fleet(case)]


def fish_outside(
    year: FleetYear, sizes: Sequence[SizeRange], measure: CatchMeasure = CatchMeasure.FISH
) -> tuple[Array, Array]:
    """By fleet: the landed fish outside these sizes, and all of them."""
    every, inside = (year.landed(measure, each) for each in ((), sizes))
    return median(np.maximum(every - inside, 0)), median(every)


def _sampled_fish(case: Case) -> Lengths | None:
    """The newest sample, measured as the size limits are."""
    try:
        newest = newest_lengths(case.stock) if is_described(case.stock) else None
    except InputError:
        return None  # The Status page says what is wrong with the table.
    if newest is None or (ratio := length_ratio(case.values, newest.table.length_type)) is None:
        return None
    factor, fish = SIZES[newest.table.length_unit] / ratio * limit_ratio(case.values), newest.fish
    # Rounded, so that a change of unit does not ban the fish of exactly the legal length.
    return Lengths(np.round(fish.lower * factor, 9), np.round(fish.upper * factor, 9), fish.amount)


def _banned(fish: Lengths, before: SizeRange, after: SizeRange) -> float:
    """The share of these fish that is legal before and not after."""
    # A fish of exactly the maximum length is legal.
    past = (np.nextafter(each.max_length, np.inf) for each in (before, after))
    lower = np.unique([0, *np.round([*before.edges, *after.edges], 9), *past])
    amounts = amounts_between(fish, lower := lower[np.isfinite(lower)], np.r_[lower[1:], np.inf])
    inside = np.where(np.diff(np.r_[lower, np.inf]) > 1e-6, lower + 1e-7, lower)
    return float(amounts @ (before.holds(inside) & ~after.holds(inside)) / fish.amount.sum())


@allowing_nan
def banned_in_the_sample(case: Case, status_quo: Case, fishing: Sequence[bool]) -> float | None:
    """Only of a sample of the whole fishery's catch, and where all its fleets meet the same ban.

    A sample does not say which fleet landed a fish.
    """
    pairs = zip(legal_sizes(status_quo), legal_sizes(case), fishing, strict=True)
    limits = [(before, after) for before, after, fishes in pairs if fishes]
    of_the_catch = setting(case.stock, SAMPLE_SOURCE) == FROM_THE_FISHERY
    if not (of_the_catch and limits and (fish := _sampled_fish(case))):
        return None
    shares = [_banned(fish, *each) for each in limits]
    return shares[0] if np.ptp(shares) < 1e-9 else None


@dataclass(frozen=True)
class IdleLimit:
    """A size limit that touches next to none of the fish."""

    fleet: int
    # A field of `SizeRange`, and the key of its rule in a scenario.
    limit: str
    key: str
    # Shares of the fleet's landed fish in the model, and of the sampled fish.
    of_the_catch: float | None
    of_the_sample: float | None


def _touched(case: Case, before: Case, place: int, limit: str, old: SizeRange) -> IdleLimit:
    """`old` are the fleet's legal sizes without this limit as the case sets it."""
    new = old._replace(**{limit: getattr(legal_sizes(case)[place], limit)})
    keys = [rule_key(case.stock.fleets, place, rule) for rule in _RULES[limit]]
    model, count = before.model.one_area, len(legal_sizes(case))
    if before is case:
        model = model.changed(dict.fromkeys(keys))
    year = FleetYear.of(before, model)
    banned, landed = fish_outside(year, [new] * count)
    # A limit that is eased touches the fish that it lets the fleet keep.
    eased = model.changed({key: case.values.raw.get(key) for key in keys})
    freed = fish_outside(
        replace(year, year=FishingYear(eased, year.year.fishery.lever)), [old] * count
    )[0]
    fish, share = _sampled_fish(case), defined(((banned + freed) / landed)[place])
    # A sample of the catch cannot hold the fish that had to be released.
    is_stricter = fish is not None and not freed[place] > 1e-9 * landed[place]
    sampled = _banned(fish, old, new) if fish and is_stricter else None
    return IdleLimit(place, limit, keys[0], share, sampled)


@allowing_nan
def idle_limits(case: Case) -> list[IdleLimit]:
    """Of the limits that differ from the status quo's, or of all where there is no status quo."""

    def changed() -> Iterator[IdleLimit]:
        today = todays_scenario(case.stock)
        before = case.status_quo if today else case
        for place, (old, new) in enumerate(
            zip(legal_sizes(before), legal_sizes(case), strict=True)
        ):
            for limit in _RULES:
                was = getattr(old if today else ALL_SIZES, limit)
                if was != getattr(new, limit):
                    yield _touched(case, before, place, limit, old._replace(**{limit: was}))

    def is_idle(found: IdleLimit) -> bool:
        shares = (found.of_the_catch, found.of_the_sample)
        return any(share is not None and share < LEAST_TOUCHED for share in shares)

    case = case.for_advice()
    return list(filter(is_idle, changed())) if case.scenario and case.has_size_limits else []
