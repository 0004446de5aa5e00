"""The one time loop, under projections, risk, catch histories and control rules."""

from typing import NamedTuple

import numpy as np

from engine.core.dynamics import CatchMeasure
from engine.core.model import Model
from engine.numerics.arrays import Array


class Advanced(NamedTuple):
    state: Array
    # The yield of all the steps; 0 unless it was asked for.
    catch: Array


def advance(
    model: Model,
    state: Array,
    steps: int,
    season: int = 0,
    recruitment: Array | float = 1.0,
    with_catch: bool = False,
    catch_measure: CatchMeasure = CatchMeasure.YIELD,
) -> Advanced:
    """Some steps on from the start of a season, with births multiplied by `recruitment`."""
    catch = np.zeros(())
    for step in range(steps):
        now = (season + step) % len(model.seasons)
        # A whole stock has no recruits, so the deviation scales it just once.
        deviation = recruitment if model.has_life_cycle or not step else 1.0
        if with_catch:
            losses = model.all_losses(now, state, recruitment=deviation)
            catch = catch + losses.landings(catch_measure).sum(-1)
        state = model.step(now, state, deviation)
    return Advanced(state, catch)


def steps_in_year(model: Model, year: int) -> int:
    """The steps of the cycles that end within a year, counted from 1."""
    return (model.cycles_in(year) - model.cycles_in(year - 1)) * len(model.seasons)
