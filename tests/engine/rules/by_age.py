"""Cohorts followed through each year in small steps of time."""

import math

import numpy as np

from tests.engine.rules.simulation import (
    Simulation,
    as_rate,
    beverton_holt,
    fishing_rates,
    landed_and_lost,
    limits_of,
    logistic,
    of_any_size,
    share_taken,
    slices,
    time_alive,
)


class LifeHistory(Simulation):
    kind = "life_history"

    def __init__(self, **changes):
        self.values = v = {
            "asymptotic_length": 60.0,
            "growth_rate": 0.25,
            "t0": -0.4,
            "maximum_age": 8.0,
            "maturity_age": 3.0,
            "weight_a": 0.008,
            "weight_b": 3.1,
            "steepness": 0.85,
            "mature_fish": 5000.0,
        } | changes
        # The length that the law measures, for each cm of the stock's.
        self.ratio = v.get("fork_per_total", 1)
        self.ages = np.arange(1, v["maximum_age"] + 1)
        self.seed = np.full(len(self.ages), 1000.0)
        self.mature = 1.0 * (self.ages >= v["maturity_age"])
        if "maturity_length_95" in v:
            half, width = v["maturity_length"], v["maturity_length_95"] - v["maturity_length"]
            self.mature = np.array([logistic(x, half, width) for x in self.length(self.ages)])
        self.eggs = self.mature * self.weight(self.ages) ** v.get("fecundity_exponent", 1)
        unfished = np.cumprod([1, *(self.follow({}, a, a + 1)[0] for a in self.ages[:-1])])
        self.unfished_recruits = v["mature_fish"] / (unfished @ self.mature)
        self.unfished_eggs = self.unfished_recruits * unfished @ self.eggs

    def length(self, age):
        v = self.values
        return v["asymptotic_length"] * (1 - np.exp(-v["growth_rate"] * (age - v["t0"])))

    def age_at_limit(self, limit):
        v = self.values
        return (
            v["t0"] - math.log(1 - limit / self.ratio / v["asymptotic_length"]) / v["growth_rate"]
        )

    def weight(self, age):
        return self.values["weight_a"] * self.length(age) ** self.values["weight_b"]

    def harvest(self, rule, age):
        if age < 1:
            return 0.0
        mature = self.mature[int(age) - 1]
        share = mature * share_taken(rule, "mature") + (1 - mature) * share_taken(rule, "immature")
        return as_rate(rule.get(f"harvest_age_{age:.0f}", share))

    def follow(self, rule, first, last):
        """One fish between two ages: its survival, its tally, and the time spent at each length."""
        ages, spans = slices(first, last, 200, map(self.age_at_limit, limits_of(rule)))
        length, weight, v = self.length(ages), self.weight(ages), self.values
        natural = v.get("natural_mortality", 5.4 / v["maximum_age"])
        if v.get("mortality_method") == "weight":
            natural = 3 * weight**-0.288
        landing, dying = fishing_rates(rule, length * self.ratio)
        taken, lost = of_any_size(rule, self.harvest(rule, first))
        landing, dying = landing + taken, dying + lost
        alive, survival = time_alive(natural + landing + dying, spans)
        catch_measure = np.array([landing, landing * weight, dying, landing * length]) @ alive
        return survival, catch_measure, length, alive

    def first_year(self, rule):
        """For a fish that would reach age 1 unfished: its chance to, and its tally on the way."""
        start = max(self.age_at_limit(rule["gear_length"]), 0) if "gear_length" in rule else 1
        if start >= 1:
            return 1.0, np.zeros(4)
        (survival, catch_measure, *_), unfished = (
            self.follow(rule, start, 1),
            self.follow({}, start, 1)[0],
        )
        return survival / unfished, catch_measure / unfished

    def recruits(self, fish):
        eggs_left = fish @ self.eggs / self.unfished_eggs
        return self.unfished_recruits * beverton_holt(self.values["steepness"], eggs_left)

    def stepper(self, rule):
        years = [self.follow(rule, age, age + 1) for age in self.ages[:-1]]
        survival, catch_measures = (np.array([year[part] for year in years]) for part in (0, 1))
        spared, young = self.first_year(rule)

        def step(fish, _):
            recruits = self.recruits(fish)
            after = np.append(recruits * spared, fish[:-1] * survival)
            return after, recruits * young + fish[:-1] @ catch_measures

        return step

    def size(self, fish):
        return fish @ (self.mature * self.weight(self.ages))

    def per_recruit(self, rule, fish, catch_measure):
        recruits = self.recruits(fish)
        return catch_measure[1] / recruits, fish @ self.eggs / recruits

    def lengths(self, rule, fish):
        years = [self.follow(rule, age, age + 1) for age in self.ages[:-1]]
        return (
            np.concatenate([year[2] for year in years]),
            np.concatenate([n * year[3] for n, year in zip(fish[:-1], years, strict=True)]),
        )


class LifeTable(Simulation):
    """The fish are those of each class just before any harvest, then the recruits to come."""

    kind = "life_table"
    classes = tuple(f"class {number}" for number in range(1, 7))
    survival = np.array([0.5, 0.62, 0.7, 0.75, 0.78, 0.72])
    maturity = np.array([0, 0.2, 0.6, 0.9, 1, 1])
    length = np.array([14.0, 23, 30, 38, 45, 52])
    weight = np.array([30.0, 130, 290, 600, 980, 1500])

    def __init__(self, **changes):
        columns = {n: getattr(self, n) for n in ("survival", "maturity", "length", "weight")}
        self.columns = columns | {n: np.array(c) for n, c in changes.items() if type(c) is list}
        self.values = v = {n: value for n, value in changes.items() if type(value) is not list}
        for name, column in self.columns.items():
            v |= {f"{name}_{number}": float(x) for number, x in enumerate(column, 1)}
        self.first_age = int(v.get("first_age", 1))
        self.seed = np.full(6 + max(self.first_age - 1, 0), 1000.0)
        self.selectivity = self.columns.get("selectivity", np.ones(6))
        if "mean_f_from" in v:
            ages = range(int(v["mean_f_from"]), int(v["mean_f_to"]) + 1)
            mean = np.mean([self.selectivity[age - self.first_age] for age in ages])
            self.selectivity = self.selectivity / mean
        # Half of the fish are females.
        self.eggs = self.columns["fecundity"] / 2 if "fecundity" in self.columns else self.weight
        unfished = np.cumprod([1, *self.survival[:-1]])
        if v.get("plus_group") == "yes":
            unfished[-1] /= 1 - self.survival[-1]
        self.unfished_eggs = unfished * self.fates({})[1] @ self.eggs

    def spread(self, rule, mean):
        """A class's lengths, and the share of its fish at each."""
        deviation = mean * self.values["length_cv"]
        if not deviation:
            return np.array([mean]), np.ones(1)
        length, widths = slices(mean - 6 * deviation, mean + 6 * deviation, 1200, limits_of(rule))
        shares = widths * np.exp(-(((length - mean) / deviation) ** 2) / 2)
        return length, shares / shares.sum()

    def fates(self, rule):
        """For one fish of each class: its survival, its chance to spawn, and its tally."""
        v, rows = self.values, []
        for index, mean in enumerate(self.length):
            length, shares = self.spread(rule, mean)
            landing, dying = fishing_rates(rule, length) * shares * self.selectivity[index]
            natural, fishing = -math.log(self.survival[index]), landing.sum() + dying.sum()
            alive, survival = time_alive(natural + fishing, np.full(200, 1 / 200))
            kept, lost = landed_and_lost(rule, share_taken(rule, index + 1))
            taken = kept + lost
            landed = kept * shares + (1 - taken) * alive.sum() * landing
            weight = self.columns.get("catch_weight", self.weight)[index]
            weight = weight * length**3 / (shares @ length**3)
            discarded = lost + (1 - taken) * alive.sum() * dying.sum()
            spawning = self.maturity[index] * math.exp(
                -v.get("natural_before_spawning", 0) * natural
                - v.get("fishing_before_spawning", 0) * fishing
            )
            if rule.get("harvest_timing") != "after":
                spawning *= 1 - taken
            catch_measure = [landed.sum(), landed @ weight, discarded, landed @ length]
            rows.append(((1 - taken) * survival, spawning, catch_measure))
        return [np.array(column) for column in zip(*rows, strict=True)]

    def recruits(self, eggs):
        v = self.values
        if "steepness" not in v:
            hatched = eggs * v["first_year_survival"]
            return hatched / (1 + hatched / v["recruit_capacity"])
        eggs_left = eggs / (v["unfished_recruits"] * self.unfished_eggs)
        return v["unfished_recruits"] * beverton_holt(v["steepness"], eggs_left)

    def stepper(self, rule):
        survival, spawning, catch_measures = self.fates(rule)

        def step(state, _):
            fish, coming = state[:6], state[6:]
            after = np.append(0, (fish * survival)[:-1])
            if self.values.get("plus_group") == "yes":
                after[-1] += fish[-1] * survival[-1]
            parents = fish if self.first_age else after
            after[0], *coming = *coming, self.recruits(parents * spawning @ self.eggs)
            return np.append(after, coming), fish @ catch_measures

        return step

    def stock_left(self, rule, fish):
        return fish[:6] * self.fates(rule)[1] @ self.weight

    def per_recruit(self, rule, fish, catch_measure):
        return catch_measure[1] / fish[0], fish[:6] * self.fates(rule)[1] @ self.eggs / fish[0]

    def projected(self, rule, shares):
        # Only the yield: the stock is drawn as spawning biomass or in fish, by how it recruits.
        return None, super().projected(rule, shares)[1]

    def lengths(self, rule, fish):
        if self.values.get("census") == "after" and rule.get("harvest_timing") != "after":
            taken = [landed_and_lost(rule, share_taken(rule, n)).sum() for n in range(1, 7)]
            fish = fish[:6] * (1 - np.array(taken))
        length, shares = zip(*(self.spread({}, mean) for mean in self.length), strict=True)
        return np.ravel(length), np.ravel(fish[:6, None] * shares)
