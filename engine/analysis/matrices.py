"""A model's matrices at a given abundance: by season, and over the whole cycle."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from engine.analysis.eigen import Eigen
from engine.core.model import Model
from engine.numerics.arrays import Array


def states_by_season(model: Model, abundance: Array) -> list[Array]:
    """The abundance at the start of each season."""
    states = [abundance]
    for season in range(len(model.seasons) - 1):
        states.append(model.step(season, states[-1]))
    return states


def cycle_matrices(model: Model, abundance: Array) -> tuple[Array, Array]:
    """Survival and fertility over one cycle. A path that passes through a birth is fertility."""
    steps = [
        (model.survival(season, state), model.fertility(season, state))
        for season, state in enumerate(states_by_season(model, abundance))
    ]
    sparse = len(steps) > 1 and all(
        flows.compressed is not None for step in steps for flows in step
    )
    survival: Any
    fertility: Any
    (survival, fertility), *later = (
        [flows.compressed if sparse else flows.dense() for flows in step] for step in steps
    )
    for moves, births in later:
        fertility = moves @ fertility + births @ (survival + fertility)
        survival = moves @ survival
    return (survival.toarray(), fertility.toarray()) if sparse else (survival, fertility)


def season_matrices(model: Model, abundance: Array, season: int) -> tuple[Array, Array]:
    state = states_by_season(model, abundance)[season]
    return model.survival(season, state).dense(), model.fertility(season, state).dense()


def eigen_at(model: Model, abundance: Array) -> Eigen:
    return Eigen(
        *cycle_matrices(model, abundance), model.no_growth_rate, model.shortcuts().spectrum()
    )


_RARE: WeakKeyDictionary[Model, Eigen] = WeakKeyDictionary()


def rare_eigen(model: Model) -> Eigen:
    """The analysis for a very small stock: the only one, unless the rates depend on abundance."""
    if model not in _RARE:
        _RARE[model] = eigen_at(model, np.zeros(model.size))
    return _RARE[model]


def season_sensitivities(model: Model, abundance: Array, eigen: Eigen) -> list[Array]:
    """The sensitivity of the cycle's λ to each season's matrix (Caswell and Trevisan 1994)."""
    matrices = [sum(season_matrices(model, abundance, s)) for s in range(len(model.seasons))]
    before, after = [eigen.stable_distribution], [eigen.reproductive_value]
    for first, last in zip(matrices[:-1], matrices[:0:-1], strict=True):
        before.append(first @ before[-1])
        after.insert(0, after[0] @ last)
    scale = eigen.reproductive_value @ eigen.stable_distribution
    return [np.outer(left, right) / scale for left, right in zip(after, before, strict=True)]


def season_elasticities(model: Model, abundance: Array, eigen: Eigen, grouping: Array) -> Array:
    """By season, survival or fertility, and the group of classes that the fish come from."""
    shares = [
        [(sensitivity * part).sum(0) @ grouping for part in season_matrices(model, abundance, s)]
        for s, sensitivity in enumerate(season_sensitivities(model, abundance, eigen))
    ]
    return np.asarray(np.array(shares) / eigen.growth_rate)
