"""The array kernel against each model's own step, and against Baranov's equation by hand."""

import operator

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from engine.core.dynamics import CatchMeasure, Dynamics, Mortality
from engine.core.project import Layout, Stock
from engine.fishery.fishery import AS_SET, Fishery
from engine.fishery.rules import F
from engine.models.matrix import cell_at
from engine.numerics.arrays import allowing_nan
from engine.numerics.flows import Dense
from engine.simulation.kernel import Kernel
from engine.simulation.time_loop import advance
from tests.stocks import case_of

LENGTHS = {f"length_{age}": 20.0 + 7 * age for age in range(1, 9)}
SHARE = st.floats(0.01, 0.6)
BAG = {"bag_limit": 2.0, "catch_per_trip": 3.0, "release_mortality": 0.3}
BY_LENGTH = st.fixed_dictionaries(
    {"gear_length": st.floats(5, 25)},
    optional={
        "gear_width": st.floats(1, 6),
        "min_length": st.floats(26, 35),
        "release_mortality": st.floats(0, 1),
        "closed_effort": st.floats(0, 0.5),
        "reserve_share": st.floats(0.05, 0.5),
    },
)
RESERVE = {"reserve_share": st.floats(0.05, 0.5)}
TIMING = {"harvest_timing": st.sampled_from(["before", "after"])}


def shares(*names, **more):
    """Any of these shares and other rules, with or without a bag limit."""
    chosen = st.fixed_dictionaries({}, optional=dict.fromkeys(names, SHARE) | more)
    return st.builds(operator.or_, chosen, st.sampled_from([{}, BAG]))


def both(first, second):
    return st.builds(operator.or_, first, second)


SNAPPER = {"growth_rate": (0.1, 0.4), "maximum_age": (6, 25)}
ASSESSED = {"steepness": (0.4, 0.95), "fishing_before_spawning": (0, 1)}
TABLE = {"fishing_before_spawning": (0, 1), "survival_2": (0.5, 0.9)}
REEF = {"growth_rate": (0.2, 0.8), "survival": (0.6, 0.9)}
# In its first season the adults' young enter two classes.
CELLS = {
    cell_at(1, 3, "fertility"): 9.0,
    cell_at(2, 3, "fertility"): 0.5,
    cell_at(2, 1, "survival"): 0.5,
    cell_at(3, 2, "survival"): 0.6,
    cell_at(3, 3, "survival"): 0.7,
    **{cell_at(n, n, "survival", 2): 0.8 for n in (1, 2, 3)},
}
SEASONAL = Stock(
    "Two seasons",
    "matrix",
    layout=Layout(("a", "b", "c"), ("wet", "dry"), tuple(CELLS)),
    values={cell.name: value for cell, value in CELLS.items()},
)
F_TOO = {"fishing_mortality": st.floats(0.01, 1)}
# An example, the choices that make its form, the ranges of its draws, its rules and its lever.
STOCKS = {
    "life history": ("red-snapper", {}, SNAPPER, BY_LENGTH, F),
    "life history with shares": (
        "red-snapper",
        {},
        SNAPPER,
        both(BY_LENGTH, shares("harvest_mature", "harvest_age_2")),
        F,
    ),
    "life history by a share": (
        "red-snapper",
        {"recruitment_form": "density_independent"},
        SNAPPER,
        shares("harvest_immature", gear_length=st.floats(5, 25), **F_TOO),
        "harvest_all",
    ),
    "assessment": ("assessment", LENGTHS, ASSESSED, BY_LENGTH, F),
    "assessment with shares": (
        "assessment",
        LENGTHS | {"length_cv": 0.1},
        ASSESSED,
        both(BY_LENGTH, shares("harvest_all", "harvest_3", **TIMING)),
        F,
    ),
    "from age 0": (
        "assessment",
        LENGTHS | {"first_age": 0, "maturity_1": 0, "mean_f_from": 1},
        TABLE,
        both(BY_LENGTH, shares("harvest_all", **TIMING)),
        F,
    ),
    "after spawning": (
        "life-table",
        {"census": "after", "recruitment_limit": "ricker"},
        TABLE,
        BY_LENGTH,
        F,
    ),
    "stocked": (
        "life-table",
        {"stocking": 500},
        TABLE,
        shares("harvest_2", **F_TOO, **TIMING, **RESERVE),
        "harvest_all",
    ),
    "length classes": ("parrotfish", {"deep_habitat": "no"}, REEF, BY_LENGTH, F),
    "deep habitat": ("parrotfish", {}, REEF, both(BY_LENGTH, shares("harvest_large_deep")), F),
    "matrix": ("salmon", {}, {}, shares("harvest_2", **TIMING), "harvest_all"),
    "crowded matrix": (
        SEASONAL,
        {"recruitment_limit": "beverton_holt", "recruit_capacity": 500},
        {"s_2_1": (0.3, 0.9), "f_1_3": (5, 20)},
        shares("harvest_2", "harvest_3_season2", **TIMING, **RESERVE),
        "harvest_all",
    ),
    "goby": (
        "goby",
        {},
        {"larval_survival_early": (0.5, 0.6), "river_life_expectancy_1": (10, 30)},
        shares("harvest_all", "harvest_1_mar", "harvest_mouth_oct"),
        "harvest_mouth",
    ),
    "grouper": (
        "grouper",
        {},
        {"fecundity": (1.5, 3), "shelters": (500, 5000)},
        shares("harvest_male", "harvest_young", **RESERVE),
        "harvest_all",
    ),
}


@pytest.mark.parametrize("name", STOCKS)
@settings(max_examples=8)
@given(st.data(), st.integers(0, 10**6))
@allowing_nan
def test_the_kernel_agrees_with_the_models_step(name, data, seed):
    example, choices, ranges, some_rules, lever = STOCKS[name]
    random, draws, rules = np.random.default_rng(seed), 4, data.draw(some_rules)
    drawn = {each: random.uniform(*ends, draws) for each, ends in ranges.items()}
    if "reserve_share" in rules:
        rules = rules | {"adult_mixing": random.random(), "larval_retention": random.random()}
    model = case_of(example, rules, **choices).model.changed(drawn)
    rate, deviation = random.uniform(0, 1.5, draws), random.lognormal(0, 0.5, (draws, 1))
    numbers, fishery = random.uniform(1, 1000, (draws, model.size)), Fishery(model.values, lever)
    kernel, f = Kernel(model.dynamics(fishery, 1.5)), fishery.rates(rate)
    fished = model.changed({lever: fishery.value_of(rate)})
    steps = round(len(model.seasons) / model.cycle_years)
    # A life history's step scales its quadrature to the exact deaths, and its series in F does not.
    within = 1e-5 if example == "red-snapper" and not fishery.other_fishing else 1e-9
    for measure in CatchMeasure:
        after, catch = advance(fished, numbers, steps, 0, deviation, True, measure)
        per_f = kernel.catch_per_f(numbers, deviation, measure, steps)(f)
        assert np.vecdot(f, per_f) == pytest.approx(catch, rel=within, nan_ok=True)
    assert kernel.step(numbers, f, deviation, steps) == pytest.approx(after, rel=1e-9)
    as_set = Kernel(fished.dynamics(Fishery(fished.values, AS_SET), 1))
    assert as_set.step(numbers, np.ones(1), deviation, steps) == pytest.approx(after, rel=1e-9)
    biomass = fished.measure.of(numbers, fished.measure.left)
    assert kernel.biomass(numbers, f) == pytest.approx(biomass, rel=1e-9)
    if kernel.has_equilibrium:
        level = kernel.equilibrium(fishery.rates(rate / 5))
        again = model.changed({lever: fishery.value_of(rate / 5)}).cycle(level)
        assert again == pytest.approx(level, rel=1e-8, abs=1e-12 * level.max())
        assert level.any() or fishery.other_fishing


def test_beyond_its_series_a_life_historys_catch_is_the_models():
    model = case_of("red-snapper", {"gear_length": 15.0}).model
    numbers, f, one = np.linspace(1000, 1, model.size), np.array([4.0]), np.ones(1)
    kernel = Kernel(model.dynamics(Fishery(model.values), 0.5))
    expected = advance(model.changed({F: 4.0}), numbers, 1, with_catch=True).catch
    assert 4 * kernel.catch_per_f(numbers, one, CatchMeasure.YIELD)(f) == pytest.approx(expected)


@given(st.integers(0, 10**6))
def test_two_fleets_take_what_baranovs_equation_gives(seed):
    random = np.random.default_rng(seed)
    natural, numbers, f = (
        random.uniform(0, 1, 3),
        random.uniform(1, 1000, 3),
        random.uniform(0, 2, 2),
    )
    landing, discard, weight = random.uniform(0, 1, (3, 2, 3))
    mortality = Mortality(natural, landing, discard, lambda _: weight)
    kernel = Kernel([Dynamics(mortality, Dense(np.diag(np.exp(-natural))), None, np.ones(3))])

    def change(_, state):
        alive = state[:3]
        landed = f[:, None] * landing * alive
        return np.r_[-(natural + f @ (landing + discard)) * alive, (landed * weight).ravel()]

    end = solve_ivp(change, (0, 1), np.r_[numbers, np.zeros(6)], rtol=1e-10, atol=1e-10).y[:, -1]
    one, by_weight = np.ones(1), CatchMeasure.YIELD
    assert kernel.step(numbers, f, one) == pytest.approx(end[:3], rel=1e-7)
    by_class = f[:, None] * mortality.landed_per_f(by_weight) * numbers * mortality.time_alive(f)
    assert by_class.ravel() == pytest.approx(end[3:], rel=1e-7)
    totals = f * kernel.catch_per_f(numbers, one, by_weight)(f)
    assert totals == pytest.approx(end[3:].reshape(2, 3).sum(1), rel=1e-7)
