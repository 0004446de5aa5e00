"""The numbers of fish that a model holds in the long run."""

import numpy as np

from engine.analysis.catch import amounts_between, comparable_state
from engine.analysis.equilibrium import REMNANT
from engine.analysis.outputs import evaluate, has
from engine.core.model import Model
from engine.core.project import Stock, todays_scenario
from engine.core.values import Changes
from engine.numerics.arrays import Array
from engine.stocks.case import Case


def has_lengths(model: Model) -> bool:
    return not model.values.declared["min_length"].unavailable


def fish_from(model: Model, abundance: Array, length: float) -> float:
    """Those of this length or more."""
    fish = model.lengths(abundance)
    assert fish is not None
    return float(amounts_between(fish, np.array([length]), np.array([np.inf]))[0])


def recruits_held(model: Model) -> float:
    """What turns a `comparable_state`, or its catch, into that of the whole stock.

    Without a steepness that state is of one recruit, and recruitment is held at its unfished level.
    """
    if has(model, "stock_size"):
        return 1.0
    values = model.values
    typed = [name for name in values.raw if values.declared[name].role == "start"]
    unfished = model.one_area.unfished().changed(dict.fromkeys(typed))
    if not model.replacement or (start := unfished.start()) is None:
        return np.nan
    return fish_from(unfished, start, 0) / fish_from(unfished, comparable_state(unfished), 0)


def held_to_the_count(stock: Stock, drawn: Changes) -> Changes:
    """The scale at which each draw's status quo still holds the fish that were counted.

    At one F, the yield is in proportion to the fish that the fleets can keep, and stands for them.
    A draw that would collapse holds them as its remnant.
    """
    if stock.counted is None:
        return {}
    case, name = Case.of(stock, todays_scenario(stock)).for_advice(), stock.counted.name
    others = {key: value for key, value in drawn.items() if key != name}
    if not (others and has(case.model, "stock_size")):
        return {}
    names = ["equilibrium_yield", "biomass_ratio"]
    (usual, usually_left), (own, left) = (evaluate(case, names, x).values() for x in (None, others))
    by_size = usually_left / np.fmax(left, REMNANT)
    times = np.where((left >= REMNANT) & (own > 0), usual / own, by_size)
    return {name: drawn.get(name, case.values[name]) * times}
