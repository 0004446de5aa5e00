"""Adding, copying, renaming and deleting stocks and scenarios."""

from msgspec.structs import replace

from engine.core.errors import InputError
from engine.core.parameters import Value
from engine.core.project import Project, Scenario, Stock, Today, todays_scenario
from engine.core.results import Offer
from engine.stocks.edits import (
    checked,
    is_untouched,
    unused_name,
    with_offer,
    with_scenario,
    with_scenario_values,
)
from engine.stocks.status_quo import marked_as_today, with_today, without_scenario
from fishgui.document.document import Document, State


def add_stock(document: Document, *added: Stock) -> None:
    stocks = document.project.stocks
    for stock in added:
        named = replace(stock, name=unused_name(stock.name, (each.name for each in stocks)))
        stocks = (*stocks, named)
    label = "Add a stock" if len(added) == 1 else "Add stocks"
    document.apply(label, State(Project(stocks), len(document.project.stocks)))


def import_stock(document: Document, stock: Stock) -> None:
    """It takes the place of a new stock that the user has not yet filled in."""
    if document.project.stocks and is_untouched(document.stock):
        others = (each.name for each in document.project.stocks if each is not document.stock)
        named = replace(stock, name=unused_name(stock.name, others))
        document.apply("Import a stock", State(document.with_stock(named), document.state.stock))
    else:
        add_stock(document, stock)


def add_scenario(document: Document, scenario: Scenario | None = None) -> None:
    stock, scenario = document.stock, scenario or Scenario("New scenario")
    named = replace(
        scenario, name=unused_name(scenario.name, (each.name for each in stock.scenarios))
    )
    project = document.with_stock(with_scenario(stock, len(stock.scenarios), named))
    document.apply("Add a scenario", State(project, document.state.stock, len(stock.scenarios)))


def duplicate(document: Document) -> None:
    if scenario := document.scenario:
        add_scenario(document, replace(scenario, name=f"{scenario.name} copy"))
    else:
        add_stock(document, replace(document.stock, name=f"{document.stock.name} copy"))


def rename(document: Document, name: str) -> None:
    name, scenario, place = name.strip(), document.scenario, document.state.scenario
    if scenario and place is not None:
        stock = with_scenario(document.stock, place, replace(scenario, name=name))
        chosen = {
            k: name
            for k in ("start_from", "compare_with")
            if stock.settings.get(k) == scenario.name
        }
        document.edit(
            "Rename a scenario", lambda _: replace(stock, settings=stock.settings | chosen)
        )
    elif any(each.name == name for each in document.project.stocks if each is not document.stock):
        raise InputError(f"There is already a stock named “{name}”.")
    else:
        document.edit("Rename a stock", lambda stock: checked(replace(stock, name=name)))


def delete(document: Document) -> None:
    state, stocks = document.state, document.project.stocks
    if state.scenario is None:
        left = Project(stocks[: state.stock] + stocks[state.stock + 1 :])
        document.apply("Delete a stock", State(left, max(state.stock - 1, 0)))
    else:
        stock = document.stock
        project = document.with_stock(without_scenario(stock, stock.scenarios[state.scenario]))
        document.apply("Delete a scenario", State(project, state.stock))


def _use_as_today(document: Document, rules: dict[str, Value], today: Today) -> None:
    gear = todays_scenario(document.stock) or document.scenario
    stock = with_today(document.stock, gear, rules, today)
    place = stock.scenarios.index(todays_scenario(stock))
    document.apply("Use as today", State(document.with_stock(stock), document.state.stock, place))


def take_offer(document: Document, offer: Offer) -> None:
    if offer.today:
        _use_as_today(document, offer.values, offer.today)
        document.tab_wanted.emit("overview")
    elif offer.as_scenario:
        present = (document.scenario if offer.on_selected else None) or Scenario("")
        add_scenario(
            document,
            replace(present, name=offer.origin, values=present.values | offer.values, notes=""),
        )
    else:
        document.edit(offer.label, lambda stock: with_offer(stock, offer))


def take_tuned(document: Document, scenario: Scenario, tuned: Scenario) -> None:
    """Today's fishing is a fact, so its tuned form is a new scenario."""
    stock = document.stock
    if scenario is todays_scenario(stock):
        add_scenario(document, replace(tuned, name="Tuned fishing", notes=""))
        return
    place = stock.scenarios.index(scenario)
    project = document.with_stock(with_scenario(stock, place, tuned))
    document.apply("Tune a scenario", State(project, document.state.stock, place))
    # A tuned value replaces whatever its box was holding.
    document.changed.emit(False)


def toggle_today(document: Document) -> None:
    if scenario := document.scenario:
        marked = scenario is todays_scenario(document.stock)
        label = "Unmark today's fishing" if marked else "Mark as today's fishing"
        document.edit(label, lambda stock: marked_as_today(stock, None if marked else scenario))


def set_rules(document: Document, rules: dict[str, float]) -> None:
    """Set rules in the selected scenario, or in a new one if the stock itself is selected."""
    place = document.state.scenario
    if place is None:
        add_scenario(document, Scenario("From the map", dict(rules)))
    else:
        document.edit(
            "Pick a rule on the map", lambda stock: with_scenario_values(stock, place, rules)
        )
