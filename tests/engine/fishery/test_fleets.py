"""Several fleets on one stock, against an independent model's figures and against one fleet."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from engine.analysis.outputs import Outputs, evaluate
from engine.analysis.reference_points import reference_points
from engine.core.dynamics import CatchMeasure
from engine.core.errors import InputError
from engine.numerics.arrays import allowing_nan
from engine.simulation.allocation import allocation
from engine.simulation.fishing_year import FishingYear
from engine.simulation.management.runs import ClosedLoop
from engine.simulation.time_loop import advance
from engine.stocks.case import Case
from engine.stocks.fleet_edits import with_fleets
from tests.fleets import ANGLERS, NETS, walleye, with_status_quo
from tests.managed import managed
from tests.stocks import case_of, example

NO_MALES = {"male_asymptotic_length": None, "male_growth_rate": None}
LENGTHS = {f"length_{age}": 20.0 + 7 * age for age in range(1, 9)} | {"length_cv": 0.1}


@allowing_nan
def yields_per_recruit(case):
    """At equilibrium, each fleet's share of the catch is its share of a recruit's yield."""
    year, rate = FishingYear(case.model), case.values["fishing_mortality"]
    catches = year.catch_by_fleet(year.equilibrium(rate), rate)
    return evaluate(case, ["yield_per_recruit"])["yield_per_recruit"] * catches / catches.sum()


@pytest.mark.parametrize(
    ("values", "rules", "yields", "spr", "left"),
    [
        (NO_MALES | {"growth_cv": None}, {}, [394.96], 0.3097, 0.2469),
        (NO_MALES, {}, [402.01], 0.3070, 0.2440),
        ({}, {}, [354.01], 0.3070, 0.2440),
        ({}, {"slot_lower": 68.0, "slot_upper": 80.0}, [346.24], 0.3206, 0.2588),
        ({}, {"slot_lower": 55.0, "slot_upper": 70.0}, [277.59], 0.4339, 0.3824),
        ({}, NETS, [304.43, 77.88], 0.2410, 0.1720),
        ({}, NETS | {"min_length": 46.0}, [241.98, 106.48], 0.3146, 0.2523),
    ],
)
def test_the_reference_values_hold(values, rules, yields, spr, left):
    case = case_of(walleye(**values), ANGLERS | rules)
    found = evaluate(case, ["spawning_potential_ratio", "biomass_ratio"])
    assert list(found.values()) == pytest.approx([spr, left], rel=0.01)
    assert yields_per_recruit(case) == pytest.approx(yields, rel=0.01)


def test_reference_points_scale_all_fleets_together():
    points = reference_points(case_of(walleye(), ANGLERS | NETS), "fishing_mortality", 0.4)
    assert [points["f_spr"] / 0.35, points["f_msy"] / 0.35] == pytest.approx([0.568, 0.738], 0.01)


@allowing_nan
def test_even_shares_of_the_yield_at_an_spr_of_40_percent_take_the_reference_rates():
    rates = {"fishing_mortality": 0.0915, "Nets:fishing_mortality": 0.127}
    model = case_of(walleye(), ANGLERS | NETS | rates).model
    assert Outputs(model)["spawning_potential_ratio"] == pytest.approx(0.4, rel=0.01)
    year = FishingYear(case_of(walleye(), ANGLERS | NETS).model)
    state, catch = Outputs(model).equilibrium, Outputs(model)["equilibrium_yield"]
    landed = year.landing(state, catch, allocation=np.array([0.5, 0.5]))
    assert landed.year.fishery.rates(landed.rate) == pytest.approx([0.0915, 0.127], rel=0.01)


def kinds():
    assessed = example("assessment")
    return {
        "life history": walleye(maximum_age=8, natural_mortality=0.5),
        "all year": walleye(maximum_age=4, growth_rate=1.2, spawning_season="all_year"),
        "life table": replace(assessed, values=assessed.values | LENGTHS),
        "length classes": example("parrotfish"),
        "surplus": example("surplus"),
    }


GEARS = st.fixed_dictionaries(
    {"fishing_mortality": st.floats(0.02, 0.18), "release_mortality": st.floats(0, 1)},
    optional={
        "gear_length": st.floats(5, 25),
        "gear_width": st.floats(1, 6),
        "min_length": st.floats(20, 30),
        "closed_effort": st.floats(0, 0.5),
    },
)


def fished(name, *gears, **more):
    stock = replace(kinds()[name], fleets=tuple("ABC"[: len(gears)]), scenarios=(), today=None)
    takes = Case.of(stock).rules
    rules = {
        (f"{stock.fleets[place]}:{rule}" if place else rule): value
        for place, gear in enumerate(gears)
        for rule, value in gear.items()
        if not takes[rule].unavailable
    }
    return case_of(stock, rules | more)


@pytest.mark.parametrize("name", kinds())
@settings(max_examples=5)
@given(GEARS, st.sampled_from([0.0, 0.3]))
@allowing_nan
def test_splitting_a_fleet_into_two_equal_halves_changes_nothing(name, gear, reserve):
    half = gear | {"fishing_mortality": gear["fishing_mortality"] / 2}
    whole, halves = (fished(name, *each, reserve_share=reserve) for each in ([gear], [half, half]))
    names = ["equilibrium_yield", "biomass_ratio", "spawning_potential_ratio"]
    found, expected = (np.array([*evaluate(each, names).values()]) for each in (halves, whole))
    assert found == pytest.approx(expected, 1e-9, nan_ok=True)
    one, two = FishingYear(whole.model), FishingYear(halves.model)
    catch = one.catch(one.unfished, rate := np.asarray(0.2))
    landed = two.landing(one.unfished, catch, allocation=np.array([0.5, 0.5]))
    assert landed.rate == pytest.approx(rate, rel=1e-5)
    assert landed.year.step(one.unfished, rate) == pytest.approx(one.step(one.unfished, rate))


@pytest.mark.parametrize("name", kinds())
@settings(max_examples=5)
@given(GEARS, GEARS, GEARS, st.integers(0, 999))
@allowing_nan
def test_the_fleets_catches_add_up_to_the_total_and_each_lands_its_share(name, a, b, c, seed):
    case, random = fished(name, a, b, c), np.random.default_rng(seed)
    year, rate = FishingYear(case.model), case.values["fishing_mortality"]
    state, steps = (
        year.unfished * random.uniform(0.5, 1, case.model.size),
        1 / case.model.cycle_years,
    )
    for measure in (CatchMeasure.YIELD, CatchMeasure.FISH):
        after, total = advance(case.model, state, round(steps), 0, 1.0, True, measure)
        catches = year.catch_by_fleet(state, rate, catch_measure=measure)
        assert catches.sum() == pytest.approx(total, rel=1e-5)
    assert year.step(state, rate) == pytest.approx(after, rel=1e-9)
    shares, quota = random.dirichlet([3, 3, 3]), 0.5 * year.catch(state, rate)
    landed = year.landing(state, quota, allocation=shares)
    assert landed.year.catch_by_fleet(state, landed.rate) == pytest.approx(quota * shares, 1e-6)


def test_a_fleet_that_cannot_land_its_share_leaves_the_others_theirs():
    case = case_of(walleye(), ANGLERS | NETS | {"Nets:gear_length": 76.0})
    year = FishingYear(case.model)
    with np.errstate(all="ignore"):
        quota = year.catch(year.unfished, np.asarray(0.35))
        landed = year.landing(year.unfished, quota, allocation=np.array([0.5, 0.5]))
        anglers, nets = landed.year.catch_by_fleet(year.unfished, landed.rate)
    assert landed.short and nets < quota / 2 and anglers == pytest.approx(quota / 2, rel=1e-5)


def test_in_the_closed_loop_each_fleet_lands_its_allocation():
    rules = ANGLERS | NETS | {"control_rule": "forty_ten", "allocation": 0.3}
    runs = ClosedLoop(managed(walleye(maximum_age=10), rules, runs=20, risk_years=6)).run()
    assert runs.fleet_catch / runs.catch.mean(0) == pytest.approx(
        np.outer([0.3, 0.7], [1] * 20), 1e-5
    )


@pytest.mark.parametrize(
    ("rules", "field", "words"),
    [
        ({"allocation": 0.5, "Nets:allocation": 0.3}, "Nets:allocation", "add up to 80%"),
        ({"Nets:gear_length": 450.0}, "Nets:gear_length", "Nets: This gear can catch nothing"),
        ({"Nets:min_length": 99.0, "Nets:allocation": 0.2}, "Nets:min_length", "cannot land"),
        ({"Nets:min_length": 50.0, "Nets:max_length": 40.0}, "Nets:max_length", "Nets: The max"),
        ({"Nets:bag_limit": 2.0}, "Nets:catch_per_trip", "needs the legal fish"),
        ({"harvest_all": 0.1}, "harvest_all", "several fleets"),
    ],
)
def test_a_fleets_fault_names_its_field(rules, field, words):
    with pytest.raises(InputError, match=words) as refusal:
        case_of(walleye(), ANGLERS | NETS | rules)
    assert refusal.value.parameter == field


def test_a_fleets_rules_follow_it_when_fleets_are_renamed_or_removed():
    stock = with_status_quo(walleye(), Limit={"min_length": 46.0, "Nets:fishing_pressure": 50.0})
    swapped = with_fleets(stock, ["Gill nets", "Rods"], [1, 0])
    assert swapped.scenarios[1].values == {"Rods:min_length": 46, "fishing_pressure": 50}
    before, after = (Case.of(each, each.scenarios[1]) for each in (stock, swapped))
    assert yields_per_recruit(after)[::-1] == pytest.approx(yields_per_recruit(before))
    assert with_fleets(stock, ["Nets"], [1]).scenarios[0].values == {
        "fishing_mortality": 0.1,
        "gear_length": 45,
    }
    with pytest.raises(InputError, match="more than one fleet"):
        with_fleets(stock, ["Nets", "nets"], [0, 1])


def test_fleets_without_a_share_divide_the_rest_as_they_do_the_catch_now():
    rules = ANGLERS | NETS | {"Traps:fishing_mortality": 1e-9, "Traps:gear_length": 30.0}
    quota = {"control_rule": "forty_ten", "Traps:allocation": 0.5}
    stock = with_status_quo(walleye(("Anglers", "Nets", "Traps")), rules, Quota=quota)
    shares = allocation(Case.of(stock, stock.scenarios[1]))
    assert shares == pytest.approx(np.array([304.43, 77.88, 382.31]) / 764.62, rel=0.01)
