"""Against reference values, and against stocks simulated here with plain loops."""

import json

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, minimize_scalar

from engine.core.errors import Cancelled
from engine.core.progress import silent
from engine.core.project import Scenario
from engine.estimation.status import ensemble as ensembles
from engine.estimation.status.catches import CatchFit
from engine.estimation.status.ensemble import fit_model
from engine.estimation.status.sampler import TooFewPossible, effective_draws, sample
from engine.reports.data.status.catches import find
from engine.simulation.time_loop import advance
from engine.stocks.case import Case
from engine.stocks.edits import with_settings, with_values
from tests.catch_histories import (
    checked_finding,
    ensemble_of,
    example_case,
    misses,
    peer_cases,
    peer_table,
    production_case,
    table_of,
)
from tests.stocks import example

FISHING = np.r_[np.linspace(0.05, 0.5, 15), np.linspace(0.45, 0.1, 10)]


@pytest.fixture(scope="module")
def reference(peer_data):
    return json.loads((peer_data / "status" / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "name", ["albacore", "hake", "albacore_catch_only", "albacore_varying", "snapper_scale_only"]
)
def test_ensembles_match_grids_and_jags(peer_data, reference, name):
    case, theirs = peer_cases(peer_data)[name], reference["ensembles"][name]
    stock = with_settings(case.stock, {"retrospective": 5.0 * ("mohns_rho" in theirs)})
    record = checked_finding(Case.of(stock, case.scenario)).record
    assert not misses(record, theirs["expected"])
    if "mohns_rho" in theirs:
        assert record["mohns_rho"] == pytest.approx(theirs["mohns_rho"]["b_over_bmsy"], abs=0.02)


@pytest.mark.parametrize("name", ["albacore", "hake", "two_index"])
def test_best_fits_match_the_reference(peer_data, reference, name):
    best = CatchFit.of(production_case(peer_table(peer_data, name))).best()
    theirs = reference["best_fit"][name]["expected"]
    ours = {"r": best.parameters["intrinsic_growth"], "k": best.unfished_biomass}
    ours |= {"q": best.catchability, "sigma": best.errors}
    for key in ("r", "k", "q", "sigma", "msy", "b_over_bmsy", "f_over_fmsy"):
        assert (ours | vars(best))[key] == pytest.approx(theirs[key], rel=1e-3), key
    assert not best.doubtful


def test_a_known_snapper_takes_the_reference_path(peer_data, reference):
    table, theirs = peer_table(peer_data, "snapper"), reference["snapper_path"]
    known = {"unfished_biomass": 10_000.0, "status_draws": 80.0}
    found = ensemble_of(example_case("red-snapper", table, ranges=False, **known))
    assert found.biomass[0] == pytest.approx(theirs["spawning_biomass"], rel=1e-3)
    assert found.fishing[0] == pytest.approx(theirs["fishing_mortality"], rel=1e-3)
    assert (found.msy[0], found.b_msy[0]) == pytest.approx((theirs["msy"], theirs["b_msy"]), 1e-3)


def logistic_stock(
    start=1.0, recruitment_deviation=None, rate=0.3, capacity=5000.0, fishing=FISHING / 2
):
    """Catches, the mean biomass of each year, and the biomass after the last."""
    biomass, catch = start * capacity, []
    for f, multiplier in zip(
        fishing,
        np.ones(len(fishing)) if recruitment_deviation is None else recruitment_deviation,
        strict=True,
    ):

        def change(_, y, f=f):
            return [rate * y[0] * (1 - y[0] / capacity) - f * y[0], f * y[0]]

        end, landed = solve_ivp(change, (0, 1), [biomass, 0], rtol=1e-9).y[:, -1]
        biomass = end * multiplier
        catch.append(landed)
    return np.array(catch), np.array(catch) / fishing, biomass


def assessed_stock(recruits, start, recruitment_deviation):
    """The example's table, by Baranov and Beverton–Holt. Recruits enter at age 2."""
    values = example("assessment").values
    survival, mature, weight, in_catch, selected = (
        np.array([values[f"{column}_{age}"] for age in range(1, 9)])
        for column in ("survival", "maturity", "weight", "catch_weight", "selectivity")
    )
    natural, selected, h = -np.log(survival), selected / selected[1:5].mean(), 0.7

    def per_recruit(f):
        alive = np.exp(-natural - f * selected)
        fish = np.r_[1, np.cumprod(alive[:-1])]
        return fish / np.r_[np.ones(7), 1 - alive[-1]]

    def spawners(fish):
        return fish @ (mature * weight) / 1e6

    def landed(fish, f):
        total = natural + f * selected
        return fish @ (in_catch * f * selected / total * (1 - np.exp(-total))) / 1e6

    def equilibrium(f):
        spr = spawners(per_recruit(f)) / spawners(per_recruit(0))
        return recruits * per_recruit(f) * (4 * h * spr - 1 + h) / ((5 * h - 1) * spr)

    unfished = spawners(equilibrium(0))
    fish = equilibrium(brentq(lambda f: spawners(equilibrium(f)) / unfished - start, -0.01, 1))
    waiting, catch, biomass = fish[0], [], []
    for f, multiplier in zip(FISHING, recruitment_deviation, strict=True):
        catch.append(landed(fish, f))
        biomass.append(spawners(fish))
        left, alive = biomass[-1] / unfished, fish * np.exp(-natural - f * selected)
        fish = np.r_[waiting, alive[:-2], alive[-2:].sum()]
        waiting = multiplier * recruits * 4 * h * left / (1 - h + (5 * h - 1) * left)
    peak = minimize_scalar(lambda f: -landed(equilibrium(f), f), bounds=(0, 1), method="bounded")
    truth = {
        "unfished_biomass": unfished,
        "msy": -peak.fun,
        "b_over_bmsy": spawners(fish) / spawners(equilibrium(peak.x)),
        "f_over_fmsy": FISHING[-1] / peak.x,
    }
    return np.array(catch), np.array(biomass), truth


def last(draws):
    return draws[:, -1] if draws.ndim == 2 else draws


def test_a_depleted_life_table_is_recovered_from_exact_indices():
    catch, biomass, truth = assessed_stock(3e6, 0.5, np.ones(25))
    table = table_of(catch, cpue=catch / FISHING / 70, survey=biomass * 3)
    chosen = {"start_depletion": 0.5, "index_sd": 0.003}
    fit = CatchFit.of(example_case("assessment", table, ranges=False, **chosen))
    found = fit_model(fit.records, fit.unknowns, 80, 1, insist=False)
    for name, value in truth.items():
        assert np.median(last(getattr(found, name))) == pytest.approx(value, rel=1e-3), name
    assert np.median(found.parameters["unfished_recruits"]) == pytest.approx(3e6, rel=1e-3)


def test_a_life_table_with_good_and_bad_years_holds_the_truth():
    random = np.random.default_rng(2)
    catch, biomass, truth = assessed_stock(3e6, 1, random.lognormal(-0.08, 0.4, 25))
    table = table_of(catch, survey=biomass * random.lognormal(0, 0.15, 25))
    fit = CatchFit.of(example_case("assessment", table, recruitment_sd=0.4))
    found = fit_model(fit.records, fit.unknowns, 400, 1, insist=False)
    for name, value in truth.items():
        low, high = np.quantile(last(getattr(found, name)), [0.025, 0.975])
        assert value / 3 < low < value < high < 3 * value, name


def test_an_unknown_depleted_start_is_recovered():
    catch, mean, end = logistic_stock(start=0.45)
    chosen = {"start_depletion": "0.2 to 1", "index_sd": 0.002}
    fit = CatchFit.of(production_case(table_of(catch, cpue=mean / 900), **chosen))
    found = fit_model(fit.records, fit.unknowns, 240, 1, insist=False)
    ours = [found.start_depletion, found.msy, found.biomass[:, -1]]
    assert np.median(ours, axis=1) == pytest.approx([0.45, 375, end], rel=0.02)


def test_correlated_years_are_recovered():
    random, deviations = np.random.default_rng(5), [0.0]
    for _ in range(75):
        deviations.append(0.8 * deviations[-1] + 0.6 * random.standard_normal())
    deviations = np.array(deviations[-25:])
    catch, mean, end = logistic_stock(recruitment_deviation=np.exp(0.1 * deviations - 0.005))
    chosen = {"recruitment_sd": 0.1, "recruitment_correlation": 0.8, "index_sd": 0.05}
    # Runs of luck can mimic any effect of fishing, so these data alone do not bound the size.
    chosen["unfished_biomass"] = "2500 to 10000"
    index = mean * random.lognormal(0, 0.05, 25)
    fit = CatchFit.of(production_case(table_of(catch, cpue=index), **chosen))
    before = fit.unknowns.draws(random.standard_normal((20_000, 27)), 25).deviations
    expected = 0.8 ** abs(np.subtract.outer(range(25), range(25)))
    assert np.cov(before.T) == pytest.approx(expected, abs=0.04)
    found = fit_model(fit.records, fit.unknowns, 800, 1, insist=False)
    assert np.corrcoef(found.deviations.mean(0), deviations)[0, 1] > 0.8
    for draws, truth in ((found.msy, 375), (found.depletion[:, -1], end / 5000)):
        assert np.quantile(draws, 0.025) < truth < np.quantile(draws, 0.975)


def test_the_ensemble_is_a_batch_of_real_stocks():
    table = table_of(np.full(12, 40.0))
    chosen = {"depletion_now": "0.3 to 0.7", "recruitment_sd": 0.6, "status_draws": 80.0}
    found = ensemble_of(case := example_case("red-snapper", table, **chosen))
    model = case.model.changed(found.parameters)
    state = model.unfished().shortcuts().equilibria()[0]
    assert model.measure.of(state) / 1e6 == pytest.approx(found.unfished_biomass)
    for fishing, deviation in zip(found.fishing.T, found.deviations.T, strict=True):
        recruitment_deviation = np.exp(0.6 * deviation - 0.18)[:, None]
        fished = model.changed({"fishing_mortality": fishing})
        state, catch = advance(fished, state, 1, recruitment=recruitment_deviation, with_catch=True)
        assert catch == pytest.approx(40e6, rel=1e-5)
    assert found.abundance == pytest.approx(state, rel=1e-5)
    assert found.depletion[:, -1].min() >= 0.3 and found.depletion[:, -1].max() <= 0.7


@pytest.fixture
def small():
    catch, mean, _ = logistic_stock()
    index = mean * np.random.default_rng(3).lognormal(0, 0.1, 25)
    return production_case(table_of(catch, cpue=index), status_draws=400.0)


def test_a_seed_repeats_exactly_and_the_unit_of_catch_does_not_matter(small):
    fit = CatchFit.of(small)
    first, again, other = (fit_model(fit.records, fit.unknowns, 160, s) for s in (4, 4, 5))
    assert np.array_equal(first.biomass, again.biomass)
    assert not np.array_equal(first.biomass[:160], other.biomass[:160])
    for times in (2.0**-40, 2.0**60):
        table = table_of(fit.records.catch * times, cpue=fit.records.indices[0].values)
        scaled = CatchFit.of(production_case(table))
        found = fit_model(scaled.records, scaled.unknowns, 160, 4)
        assert found.msy == pytest.approx(first.msy * times, rel=1e-5)


def test_only_what_matters_to_the_fit_costs_a_new_one(small):
    found = ensemble_of(small)
    stock = with_values(small.stock, {"carrying_capacity": 77.0, "start_biomass": 5.0})
    stock = with_settings(replace(stock, name="Other"), {"years": 9.0})
    assert ensemble_of(Case.of(stock, Scenario("Today", {"effort": 40.0}))) is found
    for changed in (
        with_values(stock, {"intrinsic_growth": 0.31}),
        with_settings(stock, {"index_follows": "cpue:spawners"}),
        with_settings(stock, {"seed": 2.0}),
        replace(stock, spreads={}),
    ):
        assert CatchFit.of(Case.of(changed)).ready() is None


def test_a_cancelled_fit_is_not_kept(small):
    case, shares = Case.of(with_settings(small.stock, {"seed": 77.0})), []

    def impatient(share):
        if share > 0.1:
            raise Cancelled

    with pytest.raises(Cancelled):
        find(case, impatient)
    assert CatchFit.of(case).ready() is None
    checked_finding(Case.of(with_settings(case.stock, {"retrospective": 1.0})), shares.append)
    assert shares == sorted(shares) and 0.9 < shares[-1] <= 1


def test_a_fit_that_has_not_settled_is_doubled_and_says_so(small, monkeypatch):
    monkeypatch.setattr(ensembles, "ENOUGH_DRAWS", 1e9)
    finding = find(Case.of(with_settings(small.stock, {"seed": 9.0, "retrospective": 0.0})), silent)
    assert finding.record["draws"] == 800
    assert [gap.reason for gap in finding.evidence.gaps] == ["not_settled"]


def test_the_sampler_finds_a_normal_posterior_and_keeps_to_the_possible():
    def likelihood(z):
        return np.where(z[:, 2] > 0, -((z[:, 0] + z[:, 1] - 2) ** 2) / (2 * 0.01), -np.inf)

    draws, _ = sample(likelihood, 3, 4000, np.random.default_rng(1), silent)
    total, gap = draws[:, 0] + draws[:, 1], draws[:, 0] - draws[:, 1]
    assert (total.mean(), total.var()) == pytest.approx((4 / 2.01, 0.02 / 2.01), rel=0.06)
    assert (gap.var(), draws[:, 2].mean()) == pytest.approx((2, np.sqrt(2 / np.pi)), rel=0.08)
    with pytest.raises(TooFewPossible):
        rare = np.random.default_rng(1)
        sample(lambda z: np.where(z[:, 0] > 2.75, 0, -np.inf), 1, 2000, rare, silent)


def test_groups_that_disagree_are_worth_few_draws():
    draws = np.random.default_rng(1).standard_normal(2000)
    assert effective_draws(draws) > 700
    assert effective_draws(np.sort(draws)) < 10
    assert effective_draws(np.zeros(2000)) == np.inf
