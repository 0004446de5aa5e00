"""The status quo as the user describes it, with its fishing pressure typed or taken from data."""

from collections.abc import Mapping
from contextlib import suppress

from msgspec.structs import replace

from engine.advice.evidence import Source
from engine.advice.refresh import brought_up_to_date
from engine.advice.status import sources_of
from engine.core.errors import InputError
from engine.core.parameters import Value
from engine.core.progress import Progress, silent
from engine.core.project import Scenario, Stock, Today, todays_scenario
from engine.core.settings import FROM_A_SURVEY, SAMPLE_SOURCE, setting
from engine.fishery.fishery import Fishery
from engine.fishery.fleet_rules import rule_key
from engine.stocks.case import Case
from engine.stocks.edits import checked, unused_name, with_options_named
from engine.stocks.fleets import check_can_catch
from engine.stocks.status_quo import before_today, is_described, is_stale

STATUS_QUO = "Status quo"


def _check_gear(case: Case) -> None:
    """Only a sample of the whole fishery's catch can tell its gear."""
    stock, fleets = case.stock, Fishery(case.values).fleets
    unseen = setting(stock, SAMPLE_SOURCE) == FROM_A_SURVEY or len(fleets) > 1
    # A life table's selectivity by age may describe the gear.
    needed = unseen and case.has_size_limits and not case.model.parts
    for fleet in fleets:
        place = stock.fleets.index(fleet.name) if fleet.name else 0
        try:
            check_can_catch(stock, fleet.values, case.rules["gear_length"])
            if needed and not fleet.values.given("gear_length"):
                message = "Give the length from which this fleet's gear catches fish."
                raise InputError(message, "gear_length")
        except InputError as error:
            key = rule_key(stock.fleets, place, error.parameter or "")
            raise InputError(str(error), key) from None


def with_status_quo(stock: Stock, rules: Mapping[str, Value], source: Source | None) -> Stock:
    """With a `source`, the fleets' F only say how they share the F that those data will give."""
    earlier, stock = todays_scenario(stock), before_today(stock)
    name = earlier.name if earlier else unused_name(STATUS_QUO, (s.name for s in stock.scenarios))
    own = replace(earlier or Scenario(name), values=dict(rules))
    _check_gear(Case.of(stock, own))
    others = [own if each is earlier else each for each in stock.scenarios]
    kept = {k: v for k, v in stock.settings.items() if k not in ("start_from", "loop_start")}
    stock = replace(
        stock,
        scenarios=tuple(others if earlier else (own, *others)),
        settings=kept,
        today=Today(source.value if source else "", scenario=name),
    )
    return with_options_named(checked(stock))


def sample_source(stock: Stock) -> Source | None:
    """The sample that tells most of today's fishing."""
    return next((each for each in sources_of(stock) if each is not Source.CATCHES), None)


def following_its_sample(stock: Stock, progress: Progress = silent) -> Stock:
    """With a described status quo's F worked out afresh, if it is out of date and that can be."""
    route = stock.today.route if stock.today else ""
    if route and route != Source.CATCHES and is_described(stock) and is_stale(stock):
        with suppress(InputError):
            return brought_up_to_date(stock, progress)
    return stock
