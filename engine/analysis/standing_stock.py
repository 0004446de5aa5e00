"""The numbers of fish that a model holds in the long run."""

import numpy as np

from engine.analysis.catch import amounts_between, comparable_state
from engine.analysis.outputs import has
from engine.core.model import Model
from engine.numerics.arrays import Array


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
