import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from engine.analysis.catch import amounts_between, catch_from, long_run_state, proportional_size
from engine.analysis.outputs import evaluate
from engine.analysis.reference_points import reference_points, reference_points_of_draws
from engine.core.model import Lengths
from engine.core.project import Layout
from engine.fishery.rules import as_mortality
from engine.simulation.projection import project
from engine.simulation.starts import starting_population
from engine.stocks.edits import new_stock
from tests.stocks import case_of, output, peer_file, printed

RULE = {"fishing_mortality": 0.3, "gear_length": 25.0, "min_length": 40.0, "release_mortality": 0.2}


def points(case, lever="fishing_mortality"):
    return {name: float(value) for name, value in reference_points(case, lever, 0.3).items()}


def test_red_snapper_yields():
    case = case_of("red-snapper", RULE)
    assert output(case, "yield_per_recruit") == printed("274.4183")
    assert output(case, "spawning_potential_ratio") == printed("0.262028")
    assert output(case, "biomass_ratio") == printed("0.211889")
    assert output(case, "equilibrium_yield") == printed("2,753,265")
    capped = case_of("red-snapper", RULE | {"max_length": 70.0})
    assert output(capped, "yield_per_recruit") == printed("233.3335")
    assert output(capped, "spawning_potential_ratio") == printed("0.297898")


def test_red_snapper_reference_points():
    expected = {
        "f_msy": "0.22751",
        "msy": "2,844,775",
        "f_max": "0.36006",
        "f_01": "0.20237",
        "f_spr": "0.26115",
        "f_crash": "0.87846",
    }
    assert points(case_of("red-snapper", RULE)) == {
        name: printed(text) for name, text in expected.items()
    }


def test_a_curve_without_a_peak_has_no_reference_point():
    found = points(case_of("red-snapper", {"min_length": 75.0}))
    assert np.isnan([found[name] for name in ("f_msy", "msy", "f_max", "f_spr", "f_crash")]).all()
    assert found["f_01"] > 0


def test_reference_points_of_a_batch_equal_single_ones():
    rates = np.array([0.12, 0.25])
    together = reference_points_of_draws(
        case_of("red-snapper", RULE), "fishing_mortality", 0.3, {"growth_rate": rates}
    )
    for index, rate in enumerate(rates):
        assert {k: v[index] for k, v in together.items()} == pytest.approx(
            points(case_of("red-snapper", RULE, growth_rate=rate)), rel=1e-6
        )


@settings(max_examples=6)
@given(st.sampled_from(["red-snapper", "life-table"]), st.floats(0, 36), st.floats(0.05, 1))
def test_a_long_projection_at_f_msy_yields_msy(name, least, released):
    rules = {"min_length": least, "release_mortality": released}
    found = points(case_of(name, rules))
    case = case_of(name, rules | {"fishing_mortality": found["f_msy"]})
    assert project(case, 400, starting_population(case), with_catch=True).catch[
        -1
    ] == pytest.approx(found["msy"], rel=1e-7)


@settings(max_examples=8)
@given(st.floats(0.05, 2), st.floats(19, 50), st.floats(2, 15), st.floats(0, 1))
def test_the_integral_agrees_with_an_ode_solver(fishing, gear, width, released):
    rules = {
        "fishing_mortality": fishing,
        "gear_length": gear,
        "gear_width": width,
        "release_mortality": released,
    }
    case = case_of(
        "red-snapper", rules | {"min_length": 35.0, "slot_lower": 50.0, "slot_upper": 60.0}, t0=-0.3
    )

    def rates(age, state, legal):
        length = 91.56 * (1 - np.exp(-0.1692 * (age + 0.3)))
        weight, caught = (
            0.009013 * length**3.1267,
            fishing / (1 + np.exp(-np.log(19) * (length - gear) / width)),
        )
        dying = 3 * weight**-0.288 + caught * (1 if legal else released)
        return state[0] * np.array(
            [-dying, legal * caught * weight, legal * caught, (not legal) * caught * released]
        )

    ages = [1, *(-0.3 - np.log(1 - length / 91.56) / 0.1692 for length in (35, 50, 60)), 16]
    state = [1, 0, 0, 0]
    for piece in range(4):
        state = integrate.solve_ivp(
            rates, ages[piece : piece + 2], state, args=(piece % 2 == 1,), rtol=1e-10, atol=1e-14
        ).y[:, -1]
    catch = catch_from(case.model, case.model._alive[0])
    assert [output(case, "yield_per_recruit"), catch.landed, catch.discarded] == pytest.approx(
        state[1:], rel=1e-5
    )
    assert catch.mean_weight == pytest.approx(state[1] / state[2], rel=1e-5)


def rfams_case(peer, rules):
    values = {
        "asymptotic_length": peer["Linf"][0] / 10,
        "growth_rate": peer["K"][0],
        "t0": peer["t0"][0],
        "maximum_age": peer["tmax"][0],
        "weight_a": 10 ** (peer["LWalpha"][0] + peer["LWbeta"][0]),
        "weight_b": peer["LWbeta"][0],
        "natural_mortality": -np.log(1 - peer["cm"][0]),
        "recruit_age": 0,
    }
    return case_of(new_stock("life_history", "a", values=values), rules)


def test_rfams_minimum_length(peer_data):
    peer = peer_file(peer_data, "rfams.json")["min_length"]
    case = rfams_case(
        peer, {"fishing_mortality": peer["F"][0], "min_length": peer["minLL"][0] / 10}
    )
    assert 100 * output(case, "yield_per_recruit") == pytest.approx(peer["yield"][0], rel=1e-6)
    catch = catch_from(case.model, 100 * (1 - peer["cm"][0]) * case.model._alive[0])
    assert catch.landed == pytest.approx(peer["nharvest"][0], rel=1e-3)


def test_rfams_slot_limit(peer_data):
    peer = peer_file(peer_data, "rfams.json")["slot"]
    under = peer["FUnder"][0]
    rules = {
        "fishing_mortality": under,
        "slot_relative_f": peer["FIn"][0] / under,
        "above_slot_relative_f": peer["FAbove"][0] / under,
    }
    rules |= {
        ours: peer[theirs][0] / 10
        for ours, theirs in (
            ("gear_length", "recruitmentTL"),
            ("slot_lower", "lowerSL"),
            ("slot_upper", "upperSL"),
        )
    }
    assert 100 * output(rfams_case(peer, rules), "yield_per_recruit") == pytest.approx(
        peer["yieldTotal"][0], rel=1e-6
    )


def haddock(inputs):
    weights = inputs.get("wgt") or inputs["ssbwgt"]
    values = {
        "first_year_survival": 1,
        "share_female": 1,
        "eggs_per_gram": 1,
        "plus_group": "yes" if inputs["plus"] else "no",
    }
    values |= {
        "fishing_before_spawning": inputs.get("pF", 0),
        "natural_before_spawning": inputs.get("pM", 0),
    }
    for age, (weight, selected, mature) in enumerate(
        zip(weights, inputs["partial"], inputs.get("pmat", [1] * 15), strict=True), 1
    ):
        values |= {
            f"weight_{age}": weight,
            f"selectivity_{age}": selected,
            f"maturity_{age}": mature,
            f"survival_{age}": np.exp(-inputs["M"]),
        }
    return case_of(new_stock("life_table", "a", Layout(tuple(map(str, inputs["age"]))), values))


@pytest.mark.parametrize("name", ["ypr_example", "ypr_M02_no_plus"])
def test_fishmethods_yield_per_recruit(peer_data, name):
    peer = peer_file(peer_data, "ypr.json")[name]
    case, curve = haddock(peer["inputs"]), peer["results"]["F_vs_YPR"]
    found = evaluate(case, ["yield_per_recruit"], {"fishing_mortality": np.array(curve["F"])})
    assert found["yield_per_recruit"] == pytest.approx(curve["YPR"], rel=1e-6)
    # Theirs come from a grid.
    assert [points(case)["f_01"], points(case)["f_max"]] == pytest.approx(
        peer["results"]["Reference_Points"]["F"], abs=peer["inputs"]["incrF"]
    )


def test_fishmethods_spawners_per_recruit(peer_data):
    peer = peer_file(peer_data, "ypr.json")["sbpr_example"]
    curve, names = peer["results"]["F_vs_SSBPR"], ["lifetime_offspring", "spawning_potential_ratio"]
    found = evaluate(haddock(peer["inputs"]), names, {"fishing_mortality": np.array(curve["F"])})
    assert found["lifetime_offspring"] == pytest.approx(curve["SSBPR"], rel=1e-6)
    assert 100 * found["spawning_potential_ratio"] == pytest.approx(curve["PSSBPR"], rel=1e-6)


def test_lengths_are_shared_among_bins_in_proportion():
    fish = Lengths(np.array([10.0, 20, 35]), np.array([20.0, 30, 35]), np.array([100.0, 40, 5]))
    assert amounts_between(fish, np.array([0.0, 15, 25]), np.array([15.0, 25, 40])).tolist() == [
        50,
        70,
        25,
    ]
    assert proportional_size(fish, 15, 25) == pytest.approx(25 / 95)


def test_mean_length_landed_lies_within_the_legal_lengths():
    model = case_of("red-snapper", RULE | {"max_length": 42.0}).model
    assert 40 < catch_from(model, long_run_state(model)).mean_length < 41


def test_neither_a_pole_nor_the_end_of_a_range_is_a_peak():
    assert np.isnan(points(case_of("salmon", stocking=1000), "harvest_7")["msy"])
    goby = points(case_of("goby", river_months=20), "harvest_mouth")
    assert np.isnan([goby["f_max"], goby["f_01"]]).all()


@pytest.mark.parametrize("limit", ["beverton_holt", "ricker", "ceiling"])
def test_a_stocked_and_limited_batch_rests_where_single_stocks_do(limit):
    case, levels = case_of("life-table", stocking=1e5, recruitment_limit=limit), [0, 0.3, 1.5]
    alone = [
        output(case_of(case.stock, {"fishing_mortality": level}), "stock_size") for level in levels
    ]
    assert evaluate(case, ["stock_size"], {"fishing_mortality": np.array(levels)})[
        "stock_size"
    ] == pytest.approx(alone)


def test_a_share_taken_in_each_quarter_is_four_times_the_yearly_rate():
    model = case_of("salmon", cycle_years=0.25).model
    assert as_mortality(model.values.declared["harvest_7"], np.array(0.5)) == pytest.approx(
        4 * np.log(2)
    )


def test_f_01_is_the_first_flattening_though_yield_rises_again_near_collapse():
    case = case_of("grouper", {"harvest_male": 0.5})
    at = reference_points(case, "harvest_male", 0.3)["f_01"]
    levels = np.array([0, 1e-7, at - 1e-5, at + 1e-5])
    curve = evaluate(case, ["yield_per_recruit"], {"harvest_male": levels})["yield_per_recruit"]
    first, _, there = np.diff(curve) / np.diff(levels)
    assert there == pytest.approx(first / 10, rel=1e-4)
