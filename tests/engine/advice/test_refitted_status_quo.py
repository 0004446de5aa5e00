import pytest
from msgspec.structs import replace

from engine.advice.evidence import Evidence, Source
from engine.advice.refresh import brought_up_to_date
from engine.advice.status import Status, Verdict, status_of
from engine.advice.withheld import Reason
from engine.core.project import Scenario, Today, todays_scenario
from engine.reports.catalogue import ANALYSES
from engine.stocks.case import Case
from engine.stocks.edits import with_settings
from engine.stocks.status_quo import is_stale
from tests.described_samples import described, sampled
from tests.individual_fish import fleet, lives, table_with
from tests.stocks import example


def catch_from(gear):
    return table_with(lives(fleet(0.4, gear, width=6)).catch(4000), "length", "Sex")


def test_a_gear_that_the_sample_gave_follows_the_next_sample():
    stock = described(catch_from(34), "fishery", {}).stock
    assert not is_stale(stock)
    stock = brought_up_to_date(replace(stock, tables=(catch_from(44),)))
    assert todays_scenario(stock).values["gear_length"] == pytest.approx(44, rel=0.05)


def test_a_status_quo_from_when_an_empty_length_cv_was_a_tenth_is_not_stale():
    stock = with_settings(sampled(catch_from(34), None), {"length_cv": 0.1})
    stock = replace(stock, scenarios=(Scenario("Now"),), today=Today("lengths", scenario="Now"))
    stock = brought_up_to_date(stock)
    assert not is_stale(replace(stock, settings={}))
    assert is_stale(with_settings(stock, {"length_cv": 0.12}))


def test_the_verdict_follows_the_sample_that_the_status_quo_comes_from():
    case = Case.of(example("two-fleets"))
    assert case.stock.today.route == "ages" == status_of(case).overfishing.source
    assert ANALYSES["status"].section(case).headline.split("from the ")[1].startswith("ages")


def test_good_news_is_not_given_against_other_data_that_lean_the_other_way():
    found = [
        Evidence(Source.LENGTHS, "", 0.08, None, (), {}),
        Evidence(Source.AGES, "", 0.65, None, (), {}),
    ]
    assert Status.of(found).overfishing.verdict is Verdict.DATA_DISAGREE


def test_a_curve_that_was_fitted_without_small_fish_cannot_give_good_news():
    fish = lives(fleet(0.1, 38)).catch(2000)
    table = table_with(fish, "age", "length", "Sex")
    for t0, is_biased in ((-0.8, False), (-2.5, True)):
        case = described(table, "survey", {"gear_length": 38.0}, t0=t0)
        reasons = [gap.reason for gap in status_of(case).gaps]
        assert (Reason.GROWTH_WITHOUT_SMALL_FISH in reasons) == is_biased
