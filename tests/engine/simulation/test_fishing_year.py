import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from engine.analysis.reference_points import reference_points
from engine.numerics.roots import highest, least_rate
from engine.simulation.fishing_year import FishingYear
from engine.simulation.time_loop import advance
from tests.stocks import case_of

LIMIT = {"gear_length": 25.0, "release_mortality": 0.2, "min_length": 40.0}
SLOT = {"gear_length": 30.0, "gear_width": 8.0, "slot_lower": 50.0, "slot_upper": 60.0}
LENGTHS = {f"length_{age}": 20.0 + 7 * age for age in range(1, 9)}
CASES = {
    "surplus": case_of("surplus"),
    "limit": case_of("red-snapper", LIMIT),
    "no gear": case_of("red-snapper"),
    "slot": case_of("red-snapper", SLOT | {"above_slot_relative_f": 2.0}),
    "caught young": case_of("red-snapper", {"gear_length": 8.0}),
    "caught from the egg": case_of("red-snapper", {"gear_length": 0.0}),
    "short-lived": case_of("red-snapper", {"gear_length": 9.0}, maximum_age=1.9, maturity_age=0.8),
    "long-lived": case_of("red-snapper", LIMIT, maximum_age=100, mortality_method="life_span"),
    "assessment": case_of("assessment", fishing_before_spawning=0.4),
    "assessment by length": case_of("assessment", LIMIT, **LENGTHS),
    "from age 0": case_of(
        "assessment", first_age=0, maturity_1=0, fishing_before_spawning=0.3, mean_f_from=1
    ),
    "stages": case_of("assessment", duration_7=3),
    "life table": case_of("life-table"),
    "counted after spawning": case_of("life-table", census="after"),
}


@pytest.mark.parametrize("name", CASES)
def test_each_fast_year_is_the_general_one(name):
    fast, general = (FishingYear(CASES[name].model, shortcuts=on) for on in (True, False))
    assert fast._kernel or fast._closed_form
    rate, recruitment_deviation = (
        np.array([0, 0.02, 0.3, 1, 3]),
        np.array([[1], [0.5], [2], [1.3], [0.7]]),
    )
    state = general.unfished * np.random.default_rng(1).uniform(0.2, 1, (5, fast.model.size))
    for method in ("catch", "step"):
        ours, theirs = (
            getattr(year, method)(state, rate, recruitment_deviation) for year in (fast, general)
        )
        assert ours == pytest.approx(theirs, rel=1e-5)
    assert fast.biomass(state, rate) == pytest.approx(general.biomass(state, rate))
    assert fast.equilibrium(rate) == pytest.approx(general.equilibrium(rate), rel=1e-5)


def test_a_batch_of_unlike_lives_is_the_general_one_too():
    changes = {"maximum_age": np.array([4.2, 16, 31]), "growth_rate": np.array([0.9, 0.17, 0.08])}
    model = CASES["limit"].model.changed(changes)
    fast, general = (FishingYear(model, shortcuts=on) for on in (True, False))
    catch = general.catch(general.unfished, np.array([0.8, 0.3, 0.05]))
    assert fast.landing(fast.unfished, catch).rate == pytest.approx([0.8, 0.3, 0.05], rel=1e-6)


@pytest.mark.parametrize("name", ["limit", "caught young", "long-lived", "assessment", "surplus"])
def test_the_peak_is_the_fishing_tabs(name):
    points = reference_points(CASES[name], "fishing_mortality", 0.3)
    peak = FishingYear(CASES[name].model).peak()
    assert peak.rate == pytest.approx(points["f_msy"], rel=1e-4)
    assert peak.catch == pytest.approx(points["msy"], rel=1e-6)


def test_quotas_take_the_reference_rates():
    year = FishingYear(CASES["surplus"].model)
    state = np.array([[6000.0], [500.0], [500.0]])
    landed = year.landing(state, np.array([1000.0, 1000.0, 0.0]))
    assert landed.rate == pytest.approx([0.167224, 3, 0], rel=1e-5)
    assert landed.short.tolist() == [False, True, False]
    assert year.catch(state, landed.rate) == pytest.approx([1000, 532.1804, 0], rel=1e-6)
    snapper = FishingYear(CASES["limit"].model)
    start = snapper.rate_that_leaves(np.array(0.4))
    assert start == pytest.approx(0.164350, rel=1e-5)
    rate = snapper.landing(snapper.equilibrium(start), np.array(3e6)).rate
    assert rate == pytest.approx(0.181555, rel=1e-5)


def test_another_lever_lands_its_catch_beside_the_other_rules():
    model = case_of("grouper", {"harvest_male": 0.05}).model
    year = FishingYear(model, "harvest_female")
    rate = year.landing(year.unfished, np.array(12.0)).rate
    fished = model.changed({"harvest_female": float(1 - np.exp(-rate))})
    assert advance(fished, year.unfished, 1, with_catch=True).catch == pytest.approx(12)


@pytest.mark.parametrize("limit", ["beverton_holt", "ricker", "ceiling"])
def test_every_curve_of_recruits_has_a_rate_for_each_level(limit):
    year = FishingYear(case_of("life-table", recruitment_limit=limit).model)
    rate = year.rate_that_leaves(shares := np.array([1, 0.9, 0.6, 0.45]))
    left = year.biomass(year.equilibrium(rate), rate) / year.unfished_biomass
    assert left == pytest.approx(shares, rel=1e-4)


def test_a_level_that_no_rate_leaves_is_nan():
    year = FishingYear(case_of("red-snapper", {"gear_length": 80.0}).model)
    assert np.isnan(year.rate_that_leaves(np.array([0.1, 0.99]))).tolist() == [True, False]


@given(st.floats(1e-9, 1.2), st.floats(0, 3), st.floats(0.05, 4))
def test_the_least_rate_solves_baranovs_equation(share, natural, exposure):
    def per_rate(rate):
        total = natural + exposure * rate + 1e-12
        return exposure * -np.expm1(-total) / total

    rate, short = least_rate(per_rate, np.array(share), 3.0, 1e-7)
    assert short == (3 * per_rate(3) < share)
    expected = 3 if short else brentq(lambda f: f * per_rate(f) - share, 0, 3, xtol=1e-300)
    assert rate == pytest.approx(expected, rel=1e-8)


def test_of_two_rates_the_lower_is_taken():
    rate, short = least_rate(lambda f: np.exp(-f), np.array([0.3, 0.36, 0.37]), 3.0, 1e-7)
    assert rate[:2] * np.exp(-rate[:2]) == pytest.approx([0.3, 0.36])
    assert (rate[:2] < 1).all() and short.tolist() == [False, False, True]


@given(st.floats(0.002, 2.5))
def test_a_peak_is_found_below_a_collapse(peak):
    scan = np.r_[0, np.geomspace(0.003, 3, 16)]
    found = highest(lambda f: f * np.maximum(2 * peak - f, 0), scan)
    assert found == pytest.approx(peak, rel=1e-4)
