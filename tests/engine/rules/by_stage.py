"""Stocks of stages, months and length classes, followed step by step."""

import math
from statistics import NormalDist

import numpy as np

from tests.engine.rules.simulation import (
    Simulation,
    as_rate,
    fishing_rates,
    landed_and_lost,
    limits_of,
    of_any_size,
    share_taken,
    slices,
    time_alive,
)

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def in_numbers(landed, discarded=0.0, length=0.0):
    return np.array([landed, landed, discarded, length])


class StageMatrix(Simulation):
    """The last season's births are the only ones. Without seasons, there is only that one."""

    kind = "matrix"
    classes = ("young", "juveniles", "adults")
    reports = ("landed",)
    seed = np.full(3, 100.0)

    def __init__(self, seasons=()):
        self.seasons, self.steps_in_a_year = seasons, len(seasons) or 1
        self.values = {"recruitment_limit": "beverton_holt", "recruit_capacity": 900.0}
        equilibrium = np.diag([0.7, 0.85, 0.9]), np.zeros((3, 3))
        growing = np.array([[0, 0, 0], [0.4, 0.2, 0], [0, 0.5, 0.7]])
        breeding = growing, np.array([[0, 3.0, 14], [0, 0, 0], [0, 0, 0]])
        self.matrices = [equilibrium] * (self.steps_in_a_year - 1) + [breeding]

    def uncrowded(self, rule, fish, season):
        """The survivors, the births, and the fish landed and dead after release."""
        taken = [share_taken(rule, f"{n}_season{season + 1}", n) for n in (1, 2, 3)]
        taken = np.array([landed_and_lost(rule, share) for share in taken])
        (survival, fertility), left = self.matrices[season], fish - fish * taken.sum(1)
        parents = fish if rule.get("harvest_timing") == "after" else left
        return survival @ left, fertility @ parents, fish @ taken

    def stepper(self, rule):
        def step(fish, season):
            alive, born, dead = self.uncrowded(rule, fish, season)
            return alive + born / (1 + born / self.values["recruit_capacity"]), in_numbers(*dead)

        return step

    def per_recruit(self, rule, *_):
        fish, catch, offspring = np.array([1.0, 0, 0]), 0, 0
        for season in list(range(self.steps_in_a_year)) * 60:
            fish, born, (landed, _) = self.uncrowded(rule, fish, season)
            catch, offspring = catch + landed, offspring + born.sum()
        return catch, offspring


class Amphidromous(Simulation):
    """The fish are by age in months: at sea, then in each of two sites."""

    kind = "amphidromous"
    classes = ("low", "high")
    steps_in_a_year, sea, river = 12, 7, 30
    settling, life, drift = (0.7, 0.3), (14.0, 22.0), (0.9, 0.5)
    spawning = ((10, 11, 0, 1, 2, 3), (1, 2, 3, 4, 5, 6, 7))
    at_sea = tuple(3.5 + month / 8 for month in range(12))

    def __init__(self):
        self.values = {
            "sea_months": self.sea,
            "river_months": self.river,
            "mouth_survival": 0.1,
            "mouth_harvest_today": 0.4,
            "temperature_effect": 0,
            "larval_survival_early": 1e-3,
            "larval_survival_late": 1e-4,
            "larval_age_early": 2,
            "larval_age_late": 7,
            "spawning_age": 9,
            "fecundity_min": 0,
            "fecundity_max": 9000,
            "fecundity_midpoint": 12,
            "fecundity_slope": 700,
        }
        for site, months in enumerate(self.spawning):
            self.values |= {
                f"site_share_{site + 1}": self.settling[site],
                f"river_life_expectancy_{site + 1}": self.life[site],
                f"drift_survival_{site + 1}": self.drift[site],
                f"spawning_start_{site + 1}": months[0] + 1,
                f"spawning_end_{site + 1}": months[-1] + 1,
            }
        for month, mean in zip(MONTHS, self.at_sea, strict=True):
            self.values |= {f"duration_mean_{month}": mean, f"duration_sd_{month}": 1.0}

    def month(self, rule, month):
        """The survival matrix, and each fish's larvae and chance of being caught."""
        size, name = self.sea + 2 * self.river, MONTHS[month]
        survival, larvae, caught = np.zeros((size, size)), np.zeros(size), np.zeros(size)
        at_mouth = rule.get(f"harvest_mouth_{name}", rule.get("harvest_mouth", 0.4))
        at_mouth = landed_and_lost(rule, at_mouth)
        shape = math.log(math.log(1e-4) / math.log(1e-3)) / math.log(7 / 2)
        for age in range(1, self.sea + 1):
            alive = 1e-4 ** ((age / 7) ** shape - ((age - 1) / 7) ** shape)
            back = NormalDist(self.at_sea[(month - age) % 12], 1).cdf
            returning = alive * (back(age + 1) - back(age)) / (1 - back(age))
            if age < self.sea:
                survival[age, age - 1] = alive - returning
            caught[age - 1] = returning * at_mouth[0]
            for site, share in enumerate(self.settling):
                entering = returning * (1 - at_mouth.sum()) * 0.1 / (1 - 0.4)
                survival[self.sea + site * self.river + age, age - 1] = entering * share
        ages = np.arange(self.river)
        fecundity = (ages > 9) * 9000 / (1 + np.exp(-4 * 700 * (ages - 12) / 9000))
        for site in range(2):
            place = self.sea + site * self.river + ages
            dead = landed_and_lost(rule, share_taken(rule, f"{site + 1}_{name}", site + 1))
            caught[place], taken = dead[0], dead.sum()
            survival[place[1:], place[:-1]] = (1 - taken) * math.exp(-1 / self.life[site])
            if month in self.spawning[site]:
                larvae[place] = (1 - taken) * self.drift[site] * fecundity
        return survival, larvae, caught

    def stepper(self, rule):
        months = [self.month(rule, month) for month in range(12)]

        def step(fish, month):
            survival, larvae, caught = months[month]
            after = survival @ fish
            after[0] = larvae @ fish
            return after, in_numbers(np.sum(caught @ fish))

        return step

    def size(self, fish):
        return fish[self.sea :].sum()

    def growth(self, rule):
        return leading(self.year(self.stepper(rule), np.eye(self.sea + 2 * self.river))[0])

    def start(self):
        mix = self.growth({})[1]
        return 1000 * mix / self.size(mix)

    def life_of_a_larva(self, rule):
        """Its catch and its offspring, over the months of birth in their lasting proportions."""
        months = [self.month(rule, month) for month in range(12)]
        offspring, catch = np.zeros((12, 12)), np.zeros(12)
        for born in range(12):
            fish = np.eye(self.sea + 2 * self.river)[0]
            for month in np.arange(born + 1, born + 1 + self.river) % 12:
                survival, larvae, caught = months[month]
                offspring[month, born] += larvae @ fish
                catch[born] += caught @ fish
                fish = survival @ fish
        root, mix = leading(offspring)
        return catch @ mix, root

    def figures(self, rule):
        catch, offspring = self.life_of_a_larva(rule)
        return {
            "lambda": self.growth(rule)[0],
            "yield_per_recruit": catch,
            "spawning_potential_ratio": offspring / self.life_of_a_larva({"harvest_mouth": 0})[1],
        }


def leading(matrix):
    roots, vectors = np.linalg.eig(matrix)
    vector = np.abs(vectors[:, roots.real.argmax()])
    return roots.real.max(), vector / vector.sum()


class SexChanging(Simulation):
    kind = "sex_changing"
    reports = ("landed", "mean_length")
    names, years = ("young", "juvenile", "female", "male"), (1, 3, 6, 15)
    seed = np.array([200.0, 200, 100, 100])

    def __init__(self):
        moves = {"t11": 0.1, "t21": 0.7, "t22": 0.6, "t32": 0.25, "t33": 0.7, "t43": 0.15}
        self.values = moves | {"t44": 0.8, "k1": 0.8, "k3": 0.97, "k4": 0.95}
        self.values |= {"fecundity": 3, "shelters": 800, "mating_constant": 0.2}
        self.values |= {"asymptotic_length": 90, "growth_rate": 0.1, "t0": -0.5}
        self.values |= {f"years_{n}": y for n, y in zip(self.names, self.years, strict=True)}
        edges = np.cumsum([0, *self.years])
        ages = np.array([slices(edges[i], edges[i + 1], 2000)[0] for i in range(4)])
        self.length = 90 * (1 - np.exp(-0.1 * (ages + 0.5)))

    def stepper(self, rule):
        taken, lost = np.transpose(
            [landed_and_lost(rule, share_taken(rule, n)) for n in self.names]
        )
        length = self.length.mean(1)

        def step(fish, _):
            young, juveniles, females, males = fish
            grown = np.array(
                [
                    0.1 * young + 3 * females * 0.2 * males / (1 + 0.2 * males),
                    0.7 * young + 0.6 * juveniles,
                    0.25 * juveniles + 0.7 * females,
                    0.15 * females + 0.8 * males,
                ]
            )
            landed = grown * taken
            left = grown - landed - grown * lost
            room = 0 if fish[1:].sum() > 800 else 1 - left[2:].sum() / 800
            catch_measure = in_numbers(landed.sum(), grown @ lost, landed @ length)
            return left * [0.8, room, 0.97, 0.95], catch_measure

        return step

    def per_recruit(self, rule, fish, catch_measure):
        stayed_young = 0.1 * 0.8 * (1 - landed_and_lost(rule, share_taken(rule, "young")).sum())
        return catch_measure[1] / (fish[0] * (1 - stayed_young)), None

    def lengths(self, rule, fish):
        return self.length.ravel(), np.repeat(fish / 2000, 2000)


class SizeStructured(Simulation):
    """Classes of 1 cm from 10 to 55 cm, then the deep ones from 35 cm. Growth has no error."""

    kind = "size_structured"
    steps_in_a_year = 2
    # The model reads a gradual gear at the middle of each class.
    tolerance = 1e-3
    lower = np.r_[10:55, 35:55].astype(float)
    seed = np.ones(65)

    def __init__(self):
        self.values = {"smallest_length": 10, "largest_length": 55, "large_length": 35}
        self.values |= {"class_width": 1, "step_months": 6, "rate_months": 12}
        self.values |= {"survival": 0.7, "recruitment": 40, "deep_capacity": 15}
        self.values |= {"asymptotic_length": 55, "asymptotic_length_error": 0}
        self.values |= {"growth_rate": 0.4, "growth_rate_error": 0}
        self.values |= {"weight_a": 0.015, "weight_b": 2.9}
        # A class's fish, spread evenly, stay so between the lengths that its two ends grow to.
        edges = np.arange(10.0, 56)
        grown = 55 - (55 - edges) * math.exp(-0.4 / 2)
        below = np.clip((edges[:, None] - grown[:-1]) / np.diff(grown), 0, 1)
        self.growth = np.diff(below, axis=0)
        self.weight = 0.015 * (self.lower + 0.5) ** 2.9

    def fate(self, rule, index):
        lower, deep = self.lower[index], index >= 45
        length, widths = slices(lower, lower + 1, 10, limits_of(rule))
        landing, dying = fishing_rates(rule, length) @ widths
        group = "large_deep" if deep else "large_shallow" if lower >= 35 else "small"
        share = share_taken(rule, f"{lower:.0f}cm" + "_deep" * deep, group)
        landing, dying = np.add((landing, dying), of_any_size(rule, as_rate(share)))
        alive, survival = time_alive(landing + dying - math.log(0.7), np.full(50, 0.01))
        rates = [landing, landing * self.weight[index], dying, landing * (lower + 0.5)]
        return survival, *alive.sum() * np.array(rates)

    def stepper(self, rule):
        fates = np.array([self.fate(rule, index) for index in range(65)])

        def step(fish, _):
            alive = fish * fates[:, 0]
            shallow, deep = self.growth @ alive[:45], self.growth[25:, 25:] @ alive[45:]
            large = shallow[25:]
            moving = large * max(0, 1 - fish[45:].sum() / 15) * large / large.sum()
            shallow[25:] -= moving
            shallow[0] += 40 / 2
            return np.append(shallow, deep + moving), fish @ fates[:, 1:]

        return step

    def stock_left(self, rule, fish):
        return fish @ (self.weight * (self.lower >= 35))

    def per_recruit(self, rule, fish, catch_measure):
        return catch_measure[1] / 40, self.stock_left(rule, fish) / 40

    def lengths(self, rule, fish):
        return self.lower + 0.5, fish
