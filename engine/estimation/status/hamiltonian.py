"""Hamiltonian Monte Carlo on many chains at once, for a state-space model.

The target's precision is about P + Q/σ², where σ is its process error. Both matrices are made
diagonal together, and each direction is scaled by its SD at the chain's own σ. That undoes the
funnel between σ and the states, whether or not the data hold them (Neal 2011; Betancourt 2017).
"""

import numpy as np

from engine.core.progress import Progress
from engine.estimation.status.state_space import StateSpace
from engine.numerics.arrays import Array

# Trajectories between one fresh scaling and the next, before any draw is kept.
_WARM_UP = (3, 3, 4, 4, 6, 6, 8)
_STEPS = 16
_TAKEN = 0.8


class _Scaled:
    """The target in coordinates that are roughly standard normal. The last one stands for z."""

    def __init__(self, target: StateSpace, position: Array, z: Array, z_scale: float) -> None:
        from scipy.linalg import eigh

        self._target, self.z_scale = target, z_scale
        self._centre, self._z_centre = position.mean(0), z.mean()
        fixed, process = target.curvatures(position)
        process = process / target.sigma(self._z_centre) ** 2
        shares, self._axes = eigh(process, fixed + process)
        self._shares = np.clip(shares, 0, 1)
        along = (position - self._centre) @ (fixed + process) @ self._axes
        self.start = np.column_stack([along / self._sds(z)[0], (z - self._z_centre) / z_scale])

    def _sds(self, z: Array) -> tuple[Array, Array]:
        """Each direction's SD, and the slope of its log in ln σ."""
        if not self._target.process_spread:
            return np.ones((1, 1)), np.zeros((1, 1))
        narrowing = np.exp(2 * self._target.process_spread * (self._z_centre - z))
        process = narrowing[:, None] * self._shares
        variance = 1 / (1 - self._shares + process)
        return np.sqrt(variance), process * variance

    def unscaled(self, scaled: Array) -> tuple[Array, Array]:
        z = self._z_centre + self.z_scale * scaled[:, -1]
        return self._centre + (scaled[:, :-1] * self._sds(z)[0]) @ self._axes.T, z

    def with_slope(self, scaled: Array, exact: bool = True) -> tuple[Array, Array]:
        """Without `exact`, only the slope is right."""
        z = self._z_centre + self.z_scale * scaled[:, -1]
        sds, widening = self._sds(z)
        along = scaled[:, :-1] * sds
        position = self._centre + along @ self._axes.T
        density, by_position, by_sigma = self._target.with_slopes(position, self._target.sigma(z))
        by_axis, slope = by_position @ self._axes, np.empty(scaled.shape)
        slope[:, :-1] = by_axis * sds
        by_sigma = by_sigma + ((by_axis * along + 1) * widening).sum(1)
        slope[:, -1] = self.z_scale * (self._target.process_spread * by_sigma - z)
        if exact:
            density = density + np.log(sds).sum(1) - z * z / 2
        return density, slope


class _Chains:
    def __init__(self, space: _Scaled, step: float, random: np.random.Generator) -> None:
        self.space, self.step, self._random, self.here = space, step, random, space.start
        self.density, self.slope = space.with_slope(self.here)

    def move(self) -> float:
        """One trajectory for each chain. Returns the mean chance that one is taken."""
        random = self._random
        # Short steps free a chain from a sharp corner of the target.
        step = self.step * random.uniform(0.3, 1, (len(self.here), 1))
        start = random.standard_normal(self.here.shape)
        there, momentum = self.here, start + step / 2 * self.slope
        for left in reversed(range(_STEPS)):
            there = there + step * momentum
            density, slope = self.space.with_slope(there, exact=not left)
            momentum += (step if left else step / 2) * slope
        gain = density - self.density + (start * start - momentum * momentum).sum(1) / 2
        chance = np.nan_to_num(np.exp(np.minimum(gain, 0)))
        taken = random.random(len(chance)) < chance
        self.here = np.where(taken[:, None], there, self.here)
        self.slope = np.where(taken[:, None], slope, self.slope)
        self.density = np.where(taken, density, self.density)
        return float(chance.mean())

    def without_stragglers(self) -> Array:
        """The scaled positions, with copies of others for chains that are far less likely."""
        lost = self.density < np.median(self.density) - 10 - 3 * np.sqrt(self.here.shape[1])
        others = self._random.choice(np.flatnonzero(~lost), len(lost))
        return np.asarray(self.here[np.where(lost, others, np.arange(len(lost)))])


def sample_chains(
    target: StateSpace,
    start: Array,
    kept: int,
    thinning: int,
    random: np.random.Generator,
    progress: Progress,
) -> tuple[Array, Array]:
    """`kept` draws of position and of z for each row of `start`, chain after chain."""
    warm_up = [count * thinning for count in _WARM_UP]
    total, done = sum(warm_up) + kept * thinning, 0
    z, z_scale, step = random.standard_normal(len(start)) / 2, 0.1, 0.15
    for count in warm_up:
        chains = _Chains(_Scaled(target, start, z, z_scale), step, random)
        for done in range(done + 1, done + count + 1):  # noqa: B020
            progress(done / total)
            chains.step *= np.exp(1.5 * (chains.move() - _TAKEN))
        start, z = chains.space.unscaled(chains.without_stragglers())
        step = chains.step
        z_scale = min(z_scale / (1.5 * np.median(np.abs(chains.slope[:, -1]))), 1)
    chains, draws = _Chains(_Scaled(target, start, z, z_scale), step, random), []
    for number in range(1, kept * thinning + 1):
        progress((done + number) / total)
        chains.move()
        if number % thinning == 0:
            draws.append(chains.space.unscaled(chains.here))
    positions, zs = (np.stack(each, axis=1) for each in zip(*draws, strict=True))
    return positions.reshape(-1, start.shape[1]), zs.ravel()
