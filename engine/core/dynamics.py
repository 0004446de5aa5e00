"""A stock with classes as plain arrays, which hold for any F. `simulation.kernel` steps them.

Any leading axes are a batch of draws. Classes are on the last axis, and fleets on the one before.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from engine.numerics.arrays import Array
from engine.numerics.flows import Dense, Sparse


class CatchMeasure(Enum):
    """What is added up of the landed fish."""

    # Their weight where it is known, and otherwise their number.
    YIELD = auto()
    FISH = auto()
    LENGTH = auto()


@dataclass(frozen=True)
class Mortality:
    """Instantaneous rates over one step. Those of fishing are for a unit of each fleet's F."""

    natural: Array
    landing: Array
    discard: Array
    # For each measure: what one landed fish adds to it.
    per_fish: Callable[[CatchMeasure], Array | float]


@dataclass(frozen=True)
class CatchSeries:
    """In place of Baranov's equation, for one fleet, where fish grow into the gear within a step.

    The catch over F is exp(−c F) Σₖ Fᵏ Σₐ Pₖₐ nₐ, with c the `centre` and P the `coefficients`.
    The first a is the step's recruits; the others are the classes, but for the last.
    """

    centre: float
    coefficients: Callable[[CatchMeasure], Array]


@dataclass(frozen=True)
class Recruitment:
    """Recruits enter the first class. An exposure is the mortality that a unit of F causes."""

    # The larvae from one fish of each of the classes `parents`, if none were fished before then.
    fecundity: Array
    parents: Array | slice
    spawner_exposure: Array | None
    # From all the larvae that reach an area: the share that become recruits.
    settling: Callable[[Array], Array]
    # From the larvae that a recruit leaves in its life: the recruits at equilibrium, or 0.
    at_equilibrium: Callable[[Array], Array] | None
    # By fleet, before the recruits are first counted.
    recruit_exposure: Array | None = None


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
    mortality: Mortality
    # Survival, growth and ageing without fishing. None where they change with F or with crowding.
    transitions: Sparse | Dense | None
    recruitment: Recruitment | None
    # The weight of each class in the spawning biomass, and the exposure before it is measured.
    spawning_weight: Array
    spawning_exposure: Array | None = None
    # Recruits from outside in each step, by class.
    inflow: Array | None = None
    catch_series: CatchSeries | None = None
    areas: Areas | None = None
