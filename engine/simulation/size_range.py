"""A range of lengths, and a fleet whose landings are counted only within one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.biology.lengths import limit_ratio
from engine.core.values import Values
from engine.fishery.fleet import Fleet, Hazards
from engine.numerics.arrays import Array


class SizeRange(NamedTuple):
    """In cm, measured as the size limits are."""

    min_length: float = 0.0
    max_length: float = np.inf
    # A protected slot: its lower end and its upper.
    slot: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def legal(cls, rules: Values) -> "SizeRange":
        """What one fleet may keep."""
        lower, upper = rules.number("slot_lower"), rules.number("slot_upper")
        protected = lower < upper and not rules.number("slot_relative_f") > 0
        return cls(
            float(rules.get("min_length", 0)),
            float(rules.get("max_length", np.inf)),
            (lower, upper) if protected else (0.0, 0.0),
        )

    def holds(self, length: Array) -> Array:
        in_slot = (length >= self.slot[0]) & (length < self.slot[1])
        return np.asarray((length >= self.min_length) & (length <= self.max_length) & ~in_slot)

    @property
    def edges(self) -> list[float]:
        return [x for x in (self.min_length, self.max_length, *self.slot) if 0 < x < np.inf]


ALL_SIZES = SizeRange()


@dataclass(frozen=True)
class CountingFleet(Fleet):
    """It kills the same fish, but those outside the range count as discards."""

    counted: SizeRange = ALL_SIZES

    @property
    def goes_by_length(self) -> bool:
        return True

    def selection(self, length: Array) -> Hazards:
        whole = super().selection(length)
        landing = whole.landing * self.counted.holds(length * limit_ratio(self.values))
        return Hazards(landing, whole.total - landing)

    def breaks(self) -> list[Array]:
        own = (np.asarray(edge / limit_ratio(self.values)) for edge in self.counted.edges)
        return [*super().breaks(), *own]
