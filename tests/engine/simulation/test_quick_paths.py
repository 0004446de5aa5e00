"""Each quicker way through the years, against the model's own step."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from engine.core.project import Phase
from engine.files.examples import EXAMPLES
from engine.fishery.fishery import AS_SET, Fishery
from engine.simulation.fixed_flows import LinearYear
from engine.simulation.kernel import Kernel
from engine.simulation.pooling import pooled
from engine.simulation.projection import project, rebuilding
from engine.simulation.risk import risk_from_start
from engine.simulation.starts import usual_population
from engine.simulation.time_loop import advance
from engine.stocks.case import Case
from engine.stocks.edits import matrix_stock
from tests.stocks import case_of, example

TRAPS = {"fishing_mortality": 0.4, "gear_length": 15.0}


def step_by_step(model, state, years):
    """The size after each step, each year's catch, and the last state."""
    a_year = round(len(model.seasons) / model.cycle_years)
    sizes, catch = [model.measure.of(state)], np.zeros(years)
    for step in range(years * a_year):
        state, taken = advance(model, state, 1, step, with_catch=True)
        sizes.append(model.measure.of(state))
        catch[step // a_year] += taken
    return np.array(sizes), catch, state


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_projection_is_the_models_own_steps(name):
    stock = example(name)
    case = Case.of(stock, stock.scenarios[0])
    start, years = 0.3 * usual_population(case), 8 if name == "goby" else 30
    path = project(case, years, start, with_catch=True)
    sizes, catch, final = step_by_step(case.model, start, years)
    assert path.size == pytest.approx(sizes, rel=1e-11)
    assert path.final == pytest.approx(final, rel=1e-11)
    # Predator and prey are integrated as finely as the fastest of all the steps needs.
    assert path.catch == pytest.approx(catch, rel=1e-7 if name == "predator-prey" else 1e-11)


@pytest.mark.parametrize(("name", "rules"), [("parrotfish", TRAPS), ("surplus", {"effort": 1e3})])
def test_rebuilding_that_comes_to_rest_early_stays_true_to_the_end(name, rules):
    case = case_of(name, rules, settings={"depletion": 0.4})
    sizes = step_by_step(case.model, 0.4 * usual_population(case), 150)[0]
    path = rebuilding(case, 150)[0]
    assert path.size[-1] == path.size[-5]
    assert path.size == pytest.approx(sizes, rel=1e-7)


def test_a_stock_at_rest_moves_again_when_its_fishing_changes():
    case = case_of("surplus", {"effort": 1000.0}, (Phase(300, 0),))
    path = project(case, 400, np.array([5000.0]))
    logistic = 10_000 / (1 + np.exp(-0.4 * np.arange(102)))
    assert path.size == pytest.approx(np.r_[np.full(299, 5000), logistic])


def test_a_step_of_several_years_gives_each_its_share_of_the_catch():
    case = case_of(matrix_stock("a", [[4]]), {"harvest_1": 0.5}, cycle_years=2.5)
    path = project(case, 7.5, np.array([10.0]), with_catch=True)
    assert path.catch.tolist() == [2, 2, 4, 4, 4, 8, 8]


def test_habitats_are_pooled_only_where_they_are_fished_alike():
    assert pooled(case := case_of("parrotfish", TRAPS)).model.size < case.model.size
    for unlike in (
        case_of("parrotfish", {"harvest_large_deep": 0.2}),
        case_of("parrotfish", TRAPS, settings={"lever": "harvest_large_shallow"}),
        case_of("parrotfish", TRAPS, settings={"whole_fish": "yes"}),
    ):
        assert pooled(unlike) is unlike


@pytest.mark.parametrize("name", ["parrotfish", "predator-prey", "grouper", "goby"])
def test_without_chance_one_run_stands_for_all(name):
    calm = {"runs": 10, "risk_years": 12, "recruitment_sd": 0}
    # Catastrophes that take nothing make every run be stepped.
    harmless = {"catastrophe_chance": 0.5, "catastrophe_loss": 0}
    rules = example(name).scenarios[0].values
    one, every = (risk_from_start(case_of(name, rules, settings=calm | s)) for s in ({}, harmless))
    assert one.fan == pytest.approx(every.fan, rel=1e-11)
    assert one.below.tolist() == every.below.tolist()
    assert one.log_growth_rate == pytest.approx(every.log_growth_rate)


@settings(max_examples=20)
@given(st.floats(1, 2e4), st.floats(1, 2e3))
def test_predator_and_prey_solve_their_equations_alone_and_in_a_batch(prey, predator):
    def slopes(_, y):
        fished = -np.log(0.75) * y[0]
        return [y[0] * (0.8 - 4e-3 * y[1]) - fished, y[1] * (4e-4 * y[0] - 0.4), fished]

    solved = integrate.solve_ivp(slopes, (0, 0.125), [prey, predator, 0], rtol=1e-11, atol=1e-12)
    model = case_of("predator-prey", {"harvest_prey": 0.25}).model
    for state in (np.array([prey, predator]), np.array([[prey, predator]])):
        after, catch = advance(model, state, 1, with_catch=True)
        assert np.append(after, catch) == pytest.approx(solved.y[:, -1], rel=1e-6)


def test_a_stock_that_nothing_limits_ends_in_steady_growth():
    case = case_of("goby")
    start = 0.2 * np.ones(case.model.size)
    sizes = step_by_step(case.model, start, 80)[0]
    assert project(case, 80, start, still=1e-8).size == pytest.approx(sizes, rel=1e-6)


def test_a_managed_stock_that_repeats_itself_is_not_decided_on_again():
    case = case_of("salmon", {"control_rule": "escapement", "escapement": 500.0})
    start = usual_population(case)
    quick, full = (project(case, 60, start, with_catch=True, still=x) for x in (1e-13, -1))
    assert quick.size == pytest.approx(full.size, rel=1e-11)
    assert quick.catch == pytest.approx(full.catch, rel=1e-11)


@pytest.mark.parametrize("steps", [12, 24])
def test_a_linear_year_is_its_steps_under_any_deviation(steps):
    model, random = case_of("goby", spawning_age=4.0).model, np.random.default_rng(1)
    state, recruitment_deviation = random.random((5, model.size)), random.lognormal(size=(5, 1))
    expected = advance(model, state, steps, recruitment=recruitment_deviation).state
    fishery = Fishery(model.values, AS_SET)
    kernel = Kernel(model.dynamics(fishery, 1))
    linear = LinearYear.of(kernel.fixed_flows(np.ones(1), step % 12) for step in range(steps))
    assert linear.after(state, recruitment_deviation) == pytest.approx(expected, rel=1e-12)
