"""How much a result depends on each parameter, and why two scenarios differ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from engine.analysis.eigen import Eigen
from engine.analysis.matrices import rare_eigen
from engine.analysis.outputs import evaluate
from engine.core.errors import InputError
from engine.core.parameters import Parameter
from engine.core.progress import Progress, part, silent
from engine.core.values import Changes
from engine.numerics.arrays import Array, allowing_nan, defined
from engine.stocks.case import Case

_CHUNK = 100


@dataclass(frozen=True)
class Influence:
    parameter: Parameter
    value: float
    sensitivity: float | None
    # The share by which the result changes for a share's change in the parameter.
    elasticity: float | None


def _neighbours(parameter: Parameter, value: float) -> tuple[float, float]:
    if parameter.month:
        return value - 1, value + 1
    step = 1.0 if parameter.stepped else 1e-5 * abs(value) or 1e-7
    low = value - step if value - step > parameter.minimum else value
    return low, value + step if value + step < parameter.maximum or low == value else value


def _first_order_growth(case: Case, eigen: Eigen) -> Callable[[dict[str, Array]], Array]:
    """The change in λ by the chain rule: v·ΔA·w, which needs no further eigenproblem."""
    right, left = eigen.stable_distribution, eigen.reproductive_value
    base = case.model.cycle(right)
    return lambda changes: (case.model.changed(changes).cycle(right) - base) @ left / (left @ right)


@allowing_nan
def influences(case: Case, output: str, progress: Progress = silent) -> list[Influence]:
    """Every rate, ranked by the size of its elasticity."""
    model, rates = case.model, case.rates()
    first_order, result = None, np.nan
    if output == "lambda" and not (model.density_dependent or output in model.shortcuts().outputs):
        eigen = rare_eigen(model)
        first_order, result = _first_order_growth(case, eigen), eigen.growth_rate
    found = []
    for first in range(0, len(rates), _CHUNK):
        step = part(progress, first // _CHUNK, -(-len(rates) // _CHUNK))
        step(0)
        some = rates[first : first + _CHUNK]
        values = [case.values.number(rate.name) for rate in some]
        pairs = [_neighbours(rate, value) for rate, value in zip(some, values, strict=True)]
        # Each row moves one rate down and up; the last row moves none.
        changes = {
            rate.name: np.full((len(some) + 1, 2), value)
            for rate, value in zip(some, values, strict=True)
        }
        for index, rate in enumerate(some):
            changes[rate.name][index] = pairs[index]
        if first_order:
            results = np.broadcast_to(first_order(changes), (len(some) + 1, 2))
        else:
            results = evaluate(case, [output], changes, step)[output]
            result = results[-1, 0]
        for rate, value, (low, high), (below, above) in zip(
            some, values, pairs, results[:-1], strict=True
        ):
            # A difference within rounding error is no effect at all.
            rise = (
                0.0 if abs(above - below) <= 1e-13 * max(abs(above), abs(below)) else above - below
            )
            slope = np.float64(rise) / (high - low)
            elasticity = None if rate.month else defined(slope * value / result)
            found.append(Influence(rate, value, defined(slope), elasticity))
    return sorted(found, key=lambda each: -float(f"{abs(each.elasticity or 0):.5e}"))


def leaders(ranked: Sequence[Influence]) -> list[Influence]:
    """Those that tie for first place."""
    top = abs(ranked[0].elasticity or 0) if ranked else 0
    return [each for each in ranked if top and abs(each.elasticity or 0) > top * (1 - 1e-5)]


def sweep_range(parameter: Parameter, now: float) -> tuple[float, float]:
    """Half of its value each way, and at most halfway to a limit that it may not reach."""
    if parameter.role == "rule":
        return parameter.explored
    reach = abs(now) / 2 or 1
    least = (parameter.minimum + now) / 2 if parameter.above_minimum else parameter.minimum
    most = (parameter.maximum + now) / 2 if parameter.below_maximum else parameter.maximum
    return max(now - reach, least), min(now + reach, most)


def consistent(case: Case, changes: Changes) -> Array:
    """False where the values contradict each other, such as maturity beyond the maximum age."""
    values = case.values.changed(changes)
    allowed = np.ones(values.batch, dtype=bool)
    for index in np.ndindex(values.batch):
        try:
            case.model.rebuilt(values.picked(index)).check()
        except InputError:
            allowed[index] = False
    return allowed
