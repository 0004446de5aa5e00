"""A made-up assessment that is small enough to work out by hand, in each layout."""

from math import exp

HEADINGS = (
    *("Stock numbers (thousands)", "F", "M", "Maturity"),
    *("Stock weight (kg)", "Catch weight (kg)"),
)
AGES = (1, 2, 3)
POINTS = {
    "mean_f_from": 2,
    "mean_f_to": 3,
    "official_f_msy": 0.25,
    "official_b_trigger": 4000,
    "official_b_lim": 1000,
}
COD_POINTS = dict(zip(POINTS, (2, 4, 0.28, 97777, 69841), strict=True))
COD_OPTIONS = {
    "rule": (0.148042, 13374.1, 75763.8),
    "f_msy": (0.28, 23868.3, 66568.2),
    "no_fishing": (0, 0, 87762.9),
    "last_f": (0.447835, 35551.0, 56601.8),
    "b_lim": (0.230863, 20105.4, 69841.0),
}


def quantities(year):
    """In the order of the headings, each by age. The last three years' recruits differ."""
    recruits, f = {2018: (500, 0.2), 2019: (2000, 0.3)}.get(year, (1000, 0.4))
    return (recruits, 600, 400), (f / 2, f, f), (0.2,) * 3, (0, 0.5, 1), (1, 2, 4), (1.5, 2.5, 4)


def long_table(years=range(2018, 2021)):
    rows = [
        (year, "3+" if age == 3 else age, *values)
        for year in years
        for age, *values in zip(AGES, *quantities(year), strict=True)
    ]
    return "\n".join(",".join(map(str, row)) for row in [("Year", "Age", *HEADINGS), *rows])


def block(place):
    return [["Year", 1, 2, "+gp"], *([y, *quantities(y)[place]] for y in range(2018, 2021))]


def year_by_hand(fish, f):
    """The catch, and the next year's fish and their spawning biomass."""
    rates = (f / 2, f, f)
    alive = [n * exp(-0.2 - own) for n, own in zip(fish, rates, strict=True)]
    dead = zip(fish, alive, rates, (1.5, 2.5, 4), strict=True)
    catch = sum((n - left) * own / (own + 0.2) * weight for n, left, own, weight in dead)
    after = (1000, alive[0], alive[1] + alive[2])
    return catch, after, after[1] * 0.5 * 2 + after[2] * 4
