"""The calibrated method's assumptions, and what it does to the model's draws."""

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.stats import norm

from engine.core.catch_settings import is_calibrated
from engine.core.errors import InputError
from engine.core.observations import catch_series
from engine.estimation.status.catches import CatchFit
from engine.estimation.status.coefficients import BIOMASS, CORRELATION, FISHING
from engine.estimation.status.history import CatchRecords
from engine.estimation.status.indices import Index
from engine.estimation.status.regression import predictors
from engine.estimation.status.retrospective import usual_rho
from engine.estimation.status.terminal_draws import todays_draws
from engine.files.examples import EXAMPLES
from engine.stocks.edits import placeholder_stock
from engine.stocks.from_data import growth_range, resilience_classes
from engine.stocks.indices import with_index_errors, with_index_in_use
from tests.advised_stocks import DEPLETED, HEALTHY, RECOVERING, TrueStock, new_stock_case
from tests.catch_histories import ensemble_of, table_of
from tests.stocks import case_of, example

KINDS = ("surplus_production", "life_history", "life_table")


def test_the_predictors_worked_by_hand():
    catch = np.array([10.0, 80, 100, 120, 60, 30, 20, 0.5])
    logs = np.array([np.nan, np.nan, 1.0, 0.8, 0.6, 0.4, 0.2, 0.3])
    found = predictors(CatchRecords(np.arange(8), catch, (Index("", np.exp(logs)),)))
    recent, mean, since = 50.5 / 3, 420.5 / 8, 330.5 / 6
    # The peak is 100, so the last catch counts as 1.
    of_catches = np.log([recent / 100, recent / mean, 1 / recent, since / 100])
    assert found == pytest.approx((1, 0.3 - 0.6, 0.3 - 0.55, *of_catches))


@pytest.mark.parametrize("kind", KINDS)
def test_new_stocks_are_calibrated_and_saved_ones_keep_the_model(kind):
    assert is_calibrated(placeholder_stock(kind))
    assert not any(is_calibrated(example(name)) for name in EXAMPLES if name != "two-fleets")


@pytest.mark.parametrize(("first", "start"), [(9.0, (0.8, 1.0)), (11.0, (0.1, 0.8))])
def test_the_start_follows_the_first_catches(first, start):
    table = table_of(np.r_[[first] * 3, np.full(9, 100.0)], cpue=np.ones(12))
    assert CatchFit.of(new_stock_case(table)).unknowns.start_depletion == start


@pytest.mark.parametrize("kind", KINDS)
def test_without_an_index_msy_lies_around_the_mean_catch(kind):
    # These catches are too few to rule out any but the smallest stocks.
    found = ensemble_of(new_stock_case(table_of(np.array([1.0, 1, 1, 20, 2])), kind))
    expected = 1.2 * 5 * np.exp(0.45 * norm.ppf([0.25, 0.5, 0.75]))
    assert np.quantile(found.msy, [0.25, 0.5, 0.75]) == pytest.approx(expected, rel=0.15)


@pytest.mark.parametrize("kind", KINDS)
def test_the_draws_take_the_calibrated_status_and_still_land_the_catches(kind):
    stock = TrueStock(RECOVERING)
    fit = CatchFit.of(new_stock_case(stock.table(), kind))
    model, found, known = fit.before_calibration(), fit.ensemble(), predictors(fit.records)
    logs = np.log([found.b_over_bmsy[:, -1], found.f_over_fmsy[:, -1]])
    for own, before, each in zip(
        logs, (model.b_over_bmsy, model.f_over_fmsy), (BIOMASS, FISHING), strict=True
    ):
        both = np.dot(each.coefficients, known), np.log(np.median(before[:, -1]))
        centre = np.average(both, weights=(1 - each.model_weight, each.model_weight))
        expected = centre + each.sd * norm.ppf([0.1, 0.5, 0.9])
        assert np.quantile(own, [0.1, 0.5, 0.9]) == pytest.approx(expected, abs=0.12)
    assert np.corrcoef(logs)[0, 1] == pytest.approx(CORRELATION, abs=0.07)
    assert found.fishing * found.catchable == pytest.approx(np.tile(stock.catch, (600, 1)))


@pytest.mark.parametrize("kind", KINDS)
def test_projections_start_from_the_stocks_that_status_describes(kind):
    case = new_stock_case(TrueStock(HEALTHY[:15]).table(), kind)
    found = ensemble_of(case)
    batch = case.for_advice().model.changed(found.parameters)
    unfished = batch.unfished().shortcuts().equilibria()[0]
    now, whole = (
        batch.measure.of(each, batch.measure.left) for each in (found.abundance, unfished)
    )
    assert now / whole == pytest.approx(found.depletion[:, -1], rel=1e-5)


def test_what_the_user_states_overrides_the_calibration():
    stated = {"unfished_biomass": "9000 to 12000", "depletion_now": "0.5 to 0.7"}
    found = ensemble_of(new_stock_case(TrueStock(HEALTHY).table(), start_depletion=0.9, **stated))
    for draws, low, high in (
        (found.unfished_biomass, 9000, 12_000),
        (found.depletion[:, -1], 0.5, 0.7),
        (found.depletion[:, 0], 0.899, 0.901),
    ):
        assert low * 0.9999 <= draws.min() and draws.max() <= high * 1.0001


def test_the_last_years_deviation_is_the_one_that_is_kept():
    stock = TrueStock(HEALTHY)
    # The index leaps after the last year but one, and was steady before.
    index = np.r_[np.ones(24), 1.6]
    table = table_of(np.array(stock.catch), cpue=index)
    chosen = {"catch_method": "model", "recruitment_correlation": 0.8, "index_sd": 0.05}
    found = ensemble_of(new_stock_case(table, **chosen))
    draws = todays_draws(found)
    kept = np.array(draws.rows)[:, len(draws.medians)]
    assert np.sort(kept) == pytest.approx(np.sort(found.deviations[:, -1]), abs=1e-3)
    assert kept.mean() > 0.5


def test_an_index_can_be_switched_off_and_on():
    stock = TrueStock(DEPLETED)
    table = stock.table(trawl=np.array(stock.index[::-1]))
    off = with_index_in_use(table, "trawl", False)
    assert off.rows == table.rows and with_index_in_use(off, "trawl", True) == table
    alone = ensemble_of(new_stock_case(stock.table()))
    assert np.array_equal(ensemble_of(new_stock_case(off)).biomass, alone.biomass)


def with_errors(table, given_as, errors):
    table = with_index_errors(table, "cpue", given_as)
    assert table.columns[2:4] == ("cpue", f"cpue {given_as.upper()}")
    rows = ((*row[:3], e, *row[4:]) for row, e in zip(table.rows, errors, strict=True))
    return replace(table, rows=tuple(rows))


def test_a_cv_and_its_standard_error_give_the_same_log_sd():
    table = table_of(np.ones(4), cpue=np.array([10, 20, np.nan, 40]), trawl=np.ones(4))
    by_cv = with_errors(table, "cv", [0.1, 0.5, None, 1.0])
    for each in (by_cv, with_errors(table, "se", [1.0, 10.0, None, 40.0])):
        series = catch_series(each)
        assert list(series.indices) == ["cpue", "trawl"]
        assert series.log_sds["cpue"] ** 2 == pytest.approx(np.log([1.01, 1.25, 1, 2]))
    assert with_index_errors(by_cv, "cpue", "se").rows == by_cv.rows
    assert with_index_errors(by_cv, "cpue", None) == table


@pytest.mark.parametrize(
    ("errors", "cause"),
    [([0.1, None, 0.1], "value in 1991, but no error"), ([0.1, 0.1, 25.0], "in 1992 is 25 times")],
)
def test_bad_errors_are_refused_by_index_and_year(errors, cause):
    with pytest.raises(InputError, match=f"“cpue”.*{cause}"):
        catch_series(with_errors(table_of(np.ones(3), cpue=np.ones(3)), "cv", errors))


def test_a_year_with_a_large_error_hardly_moves_the_model():
    stock = TrueStock(HEALTHY)
    table = table_of(np.array(stock.catch), cpue=np.r_[stock.index[:-1], stock.index[-1] / 3])
    blank = table_of(np.array(stock.catch), cpue=np.r_[stock.index[:-1], np.nan])
    doubted = with_errors(table, "cv", [0.01] * 24 + [3.0])
    trusted, ignored, weighed = (
        np.median(ensemble_of(new_stock_case(each, catch_method="model")).b_over_bmsy[:, -1])
        for each in (table, blank, doubted)
    )
    assert trusted < 0.9 * ignored and weighed == pytest.approx(ignored, rel=0.07)


@pytest.mark.parametrize(
    ("signs", "growth"),
    [
        # Cod grows with a K of 0.2, matures at 3 and lives 25 years. FishBase has it as medium.
        ((1, 1, 2), (0.2, 0.8)),
        ((None, None, 2), (0.05, 0.8)),
        ((3, 3, 3), (0.015, 0.1)),
        ((0, None, 1), (0.2, 1.5)),
    ],
)
def test_resilience_follows_growth_maturity_and_life_span(signs, growth):
    assert growth_range(resilience_classes(*signs)) == growth


def test_short_lived_fish_have_a_wider_band_for_mohns_rho():
    assert usual_rho(case_of("red-snapper", natural_mortality=0.2)) == (-0.15, 0.20)
    assert usual_rho(case_of("red-snapper", natural_mortality=0.9)) == (-0.22, 0.30)
    assert usual_rho(case_of("surplus", intrinsic_growth=0.95)) == (-0.22, 0.30)
    assert usual_rho(case_of("assessment")) == (-0.15, 0.20)
