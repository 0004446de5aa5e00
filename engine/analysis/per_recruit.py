"""What one recruit gives in its life, and what a cycle takes from a stock."""

from dataclasses import dataclass

import numpy as np

from engine.core.model import Model
from engine.numerics.arrays import Array
from engine.numerics.flows import product, stacked
from engine.numerics.linear import accumulated_by_class, perron


@dataclass(frozen=True)
class Lifetime:
    """Offspring per newborn over a whole life, and the steps that it spends in each class."""

    offspring: Array
    # One array for each season, classes on the last axis. Fish that never die are left out.
    presence: list[Array]


def _breed_or_are_landed(model: Model, fish: Array) -> Array:
    """Within a cycle. Fish that never die leave a recruit's sums finite if they do neither."""
    empty, total = np.zeros(fish.shape), np.zeros(())
    for season in range(len(model.seasons)):
        born = model.fertility(season, empty).apply(fish)
        total = total + born.sum(-1) + model.losses(season, fish).landed.sum(-1)
        fish = model.survival(season, empty).apply(fish)
    return np.asarray(total > 0)


def lifetime(model: Model) -> Lifetime:
    """A newborn's life in a very small stock, averaged over the seasons and classes of birth."""
    seasons, empty = range(len(model.seasons)), np.zeros((*model.batch, model.size))
    survival = [model.survival(season, empty).dense() for season in seasons]
    fertility = [model.fertility(season, empty).dense() for season in seasons]
    births = [
        (season, row)
        for season in seasons
        for row in np.flatnonzero(fertility[season].any(-1).reshape(-1, model.size).any(0))
    ] or [(0, np.intp(0))]
    # The first axis is the kind of birth. A fish born in one season is present from the next.
    fish = np.zeros((len(births), *model.batch, model.size))
    presence, over_cycle = [], np.eye(model.size)
    for season in seasons:
        presence.append(fish)
        fish, over_cycle = product(survival[season], fish), survival[season] @ over_cycle
        for index, (born, row) in enumerate(births):
            fish[index, ..., row] += born == season
    fish = accumulated_by_class(over_cycle, fish)
    if (endless := np.isinf(fish)).any():
        counts = _breed_or_are_landed(model, np.where(endless.any(0), 1.0, 0))
        fish = np.where(counts[..., None], np.nan, np.where(endless, 0, fish))
    for season in seasons:
        presence[season] = presence[season] + fish
        fish = product(survival[season], fish)
    children = [
        np.vecdot(fertility[season][..., row, :], presence[season]) for season, row in births
    ]
    offspring, mix = perron(np.moveaxis(np.array(children), (0, 1), (-2, -1)))
    # Where none lives to breed, recruits are shared as the births of an even stock are.
    even = stacked(*(fertility[season][..., row, :].sum(-1) for season, row in births))
    barren = (offspring == 0) & even.any(-1)
    mix = np.where(barren[..., None], even / even.sum(-1, keepdims=True), mix)
    weights = np.moveaxis(mix, -1, 0)[..., None]
    return Lifetime(offspring, [(weights * present).sum(0) for present in presence])


def per_recruit_state(model: Model) -> Array:
    """The fish that one recruit in each cycle keeps up."""
    return np.asarray(lifetime(model).presence[0] / model.recruits.per_newborn)


def catch_of(model: Model, states: list[Array], newborns: Array | None = None) -> Array:
    """The yield of one cycle, given the abundance at the start of each season."""
    losses = (model.all_losses(season, state, newborns) for season, state in enumerate(states))
    return np.asarray(sum(each.catch for each in losses))


def newborns_of(model: Model, states: list[Array]) -> Array:
    """The births and arrivals of one cycle."""
    return np.asarray(sum(model.arrivals(s, state).sum(-1) for s, state in enumerate(states)))
