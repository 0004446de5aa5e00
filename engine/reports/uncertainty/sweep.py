"""Any result over one parameter, as a curve, or over two, as a map."""

import numpy as np

from engine.analysis.outputs import OUTPUTS, affordable, evaluate
from engine.core import settings
from engine.core.errors import InputError
from engine.core.parameters import Parameter
from engine.core.progress import Progress
from engine.core.results import Block, Boundary, Chart, Mark, Section, Series, Surface
from engine.core.values import Changes
from engine.numerics.arrays import Array, varies
from engine.reports.common.axes import output_axis, parameter_axis
from engine.reports.common.choices import NONE, chosen
from engine.reports.common.long_run import caveats
from engine.stocks.case import Case


def _values(case: Case, parameter: Parameter, setting: str, count: int) -> Array:
    if parameter.role == "rule":
        low, high = case.rules[parameter.name].explored
    else:
        now = case.values.number(parameter.name)
        reach = abs(now) / 2 or 1
        low, high = (
            max(
                now - reach,
                (parameter.minimum + now) / 2 if parameter.above_minimum else parameter.minimum,
            ),
            min(
                now + reach,
                (parameter.maximum + now) / 2 if parameter.below_maximum else parameter.maximum,
            ),
        )
    low, high = (
        settings.number(case.stock, f"{setting}_from", low),
        settings.number(case.stock, f"{setting}_to", high),
    )
    parameter.check(low)
    parameter.check(high)
    if low >= high:
        raise InputError(f"The range of {parameter.label} must end above where it starts.")
    return np.linspace(low, high, count)


def _allowed(case: Case, changes: Changes) -> Array:
    """False where the values contradict each other, such as maturity beyond the maximum age."""
    values = case.values.changed(changes)
    allowed = np.ones(values.batch, dtype=bool)
    for index in np.ndindex(values.batch):
        try:
            case.model.rebuilt(values.picked(index)).check()
        except InputError:
            allowed[index] = False
    return allowed


def sweep(case: Case, progress: Progress) -> Section:
    output, x = chosen(case, "sweep_output"), case.declared[chosen(case, "sweep_x")]
    y = None if chosen(case, "sweep_y") == NONE else case.declared[chosen(case, "sweep_y")]
    result, quick = output_axis(case.model, output), affordable(case.model, [output]) >= 100
    count = (41 if quick else 9) if y else (101 if quick else 21)
    xs = _values(case, x, "sweep_x", count)
    changes = {x.name: xs} | ({y.name: _values(case, y, "sweep_y", count)[:, None]} if y else {})
    allowed = _allowed(case, changes)
    values = np.where(allowed, evaluate(case, [output], changes, progress)[output], np.nan)
    now = [float(case.values.get(name, 0)) for name in changes]
    block: Block
    if y:
        level = (Boundary("Holds level", values, 1.0),) if OUTPUTS[output].breaks_even else ()
        axes = parameter_axis(x), parameter_axis(y), result
        block = Surface(
            "sweep",
            result.label,
            *axes,
            xs,
            changes[y.name][:, 0],
            values,
            level,
            (Mark("Now", now[0], now[1]),),
            "Undefined",
        )
    else:
        marks = (
            Mark("Now", now[0], colour=1),
            *([Mark("Holds level", y=1.0)] if OUTPUTS[output].breaks_even else []),
        )
        block = Chart(
            "sweep",
            result.label,
            parameter_axis(x),
            result,
            (Series(result.label, xs, values),),
            marks,
        )
    gaps = "There are gaps where the result does not exist, or the values contradict each other."
    warnings = *caveats(case), *([gaps] if np.isnan(values).any() else [])
    flat = bool(np.isfinite(values).all()) and not varies(values)
    headline = (
        "This result stays the same here. Sensitivity lists the values that move it."
        if flat
        else ""
    )
    return Section("sweep", "Explore", headline, (), (block,), warnings)
