"""One run under a control rule, without chance. It follows the manual, and imports no engine."""

import math
from functools import cache

import numpy as np
from scipy.optimize import brentq

from tests.engine.rules.two_areas import TwoAreas


class PlainLoop:
    """`rule` holds the scenario's values. Fishing is varied by `lever`, from rest at `rate`."""

    def __init__(self, simulation, lever, rate, rule, bias=1.0):
        self.simulation, self.lever, self.rule, self.bias = simulation, lever, rule, bias
        self.stepper = cache(lambda rate: simulation.stepper(self.under(rate)))
        self.start_rate = rate
        self.unfished = simulation.stock_left({}, simulation.equilibrium({})[0])
        self.start, self.start_tally = simulation.equilibrium(self.under(rate))
        self.start_left = self.left(self.start, rate)
        in_fish = rule.get("quota_in") == "fish" or rule["control_rule"] == "escapement"
        self.counted = 0 if in_fish else 1

    def under(self, rate):
        if self.lever.startswith("harvest"):
            rate = 1 - math.exp(-rate / self.steps_of_a_share)
        return self.rule | {self.lever: rate / 0.001 if self.lever == "effort" else rate}

    @property
    def steps_of_a_share(self):
        by_step = self.simulation.kind in ("matrix", "amphidromous")
        return self.simulation.steps_in_a_year if by_step else 1

    def left(self, fish, rate):
        return (self.simulation.stock_left(self.under(rate), fish) / self.unfished).item()

    def landed(self, fish, rate):
        return self.simulation.year(self.stepper(rate), fish)[1][self.counted]

    def rate_for(self, fish, catch):
        most = self.rule.get("max_fishing", 3)
        if self.landed(fish, most) <= catch:
            return most
        return catch and brentq(lambda rate: self.landed(fish, rate) - catch, 0, most, rtol=1e-6)

    def decide(self, states, lefts, lengths, last):
        """The quota, and whether the stock is below the trigger. The lists end with this year."""
        rule, word = self.rule, self.rule["control_rule"]
        lag = rule.get("data_lag", 2 if word == "rfb" else 1)
        if word == "constant_catch":
            return rule["quota"], False
        if word == "escapement":
            return max(0, self.bias * self.simulation.size(states[-1]) - rule["escapement"]), False
        index = [left / self.start_left for left in lefts[: len(lefts) - lag]][-5:]
        if word == "index_target":
            mean, low, high = sum(index) / 5, rule["trigger_index"], rule["target_index"]
            share = (mean / low) ** 2 if mean < low else 1 + (mean - low) / (high - low)
            return rule["quota"] * share / 2, mean < low
        if word == "rfb":
            trend = (sum(index[3:]) / 2) / (sum(index[:3]) / 3)
            length = lengths[-max(1, lag)] / rule["reference_length"]
            guard = min(1, index[-1] / rule["trigger_index"])
            return last * trend * length * guard * rule["rfb_multiplier"], guard < 1
        fish, left = self.bias * states[-1 - lag], self.bias * lefts[-1 - lag]
        closing = 0 if word == "ices_msy" else rule.get("closing_level", 0.1)
        trigger = rule.get("trigger_level", 0.28 if word == "ices_msy" else 0.4)
        if rule.get("keep_above_limit") == "yes":

            def spare(rate):
                return self.left(self.simulation.year(self.stepper(rate), fish)[0], rate) - 0.2

            if spare(rate := rule["target_f"] * min(1, left / trigger)) < 0:
                return self.landed(fish, brentq(spare, 0, rate) if spare(0) > 0 else 0), True
        if left >= trigger or left <= closing:
            return self.landed(fish, rule["target_f"]) * (left >= trigger), left < trigger
        share = (left - closing) / (trigger - closing)
        if word == "forty_ten":
            return self.landed(fish, rule["target_f"]) * share * trigger / left, True
        return self.landed(fish, share * rule["target_f"]), True

    def run(self, shares):
        """With these shares of the quota by year: each year's quota, yield and stock left."""
        rule, catch_measure, found = self.rule, self.start_tally, []
        is_rfb = rule["control_rule"] == "rfb"
        rise = rule.get("max_rise", 0.2 if is_rfb else math.inf)
        cut = rule.get("max_cut", 0.3 if is_rfb else 1)
        states, lefts, quota = (
            [self.start] * 11,
            [self.start_left] * 11,
            catch_measure[self.counted],
        )
        lengths = [catch_measure[0] and catch_measure[3] / catch_measure[0]] * 11
        for year, share in enumerate(shares):
            if year % rule.get("decision_interval", 2 if is_rfb else 1) == 0:
                last, (quota, low) = quota, self.decide(states, lefts, lengths, quota)
                if last and not low:
                    quota = min(max(quota, last * (1 - cut)), last * (1 + rise))
            rate = self.rate_for(states[-1], quota * share * rule.get("implementation_bias", 1))
            fish, catch_measure = self.simulation.year(self.stepper(rate), states[-1])
            states.append(fish)
            lefts.append(self.left(fish, rate))
            lengths.append(catch_measure[3] / catch_measure[0] if catch_measure[0] else lengths[-1])
            found.append((quota * share, catch_measure[1], lefts[-1]))
        return found


class LoopWithReserve(PlainLoop):
    """Both areas start at the density of the stock without one."""

    def __init__(self, simulation, lever, rate, rule, bias=1.0):
        super().__init__(simulation, lever, rate, rule, bias)
        self.simulation = areas = TwoAreas(simulation, rule["reserve_share"])
        self.stepper = cache(lambda rate: areas.stepper(self.under(rate)))
        self.start = np.array([self.start] * 2)

    def left(self, fish, rate):
        if fish.ndim == 1:
            return super().left(fish, rate)
        areas = self.simulation
        return (areas.stock.stock_left({}, areas.shares @ fish) / self.unfished).item()
