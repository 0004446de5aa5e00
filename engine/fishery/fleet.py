"""One fleet: which fish its gear holds and its limits let it keep."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.biology.lengths import limit_ratio
from engine.biology.maturity import ogive
from engine.core.values import Changes, Values
from engine.fishery.bag_limit import multipliers
from engine.fishery.rules import LENGTH_LIMITS
from engine.numerics.arrays import Array


class Hazards(NamedTuple):
    """The instantaneous rates at which fish are landed, and die after release."""

    landing: Array
    discard: Array

    @property
    def total(self) -> Array:
        return np.asarray(self.landing + self.discard)

    def times(self, factor: Array) -> "Hazards":
        return Hazards(self.landing * factor, self.discard * factor)


@dataclass(frozen=True)
class Fleet:
    # Its gear, size limits, bag limit and season are rules among these.
    values: Values
    # Empty where it fishes alone.
    name: str = ""
    # Of the total F.
    share: Array | float = 1.0

    @property
    def goes_by_length(self) -> bool:
        return any(map(self.values.given, LENGTH_LIMITS))

    def selection(self, length: Array) -> Hazards:
        """For a unit of F: s k and s (1 − k) D, with s the selectivity, k the legal share and D
        the release mortality. The lengths, on the last axis, are of the stock's own type.
        """
        caught: Array = np.ones(length.shape)
        values, column = self.values, self.values.column
        length = length * limit_ratio(values)
        if values.given("gear_length") and values.given("gear_width"):
            caught = ogive(length, column("gear_length"), column("gear_width"))
        elif values.given("gear_length"):
            caught = 1.0 * (length >= column("gear_length"))
        legal = (length >= column("min_length", 0)) & (length <= column("max_length", np.inf))
        if values.given("slot_lower") and values.given("slot_upper"):
            above = length >= column("slot_upper")
            inside = (length >= column("slot_lower")) & ~above
            caught = caught * np.where(above, column("above_slot_relative_f"), 1)
            if values.given("slot_relative_f"):
                caught = caught * np.where(inside, column("slot_relative_f"), 1)
            else:
                legal = legal & ~inside
        if cut := multipliers(values):
            dying = np.where(legal, cut.legal_dead, cut.other_dead)
            return Hazards(caught * legal * cut.landed, caught * dying)
        return Hazards(caught * legal, caught * ~legal * column("release_mortality", 0))

    def breaks(self) -> list[Array]:
        """The lengths, of the stock's own type, at which selection jumps or bends sharply."""
        values = self.values
        breaks = [values[name] for name in LENGTH_LIMITS if values.given(name)]
        if values.given("gear_length") and values.given("gear_width"):
            breaks += [values["gear_length"] + side * values["gear_width"] for side in (-2, 2)]
        return [each / limit_ratio(values) for each in breaks]

    @property
    def first_capture(self) -> Array:
        """Lc, as the limits are measured: the larger of the gear's and the minimum length."""
        return np.asarray(np.fmax(self.values["gear_length"], self.values["min_length"]))

    def landing_from_first_capture(self) -> Changes:
        """Rules that land only the fish from Lc up. None are needed unless the gear is gradual."""
        values, gear = self.values, self.values["gear_length"]
        if not (values.given("gear_width") and gear > values.get("min_length", 0)):
            return {}
        # The smaller fish must still die, unless other fish are released too and share that rate.
        releases = multipliers(values) or any(map(values.given, LENGTH_LIMITS[1:]))
        return {"min_length": gear, **({} if releases else {"release_mortality": 1.0})}
