"""The same stock in fewer classes, for results that are totals."""

from msgspec.structs import replace

from engine.core import settings
from engine.core.errors import InputError
from engine.core.project import todays_scenario
from engine.simulation.posterior import starting_scenario
from engine.stocks.case import Case


def pooled(case: Case) -> Case:
    """Without the classes that its form for advice drops, if no fishing tells them apart."""
    model, stock = case.model, case.stock
    form = model.for_advice()
    if form.size >= model.size or settings.setting(stock, "whole_fish") == "yes":
        return case
    others = (starting_scenario(case), todays_scenario(stock))
    cases = [case, *(Case.of(stock, each) for each in others if each)]
    for each in cases:
        varied = each.model.changed({each.varied_rule(): 0.123})
        if any(one.for_advice().size >= one.size for one in (each.model, varied)):
            return case
    raw = model.values.raw
    choices = {k: v for k, v in form.values.raw.items() if isinstance(v, str) and v != raw.get(k)}
    try:
        plain = replace(stock, values={**stock.values, **choices})
        own, *_ = [Case.of(plain, each.scenario) for each in cases]
    except InputError:
        # A rule names a class that would go.
        return case
    return own
