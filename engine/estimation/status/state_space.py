"""Schaefer's model with process error, with each year's mean biomass as the unknown.

Within a year d ln B/dt = r − F − r B/K. With p the year's mean biomass over K, F = C/(K p), and
the year starts at B/K = (exp(r p) − 1) / (r g), where g = (exp(r − F) − 1)/(r − F), and ends at
exp(r − F − r p) times that. So a whole history is evaluated at once, with no F to solve for. The
next year starts at that end times exp(σ ε − σ²/2). This is the model of `history.driven`, exactly.
"""

from typing import NamedTuple

import numpy as np

from engine.estimation.status.history import MOST_F, CatchRecords, Histories
from engine.estimation.status.indices import by_what_they_follow, pooled_logs
from engine.estimation.status.sampler import TooFewPossible
from engine.estimation.status.unknowns import ProposedDraws, Unknowns
from engine.models.surplus_production import SurplusProduction
from engine.numerics.arrays import Array

_RATE = "intrinsic_growth"
# With less process error the states are all but fixed by the parameters, and chains cannot move.
_LEAST_PROCESS_SD = 0.04
# The first columns of a position are standard normals for the size, r and the start. Then comes
# ln p for each year but the first, and a number for the biomass after the last year.
_PARAMETERS = 3
_NORMALS = np.linspace(-6, 6, 241)


def suits_state_space(records: CatchRecords, unknowns: Unknowns) -> bool:
    model = unknowns.design.case.model
    schaefer = isinstance(model, SurplusProduction) and model.shortcuts().year()
    return bool(schaefer and records.indices and unknowns.recruitment_sd >= _LEAST_PROCESS_SD)


class _Years(NamedTuple):
    """By draw and year. `start` and `end` are ln B/K."""

    fishing: Array
    start: Array
    end: Array
    # r p.
    crowding: Array
    # The slope of ln g in r − F.
    lean: Array
    # The slope of `start` in ln p. It is positive where F is the least that lands the catch.
    stretch: Array


def _years(log_mean: Array, catch: Array, rate: Array) -> _Years:
    """`catch` is a share of K."""
    mean = np.exp(log_mean)
    fishing, crowding = catch / mean, rate * mean
    net = rate - fishing + 1e-9
    grown, crowded = np.expm1(net), np.expm1(crowding)
    per_grown = 1 / grown
    start = np.log(crowded * net * per_grown / rate)
    lean = 1 + per_grown - 1 / net
    stretch = crowding + crowding / crowded - lean * fishing
    return _Years(fishing, start, start + net - crowding, crowding, lean, stretch)


class _Tabulated:
    """The log of a parameter as a function of its standard normal."""

    def __init__(self, values: Array) -> None:
        self._logs = np.log(np.broadcast_to(values, _NORMALS.shape))
        self._slopes = np.gradient(self._logs, _NORMALS)

    def at(self, normal: Array) -> tuple[Array, Array]:
        return np.interp(normal, _NORMALS, self._logs), np.interp(normal, _NORMALS, self._slopes)


class _History(NamedTuple):
    rate: Array
    # ln K, in mean catches.
    size: Array
    # The slopes of ln K or ln MSY, of ln r and of the log start, in their normals.
    slopes: Array
    log_mean: Array
    years: _Years
    # ln B/K after the last year, and its slope in the last column.
    last: Array
    last_slope: Array
    # Whether the first year's catch can be taken from the start.
    starts: Array

    @property
    def jumps(self) -> Array:
        """From the end of each year to the start of the next."""
        jumps = np.empty(self.log_mean.shape)
        jumps[:, :-1], jumps[:, -1] = self.years.start[:, 1:], self.last
        return np.asarray(jumps - self.years.end)


class StateSpace:
    """The posterior density of a surplus-production stock's histories. Positions are rows."""

    def __init__(self, records: CatchRecords, unknowns: Unknowns) -> None:
        self._records, self._unknowns = records, unknowns
        self.process_sd, self.process_spread = unknowns.recruitment_sd, unknowns.process_spread
        # Rounded, so that the unit of the catches cannot change a fit.
        self._tonnes = float(records.catch.mean())
        self._catch = np.round(records.catch / self._tonnes, 9)
        prior = unknowns.draws(np.repeat(_NORMALS[:, None], unknowns.count(0), 1), 0)
        rate = prior.parameters.get(_RATE, unknowns.design.case.values.number(_RATE))
        size = np.exp(np.round(np.log(prior.size / self._tonnes), 7))
        self._priors = [
            _Tabulated(np.asarray(each)) for each in (size, rate, prior.start_depletion)
        ]
        # 1 where the size is given as MSY, so that K is 4 MSY / r.
        self._by_msy = float(unknowns.sized_by_msy)
        self._likelihoods = by_what_they_follow(records.indices, unknowns.index_sd)

    def sigma(self, z: Array) -> Array:
        """The process error, from its standard normal."""
        return np.asarray(self.process_sd * np.exp(self.process_spread * z))

    def _last(self, column: Array) -> tuple[Array, Array]:
        """A range for today is met by a logistic map onto it."""
        if not self._unknowns.depletion_now:
            return column, np.ones(len(column))
        low, high = self._unknowns.depletion_now
        share = 1 / (1 + np.exp(-column))
        left = low + (high - low) * share
        return np.log(left), (high - low) * share * (1 - share) / left

    def _history(self, position: Array) -> _History:
        (size, log_rate, start), slopes = zip(
            *(prior.at(position[:, column]) for column, prior in enumerate(self._priors)),
            strict=True,
        )
        size, rate = size + self._by_msy * (np.log(4) - log_rate), np.exp(log_rate)
        catch = np.exp(-size)[:, None] * self._catch
        first = start + (rate * (1 - (left := np.exp(start))) - catch[:, 0] / left) / 2
        for _ in range(2):
            year = _years(first, catch[:, 0], rate)
            first = first + (start - year.start) / year.stretch
        log_mean = position[:, _PARAMETERS - 1 : -1].copy()
        log_mean[:, 0] = first
        years = _years(log_mean, catch, rate[:, None])
        starts = np.abs(years.start[:, 0] - start) < 0.005
        last = self._last(position[:, -1])
        return _History(rate[:, None], size, np.array(slopes).T, log_mean, years, *last, starts)

    def _innovations(self, deviations: Array) -> Array:
        if not (kept := self._unknowns.correlation):
            return deviations
        fresh = deviations.copy()
        fresh[:, 1:] = (deviations[:, 1:] - kept * deviations[:, :-1]) / np.sqrt(1 - kept**2)
        return fresh

    def _by_deviation(self, innovations: Array) -> Array:
        """The slope of Σ innovation² / 2."""
        if not (kept := self._unknowns.correlation):
            return innovations
        slope = innovations.copy()
        slope[:, 1:] /= np.sqrt(1 - kept**2)
        slope[:, :-1] -= kept * slope[:, 1:]
        return slope

    def with_slopes(self, position: Array, sigma: Array) -> tuple[Array, Array, Array]:
        """The log density, which is −∞ where impossible, and its slopes in position and ln σ.

        The slopes of the Jacobian are to first order, which a Metropolis step makes good.
        """
        now, sigma, normals = self._history(position), sigma[:, None], position[:, :_PARAMETERS]
        fishing, _, _, crowding, lean, stretch = years = now.years
        deviations = now.jumps / sigma + sigma / 2
        innovations = self._innovations(deviations)
        pull = self._by_deviation(innovations)
        density = (
            np.log(stretch[:, 1:]).sum(1)
            + np.log(now.last_slope)
            - len(self._catch) * np.log(sigma[:, 0])
            - (np.vecdot(innovations, innovations) + np.vecdot(normals, normals)) / 2
        )
        by_sigma = np.vecdot(pull, deviations) - sigma[:, 0] * pull.sum(1) - len(self._catch)
        # Each year's end is its start plus r − F − r p, so `by_start` holds both.
        by_end = pull / sigma
        by_start = by_end.copy()
        by_start[:, 1:] -= by_end[:, :-1]
        pressed = fishing * (lean - fishing / 13) / stretch
        pressed[:, 0] = 0
        by_mean = by_end * (fishing - crowding) + pressed + crowding / 2
        for follows_spawners, likelihood in self._likelihoods:
            score, slope = likelihood.with_slope(years.start if follows_spawners else now.log_mean)
            density += score
            (by_start if follows_spawners else by_mean)[...] += slope
        # The first year's mean is no unknown: it moves so as to keep the start.
        by_first = by_start[:, 0] + by_mean[:, 0] / stretch[:, 0]
        by_start[:, 0] -= by_first
        leaning = lean * by_start
        by_size = np.vecdot(by_end - leaning, fishing) + pressed.sum(1)
        by_rate = (
            np.vecdot(by_start, stretch - 1)
            + np.vecdot(leaning, fishing - now.rate)
            + np.vecdot(by_end, now.rate - crowding)
            + crowding.sum(1) / 2
        )
        slope = np.empty(position.shape)
        slope[:, _PARAMETERS - 1 : -1] = by_mean + by_start * stretch
        slope[:, 0], slope[:, 1], slope[:, 2] = by_size, by_rate - self._by_msy * by_size, by_first
        slope[:, :_PARAMETERS] = slope[:, :_PARAMETERS] * now.slopes - normals
        slope[:, -1] = -by_end[:, -1] * now.last_slope
        if self._unknowns.depletion_now:
            slope[:, -1] -= np.tanh(position[:, -1] / 2) + now.last_slope
        possible = now.starts & (fishing.max(1) <= MOST_F) & np.isfinite(density)
        return np.where(possible, density, -np.inf), slope, by_sigma

    def curvatures(self, position: Array) -> tuple[Array, Array]:
        """P and Q of the precision P + Q/σ², averaged over these positions, by Gauss and Newton."""
        now, (count, width) = self._history(position), position.shape
        fishing, _, _, crowding, lean, stretch = years = now.years
        states = slice(_PARAMETERS - 1, -1)
        by_size = (-lean * fishing, (1 - lean) * fishing)
        by_rate = stretch - 1 + lean * (fishing - now.rate)
        place = np.arange(len(self._catch))
        process = np.zeros((width, width))
        for draw in range(count):
            # The slopes of each jump, in each column of the position.
            jumps = np.zeros((len(place), width))
            end_by_rate = by_rate[draw] + now.rate[draw] - crowding[draw]
            jumps[:, 0] = np.r_[by_size[0][draw, 1:], 0] - by_size[1][draw]
            jumps[:, 1] = np.r_[by_rate[draw, 1:], 0] - end_by_rate - self._by_msy * jumps[:, 0]
            jumps[place, place + states.start] = (crowding - fishing - stretch)[draw]
            jumps[place, place + _PARAMETERS] = np.r_[stretch[draw, 1:], now.last_slope[draw]]
            jumps[:, :_PARAMETERS] *= now.slopes[draw]
            jumps = self._innovations(jumps.T).T
            process += jumps.T @ jumps / count
        fixed = np.zeros((width, width))
        for follows_spawners, likelihood in self._likelihoods:
            followed = years.start if follows_spawners else now.log_mean
            fixed[states, states] += likelihood.curvature(followed)
        to_start = np.ones(width)
        to_start[states.start] = now.slopes[:, 2].mean()
        prior = np.r_[np.ones(_PARAMETERS), np.full(len(place), 0.01)]
        prior[-1] += 0.3 if self._unknowns.depletion_now else 0
        return fixed * np.outer(to_start, to_start) + np.diag(prior), process

    def first_positions(self, count: int, random: np.random.Generator) -> Array:
        """Possible histories that follow the indices at scattered levels."""
        tried, years = 20 * count, len(self._catch)
        shape = pooled_logs(self._records.indices)
        shape = np.convolve(np.pad(shape, (years - len(shape) + 2, 2), "edge"), [0.2] * 5, "valid")
        position = np.zeros((tried, _PARAMETERS + years))
        position[:, :_PARAMETERS] = random.standard_normal((tried, _PARAMETERS))
        level = np.log(random.uniform(0.4, 1, (tried, 1))) + np.round(shape - shape.max(), 6)
        start = self._priors[2].at(position[:, 2])[0][:, None]
        level += (start - level[:, :1]) * 0.8 ** np.arange(years)
        least = np.log(self._catch) - self._history(position).size[:, None]
        position[:, _PARAMETERS:-1] = np.maximum(level, least)[:, 1:]
        position[:, -1] = 0 if self._unknowns.depletion_now else position[:, -2]
        density = self.with_slopes(position, np.full(tried, self.process_sd))[0]
        if not len(possible := np.flatnonzero(np.isfinite(density))):
            raise TooFewPossible
        best = possible[np.argsort(-density[possible], kind="stable")[: tried // 2]]
        return np.asarray(position[random.choice(best, count)])

    def described(self, position: Array, z: Array) -> tuple[ProposedDraws, Histories]:
        now, sigma = self._history(position), self.sigma(z)
        capacity = self._tonnes * np.exp(now.size)[:, None]
        biomass = capacity * np.exp(np.column_stack([now.years.start, now.last]))
        draws = ProposedDraws(
            (capacity * (now.rate / 4 if self._by_msy else 1))[:, 0],
            np.exp(self._priors[2].at(position[:, 2])[0]),
            {_RATE: now.rate[:, 0]} if self._unknowns.design.names else {},
            sigma,
            now.jumps / sigma[:, None] + sigma[:, None] / 2,
        )
        catchable, size = capacity * np.exp(now.log_mean), capacity[:, 0]
        return draws, Histories(size, size, biomass, catchable, now.years.fishing, biomass[:, -1:])
