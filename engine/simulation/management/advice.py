"""What a rule says without error: next year's catch, and the catch at any size of the stock."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.core.progress import Progress, silent
from engine.fishery.control_parameters import FIXED, HOCKEY_STICKS, divides_the_year
from engine.fishery.control_rules import CONTROL_RULES, INDEX_YEARS, Perceived
from engine.numerics.arrays import Array, allowing_nan, defined
from engine.simulation.fishing_year import TRACE
from engine.simulation.management.manager import Manager
from engine.simulation.management.plan import Plan
from engine.simulation.management.runs import ClosedLoop
from engine.simulation.management.start import Start


@dataclass(frozen=True)
class QuotaAdvice:
    """In the unit of the rule's quota. Each is the median over the draws."""

    quota: float
    # The 5th and 95th percentiles; None where all draws agree.
    interval: tuple[float, float] | None
    # The rule's own answer, before the limits on change and the schedule.
    before_limits: float
    last_quota: float | None
    # The rule's `Decision.factors`.
    factors: dict[str, float]


def _fixed_catch(start: Start, state: Array, share: float) -> Array:
    """A year's worth, from the first year in which a cycle ends."""
    model = start.model
    first = int(np.ceil(model.cycle_years - 1e-9))
    year = start.year.during(first, {}, share)
    rate = year.own_rate(share)
    years = 1 if divides_the_year(model) else model.cycles_in(first) * model.cycle_years
    return year.catch(state, rate) / years


def _first_decision(plan: Plan, start: Start, runs: int) -> dict[str, Array]:
    state = np.broadcast_to(start.state, (runs, start.model.size))
    if plan.rule == FIXED:
        catch = _fixed_catch(start, state, plan.share_in(1))
        found = {"quota": catch, "before_limits": catch}
    else:
        manager = Manager(plan, start, state, biased=False)
        found = {"quota": manager.decide(1, state), "before_limits": manager.decision.quota}
        found |= {name: np.asarray(value) for name, value in manager.decision.factors.items()}
    kept = np.broadcast_to(np.isfinite(start.biomass), runs)
    found["last_quota"] = start.last_quota
    return {name: np.broadcast_to(value, runs)[kept] for name, value in found.items()}


@allowing_nan
def advise(loop: ClosedLoop, progress: Progress = silent) -> QuotaAdvice:
    """The first decision, without error or bias. Under fixed fishing, what that would land."""
    plan, parts = loop.plan, []
    # The index rules read data and no model, so they give one number.
    if loop.draws and plan.rule not in ("index_target", "rfb"):
        for batch, start, step in loop.starts(progress):
            step(0)
            parts.append(_first_decision(plan, start, batch.runs))
    else:
        parts.append(_first_decision(plan, plan.start, 1))
    drawn = {name: np.concatenate([each[name] for each in parts]) for name in parts[0]}
    low, high = map(float, np.percentile(drawn["quota"], [5, 95]))
    middle = {name: float(np.median(values)) for name, values in drawn.items()}
    return QuotaAdvice(
        middle.pop("quota"),
        (low, high) if high > low * (1 + 1e-9) else None,
        middle.pop("before_limits"),
        defined(middle.pop("last_quota")),
        middle,
    )


@dataclass(frozen=True)
class Picture:
    """Catch against stock, for the stored values and the start's mix of classes."""

    # A share of the unfished stock if `is_share`, and otherwise the stock's size.
    stock: Array
    is_share: bool
    # In the unit of the rule's quota, without the limits on change. An index is taken as steady.
    catch: Array
    # Where the runs start, on the same scale.
    today: float
    # The levels at which the rule bends, on that scale too, by the name of their parameter.
    bends: dict[str, float]


def _bends(plan: Plan, today: float, fish: float) -> dict[str, float]:
    """`today` is the start on the picture's scale, and `fish` is its size."""
    per_unit = {"trigger_index": today / plan.last_index, "target_index": today / plan.last_index}
    per_unit["escapement"] = today / fish
    if plan.rule in HOCKEY_STICKS:
        per_unit = {"closing_level": 1, "trigger_level": 1}
    levels = {name: getattr(plan.controls, name) * scale for name, scale in per_unit.items()}
    return {name: float(level) for name, level in levels.items() if level > 0}


@allowing_nan
def picture(loop: ClosedLoop, progress: Progress = silent) -> Picture:
    plan, start = loop.plan, loop.plan.start
    progress(0)
    size = start.model.measure.of(start.state)
    today = float(start.biomass / start.unfished_biomass if start.levels_off else size)
    bends = _bends(plan, today, float(size))
    top = max(1.0, today) if start.levels_off else 2 * today
    stock = np.union1d(np.linspace(0, max([top, *bends.values()]), 101), list(bends.values()))
    times = stock / today
    states = times[:, None] * start.state
    if plan.rule == FIXED:
        return Picture(stock, start.levels_off, _fixed_catch(start, states, 1), today, bends)
    length = np.asarray(plan.mean_length)
    if plan.rule == "rfb" and np.isnan(length):
        length = start.sampled.mean_length(start.state, np.fmax(start.rate, TRACE))
    seen = Perceived(
        stock,
        lambda rate: start.year.catch(states, rate, catch_measure=start.catch_measure),
        times * size,
        np.tile(times * plan.last_index, (INDEX_YEARS, 1)),
        length,
        start.last_quota,
        partial(start.left_after, states),
    )
    controls = plan.controls
    if np.isnan(controls.quota):
        controls = replace(controls, quota=start.last_quota)
    catch = np.broadcast_to(CONTROL_RULES[plan.rule](controls, seen).quota, stock.shape)
    return Picture(stock, start.levels_off, catch, today, bends)
