"""The array kernel against each model's own step, and against Baranov's equation by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from engine.core.dynamics import CatchMeasure, Dynamics, Mortality
from engine.numerics.arrays import allowing_nan
from engine.numerics.flows import Dense
from engine.simulation.kernel import Kernel
from engine.simulation.time_loop import advance
from tests.stocks import case_of

LENGTHS = {f"length_{age}": 20.0 + 7 * age for age in range(1, 9)}
# An example, the choices that make its form, and the range of each value that is drawn.
STOCKS = {
    "life history": ("red-snapper", {}, {"growth_rate": (0.1, 0.4), "maximum_age": (6, 25)}),
    "assessment": (
        "assessment",
        LENGTHS,
        {"steepness": (0.4, 0.95), "fishing_before_spawning": (0, 1)},
    ),
    "from age 0": (
        "assessment",
        LENGTHS | {"first_age": 0, "maturity_1": 0, "mean_f_from": 1},
        {"fishing_before_spawning": (0, 1), "survival_2": (0.5, 0.95)},
    ),
    "after spawning": (
        "life-table",
        {"census": "after", "recruitment_limit": "ricker"},
        {"fishing_before_spawning": (0, 1), "survival_2": (0.5, 0.9)},
    ),
    "stocked": ("life-table", {"stocking": 500}, {"survival_1": (0.3, 0.8)}),
    "length classes": (
        "parrotfish",
        {"deep_habitat": "no"},
        {"growth_rate": (0.2, 0.8), "survival": (0.6, 0.9)},
    ),
}
RULES = st.fixed_dictionaries(
    {"gear_length": st.floats(5, 25)},
    optional={
        "gear_width": st.floats(1, 6),
        "min_length": st.floats(26, 35),
        "release_mortality": st.floats(0, 1),
        "closed_effort": st.floats(0, 0.5),
        "reserve_share": st.floats(0.05, 0.5),
    },
)


@pytest.mark.parametrize("name", STOCKS)
@settings(max_examples=12)
@given(RULES, st.integers(0, 10**6))
@allowing_nan
def test_the_kernel_agrees_with_the_models_step(name, rules, seed):
    example, choices, ranges = STOCKS[name]
    random, draws = np.random.default_rng(seed), 4
    drawn = {each: random.uniform(*ends, draws) for each, ends in ranges.items()}
    if "reserve_share" in rules:
        rules = rules | {"adult_mixing": random.random(), "larval_retention": random.random()}
    model = case_of(example, rules, **choices).model.changed(drawn)
    f, deviation = random.uniform(0, 1.5, draws), random.lognormal(0, 0.5, (draws, 1))
    numbers = random.uniform(1, 1000, (draws, model.size))
    kernel, fished = Kernel(model.dynamics(1.5)), model.changed({"fishing_mortality": f})
    steps = round(1 / model.cycle_years)
    # A life history's step scales its quadrature to the exact deaths, and its series in F does not.
    within = 1e-5 if name == "life history" else 1e-9
    for measure in CatchMeasure:
        after, catch = advance(fished, numbers, steps, 0, deviation, True, measure)
        per_f = kernel.catch_per_f(numbers, deviation, measure, steps)(f[:, None])[:, 0]
        assert f * per_f == pytest.approx(catch, rel=within, nan_ok=True)
    assert kernel.step(numbers, f[:, None], deviation, steps) == pytest.approx(after, rel=1e-9)
    biomass = fished.measure.of(numbers, fished.measure.left)
    assert kernel.biomass(numbers, f[:, None]) == pytest.approx(biomass, rel=1e-9)
    assert kernel.has_equilibrium == (name != "stocked")
    if kernel.has_equilibrium:
        level = kernel.equilibrium(f[:, None] / 5)
        again = model.changed({"fishing_mortality": f / 5}).cycle(level)
        assert level.any() and again == pytest.approx(level, rel=1e-8, abs=1e-12 * level.max())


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
    kernel = Kernel(Dynamics(mortality, Dense(np.diag(np.exp(-natural))), None, np.ones(3)))

    def change(_, state):
        alive = state[:3]
        landed = f[:, None] * landing * alive
        return np.r_[-(natural + f @ (landing + discard)) * alive, (landed * weight).ravel()]

    end = solve_ivp(change, (0, 1), np.r_[numbers, np.zeros(6)], rtol=1e-10, atol=1e-10).y[:, -1]
    one, by_weight = np.ones(1), CatchMeasure.YIELD
    assert kernel.step(numbers, f, one) == pytest.approx(end[:3], rel=1e-7)
    assert kernel.catch(numbers, f, one, by_weight).ravel() == pytest.approx(end[3:], rel=1e-7)
    totals = f * kernel.catch_per_f(numbers, one, by_weight)(f)
    assert totals == pytest.approx(end[3:].reshape(2, 3).sum(1), rel=1e-7)
