"""Length, weight and mortality through one fish's life, integrated in continuous time."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from engine.caching import cached_property
from engine.models.rules import selection, selection_breaks, split_at
from engine.results import Array
from engine.values import Values

# Lorenzen (1996): natural mortality a year is 3.00 × (weight in g)^−0.288.
_LORENZEN_SCALE, _LORENZEN_POWER = 3.0, -0.288


def _gauss_rule(count: int) -> tuple[Array, Array, Array]:
    """Nodes and weights on 0–1, and the matrix that integrates from 0 to each node."""
    nodes, weights = legendre.leggauss(count)
    to_coefficients = np.linalg.inv(legendre.legvander(nodes, count - 1))
    integrals = legendre.legval(nodes, legendre.legint(to_coefficients, lbnd=-1))
    return (nodes + 1) / 2, weights / 2, integrals / 2


_NODES, _WEIGHTS, _RUNNING = _gauss_rule(8)


@dataclass(frozen=True)
class Growth:
    """Each field has a last axis of one, to combine with ages along that axis."""

    asymptotic_length: Array
    rate: Array
    t0: Array
    weight_a: Array
    weight_b: Array
    length_alpha: Array
    length_beta: Array
    constant_mortality: Array | None

    def length(self, age: Array) -> Array:
        return np.asarray(self.asymptotic_length * (1 - np.exp(self.rate * (self.t0 - age))))

    def age(self, length: Array) -> Array:
        """The age at a length; infinite for a length that is never reached."""
        remaining = np.maximum(1 - length / self.asymptotic_length, 0)
        return np.asarray(self.t0 - np.log(remaining) / self.rate)

    def _measured(self, length: Array) -> Array:
        return np.asarray(np.maximum(self.length_alpha + self.length_beta * length, 0))

    def weight(self, length: Array) -> Array:
        return np.asarray(self.weight_a * self._measured(length) ** self.weight_b)

    def mortality(self, length: Array) -> Array:
        if self.constant_mortality is not None:
            return np.asarray(self.constant_mortality + 0 * length)
        scale = _LORENZEN_SCALE * self.weight_a**_LORENZEN_POWER
        return np.asarray(
            scale * np.exp(_LORENZEN_POWER * self.weight_b * np.log(self._measured(length)))
        )

    def yearly_mortality(self, ages: Array) -> Array:
        """Natural mortality integrated from each age to the next."""
        rates = self.mortality(self.length((ages[:, None] + _NODES).ravel()))
        return np.asarray(rates.reshape(*rates.shape[:-1], len(ages), len(_NODES)) @ _WEIGHTS)


class FishedYears:
    """The fate of one fish from each age to the next under a fishing rule.

    Each year is cut where the fish crosses a length limit, so every piece is smooth and results
    move smoothly with the limit. The last three axes of the arrays are age, piece and node.
    """

    def __init__(self, growth: Growth, values: Values, ages: Array, harvest: Array) -> None:
        self._growth, self._harvest = growth, harvest
        self._fishing = values.column("fishing_mortality", 0)
        starts, self._widths = split_at(ages, ages + 1, growth.age(selection_breaks(values)))
        times = starts[..., None] + self._widths[..., None] * _NODES
        self._elapsed = times - ages[:, None, None]
        self._shape = times.shape[-3:]
        self._length = growth.length(times.reshape(*times.shape[:-3], -1))
        self._kept, self._killed = map(self._by_node, selection(values, self._length))

    def _by_node(self, flat: Array) -> Array:
        return flat.reshape(*flat.shape[:-1], *self._shape)

    def _over_pieces(self, rate: Array) -> Array:
        return np.asarray(self._widths * (rate @ _WEIGHTS))

    def _since_birthday(self, rate: Array) -> Array:
        pieces = self._over_pieces(rate)
        earlier = np.cumsum(pieces, axis=-1) - pieces
        return np.asarray(earlier[..., None] + self._widths[..., None] * (rate @ _RUNNING))

    @cached_property
    def mortality(self) -> Array:
        """Fishing mortality, landed or not, integrated over each year."""
        exposure = self._over_pieces(self._kept + self._killed).sum(-1)
        return np.asarray(self._fishing * exposure + self._harvest)

    def fates(self, dying: Array) -> tuple[Array, Array, Array, Array, Array]:
        """Split each year's deaths: landed, natural, discarded; and landed weight and length."""
        length, weight = (
            self._by_node(self._length),
            self._by_node(self._growth.weight(self._length)),
        )
        natural = self._by_node(self._growth.mortality(self._length))
        other = self._since_birthday(natural) + self._harvest[..., None, None] * self._elapsed
        exposure = self._since_birthday(self._kept + self._killed)
        alive = np.exp(-other - self._fishing[..., None, None] * exposure)
        alive = alive.reshape(*alive.shape[:-2], -1)

        def integral(rate: Array | float) -> Array:
            weighted = rate * self._widths[..., None] * _WEIGHTS
            return np.asarray(np.vecdot(alive, weighted.reshape(*weighted.shape[:-2], -1)))

        def landed(amount: Array | float) -> Array:
            total = self._fishing * integral(self._kept * amount)
            return np.asarray(
                total + self._harvest * integral(amount) if self._harvest.any() else total
            )

        count, died, discarded = (
            landed(1.0),
            integral(natural),
            self._fishing * integral(self._killed),
        )
        # Deaths are known exactly, so the quadrature only has to share them out.
        total = count + died + discarded
        scale = np.where(total > 0, dying / total, 0)
        return (
            count * scale,
            died * scale,
            discarded * scale,
            landed(weight) * scale,
            landed(length) * scale,
        )
