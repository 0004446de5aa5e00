"""A step's landings at any rate of fishing, from the model at a few rates.

In most kinds a class's landings are an amount that depends on the stock, times a curve in the rate
that does not. The curve is smooth, so a few Chebyshev nodes give it almost exactly.
"""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.polynomial import chebyshev

from engine.core.dynamics import CatchMeasure
from engine.core.model import Model
from engine.numerics.arrays import Array
from engine.numerics.flows import product

# What the other rules land, and the landings that each unit of the rate adds, as its function.
Landings = tuple[Array, Callable[[Array], Array]]


class LandingCurves:
    def __init__(
        self,
        at: Callable[[Array], Model],
        most: float,
        state: Array,
        catch_measures: Iterable[CatchMeasure],
    ) -> None:
        """`at` gives the model under a rate, and `state` has fish of every class."""
        self._most, self._usual = most, at(np.asarray(most / 10))
        nodes = chebyshev.chebpts1(10 + int(np.ceil(most)))
        rates = most * (nodes + 1) / 2
        none, *fished = (at(np.asarray(rate)).all_losses(0, state) for rate in (0, *rates))
        usual = self._usual.all_losses(0, state)
        to_terms = np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1)) / rates
        self._terms: dict[CatchMeasure, Array] = {}
        for catch_measure in catch_measures:
            unit = usual.landings(catch_measure)
            # Without fishing there is no entry for the young.
            other_fishing = np.zeros(unit.shape)
            other_fishing[..., : none.landings(catch_measure).shape[-1]] = none.landings(
                catch_measure
            )
            added = np.stack([each.landings(catch_measure) - other_fishing for each in fished], -2)
            terms = np.concatenate([other_fishing[..., None, :], to_terms @ added], -2)
            self._terms[catch_measure] = np.where(
                unit[..., None, :] > 0, terms / unit[..., None, :], 0
            )

    def of(
        self, state: Array, recruitment_deviation: Array, catch_measure: CatchMeasure
    ) -> Landings | None:
        if catch_measure not in self._terms:
            return None
        amounts = self._usual.all_losses(0, state, recruitment=recruitment_deviation).landings(
            catch_measure
        )
        terms = np.moveaxis(product(self._terms[catch_measure], amounts), -1, 0).copy()
        return terms[0], lambda rate: np.asarray(
            chebyshev.chebval(2 * rate / self._most - 1, terms[1:], tensor=False)
        )
