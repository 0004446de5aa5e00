"""A reserve around any of the plain simulations: two densities, stepped and then mixed."""

import numpy as np

from tests.engine.rules.simulation import Simulation, beverton_holt, share_taken


def life_history(stock, rule):
    spared, young = stock.first_year(rule)

    def settle(eggs):
        share = beverton_holt(stock.values["steepness"], eggs / stock.unfished_eggs)
        return stock.unfished_recruits * share * spared

    return 0, lambda fish, *_: fish @ stock.eggs, settle, young / spared


def life_table(stock, rule):
    eggs = stock.fates(rule)[1] * stock.eggs

    def spawn(fish, after, _):
        return (fish if stock.first_age else after)[:6] @ eggs

    return -1 if stock.first_age > 1 else 0, spawn, stock.recruits, 0


def matrix(stock, rule):
    def spawn(fish, _, season):
        return stock.uncrowded(rule, fish, season)[1][0]

    return 0, spawn, lambda born: born / (1 + born / stock.values["recruit_capacity"]), 0


def sex_changing(stock, rule):
    def spawn(fish, *_):
        born = 3 * fish[2] * 0.2 * fish[3] / (1 + 0.2 * fish[3])
        return born * 0.8 * (1 - share_taken(rule, "young"))

    return 0, spawn, lambda young: young, 0


def no_larvae(*_):
    return 0, lambda *_: 0.0, lambda _: 0.0, 0


# The class that recruits enter, the larvae of some fish, the recruits from some larvae, and the
# tally of the young for each recruit.
LARVAE = {each.__name__: each for each in (life_history, life_table, matrix, sex_changing)}


def harder(name, value, times):
    if name.startswith("harvest_") and name != "harvest_timing":
        return 1 - (1 - value) ** times
    return value * times if name in ("fishing_mortality", "effort") else value


class TwoAreas(Simulation):
    """The fish are two rows of densities: inside the reserve, and outside."""

    def __init__(self, stock, closed):
        self.stock, self.shares = stock, np.array([closed, 1 - closed])
        self.steps_in_a_year = stock.steps_in_a_year
        self.seed = np.array([stock.equilibrium({})[0]] * 2)

    def outside(self, rule):
        times = 1 + rule["reserve_effort_moved"] * self.shares[0] / self.shares[1]
        return {name: harder(name, value, times) for name, value in rule.items()}

    def stepper(self, rule):
        stock, rules = self.stock, ({}, self.outside(rule))
        steps = [stock.stepper(each) for each in rules]
        places, spawners, settlers, young = zip(
            *(LARVAE.get(stock.kind, no_larvae)(stock, each) for each in rules), strict=True
        )
        moving = 1 - (1 - rule["adult_mixing"]) ** (1 / self.steps_in_a_year)
        staying = rule["larval_retention"]

        def step(fish, season):
            alive, catch_measures, larvae = np.zeros(fish.shape), np.zeros((2, 4)), np.zeros(2)
            for area in (0, 1):
                alive[area], catch_measures[area] = steps[area](fish[area], season)
                larvae[area] = spawners[area](fish[area], alive[area], season)
                # Take back the recruits that the area would have had on its own.
                alone = settlers[area](larvae[area])
                alive[area, places[area]] -= alone
                catch_measures[area] -= alone * young[area]
            after = (1 - moving) * alive + moving * self.shares @ alive
            for area, arrived in enumerate(staying * larvae + (1 - staying) * self.shares @ larvae):
                recruits = settlers[area](arrived)
                after[area, places[area]] += recruits
                catch_measures[area] += recruits * young[area]
            return after, self.shares @ catch_measures

        return step

    def start(self):
        return self.seed

    def size(self, fish):
        return self.stock.size(self.shares @ fish) if self.stock.kind != "life_table" else None

    def figures(self, rule):
        (fish, catch_measure), stock = self.equilibrium(rule), self.stock
        left = [stock.stock_left({}, fish[0]), stock.stock_left(self.outside(rule), fish[1])]
        left = np.ravel(left) / stock.stock_left({}, self.seed[0])
        return {
            "equilibrium_yield": catch_measure[1],
            "biomass_ratio": self.shares @ left,
            "biomass_ratio_inside": left[0],
            "biomass_ratio_outside": left[1],
        } | ({"landed": catch_measure[0]} if stock.reports else {})
