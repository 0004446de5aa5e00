"""What the plain simulations share. They follow the manual, and import nothing of the engine.

A rule is a dictionary of a scenario's values. A tally is the fish landed, the yield, the dead
discards, and the summed lengths of the landed fish.
"""

import math
from functools import cache

import numpy as np
from scipy.stats import nbinom

LIMITS = ("gear_length", "min_length", "max_length", "slot_lower", "slot_upper")
# The size structure (PSD) is of the fish over the first length, the share over the second.
STOCK_LENGTH, QUALITY_LENGTH = 21.0, 34.0


# The fish of a trip, and the number of such trips.
CREEL = ((0, 31), (1, 24), (2, 9), (4, 11), (7, 3))


@cache
def _fish_over_limit(limit, mean, clumping):
    """As a share of all, counted trip by trip."""
    trips = CREEL
    if mean is not None:
        trips = enumerate(nbinom.pmf(range(2000), clumping, clumping / (clumping + mean)))
    over, caught = np.sum([(max(fish - limit, 0) * n, fish * n) for fish, n in trips], axis=0)
    return float(over / caught)


def bag_and_season(rule):
    """Of the legal fish caught without these rules, the shares now kept and released."""
    over = 0.0
    if "bag_limit" in rule:
        trip = rule.get("catch_per_trip"), rule.get("catch_clumping", 1)
        over = _fish_over_limit(rule["bag_limit"], *trip)
    closed = rule.get("closed_effort", 0)
    effort = 1 - closed + closed * rule.get("season_effort_moved", 0.5)
    return effort * (1 - over), effort * over * rule.get("fish_on_at_limit", 1)


def of_any_size(rule, rate):
    """Of a rate that takes every size: the rates of landing and of dying after release."""
    kept, let_go = bag_and_season(rule)
    return rate * kept, rate * let_go * rule.get("release_mortality", 0)


def landed_and_lost(rule, share):
    """Of a share taken at one time: the shares landed and dead after release."""
    landing, dying = of_any_size(rule, as_rate(share))
    dead = 1 - math.exp(-landing - dying)
    return np.array([landing, dying]) * (dead and dead / (landing + dying))


def met_by_gear(rule, length):
    """Per unit of F, the rates at which a fish of this length is landed and dies after release."""
    caught = 1.0
    if "gear_width" in rule:
        caught = logistic(length, rule["gear_length"], rule["gear_width"])
    elif length < rule.get("gear_length", 0):
        caught = 0.0
    released = length < rule.get("min_length", 0) or length > rule.get("max_length", math.inf)
    if "slot_lower" in rule and "slot_upper" in rule and length >= rule["slot_lower"]:
        if length >= rule["slot_upper"]:
            caught *= rule.get("above_slot_relative_f", 1)
        elif "slot_relative_f" in rule:
            caught *= rule["slot_relative_f"]
        else:
            released = True
    kept, let_go = bag_and_season(rule)
    dying = caught * rule.get("release_mortality", 0)
    # Fish of other sizes are hooked for as long as legal ones are.
    return (0.0, dying * (kept + let_go)) if released else (caught * kept, dying * let_go)


def fishing_rates(rule, lengths):
    """The yearly rates of landing and of dying after release, at each length."""
    by_length = [met_by_gear(rule, length) for length in lengths.tolist()]
    return rule.get("fishing_mortality", 0) * np.array(by_length).T


def logistic(length, half, to_95):
    return 1 / (1 + math.exp(-math.log(0.95 / 0.05) * (length - half) / to_95))


def limits_of(rule):
    return [rule[name] for name in LIMITS if name in rule]


def slices(first, last, count, cuts=()):
    """The middles and widths of small steps, none of which straddles a cut."""
    edges = np.union1d(np.linspace(first, last, count + 1), [c for c in cuts if first < c < last])
    return (edges[:-1] + edges[1:]) / 2, np.diff(edges)


def time_alive(deaths, spans):
    """Under these death rates: the time that one fish lives in each step, and its survival."""
    lost = np.cumsum(deaths * spans)
    return spans * np.exp(deaths * spans / 2 - lost), math.exp(-lost[-1])


def share_taken(rule, *names):
    """The first of these that is set, and else the share taken of all."""
    return next((rule[f"harvest_{n}"] for n in (*names, "all") if f"harvest_{n}" in rule), 0.0)


def as_rate(share):
    return -math.log(1 - share)


def scheduled(rule, share):
    efforts = ("harvest_", "fishing_mortality", "effort")
    return {
        name: value * share if name.startswith(efforts) and name != "harvest_timing" else value
        for name, value in rule.items()
    }


def beverton_holt(steepness, eggs_left):
    """Recruits against the unfished stock's."""
    return 4 * steepness * eggs_left / (1 - steepness + (5 * steepness - 1) * eggs_left)


class Simulation:
    """A stock's `kind`, `values` and class names, and what fishing should do to it."""

    classes = ()
    steps_in_a_year = 1
    # Relative. The simulations' own small steps err by about a tenth of it.
    tolerance = 1e-4
    # Of the tally's figures, those that the kind reports.
    reports = ("landed", "discarded", "mean_weight", "mean_length")

    def stepper(self, rule):
        """A function from the fish and the step of the year to the next fish and a tally."""
        raise NotImplementedError

    def per_recruit(self, rule, fish, catch_measure):
        """Yield and spawning, given the stock at rest. None for a kind without recruits."""

    def lengths(self, rule, fish):
        """Lengths, and the fish of each. None for a kind without lengths."""

    def size(self, fish):
        return fish.sum()

    def stock_left(self, rule, fish):
        return self.size(fish)

    def start(self):
        return self.equilibrium({})[0]

    def year(self, step, fish):
        total = np.zeros(4)
        for index in range(self.steps_in_a_year):
            fish, catch_measure = step(fish, index)
            total += catch_measure
        return fish, total

    def equilibrium(self, rule):
        step, fish = self.stepper(rule), self.seed
        for _ in range(5000):
            before, (fish, catch_measure) = fish, self.year(step, fish)
            if np.abs(fish - before).sum() < 1e-9 * fish.sum():
                return fish, catch_measure
        raise AssertionError("The simulated stock does not come to rest.")

    def figures(self, rule):
        if not hasattr(self, "_unfished"):
            self._unfished = self.equilibrium({})
        fish, catch_measure = self.equilibrium(rule)
        landed, catch, discarded, length = catch_measure
        of_catch = {
            "landed": landed,
            "discarded": discarded,
            "mean_weight": catch / landed if landed else None,
            "mean_length": length / landed if landed else None,
        }
        figures = {name: of_catch[name] for name in self.reports}
        if "bag_limit" in rule and self.reports:
            figures["discarded"] = discarded
        figures["equilibrium_yield"] = catch
        left = self.stock_left(rule, fish) / self.stock_left({}, self._unfished[0])
        figures["biomass_ratio"] = np.min(left)
        if life := self.per_recruit(rule, fish, catch_measure):
            figures["yield_per_recruit"] = life[0]
            if life[1] is not None:
                unfished = self.per_recruit({}, *self._unfished)[1]
                figures["spawning_potential_ratio"] = life[1] / unfished
        if sizes := self.lengths(rule, fish):
            length, amount = sizes
            figures["psd"] = (
                amount[length >= QUALITY_LENGTH].sum() / amount[length >= STOCK_LENGTH].sum()
            )
        return figures

    def projected(self, rule, shares):
        """With these shares of the fishing by year: the stock at each year's end, and the yield."""
        steps = {share: self.stepper(scheduled(rule, share)) for share in set(shares)}
        fish, sizes, catches = self.start(), [], []
        for share in shares:
            fish, catch_measure = self.year(steps[share], fish)
            sizes.append(self.size(fish))
            catches.append(catch_measure[1])
        return sizes, catches
