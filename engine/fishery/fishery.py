"""How a stock is fished, apart from its biology, its observation and the rule that manages it."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from engine.core.dynamics import Mortality
from engine.core.values import Values
from engine.fishery.bag_limit import multipliers
from engine.fishery.fleet import Fleet, Hazards
from engine.fishery.fleet_rules import SHARE_OF_F, fleet_key, fleets_in, values_of_fleet
from engine.fishery.rules import F, harvest_rate, pulse_rate
from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import stacked

# In place of a lever: all the fishing is as the rules say, at a rate of 1.
AS_SET = ""


def _sum(hazards: list[Hazards]) -> Hazards:
    return Hazards(*(sum(rates[1:], rates[0]) for rates in zip(*hazards, strict=True)))


class Fishery:
    """The fleets, and any shares taken from classes.

    With F a fleet's fishing mortality, s its selectivity, k its legal share and D its release
    mortality, Z = M + Σ F s (k + (1 − k) D), and the fleet lands F s k / Z of the deaths.

    Its `lever` is the rule that is left free, as an instantaneous rate a year. The others hold.
    """

    def __init__(self, values: Values, lever: str = F) -> None:
        self.values, self.lever = values, lever
        self.fleets: tuple[Fleet, ...] = tuple(
            Fleet(
                values_of_fleet(values, name) if place else values,
                name,
                values.get(fleet_key(name, SHARE_OF_F), 0),
            )
            for place, name in enumerate(fleets_in(values.declared))
        ) or (Fleet(values),)

    def shared(self, shares: Array) -> "Fishery":
        """With these shares of F, by fleet on the last axis."""
        fishery, own = copy(self), zip(self.fleets, np.moveaxis(shares, -1, 0), strict=True)
        fishery.fleets = tuple(replace(fleet, share=share) for fleet, share in own)
        return fishery

    @property
    def shares(self) -> dict[str, Array]:
        """The fleets' shares of F, as changes to a model."""
        return {fleet_key(f.name, SHARE_OF_F): np.asarray(f.share) for f in self.fleets if f.name}

    @property
    def goes_by_length(self) -> bool:
        return any(fleet.goes_by_length for fleet in self.fleets)

    @cached_property
    def other_fishing(self) -> list[str]:
        """The rules that fish whatever the lever, but not those that only follow another rule."""
        values = self.values
        return [
            name
            for name, rule in values.declared.items()
            if rule.effort
            and name != self.lever
            and (
                values.raw.get(name) is not None
                or (rule.inherits and not values.declared[rule.inherits].effort)
            )
            and values.get(name, 0).any()
        ]

    @property
    def is_like_f(self) -> bool:
        """Whether the lever is F, or in proportion to it, and is the only fishing."""
        rule = self.values.declared.get(self.lever)
        return bool(rule and (rule.name == F or rule.times)) and not self.other_fishing

    @property
    def has_f(self) -> bool:
        return self.lever == F or F in self.other_fishing

    @property
    def takes_shares(self) -> bool:
        return any(name not in (F, AS_SET) for name in (self.lever, *self.other_fishing))

    @property
    def _factor(self) -> Array | float:
        rule = self.values.declared[self.lever]
        return self.values[rule.times] if rule.times else rule.yearly_factor

    def rate_of(self, value: Array) -> Array:
        """The rate that a value of the lever stands for."""
        is_share = self.values.declared[self.lever].proportion
        return np.asarray(self._factor * (harvest_rate(value) if is_share else value))

    def value_of(self, rate: Array) -> Array:
        own = rate / self._factor
        return np.asarray(-np.expm1(-own) if self.values.declared[self.lever].proportion else own)

    @property
    def breaks(self) -> Array:
        """The lengths at which any selection jumps or bends, in order along the last axis."""
        breaks = [length for fleet in self.fleets for length in fleet.breaks()]
        return np.sort(stacked(*breaks), axis=-1) if breaks else np.zeros(0)

    def selection(self, length: Array) -> Hazards:
        """Of all the fleets, for a unit of F."""
        if len(self.fleets) == 1:
            return self.fleets[0].selection(length)
        return _sum(
            [f.selection(length).times(np.asarray(f.share)[..., None]) for f in self.fleets]
        )

    def hazards(
        self,
        by_fleet: Callable[[Fleet], Hazards] | None,
        of_shares: Callable[[Values], Array],
    ) -> list[Hazards]:
        """Those for a unit of the lever, and then those of any other fishing.

        `by_fleet` gives a fleet's for a unit of its F. `of_shares` gives the rate at which the
        shares taken would catch fish without a bag limit or a closed season.
        """
        values, lever, free, held = self.values, self.lever, [], []
        if by_fleet and lever == F:
            free = [by_fleet(fleet) for fleet in self.fleets]
        elif by_fleet and self.has_f:
            held = [by_fleet(f).times((values[F] * f.share)[..., None]) for f in self.fleets]
        if lever in (F, AS_SET):
            held += [self._cut(of_shares(values))] if self.takes_shares or not self.has_f else []
        else:
            none, unit = (
                of_shares(values.changed({lever: self.value_of(np.asarray(rate))}))
                for rate in (0.0, 1.0)
            )
            free = [self._cut(unit - none)]
            held += [self._cut(none)] if self.other_fishing else []
        return [*free, _sum(held)] if held else free

    def at_once(self, shares: Callable[[Values], Array]) -> Mortality:
        """Of a kind without F, from the shares that the rules take of each class in one step."""
        return Mortality.of(0.0, self.hazards(None, lambda values: pulse_rate(shares(values))))

    def _cut(self, rate: Array) -> Hazards:
        cut = multipliers(self.values)
        if cut is None:
            return Hazards(rate, np.zeros(1))
        return Hazards(rate * cut.landed, rate * cut.legal_dead)

    def rates(self, rate: Array) -> Array:
        """What multiplies each of `hazards` under this rate of the lever, on a last axis."""
        own = [rate * f.share for f in self.fleets] if self.has_several_f else [rate]
        others = [1.0] if self.lever and self.other_fishing else []
        return stacked(*own, *others) if len(own) > 1 or others else rate[..., None]

    @property
    def has_several_f(self) -> bool:
        """Whether the lever moves several fleets, each with its own hazards."""
        return self.lever == F and len(self.fleets) > 1
