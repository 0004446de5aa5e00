"""Length, weight and mortality through one fish's life, integrated in continuous time."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from engine.biology import mortality
from engine.biology.growth import GrowthCurve, WeightRelation
from engine.core.dynamics import CatchMeasure
from engine.core.values import Values
from engine.fishery.bag_limit import landed_and_discarded
from engine.fishery.selectivity import selection, selection_breaks
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import joined, stacked


def _gauss_rule(count: int) -> tuple[Array, Array, Array]:
    """Nodes and weights on 0–1, and the matrix that integrates from 0 to each node."""
    nodes, weights = legendre.leggauss(count)
    to_coefficients = np.linalg.inv(legendre.legvander(nodes, count - 1))
    integrals = legendre.legval(nodes, legendre.legint(to_coefficients, lbnd=-1))
    return (nodes + 1) / 2, weights / 2, integrals / 2


_NODES, _WEIGHTS, _RUNNING = _gauss_rule(8)


@dataclass(frozen=True)
class Life:
    """Each number has a last axis of one, to combine with ages along that axis."""

    growth: GrowthCurve
    relation: WeightRelation
    # None where mortality follows weight.
    constant_mortality: Array | None

    def weight(self, age: Array) -> Array:
        return self.relation.weight(self.growth.length(age))

    def mortality(self, length: Array) -> Array:
        if self.constant_mortality is not None:
            return np.asarray(self.constant_mortality + 0 * length)
        return mortality.by_weight(self.relation.weight(length))

    def mortality_until_birthday(self, ages: Array) -> Array:
        """Natural mortality integrated from each age, or from part-way through age 0."""
        spans = np.where(ages < 1, 1 - ages, 1)
        times = ages[..., None] + spans[..., None] * _NODES
        rates = self.mortality(self.growth.length(times.reshape(*times.shape[:-2], -1)))
        return np.asarray(spans * (rates.reshape(*rates.shape[:-1], -1, len(_NODES)) @ _WEIGHTS))


def _over_nodes(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("...np,...np->...p", first, second))


class FishedYears:
    """The fate of one fish between pairs of ages, under a fishing rule at any F.

    Each span is cut where the fish crosses a length limit, so every piece is smooth and results
    move smoothly with the limit. The pieces are one from the start of each span, and then one
    from each cut. The last two axes of the arrays are node and piece; F has a last axis of one.
    """

    def __init__(
        self, life: Life, values: Values, ages: Array, ends: Array, harvest: Array
    ) -> None:
        self._life, self._harvest, self._spans = life, harvest, ages.shape[-1]
        self._harvest_kept, self._harvest_lost = landed_and_discarded(values, harvest)
        starts, self._widths, self._holds = ages, ends - ages, list[Array]()
        birthdays = ages
        if (breaks := selection_breaks(values)).size:
            cuts, last = life.growth.age(breaks), ends[..., -1:]
            holds = (ages[..., None, :] < cuts[..., None]) & (cuts[..., None] < ends[..., None, :])
            holds &= holds.cumsum(-1) == 1
            # For each cut: which span holds it, if any. One that none holds starts an empty piece.
            self._holds, held = list(np.moveaxis(1.0 * holds, -2, 0)), holds.any(-1)
            first_ends = np.where(holds, cuts[..., None], ends[..., None, :]).min(-2)
            cut_ends = np.fmin(joined(cuts[..., 1:], np.inf), self._at_cuts(ends))
            starts = joined(ages, np.where(held, cuts, last))
            self._widths = joined(first_ends, np.where(held, cut_ends, last)) - starts
            birthdays = joined(ages, np.where(held, self._at_cuts(ages), last))
        times = starts[..., None, :] + self._widths[..., None, :] * _NODES[:, None]
        self._elapsed = times - birthdays[..., None, :]
        length = life.growth.length(times.reshape(*times.shape[:-2], -1))
        self._flat_length = length
        self._kept, self._killed = map(self._by_node, selection(values, length))

    @staticmethod
    def _by_node(flat: Array) -> Array:
        return flat.reshape(*flat.shape[:-1], len(_NODES), -1)

    def _at_cuts(self, by_span: Array) -> Array:
        return stacked(*((holds * by_span).sum(-1) for holds in self._holds))

    def _by_span(self, by_piece: Array) -> Array:
        total = by_piece[..., : self._spans]
        for index, holds in enumerate(self._holds, self._spans):
            total = total + holds * by_piece[..., index, None]
        return total

    def _since_birthday(self, rate: Array) -> Array:
        since = self._widths[..., None, :] * (_RUNNING.T @ rate)
        pieces = self._widths * (_WEIGHTS @ rate)
        earlier = pieces[..., : self._spans]
        for index, holds in enumerate(self._holds, self._spans):
            since[..., index] += np.vecdot(holds, earlier)[..., None]
            earlier = earlier + holds * pieces[..., index, None]
        return np.asarray(since)

    @cached_property
    def _caught(self) -> Array:
        return np.asarray(self._kept + self._killed)

    @cached_property
    def _yearly_exposure(self) -> Array:
        return self._by_span(self._widths * (_WEIGHTS @ self._caught))

    def mortality(self, f: Array) -> Array:
        """Fishing mortality, landed or not, integrated over each span."""
        return np.asarray(f * self._yearly_exposure + self._harvest)

    @cached_property
    def _exposure(self) -> Array:
        return self._since_birthday(self._caught)

    @cached_property
    def _natural(self) -> Array:
        return self._by_node(self._life.mortality(self._flat_length))

    @cached_property
    def _weight(self) -> Array:
        return self._by_node(self._life.relation.weight(self._flat_length))

    @cached_property
    def _time_without_f(self) -> Array:
        """The years that a fish would live around each node."""
        other, harvest = self._since_birthday(self._natural), self._harvest
        if harvest.any():
            if self._holds and harvest.shape[-1] > 1:
                harvest = joined(harvest, self._at_cuts(harvest))
            other = other + harvest[..., None, :] * self._elapsed
        return np.asarray(np.exp(-other) * self._widths[..., None, :] * _WEIGHTS[:, None])

    def _integrator(self, f: Array) -> Callable[[Array], Array]:
        """For rates that are already multiplied by `_time_without_f`."""
        spared = -f[..., None] * self._exposure
        np.exp(spared, out=spared)
        return lambda timed: self._by_span(_over_nodes(spared, timed))

    def fates(self, f: Array, dying: Array) -> tuple[Array, Array, Array, Array, Array]:
        """Split each year's deaths: landed, natural, discarded; and landed weight and length."""
        integral, time = self._integrator(f), self._time_without_f

        def landed(timed: Array) -> Array:
            total = f * integral(self._kept * timed)
            return np.asarray(
                total + self._harvest_kept * integral(timed) if self._harvest.any() else total
            )

        count, died = landed(time), integral(self._natural * time)
        discarded = f * integral(self._killed * time)
        if self._harvest_lost is not None:
            discarded = discarded + self._harvest_lost * integral(time)
        # Deaths are known exactly, so the quadrature only has to share them out.
        total = count + died + discarded
        scale = np.where(total > 0, dying / total, 0)
        return (
            count * scale,
            died * scale,
            discarded * scale,
            landed(self._weight * time) * scale,
            landed(self._by_node(self._flat_length) * time) * scale,
        )

    @cached_property
    def _timed_rates(self) -> list[Array]:
        rates = (self._kept * self._weight, self._caught, self._natural)
        return [rate * self._time_without_f for rate in rates]

    def landed_weight(self, f: Array, dying: Array) -> Array:
        """That one of `fates`, for less work."""
        if self._harvest.any():
            return self.fates(f, dying)[3]
        weight, caught, died = map(self._integrator(f), self._timed_rates)
        total = f * caught + died
        return np.where(total > 0, f * weight * dying / total, 0)


class Exposures:
    """What each age yields under any F, worked out once, for searches that try many.

    A fish yields F times a sum of terms w·exp(−F·e), with e the exposure since its birthday. That
    is exp(−F·centre) times a polynomial in F. Age 0 counts for each fish that would reach age 1.
    """

    def __init__(self, life: Life, values: Values, ages: Array, first_fished_age: Array) -> None:
        # One row of pieces for the whole life: few of the years hold a break.
        breaks = np.clip(life.growth.age(selection_breaks(values)), first_fished_age, ages[-1])
        edges = np.sort(joined(first_fished_age, ages, np.nan_to_num(breaks, nan=ages[-1])))
        edges = np.broadcast_to(edges, (*values.batch, edges.shape[-1]))
        widths = np.diff(edges)[..., None]
        times = edges[..., :-1, None] + widths * _NODES
        length = life.growth.length(times.reshape(*times.shape[:-2], -1))
        kept, killed = selection(values, length)
        self._age = np.minimum(edges[..., :-1], ages[-1] - 1).astype(np.intp)
        self._count = len(ages)

        def since_birthday(rate: Array) -> tuple[Array, Array]:
            """At each node, and over each whole year."""
            rate = rate.reshape(times.shape) * widths
            pieces = rate @ _WEIGHTS
            years = self._by_age(pieces)
            earlier = np.take_along_axis(np.cumsum(years, -1) - years, self._age, -1)
            return (np.cumsum(pieces, -1) - pieces - earlier)[..., None] + rate @ _RUNNING, years

        natural, yearly = since_birthday(life.mortality(length))
        natural -= np.where(self._age == 0, yearly[..., :1], 0)[..., None]
        exposure, self.yearly = since_birthday(kept + killed)
        self.centre = float(np.nanmax(self.yearly, initial=0)) / 2
        self._short_of_centre = self.centre - exposure
        self._length, self._relation = length, life.relation
        self._landed = kept.reshape(times.shape) * widths * np.exp(-natural)

    def _by_age(self, pieces: Array) -> Array:
        totals = np.bincount(self._places, pieces.ravel(), pieces[..., 0].size * self._count)
        return totals.reshape(*pieces.shape[:-1], self._count)

    @cached_property
    def _places(self) -> Array:
        rows = self._age.reshape(-1, self._age.shape[-1])
        return np.asarray(rows + self._count * np.arange(len(rows))[:, None]).ravel()

    def polynomials(self, most: float, measure: CatchMeasure) -> Array:
        """Powers by ages, to a part in a million at F = `most` and far closer below it."""
        terms, found, rest = self._landed.copy(), list[Array](), 1.0
        if measure is not CatchMeasure.FISH:
            by_weight = measure is CatchMeasure.YIELD
            size = self._relation.weight(self._length) if by_weight else self._length
            terms *= size.reshape(terms.shape)
        while rest > 1e-7:
            found.append(self._by_age(terms @ _WEIGHTS) / math.factorial(len(found)))
            terms *= self._short_of_centre
            rest *= most * self.centre / len(found)
        return np.stack(found, axis=-2)
