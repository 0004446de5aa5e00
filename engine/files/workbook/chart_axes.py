"""The axes, frame and legend that all charts share."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from openpyxl.chart import BarChart
from openpyxl.chart.axis import ChartLines, NumericAxis, Scaling, TextAxis
from openpyxl.chart.data_source import NumFmt
from openpyxl.chart.legend import Legend, LegendEntry
from openpyxl.chart.series import Series

from engine.core.results import Axis, Mark
from engine.files.tabulate import cells
from engine.files.workbook import chart_parts as parts
from engine.files.workbook.styles import GREY, INK, NAVY, RULE, fixed_format
from engine.numerics.arrays import Array

CHART_HEIGHT = 360
_TALLEST_CHART = 1000


@dataclass(frozen=True)
class Drawing:
    chart: Any
    height: int
    # What the reader must be told because the chart cannot show it.
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class AxisLimits:
    """An axis's round limits. They are fixed so that marks can run from edge to edge."""

    low: float
    high: float
    # None on a logarithmic axis.
    step: float | None


def scale_for(
    arrays: Iterable[Array], log: bool, from_zero: bool = False, near_zero: float = 0.25
) -> AxisLimits:
    """It also starts at zero where the lowest value is under `near_zero` times the highest."""
    values = np.concatenate([np.zeros(0), *(np.ravel(array) for array in arrays)])
    values = values[np.isfinite(values)].clip(-1e300, 1e300)
    if log:
        powers = np.log10(values[values > 1e-300]) if (values > 1e-300).any() else np.zeros(1)
        bottom = math.ceil(powers.min()) - 1 if from_zero else math.floor(powers.min())
        return AxisLimits(10.0**bottom, 10.0 ** max(math.ceil(powers.max()), bottom + 1), None)
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    flat = high - low <= 1e-9 * max(abs(low), abs(high))
    if from_zero or flat or 0 < low < near_zero * high:
        room = 2 if flat and not from_zero else 1
        low, high = min(room * low, 0), max(room * high, 0)
    if high - low < 1e-290:
        high = low + 1
    power = 10.0 ** math.floor(math.log10((high - low) / 10))
    step = next(m * power for m in (1, 2, 5, 10, 20) if (high - low) / (m * power) <= 10)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return AxisLimits(*(float(f"{count * step:.14g}") for count in (first, last, 1)))


def value_axis(axis: Axis, scale: AxisLimits, gridlines: bool = True) -> NumericAxis:
    drawn = NumericAxis(majorUnit=scale.step, **_common(axis))
    drawn.scaling = Scaling(None if scale.step else 10, min=scale.low, max=scale.high)
    drawn.numFmt = NumFmt(_tick_format(scale, axis.percent))
    drawn.majorGridlines = ChartLines(parts.line(RULE, 0.5)) if gridlines else None
    return drawn


def category_axis(axis: Axis, positions: Array, horizontal: bool) -> TextAxis:
    most = 60 if horizontal else 30 if axis.categories else 20
    skip = math.ceil(len(positions) / most)
    drawn = TextAxis(auto=False, tickLblSkip=skip, tickMarkSkip=skip, **_common(axis))
    if not axis.categories:
        drawn.numFmt = NumFmt(_position_format(positions, axis.percent))
    return drawn


def set_axes(chart: Any, x: Any, y: Any, horizontal: bool) -> None:
    """`horizontal` lays y along the bottom, with the first category on top."""
    for own, other, number in ((x, y, 1), (y, x, 2)):
        own.axId = other.crossAx = number
        own.crosses = "min" if other.scaling.logBase else "autoZero"
        if isinstance(own, NumericAxis):
            own.crossBetween = "between" if isinstance(x, TextAxis) else "midCat"
    bottom, side = (y, x) if horizontal else (x, y)
    bottom.axPos, side.axPos = "b", "l"
    if side.title:
        parts.turn_upwards(side.title.tx.rich)
    if horizontal:
        x.scaling.orientation, y.crosses, y.tickLblPos = "maxMin", "max", "nextTo"
    for layer in chart._charts:
        layer.x_axis, layer.y_axis, layer.varyColors = x, y, False


def bar_chart(series: Sequence[Series], horizontal: bool) -> BarChart:
    return BarChart(barDir="bar" if horizontal else "col", gapWidth=50, ser=series)


def rows_height(rows: int, per_row: int) -> int:
    """The height of a chart whose categories lie one below the other."""
    return min(max(150 + rows * per_row, 240), _TALLEST_CHART)


def frame(chart: Any, title: str) -> None:
    """The legend lists the series that have a name."""
    chart.title = parts.title(parts.lettering(13, NAVY, title, bold=True))
    chart.roundedCorners = False
    chart.graphical_properties = parts.line(RULE, inside="#FFFFFF")
    chart.plot_area.spPr = parts.fill(None)
    series = [one for layer in chart._charts for one in layer.series]
    unnamed = [LegendEntry(index, delete=True) for index, one in enumerate(series) if not one.tx]
    named = len(series) - len(unnamed)
    font = parts.font(10, INK)
    legend = Legend("r" if named > 8 else "b", unnamed, overlay=False, txPr=font)
    chart.legend = legend if named > 1 else None


def mark_in_words(mark: Mark, x: Axis, y: Axis) -> str:
    places = []
    for axis, values in ((x, (mark.x, mark.to_x)), (y, (mark.y,))):
        given = cells(np.array([value for value in values if value is not None]), axis)
        words = [v if isinstance(v, str) else axis.text(v) for v in given if v is not None]
        if words:
            places.append(f"{axis.label} {' to '.join(words)} {axis.unit}".strip())
    return f"{mark.label}: {', '.join(places)}." if mark.label else ""


def _common(axis: Axis) -> dict[str, Any]:
    return {
        "title": parts.title(parts.lettering(10, INK, axis.title)) if axis.title else None,
        "delete": False,
        "majorTickMark": "out",
        "minorTickMark": "none",
        "tickLblPos": "low",
        "spPr": parts.line("#A6A6A6"),
        "txPr": parts.font(9, GREY),
    }


def _position_format(positions: Array, percent: bool) -> str:
    """Just enough decimals to tell evenly spaced bars apart."""
    shown = positions * (100 if percent else 1)
    step = float(np.ptp(shown)) / max(len(shown) - 1, 1)
    most = min(max(0, 1 - math.floor(math.log10(step))), 15) if 0 < step < math.inf else 3
    exact = (d for d in range(most) if np.allclose(shown, shown.round(d), rtol=1e-9, atol=0))
    return fixed_format(next(exact, most), float(abs(shown).max()), percent)


def _tick_format(scale: AxisLimits, percent: bool) -> str:
    factor = 100 if percent else 1
    reach = factor * max(abs(scale.low), abs(scale.high))
    finest = factor * (scale.step or scale.low)
    if reach >= 1e10 or finest < 1e-6:
        return "0.0#E+00" if scale.step else "0E+00"
    decimals = max(0, -math.floor(math.log10(finest) + 1e-9))
    if scale.step is None and decimals:
        return "[>=0.01]0%;0.######%" if percent else "[>=1]#,##0;0.######"
    return fixed_format(decimals, reach, percent)
