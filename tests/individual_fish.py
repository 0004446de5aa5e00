"""Samples from fish that are followed one by one, without the code that reads them."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import truncnorm

from tests.samples_of_fish import table_of

# L∞, K and t0 of the walleye in `tests.fleets`.
FEMALE, MALE, M = (68.0, 0.25, -0.8), (56.0, 0.33, -0.8), 0.27
STEP = 0.05


def logistic(length, half, width):
    return 1 / (1 + 19.0 ** ((half - length) / width))


def fleet(f, gear, least=0.0, slot=(0, 0), dying=0.0, width=0.0):
    """For fish of these lengths: the rates at which they are landed, and killed in all."""

    def rates(length):
        caught = f * (logistic(length, gear, width) if width else length >= gear)
        kept = (length >= least) & ~((length >= slot[0]) & (length < slot[1]))
        return caught * kept, caught * np.where(kept, 1, dying)

    return rates


@dataclass
class Lives:
    """By fish and time step."""

    male: np.ndarray
    age: np.ndarray
    length: np.ndarray
    alive: np.ndarray
    landed: np.ndarray
    spr: float

    def sample(self, count, chances, seed=1):
        weights = (self.alive * chances).ravel()
        picked = np.random.default_rng(seed).choice(weights.size, count, p=weights / weights.sum())
        fish, step = np.unravel_index(picked, self.length.shape)
        sexes = np.where(self.male[fish], "M", "F").tolist()
        return {"age": np.floor(self.age[step]), "length": self.length[fish, step], "Sex": sexes}

    def survey(self, count, half=20.0, seed=1):
        return self.sample(count, logistic(self.length, half, 5), seed)

    def catch(self, count, seed=1):
        return self.sample(count, self.landed, seed)


def lives(*fleets, fish=400):
    """Eggs are counted on birthdays, and maturity at an age is that of the mean female."""
    male = np.arange(fish) % 2 == 1
    growth = 1 + 0.1 * truncnorm.ppf((np.arange(fish) // 2 + 0.5) / (fish / 2), -2, 2)
    full, rate, t0 = np.where(male[:, None], MALE, FEMALE).T[..., None]

    def length_at(age):
        return growth[:, None] * full * -np.expm1(-rate * (age - t0))

    age = np.arange(STEP / 2, 20, STEP)
    landed, killed = np.sum([each(length_at(age)) for each in fleets], 0)
    deaths, years = STEP * (M + killed), np.arange(1, 21)
    mature = logistic(FEMALE[0] * -np.expm1(-FEMALE[1] * (years - FEMALE[2])), 46, 7)
    eggs = (mature * length_at(years) ** 3.15)[~male]
    reaching = np.exp(-deaths.cumsum(1))[~male][:, years * round(1 / STEP) - 1]
    spr = (reaching * eggs).sum() / (np.exp(-M * years) * eggs).sum()
    return Lives(male, age, length_at(age), np.exp(deaths / 2 - deaths.cumsum(1)), landed, spr)


def table_with(sample, *columns):
    return table_of("fish", **{name: sample[name] for name in columns})
