"""Two shortcuts of the kernel, for one stock under fishing that stays the same."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from engine.numerics.arrays import Array
from engine.numerics.flows import Dense, Sparse

Step = Callable[[Array], Array]
# Up to this many classes, a dense product is the quicker whatever the matrix holds.
_SMALL = 120


def _applying(*flows: Sparse | Dense) -> Step:
    """Their sum, to the fish of a single stock."""
    sparse = [each for each in flows if isinstance(each, Sparse)]
    if len(sparse) < len(flows) or (size := sparse[0].pattern.size) <= _SMALL:
        return np.sum([each.dense() for each in flows], axis=0).dot  # type: ignore[no-any-return]
    parts = ((each.pattern.rows, each.pattern.columns, each.entries) for each in sparse)
    rows, columns, entries = map(np.concatenate, zip(*parts, strict=True))
    return lambda fish: np.bincount(rows, entries * fish[columns], size)


@dataclass(frozen=True)
class FixedFlows:
    """One step with its fishing multiplied in. The flows of survival add up."""

    survival: tuple[Sparse | Dense, ...]
    # The recruits if there were no crowding, and the larvae by whose total it goes.
    births: Sparse | None = None
    larvae: Sparse | None = None
    settling: Callable[[Array], Array] | None = None
    inflow: Array | None = None

    def single_step(self) -> Step:
        """For one run of very many steps."""
        births, settling, inflow = self.births, self.settling, self.inflow
        if births and self.larvae and settling:
            survivors, recruits = _applying(*self.survival), _applying(births)
            larvae = self.larvae.column_sums()

            def crowded(fish: Array, /) -> Array:
                return survivors(fish) + recruits(fish) * settling(larvae @ fish)  # type: ignore[no-any-return]

            step: Step = crowded
        else:
            step = _applying(*self.survival, *([births] if births else []))
        return step if inflow is None else lambda fish: step(fish) + inflow


class LinearYear:
    """A year of several steps in one go, for many runs of one stock that nothing limits.

    Its fish are the survivors of those at the start, and of each step's births. Births enter few
    classes, so they solve a small triangular system, whatever each run's recruitment deviation.
    """

    @classmethod
    def of(cls, steps: Iterable[FixedFlows | None]) -> "LinearYear | None":
        """None where it does not hold, or would be no quicker."""
        survival, births = list[Array](), list[Sparse]()
        for each in steps:
            if not (each and each.births) or each.settling or each.inflow is not None:
                return None
            parts = [flows.compressed for flows in each.survival]
            if each.births.entries.ndim > 1 or any(part is None for part in parts):
                return None
            survival.append(sum(parts[1:], parts[0]))
            births.append(each.births)
        entered = np.unique(np.concatenate([each.pattern.rows for each in births]))
        if not 0 < len(births) * len(entered) <= births[0].pattern.size / 2:
            return None
        return cls(survival, np.array([each.dense()[entered] for each in births]), entered)

    def __init__(self, survival: list[Array], births: Array, entered: Array) -> None:
        """By step: the survival as scipy's sparse array, and the rows of the classes `entered`."""
        steps, self._count, size = births.shape
        self._survival = survival[0]
        for moves in survival[1:]:
            self._survival = moves @ self._survival
        # Going back in time: what a fish adds to each later step's births, and to the year's end.
        self._from_start = np.zeros((steps * self._count, size))
        self._from_births = np.zeros((steps * self._count,) * 2)
        self._to_end = np.zeros((size, steps * self._count))
        for step in reversed(range(steps)):
            self._from_births[:, self._place(step)] = self._from_start[:, entered]
            self._from_start = self._from_start @ survival[step]
            self._from_start[self._place(step)] = births[step]
        for step in range(steps):
            self._to_end = survival[step] @ self._to_end
            self._to_end[entered, self._place(step)] = np.eye(self._count)

    def _place(self, step: int) -> slice:
        return slice(step * self._count, (step + 1) * self._count)

    def after(self, state: Array, recruitment_deviation: Array) -> Array:
        """Runs are on the first axis. The deviation multiplies all of a run's births."""
        fish = np.ascontiguousarray(state.T)
        born = (self._from_start @ fish) * recruitment_deviation.T
        for step in range(1, len(born) // self._count):
            own = self._place(step)
            born[own] += (self._from_births[own] @ born) * recruitment_deviation.T
        return np.asarray(self._survival @ fish + self._to_end @ born).T
