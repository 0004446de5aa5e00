"""The walleye of `tests.fleets`, followed in small steps of age without the engine."""

import numpy as np

_STEP = 1 / 400
ANGLING = (0.25, 30, 38, 0.1)
NETTING = (0.1, 45, 0, 0)


def cohort(fleets, varied=True):
    """For one recruit of age 1. A fleet is its F, gear length, minimum length and release
    mortality. Gives lengths, the years lived at each, and the fish kept there."""
    age = np.arange(1, 20, _STEP) + _STEP / 2
    x = np.linspace(-2, 2, 81)[1::2] if varied else np.zeros(1)
    sexes = [(68, 0.25), (56, 0.33)] if varied else [(68, 0.25)]
    length = np.array([np.outer(1 + x / 10, top * -np.expm1(-k * (age + 0.8))) for top, k in sexes])
    share = (np.exp(-(x**2) / 2) / np.exp(-(x**2) / 2).sum() / len(sexes))[:, None]
    kept = sum(f * (length >= max(gear, least)) for f, gear, least, _ in fleets)
    lost = sum(f * d * (length >= gear) * (length < least) for f, gear, least, d in fleets)
    z = (np.full(length.shape, 0.27) + kept + lost) * _STEP
    years = share * np.exp(z / 2 - z.cumsum(-1)) * _STEP
    return length, years, years * kept


def fish_per_recruit(fleets, least, varied=True):
    length, years, _ = cohort(fleets, varied)
    return years[length >= least].sum()


def tonnes(length, fish):
    return np.sum(fish * 0.006 * length**3.15) / 1e6
