"""Every state along many steps of one model, with little work for each."""

from collections.abc import Callable

import numpy as np

from engine.numerics.arrays import Array
from engine.simulation.fishing_year import FishingYear

_LARGEST, _SMALLEST = 1e280, 1e-280
# A yearly change, in every class, that rounding could explain.
ROUNDING = 1e-13


def is_still(before: Array, now: Array, share: float) -> bool:
    return bool((np.abs(now - before) <= share * now).all())


class Trajectory:
    """Call it under `allowing_nan`. `still` is the yearly change below which a stock is steady."""

    def __init__(
        self, year: FishingYear, rate: Array, single: bool, still: float = ROUNDING
    ) -> None:
        """`single` promises one stock and one state, for long enough to repay setting up."""
        self.model, self._still = year.model, still * min(year.model.cycle_years, 1)
        self._steps = [year.single_step(rate, s, single) for s in range(len(year.model.seasons))]

    def after(self, state: Array, count: int) -> Array:
        """Some steps on from the start of a cycle."""
        for done in range(count):
            state = self._steps[done % len(self._steps)](state)
        return state

    def states(self, state: Array, season: int, count: int, pause: Callable[[], None]) -> Array:
        """The start and the state after each step, on the first axis. `pause` is called often."""
        seasons, states = len(self._steps), np.empty((count + 1, *state.shape))
        states[0], every = state, seasons * max(1, 8 // seasons)
        for done in range(1, count + 1):
            states[done] = state = self._steps[(season + done - 1) % seasons](state)
            if done % every == 0:
                pause()
                if (growth := self._steady(states[done - seasons], state)) is not None:
                    cycles, season_of = np.divmod(np.arange(count + 1 - done), seasons)
                    times = growth ** (cycles + 1).reshape(-1, *[1] * state.ndim)
                    states[done:] = times * states[done - seasons + season_of]
                    break
        self._end_off_scale(states[1:])
        return states

    def _steady(self, before: Array, now: Array) -> Array | None:
        """The factor of each further cycle, once that is all that changes."""
        growth = np.ones(1)
        if not self.model.settles:
            growth = now.sum(-1, keepdims=True) / before.sum(-1, keepdims=True)
            # Its powers must stay within the scale for as long as the stock does.
            growth = np.where(np.abs(np.log10(now.sum(-1, keepdims=True))) < 25, growth, np.nan)
        return growth if is_still(growth * before, now, self._still) else None

    def _end_off_scale(self, states: Array) -> None:
        total = states.sum(-1)
        tiny = (total > 0) & (total < _SMALLEST)
        # A stock that levels off has truly died out by then; any other has left the scale.
        dies = self.model.density_dependent
        if tiny.any():
            ended = tiny if self.model.inflow is not None else np.logical_or.accumulate(tiny)
            states[ended] = 0 if dies else np.nan
        if not (total < _LARGEST).all():
            states[np.logical_or.accumulate(~(total < _LARGEST))] = np.nan
