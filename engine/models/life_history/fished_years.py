"""Length, weight and mortality through one fish's life, integrated in continuous time."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from engine.biology import mortality
from engine.biology.growth import GrowthCurve, WeightRelation
from engine.core.dynamics import CatchMeasure, by_fleet
from engine.core.model import Losses
from engine.core.model_cache import remembered
from engine.core.values import Values
from engine.fishery.fishery import Fishery
from engine.fishery.fleet import Hazards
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


def _over_fleets(f: Array, rates: list[Array]) -> Array:
    terms = [f[..., fleet, None] * rate for fleet, rate in enumerate(rates)]
    return np.asarray(sum(terms[1:], terms[0]))


class FishedYears:
    """The fate of one fish between pairs of ages, under a fishery at any F.

    Each span is cut where the fish crosses a length limit, so every piece is smooth and results
    move smoothly with the limit. The pieces are one from the start of each span, and then one
    from each cut. The last two axes of the arrays are node and piece. F has the
    fishery's `rates` on its last axis. `of_shares` gives the rate of the shares taken, by span.
    """

    def __init__(
        self,
        life: Life,
        fishery: Fishery,
        ages: Array,
        ends: Array,
        of_shares: Callable[[Values], Array] = lambda _: np.zeros(1),
    ) -> None:
        self._life, self._spans = life, ages.shape[-1]
        self._landings: dict[Hashable, list[Array]] = {}
        starts, self._widths, self._holds = ages, ends - ages, list[Array]()
        if (breaks := fishery.breaks).size:
            cuts, last = life.growth.age(breaks), ends[..., -1:]
            holds = (ages[..., None, :] < cuts[..., None]) & (cuts[..., None] < ends[..., None, :])
            holds &= holds.cumsum(-1) == 1
            # For each cut: which span holds it, if any. One that none holds starts an empty piece.
            self._holds, held = list(np.moveaxis(1.0 * holds, -2, 0)), holds.any(-1)
            first_ends = np.where(holds, cuts[..., None], ends[..., None, :]).min(-2)
            cut_ends = np.fmin(joined(cuts[..., 1:], np.inf), self._at_cuts(ends))
            starts = joined(ages, np.where(held, cuts, last))
            self._widths = joined(first_ends, np.where(held, cut_ends, last)) - starts
        times = starts[..., None, :] + self._widths[..., None, :] * _NODES[:, None]
        length = life.growth.length(times.reshape(*times.shape[:-2], -1))
        self._flat_length = length

        def at_nodes(values: Values) -> Array:
            if (rate := of_shares(values)).shape[-1] == 1:
                return rate
            return np.tile(joined(rate, self._at_cuts(rate)) if self._holds else rate, len(_NODES))

        hazards = fishery.hazards(lambda fleet: fleet.selection(length), at_nodes)
        self._hazards = [Hazards(*map(self._by_node, each)) for each in hazards]

    def _by_node(self, flat: Array) -> Array:
        flat = np.broadcast_to(flat, (*flat.shape[:-1], self._flat_length.shape[-1]))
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
    def _caught(self) -> list[Array]:
        return [each.total for each in self._hazards]

    @cached_property
    def yearly_exposure(self) -> list[Array]:
        """For each fleet and span: the mortality, landed or not, that a unit of F causes."""
        return [self._by_span(self._widths * (_WEIGHTS @ each)) for each in self._caught]

    def mortality(self, f: Array) -> Array:
        return _over_fleets(f, self.yearly_exposure)

    @cached_property
    def _exposure(self) -> list[Array]:
        return [self._since_birthday(each) for each in self._caught]

    @cached_property
    def _natural(self) -> Array:
        return self._by_node(self._life.mortality(self._flat_length))

    @cached_property
    def _time_unfished(self) -> Array:
        """The years that a fish would live around each node."""
        alive = np.exp(-self._since_birthday(self._natural))
        return np.asarray(alive * self._widths[..., None, :] * _WEIGHTS[:, None])

    @cached_property
    def _timed_deaths(self) -> tuple[Array, list[Array]]:
        time = self._time_unfished
        return self._natural * time, [each * time for each in self._caught]

    def _timed_landings(self, measure: CatchMeasure) -> list[Array]:
        def timed() -> list[Array]:
            time, length = self._time_unfished, self._flat_length
            if measure is not CatchMeasure.FISH:
                by_weight = measure is CatchMeasure.YIELD
                time = time * self._by_node(
                    self._life.relation.weight(length) if by_weight else length
                )
            return [each.landing * time for each in self._hazards]

        return remembered(self._landings, measure, timed)

    def _integrator(self, f: Array, dying: Array) -> Callable[[Array], Array]:
        """For rates that are already multiplied by `_time_unfished`."""
        spared = _over_fleets(-f[..., None, :], self._exposure)
        np.exp(spared, out=spared)

        def integral(timed: Array) -> Array:
            return self._by_span(_over_nodes(spared, timed))

        # Deaths are known exactly, so the quadrature only has to share them out.
        natural, caught = self._timed_deaths
        total = integral(natural) + _over_fleets(f, list(map(integral, caught)))
        scale = np.where(total > 0, dying / total, 0)
        return lambda timed: integral(timed) * scale

    def landings_per_f(self, f: Array, dying: Array, measure: CatchMeasure) -> Array:
        """By fleet and span, where this share of the fish dies within each span."""
        return by_fleet(list(map(self._integrator(f, dying), self._timed_landings(measure))))

    def fates(self, f: Array, dying: Array) -> Losses:
        integral = self._integrator(f, dying)
        landed, weight, length = (
            _over_fleets(f, list(map(integral, self._timed_landings(measure))))
            for measure in (CatchMeasure.FISH, CatchMeasure.YIELD, CatchMeasure.LENGTH)
        )
        discarded = [integral(each.discard * self._time_unfished) for each in self._hazards]
        natural = integral(self._timed_deaths[0])
        return Losses(landed, natural, _over_fleets(f, discarded), weight, length)

    @cached_property
    def centre(self) -> float:
        """Half of the first fleet's largest exposure in a year."""
        return float(np.nanmax(self.yearly_exposure[0], initial=0)) / 2

    def series(self, most: float, measure: CatchMeasure) -> Array:
        """P, by power and span, where one fleet fishes alone: a fish yields F exp(−c F) Σ Pₖ Fᵏ.

        Its yield is F times a sum of terms w exp(−F e), with e the exposure since its birthday and
        c the `centre`. It holds to a part in a million at F = `most`, and far closer below it.
        """
        terms, found, rest = self._timed_landings(measure)[0], list[Array](), 1.0
        short_of_centre = self.centre - self._exposure[0]
        while rest > 1e-7:
            found.append(self._by_span(terms.sum(-2)) / math.factorial(len(found)))
            terms = terms * short_of_centre
            rest *= most * self.centre / len(found)
        return np.stack(np.broadcast_arrays(*found), axis=-2)
