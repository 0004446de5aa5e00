"""The map of yield over two rules, and the best rule within a limit."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.matrices import breeds_when_rare
from engine.analysis.outputs import chunk_size, evaluate
from engine.case import Case
from engine.numerics import quietly
from engine.progress import Progress, part, silent
from engine.results import Array

_MAPPED = ("spawning_potential_ratio", "persistence")


def yield_output(case: Case) -> str:
    """Long-run yield where the stock levels off under any rule; otherwise yield per recruit."""
    model = case.model.for_advice()
    bounded = model.crowded or (model.settles and not breeds_when_rare(model.unfished()))
    return "equilibrium_yield" if bounded else "yield_per_recruit"


@dataclass(frozen=True)
class RuleMap:
    """Outputs by `ys` (rows) and `xs` (columns). Without a second rule there is one row."""

    lever: str
    second: str
    xs: Array
    ys: Array
    outputs: dict[str, Array]


def rule_map(
    case: Case, lever: str, second: str, xs: Array, ys: Array, names: list[str], progress: Progress
) -> RuleMap:
    changes = {lever: xs[None, :], **({second: ys[:, None]} if second else {})}
    return RuleMap(lever, second, xs, ys, evaluate(case, names, changes, progress))


def _second_span(case: Case, second: str) -> tuple[float, float]:
    """A minimum length may not pass the limits that the scenario sets above it."""
    low, high = case.model.rule_span(second)
    if second == "min_length":
        above = min(case.values.get(name, np.inf) for name in ("slot_lower", "max_length"))
        high = min(high, 0.999 * float(above))
    return min(low, high / 2), high


@quietly
def whole_map(
    case: Case, lever: str, second: str, top: float, limit_on: str, progress: Progress = silent
) -> RuleMap:
    """The lever from 0 to `top`; 100 × 100 where the model is quick enough."""
    names = list(dict.fromkeys([yield_output(case), *_MAPPED, limit_on]))
    if case.model.for_advice().settles and second and case.rules[second].effort:
        names = list(dict.fromkeys([*names, "biomass_ratio"]))
    chunk = chunk_size(case.model.for_advice(), names)
    count = 100 if chunk >= 1000 or not second else 40 if chunk >= 100 else 16
    ys = np.linspace(*_second_span(case, second), count) if second else np.zeros(1)
    return rule_map(case, lever, second, np.linspace(0, top, count), ys, names, progress)


@dataclass(frozen=True)
class BestRule:
    values: dict[str, float]
    outputs: dict[str, float]
    # The yield still rose at the hardest fishing tried.
    at_edge: bool


def _around(values: Array, index: int, whole: Array) -> Array:
    """A finer range about one value, in numbers short enough to write into a regulation."""
    if len(whole) == 1:
        return whole
    reach = 2 * (values[-1] - values[0]) / max(len(values) - 1, 1)
    finer = np.clip(values[index] + reach * np.linspace(-1, 1, 17), whole[0], whole[-1])
    return np.unique(np.clip([float(f"{value:.4g}") for value in finer], whole[0], whole[-1]))


@quietly
def best_rule(
    case: Case, coarse: RuleMap, limit_on: str, limit: float, progress: Progress = silent
) -> BestRule | None:
    """The highest yield on the map within the limit at which the stock persists, refined."""
    objective, mapped, best = yield_output(case), coarse, None
    for done in range(4):
        allowed = (mapped.outputs[limit_on] >= limit) & (mapped.outputs[objective] > 0)
        # A limit on SPR alone may let the stock shrink away.
        allowed &= ~(mapped.outputs["persistence"] < 1)
        if not allowed.any():
            break
        gains = np.where(allowed, mapped.outputs[objective], 0)
        row, column = (int(i) for i in np.unravel_index(gains.argmax(), gains.shape))
        values = {coarse.lever: float(mapped.xs[column])}
        values |= {coarse.second: float(mapped.ys[row])} if coarse.second else {}
        outputs = {name: float(found[row, column]) for name, found in mapped.outputs.items()}
        best = BestRule(values, outputs, at_edge=mapped.xs[column] > 0.995 * coarse.xs[-1])
        if done < 3:
            xs, ys = _around(mapped.xs, column, coarse.xs), _around(mapped.ys, row, coarse.ys)
            step = part(progress, done, 3)
            mapped = rule_map(case, coarse.lever, coarse.second, xs, ys, list(outputs), step)
    return best
