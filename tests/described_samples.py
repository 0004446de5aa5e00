"""The walleye of `tests.fleets`, with a sample and a described status quo."""

from msgspec.structs import replace

from engine.advice.described_fishery import sample_source, with_status_quo
from engine.advice.refresh import brought_up_to_date
from engine.core.project import todays_scenario
from engine.stocks.case import Case
from engine.stocks.edits import with_settings
from tests.fleets import walleye


def sampled(table, source="unknown", fleets=(), **values):
    stock = replace(walleye(fleets, **values), tables=(table,))
    return with_settings(stock, {"sample_source": source}) if source else stock


def described(table, source, rules, fleets=(), **values):
    stock = sampled(table, source, fleets, **values)
    stock = brought_up_to_date(with_status_quo(stock, rules, sample_source(stock)))
    return Case.of(stock, todays_scenario(stock))
