"""Deaths, landings and spawning through a fish's years, integrated in continuous time."""

import math
from collections.abc import Callable, Hashable

import numpy as np

from engine.core.dynamics import CatchMeasure, by_fleet, over_fleets
from engine.core.model import Losses
from engine.core.model_cache import remembered
from engine.core.values import Values
from engine.fishery.fishery import Fishery
from engine.fishery.fleet import Fleet, Hazards
from engine.models.life_history.life import NODES, RUNNING, WEIGHTS, Life
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import joined, product, stacked


def _over_nodes(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("...np,...np->...p", first, second))


def _over_fleets(f: Array, rates: list[Array], axes: int = 2) -> Array:
    """Σ F × rate, where each rate has so many axes of its own."""
    terms = [f[(..., fleet, *[None] * axes)] * rate for fleet, rate in enumerate(rates)]
    return np.asarray(sum(terms[1:], terms[0]))


class FishedYears:
    """The fate of one fish of each growth group between pairs of ages, under a fishery at any F.

    Each span is cut where the fish crosses a length limit, so every piece is smooth and results
    move smoothly with the limit. The pieces are one from the start of each span, and then one
    from each cut. The last axes of the arrays are group, node and piece, and those of the results
    group and span. F has the fishery's `rates` on its last axis.
    """

    def __init__(
        self,
        life: Life,
        fishery: Fishery,
        ages: Array,
        ends: Array,
        of_shares: Callable[[Values], Array] = lambda _: np.zeros(1),
        fished_from: Callable[[Fleet], Array] | None = None,
        more_breaks: Array | None = None,
    ) -> None:
        """`of_shares` gives the rate of the shares taken, by span, and `fished_from` the age at
        which a fleet starts on each group."""
        self._life, self._spans = life, ages.shape[-1]
        self._landings: dict[Hashable, list[Array]] = {}
        starts, self._widths, self._holds = ages, ends - ages, list[Array]()
        breaks = fishery.breaks[..., None, :]
        if more_breaks is not None:
            breaks = np.sort(joined(breaks, more_breaks), axis=-1)
        if breaks.size:
            cuts, last = life.growth.age(breaks), ends[..., -1:]
            holds = (ages[..., None, :] < cuts[..., None]) & (cuts[..., None] < ends[..., None, :])
            holds &= holds.cumsum(-1) == 1
            # For each cut: which span holds it, if any. One that none holds starts an empty piece.
            self._holds, held = list(np.moveaxis(1.0 * holds, -2, 0)), holds.any(-1)
            first_ends = np.where(holds, cuts[..., None], ends[..., None, :]).min(-2)
            cut_ends = np.fmin(joined(cuts[..., 1:], np.inf), self._at_cuts(ends))
            starts = joined(ages, np.where(held, cuts, last))
            self._widths = joined(first_ends, np.where(held, cut_ends, last)) - starts
        times = starts[..., None, :] + self._widths[..., None, :] * NODES[:, None]
        flat_times = times.reshape(*times.shape[:-2], -1)
        self._flat_length = length = life.growth.length(flat_times)
        # The rules know no groups, so these join the lengths on the last axis.
        groups, in_a_row = length.shape[-2], length.reshape(*length.shape[:-2], -1)

        def of_fleet(fleet: Fleet) -> Hazards:
            if fished_from is None:
                return fleet.selection(in_a_row)
            started = (flat_times >= fished_from(fleet)) & np.ones(length.shape, bool)
            return fleet.selection(in_a_row).times(started.reshape(*started.shape[:-2], -1))

        def at_nodes(values: Values) -> Array:
            if (rate := of_shares(values)).shape[-1] == 1:
                return rate
            rate = rate[..., None, :] * np.ones((groups, 1))
            rate = np.tile(joined(rate, self._at_cuts(rate)) if self._holds else rate, len(NODES))
            return rate.reshape(*rate.shape[:-2], -1)

        def by_node(rate: Array) -> Array:
            rate = np.broadcast_to(rate, (*rate.shape[:-1], in_a_row.shape[-1]))
            return rate.reshape(*rate.shape[:-1], groups, len(NODES), -1)

        self._hazards = [
            Hazards(*map(by_node, each)) for each in fishery.hazards(of_fleet, at_nodes)
        ]

    @staticmethod
    def _by_node(flat: Array) -> Array:
        return flat.reshape(*flat.shape[:-1], len(NODES), -1)

    def _at_cuts(self, by_span: Array) -> Array:
        return stacked(*(np.vecdot(holds, by_span) for holds in self._holds))

    def _by_span(self, by_piece: Array) -> Array:
        total = by_piece[..., : self._spans]
        for index, holds in enumerate(self._holds, self._spans):
            total = total + holds * by_piece[..., index, None]
        return total

    def _since_birthday(self, rate: Array) -> Array:
        since = self._widths[..., None, :] * (RUNNING.T @ rate)
        pieces = self._widths * (WEIGHTS @ rate)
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
        return [self._by_span(self._widths * (WEIGHTS @ each)) for each in self._caught]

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
        return np.asarray(alive * self._widths[..., None, :] * WEIGHTS[:, None])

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

    def _integral(self, f: Array) -> Callable[[Array], Array]:
        """For rates that are already multiplied by `_time_unfished`."""
        spared = _over_fleets(-f, self._exposure, 3)
        np.exp(spared, out=spared)
        return lambda timed: self._by_span(_over_nodes(spared, timed))

    def _integrator(self, f: Array, dying: Array) -> Callable[[Array], Array]:
        """Deaths are known exactly, so the quadrature only has to share them out."""
        integral, (natural, caught) = self._integral(f), self._timed_deaths
        total = integral(natural) + _over_fleets(f, list(map(integral, caught)))
        scale = np.where(total > 0, dying / total, 0)
        return lambda timed: integral(timed) * scale

    def landings(self, f: Array, dying: Array) -> Array:
        """Of one fish, where this share of the fish dies within each span."""
        landed = _over_fleets(f, self._timed_landings(CatchMeasure.YIELD), 3)
        return self._integrator(f, dying)(landed)

    def catch_per_f(self, natural: Array, measure: CatchMeasure) -> Callable[[Array, Array], Array]:
        """From F, and the fish by group and span: each fleet's catch over its F.

        With the fleets as the rows of matrices, several cost little more than one.
        """

        def rows(fleets: list[Array], axes: int = 3) -> Array:
            return by_fleet([each.reshape(*each.shape[:-axes], -1) for each in fleets])

        def summed(f: Array, matrix: Array, like: Array, axes: int = 3) -> Array:
            total = over_fleets(f, matrix)
            return total.reshape(*total.shape[:-1], *like.shape[-axes:])

        (natural_deaths, caught), by_span = self._timed_deaths, self.yearly_exposure
        exposure, yearly = rows(self._exposure), rows(by_span, 2)
        landed = rows(self._timed_landings(measure))
        deaths = np.stack(np.broadcast_arrays(natural_deaths, *caught), -4)

        def over_causes(spared: Array, rates: Array) -> Array:
            if deaths.ndim > 4 or spared.ndim != 4:
                by_cause = _over_nodes(spared[..., None, :, :, :], deaths)
                return np.asarray(np.einsum("...cgp,...c->...gp", by_cause, rates))
            # For one stock in many runs, a matrix product for each group and piece is quicker.
            by_cause = spared.transpose(1, 3, 0, 2) @ deaths.transpose(1, 3, 2, 0)
            return np.asarray(np.einsum("gprc,rc->rgp", by_cause, rates))

        def per_f(f: Array, fish: Array) -> Array:
            spared = summed(-f, exposure, caught[0])
            np.exp(spared, out=spared)
            total = self._by_span(over_causes(spared, joined(np.ones(1), f)))
            dying = -np.expm1(-natural - summed(f, yearly, by_span[0], 2))
            weights = fish * np.where(total > 0, dying / total, 0)
            weights = (joined(weights, self._at_cuts(weights)) if self._holds else weights)[
                ..., None, :
            ]
            fits = np.broadcast_shapes(spared.shape, weights.shape) == spared.shape
            present = np.multiply(spared, weights, out=spared if fits else None)
            return product(landed, present.reshape(*present.shape[:-3], -1))

        return per_f

    def fates(self, f: Array, dying: Array) -> Losses:
        integral = self._integrator(f, dying)
        landed, weight, length = (
            _over_fleets(f, list(map(integral, self._timed_landings(measure))))
            for measure in (CatchMeasure.FISH, CatchMeasure.YIELD, CatchMeasure.LENGTH)
        )
        discarded = [integral(each.discard * self._time_unfished) for each in self._hazards]
        natural = integral(self._timed_deaths[0])
        return Losses(landed, natural, _over_fleets(f, discarded), weight, length)

    def spawning(self, eggs: Callable[[Array], Array]) -> Callable[[Array], Array]:
        """From the eggs that a length lays in a year: those of each span, as a function of F."""
        timed = self._by_node(eggs(self._flat_length)) * self._time_unfished
        return lambda f: self._integral(f)(timed)

    def centre(self, shares: Array) -> float:
        """Half of the largest exposure in a year, where the fleets have these shares of F."""
        return float(np.nanmax(_over_fleets(shares, self.yearly_exposure), initial=0)) / 2

    def series(self, shares: Array, most: float, measure: CatchMeasure) -> list[list[Array]]:
        """P by fleet and power: a fish yields to a fleet its F times exp(−c F) Σ Pₖ Fᵏ.

        F is the total, of which the fleets keep these shares. The yield is a sum of terms
        w exp(−F e), with e the exposure since the fish's birthday and c the `centre`. It holds to
        a part in a million at F = `most`, and far closer below it.
        """
        centre, rest = self.centre(shares), 1.0
        short_of_centre = centre - _over_fleets(shares, self._exposure, 3)
        fleets, found = self._timed_landings(measure), list[list[Array]]()
        while rest > 1e-7:
            factorial = math.factorial(len(found))
            found.append([self._by_span(terms.sum(-2)) / factorial for terms in fleets])
            fleets = [terms * short_of_centre for terms in fleets]
            rest *= most * centre / len(found)
        return [list(powers) for powers in zip(*found, strict=True)]
