"""A stock with classes as plain arrays, which hold for any F. `simulation.kernel` steps them.

Any leading axes are a batch of draws. Classes are on the last axis, and fleets on the one before.
Fishing that the lever does not move counts as a last fleet, whose F is 1. Functions of the
numbers take them as a density: an area's own, over its share of the habitat.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property
from engine.numerics.flows import Dense, Sparse


class CatchMeasure(Enum):
    """What is added up of the landed fish."""

    # Their weight where it is known, and otherwise their number.
    YIELD = auto()
    FISH = auto()
    LENGTH = auto()


def by_fleet(arrays: Sequence[Array]) -> Array:
    """Each fleet's values by class, as one array."""
    if len(arrays) == 1:
        return arrays[0][..., None, :]
    return np.stack(np.broadcast_arrays(*arrays), axis=-2)


def over_fleets(f: Array, rates: Array) -> Array:
    """Σ F × rate, by class."""
    if rates.shape[-2] == 1:
        return np.asarray(f * rates[..., 0, :])
    return np.asarray(f @ rates if rates.ndim == 2 else np.vecmat(f, rates))


def spared_by(exposure: Array) -> Callable[[Array], Array] | None:
    """exp(−Σ F × exposure), as a function of F. None where nothing is exposed."""
    return (lambda f: np.asarray(np.exp(over_fleets(-f, exposure)))) if exposure.any() else None


def counted(measure: CatchMeasure) -> float:
    """`Mortality.per_fish` where fish have no sizes."""
    return np.nan if measure is CatchMeasure.LENGTH else 1.0


@dataclass(frozen=True)
class Mortality:
    """Instantaneous rates over one step. Those of fishing are for a unit of each fleet's F.

    Where a share is taken all at once, no natural deaths compete with it, and `natural` is 0.
    """

    natural: Array | float
    landing: Array
    discard: Array
    # For each measure: what one landed fish adds to it.
    per_fish: Callable[[CatchMeasure], Array | float] = counted

    @classmethod
    def of(
        cls,
        natural: Array | float,
        hazards: Sequence[tuple[Array, Array]],
        per_fish: Callable[[CatchMeasure], Array | float] = counted,
    ) -> "Mortality":
        landing, discard = zip(*hazards, strict=True)
        return cls(natural, by_fleet(landing), by_fleet(discard), per_fish)

    @cached_property
    def exposure(self) -> Array:
        """The mortality that a unit of each fleet's F causes."""
        return np.asarray(self.landing + self.discard)

    def time_alive(self, f: Array) -> Array:
        """(1 − exp(−Z)) / Z."""
        fall = over_fleets(-f, self.exposure) - self.natural
        fall = np.minimum(fall, -1e-300, out=fall)
        return np.asarray(np.expm1(fall) / fall)

    def landed_per_f(self, measure: CatchMeasure) -> Array:
        return np.asarray(self.landing * self.per_fish(measure))


# From each fleet's F: each fleet's catch over its F.
CatchPerF = Callable[[Array], Array]


@dataclass(frozen=True)
class Recruitment:
    # The larvae from one fish, if none were fished before spawning, and the classes they enter.
    births: Sparse
    # From each fleet's F: the share of each entry of `births` that fishing leaves.
    spawners_spared: Callable[[Array], Array] | None = None
    # From all the larvae that reach an area: the share that become recruits. None is no crowding.
    settling: Callable[[Array], Array] | None = None
    # From the larvae that a recruit leaves in its life: the recruits at equilibrium, or 0.
    at_equilibrium: Callable[[Array], Array] | None = None
    # Where all the larvae are of the first class: the recruits' shares among the first classes,
    # and by fleet and class, their exposure before they are first counted.
    entering: Array | None = None
    recruit_exposure: Array | None = None
    # From the numbers: the share of the parents that find a mate.
    mating: Callable[[Array], Array] | None = None


@dataclass(frozen=True)
class Areas:
    """A reserve and the rest. In the matrices, fish move from the column's area to the row's."""

    shares: Array
    # Each area's F over the stock's.
    effort: Array
    fish_moves: Array
    larval_moves: Array


@dataclass(frozen=True)
class Dynamics:
    """One step. A kind with seasons has one for each."""

    mortality: Mortality
    # Survival, growth and ageing of the fish that fishing spares. Under crowding it is a function
    # of the numbers and the shares spared, which gives the survivors. None leaves it to the model.
    transitions: Sparse | Dense | Callable[[Array, Array], Array] | None
    recruitment: Recruitment | None
    # The weight of each class in the spawning biomass, and the exposure before it is measured.
    spawning_weight: Array
    spawning_exposure: Array | None = None
    # Recruits from outside in each step, by class.
    inflow: Array | None = None
    # The flows of fish that meet no fishing in this step.
    unexposed: Sparse | None = None
    # From the numbers: those that meet the fishing, where they are others.
    exposed: Callable[[Array], Array] | None = None
    # In place of Baranov's equation, where the rates change within the step. It takes the step's
    # recruits as a function of F, the numbers and the measure.
    own_catch: Callable[[Callable[[Array], Array], Array, CatchMeasure], CatchPerF] | None = None
    areas: Areas | None = None
