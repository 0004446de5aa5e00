"""The levels at which a stock can rest, and whether it returns to them."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from engine.analysis.matrices import cycle_matrices
from engine.core.model import Model
from engine.numerics.arrays import Array, allowing_nan
from engine.numerics.chains import lived
from engine.numerics.linear import accumulated, moduli, solve

# A largest modulus this close to 1 is neutral, as far as a numerical Jacobian can tell.
_NEUTRAL = 1e-7
_FAR_ABOVE = 1e18
# A stock that is fished today is not extinct, even if that fishing would end it in the long run.
# It starts with at least this share of its unfished size.
REMNANT = 0.01


@dataclass(frozen=True)
class Equilibrium:
    abundance: Array
    # The Jacobian's largest modulus, over one cycle.
    modulus: float
    resilience: float

    @property
    def stable(self) -> bool:
        return self.resilience > 0

    @property
    def neutral(self) -> bool:
        return self.resilience == 0


def jacobian(model: Model, abundance: Array) -> Array:
    """The derivative of one cycle, by central differences."""
    if not model.density_dependent:
        return np.asarray(sum(cycle_matrices(model, abundance)))
    # A nearly empty class is moved enough to show above rounding, but less if it is very fertile.
    births = sum(model.fertility(s, abundance).column_sums() for s in range(len(model.seasons)))
    least = 1e-7 * abundance.sum(-1, keepdims=True) / np.maximum(births, 1)
    steps = np.maximum(1e-5 * abundance, least)
    unit = np.eye(model.size).reshape(model.size, *[1] * (abundance.ndim - 1), model.size)
    change = model.cycle(abundance + unit * steps) - model.cycle(abundance - unit * steps)
    return np.asarray(np.moveaxis(change, 0, -1) / (2 * steps[..., None, :]))


def resilience(model: Model, modulus: Array) -> Array:
    """The yearly rate at which a small disturbance fades."""
    return np.where(np.abs(modulus - 1) < _NEUTRAL, 0.0, -np.log(modulus) / model.cycle_years)


def _newton(
    model: Model, abundance: Array, floor: Array | float = 1e-30, from_above: bool = False
) -> Array:
    """The fixed point near each start; NaN where none is found with a total above the floor.

    `from_above` gives up where the determinant changes sign: only a tipping point lies beyond.
    """
    for _ in range(70):
        residual = model.cycle(abundance) - abundance
        total = abundance.sum(-1)
        found = np.abs(residual).sum(-1) <= 1e-13 * total
        if (found | ~(total > floor)).all():
            break
        slope = np.eye(model.size) - jacobian(model, abundance)
        change = solve(slope, residual)
        if from_above:
            change = np.where(np.linalg.slogdet(slope)[0][..., None] > 0, change, np.nan)
        abundance = np.where(
            found[..., None], abundance, np.maximum(abundance + change, abundance / 10)
        )
    return np.where((found & (total > floor))[..., None], abundance, np.nan)


def _near_balance(model: Model, states: Array, totals: Array) -> Array:
    """Hold each total and let the mix settle; keep those where the tendency to grow turns."""
    for _ in range(300 if model.size <= 100 else 60):
        states = states + model.cycle(states)
        states *= totals / states.sum(-1, keepdims=True)
    growth = model.cycle(states).sum(-1) / totals[:, 0] - 1
    crossings = np.flatnonzero(growth[:-1] * growth[1:] <= 0)[:8]
    peak = int(np.nan_to_num(growth, nan=-1).argmax())
    return states[[*crossings, *(crossings + 1), max(peak - 1, 0), min(peak + 1, len(states) - 1)]]


def search(model: Model) -> list[Array]:
    """All positive equilibria of one model, smallest first, without any closed form."""
    totals = np.geomspace(1e-6, _FAR_ABOVE, 145)[:, None]
    states = totals * np.ones(model.size) / model.size
    # Separate species share no mix that could settle, so for them every level is a start.
    starts = _near_balance(model, states, totals) if model.has_life_cycle else states
    found: list[Array] = []
    for state in sorted((s for s in _newton(model, starts) if s.sum() > 1e-9), key=np.sum):
        if not found or np.abs(state - found[-1]).sum() > 1e-6 * state.sum():
            found.append(state)
    return found


def _open_equilibrium(model: Model, limited: bool) -> Array:
    """For a stock fed from outside: exact without crowding, and otherwise a good start."""
    empty = np.zeros((*model.batch, model.size))
    if len(model.seasons) == 1 and not model.breeds_when_rare:
        state = lived(model.survival(0, np.zeros(model.size)), model.arrivals(0, empty))
    else:
        state = accumulated(np.add(*cycle_matrices(model, empty)), model.cycle(empty))
    state = np.where(state.sum(-1, keepdims=True) > 0, state, np.nan)
    if not limited:
        return state
    for cycles in (30, 500):
        state = _after(model, state, cycles)
        found = _newton(model, state)
        if (np.isnan(found) == np.isnan(state)).all():
            break
    return found


_ABOVE: WeakKeyDictionary[Model, Array] = WeakKeyDictionary()


def _above_unfished(origin: Model) -> Array:
    """A start from which Newton's method comes down to most equilibria in a few steps."""
    if origin not in _ABOVE:
        point = origin.rebuilt(origin.values.picked((0,) * len(origin.batch)).unfished())
        _ABOVE[origin] = 2 * (search(point) or [np.full(origin.size, _FAR_ABOVE)])[-1]
    return _ABOVE[origin]


def _largest_in_batch(model: Model) -> Array:
    shape, start = (*model.batch, model.size), _above_unfished(model.origin)
    grows = moduli(np.add(*cycle_matrices(model, np.zeros(model.size))))[..., 0] > 1
    may_last = grows | (model.inflow is not None) | (not model.breeds_when_rare)
    # A stock that shrinks when small is given up long before it reaches nothing.
    floor = np.where(may_last, 1e-30, 1e-4 * min(start.sum(), 1e4))
    found = _newton(model, np.broadcast_to(start, shape), floor)
    if (missed := np.isnan(found).any(-1) & may_last).any():
        again = _newton(model, np.where(missed[..., None], np.full(shape, _FAR_ABOVE), np.nan))
        found = np.where(missed[..., None], again, found)
    for index in map(tuple, np.argwhere(np.isnan(found).any(-1) & may_last)):
        found[index] = _states(model.rebuilt(model.values.picked(index)))[-1]
    return found


def _after(model: Model, state: Array, cycles: int) -> Array:
    for _ in range(cycles):
        state = model.cycle(state)
    return state


def _swings(model: Model, state: Array, floor: Array) -> Array:
    """Whether it still rises at times once its start has faded, as a dying stock does not."""
    state, rose = _after(model, state, 20), np.asarray(False)
    for _ in range(20):
        before, state = state.sum(-1), model.cycle(state)
        rose = rose | (state.sum(-1) > np.maximum(before, floor))
    return rose


def _from_unfished(model: Model) -> list[Array]:
    """For a stock of two areas: a state in which it lasts, and the level that it comes down to."""
    unfished = model.one_area.unfished()
    *lower, top = _states(unfished)
    if model.values.share == 0:
        return [model.spread(each) for each in (*lower, top)]
    if lower and (np.isnan(top) & np.isfinite(lower[0])).any():
        # It never rests, even unfished: start from where it swings.
        top = np.where(np.isnan(top), _after(unfished, 10 * lower[0], 300), top)
    state = np.broadcast_to(model.spread(top), (*model.batch, model.size))
    grows = model.inflow is not None or (
        model.breeds_when_rare
        and moduli(np.add(*cycle_matrices(model, np.zeros(model.size))))[..., 0] > 1
    )
    found, floor = np.full(state.shape, np.nan), np.where(grows, 1e-30, 1e-6 * state.sum(-1))
    for cycles in (10, 300):
        state = _after(model, state, cycles)
        found = np.where(np.isnan(found), _newton(model, state, floor, from_above=True), found)
        lasts = np.isnan(found).any(-1)
        if (lasts & ~np.asarray(grows)).any():
            lasts = lasts & (grows | _swings(model, state, floor))
        if not lasts.any():
            break
    return [np.where(lasts[..., None], state, found), found]


def _states(model: Model) -> list[Array]:
    *lower, top = _found_states(model)
    if model.has_reserve:
        # What the search leaves in an area that is fished out is nothing.
        densities = model.by_area(top).sum(-1) / model.area_shares
        emptied = densities < 1e-10 * top.sum(-1, keepdims=True)
        top = np.where(np.repeat(emptied, model.one_area.size, -1), 0, top)
    return [*lower, top]


def _found_states(model: Model) -> list[Array]:
    """Equilibria, smallest first, NaN where absent. The last is the one a stock can rest at."""
    absent, limited = np.full((*model.batch, model.size), np.nan), model.density_dependent
    if limited and (closed := model.shortcuts().equilibria()) is not None:
        return [state + np.zeros(absent.shape) for state in closed]
    if model.inflow is not None and not (limited and model.breeds_when_rare):
        return [_open_equilibrium(model, limited)]
    if not limited:
        return [absent]
    if model.has_reserve:
        return _from_unfished(model)
    return [_largest_in_batch(model)] if model.batch else search(model) or [absent]


@allowing_nan
def equilibria(model: Model) -> list[Equilibrium]:
    """Every positive equilibrium of one model, smallest first."""
    found, states = [], _states(model)
    if model.has_reserve:
        # Only a stock that needs mates has a tipping point, below the level that it comes down to.
        top, tips = states[-1], model.inflow is None and not model.breeds_when_rare
        lowest = search(model)[:1] if tips and np.isfinite(states).any() else []
        states = [*(each for each in lowest if not each.sum() > 0.999 * top.sum()), top]
    for state in (each for each in states if np.isfinite(each).all()):
        modulus = moduli(jacobian(model, state))[0]
        found.append(Equilibrium(state, float(modulus), float(resilience(model, modulus))))
    return found


def equilibrium_level(model: Model) -> tuple[Array, Array]:
    """For each member of a batch: the level it rests at (or NaN), and whether it has any at all.

    A stock may have only a tipping point, above which it lasts without coming to rest.
    """
    states = _states(model)
    return states[-1], np.asarray(np.isfinite(states).all(-1).any(0))


def largest_equilibrium(model: Model) -> Array:
    return equilibrium_level(model)[0]
