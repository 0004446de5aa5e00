"""What only some kinds of stock have. `Model` says where each goes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from engine.core.parameters import Value
from engine.core.project import Bounds, Layout
from engine.numerics.arrays import Array
from engine.numerics.flows import Flows


@dataclass(frozen=True)
class Parts:
    """The user adds and names its classes or sites."""

    name: str
    # Those of a new stock, with values that show results at once.
    layout: Layout
    values: Mapping[str, Value] = field(default_factory=dict)
    # Its parameters are the matrix's cells, so the user may edit the matrix itself.
    are_cells: bool = False
    check: Callable[[Layout], None] = lambda _: None


@dataclass(frozen=True)
class Replacement:
    """Its births are scaled so that the unfished stock just replaces itself: λ is no finding."""

    explanation: str
    # No real abundance is given, so yields only compare with each other.
    relative: bool
    # The output to study while nothing is fished.
    unfished_output: str
    # Choices that fishing advice always makes, whatever the stock holds.
    advice_choices: Mapping[str, Value] = field(default_factory=dict)
    # Why it has no growth rate even when fished, if it has none.
    no_growth_rate: str = ""


@dataclass(frozen=True)
class Scale:
    """The parameter to which all abundance is in proportion, so that catches can tell its size."""

    name: str
    # The others that a best fit to catches may move, and how far.
    fitted: Mapping[str, Bounds] = field(default_factory=dict)


@dataclass(frozen=True)
class Settlement:
    """Its fertility in two halves, between which larvae may drift to another area.

    Without it, what `fertility` gives is what drifts.
    """

    # From the season: the larvae of each fish, before any crowding.
    released: Callable[[int], Flows]
    # From all the larvae that reach an area: the share of them that become recruits.
    kept: Callable[[Array], Array]
    # Where all the larvae are of the first class: what one recruit adds to the first classes.
    entering: Array | None = None


@dataclass(frozen=True)
class ClosedFormYear:
    """The year of a stock without classes, as a function of F. The model's own F is not read.

    F has the shape of the batch, and the recruitment deviation has a last axis of one.
    """

    # From an abundance: the year's yield over F, as a function of F.
    yield_per_f: Callable[[Array], Callable[[Array], Array]]
    # From an abundance, F and the deviation: the abundance a year on.
    step: Callable[[Array, Array, Array], Array]
    # From F: the equilibrium, which is empty after a collapse.
    equilibrium: Callable[[Array], Array]


@dataclass(frozen=True)
class Shortcuts:
    """Faster forms of what the general code computes. None may change a result."""

    outputs: Mapping[str, Callable[[], Array]] = field(default_factory=dict)
    # Every positive equilibrium, smallest first, NaN where it is absent. Each may give up: None.
    equilibria: Callable[[], list[Array] | None] = lambda: None
    # One cycle's non-zero eigenvalues.
    spectrum: Callable[[], Array | None] = lambda: None
    # The right and left vectors of a cycle's growth rate, on no particular scale.
    vectors: Callable[[], tuple[Array, Array] | None] = lambda: None
    year: Callable[[], ClosedFormYear | None] = lambda: None


@dataclass(frozen=True)
class AlternativeForm:
    """The choices that make a form of a model, and the parameters to fit in it."""

    label: str
    choices: dict[str, Value]
    fitted: Mapping[str, Bounds]


class HasAlternativeForms(ABC):
    @abstractmethod
    def alternative_forms(self, fitted: Mapping[str, Bounds]) -> Iterator[AlternativeForm]:
        """Forms of the model to compare in a calibration of these parameters."""


class HasMeanF(ABC):
    """The F that is typed and shown may be a mean over ages, which these parameters name."""

    mean_f_ages: ClassVar[tuple[str, ...]]

    @property
    @abstractmethod
    def f_per_full_f(self) -> float:
        """That F over the F at a selectivity of 1. Never for a batch."""
