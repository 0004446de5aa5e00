"""A year of several steps in one go, for many runs of one stock that nothing limits.

Its fish are the survivors of those at the start, and of each step's births. Births enter few
classes, so they solve a small triangular system, whatever each run's luck.
"""

import numpy as np

from engine.core.model import Model
from engine.numerics.arrays import Array
from engine.numerics.flows import Sparse


class LinearYear:
    @classmethod
    def of(cls, model: Model, steps: int) -> "LinearYear | None":
        """None where it does not hold, or would be no quicker."""
        if model.settles or model.batch or not model.has_life_cycle or steps < 2:
            return None
        empty, seasons = np.zeros(model.size), [step % len(model.seasons) for step in range(steps)]
        survival = [model.survival(season, empty).compressed for season in seasons]
        fertility = [model.fertility(season, empty) for season in seasons]
        rows = [each.pattern.rows for each in fertility if isinstance(each, Sparse)]
        if len(rows) < steps or any(each is None for each in survival):
            return None
        entered = np.unique(np.concatenate(rows))
        if not 0 < steps * len(entered) <= model.size / 2:
            return None
        return cls(survival, np.array([each.dense()[entered] for each in fertility]), entered)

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
