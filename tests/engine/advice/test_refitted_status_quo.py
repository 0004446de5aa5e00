import pytest
from msgspec.structs import replace

from engine.advice.refresh import brought_up_to_date
from engine.core.project import Scenario, Today, todays_scenario
from engine.stocks.edits import with_settings
from engine.stocks.status_quo import is_stale
from tests.described_samples import described, sampled
from tests.individual_fish import fleet, lives, table_with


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
