"""The axes, frame and legend that all charts share."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range_formula  # type: ignore[import-untyped]

from engine.files.tabulate import cells
from engine.files.workbook.book import Book
from engine.files.workbook.safe_text import chart_text
from engine.files.workbook.styles import GREY, NAVY, RULE, fixed_format
from engine.notation import rounded
from engine.results import Array, Axis, Mark

Options = dict[str, Any]

CHART_HEIGHT = 350
_TALLEST_CHART = 1000


@dataclass(frozen=True)
class Drawing:
    chart: Any
    height: int
    # What the reader must be told because the chart cannot show it.
    remarks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scale:
    """An axis's round limits. They are fixed so that marks can run from edge to edge."""

    low: float
    high: float
    # None on a logarithmic axis.
    step: float | None


def scale_for(arrays: Iterable[Array], log: bool, from_zero: bool = False) -> Scale:
    values = np.concatenate([np.zeros(0), *(np.ravel(array) for array in arrays)])
    values = values[np.isfinite(values)].clip(-1e300, 1e300)
    if log:
        powers = np.log10(values[values > 1e-300]) if (values > 1e-300).any() else np.zeros(1)
        bottom = math.ceil(powers.min()) - 1 if from_zero else math.floor(powers.min())
        return Scale(10.0**bottom, 10.0 ** max(math.ceil(powers.max()), bottom + 1), None)
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    flat = high - low <= 1e-9 * max(abs(low), abs(high))
    if from_zero or flat or 0 < low < high / 4:
        room = 2 if flat and not from_zero else 1
        low, high = min(room * low, 0), max(room * high, 0)
    if high - low < 1e-290:
        high = low + 1
    power = 10.0 ** math.floor(math.log10((high - low) / 10))
    step = next(m * power for m in (1, 2, 5, 10, 20) if (high - low) / (m * power) <= 10)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return Scale(*(float(f"{count * step:.14g}") for count in (first, last, 1)))


def value_axis(
    axis: Axis, scale: Scale, gridlines: bool = True, under_bars: bool = False
) -> Options:
    options = _titled(axis) | {
        "label_position": "next_to" if under_bars else "low",
        "min": scale.low,
        "max": scale.high,
        "num_format": _tick_format(scale, axis.percent),
        "major_gridlines": {"visible": gridlines, "line": {"color": RULE, "width": 0.5}},
    }
    if scale.step is None:
        return options | {"log_base": 10, "crossing": "min"}
    return options | {"major_unit": scale.step}


def category_axis(axis: Axis, positions: Array, horizontal: bool) -> Options:
    options = _titled(axis) | {"text_axis": True, "major_gridlines": {"visible": False}}
    if horizontal:
        # The first category is on top, and the value axis stays at the bottom.
        options |= {"reverse": True, "crossing": "max"}
    if not axis.categories:
        options["num_format"] = _position_format(positions, axis.percent)
    most = 60 if horizontal else 30 if axis.categories else 20
    return options | {"interval_unit": math.ceil(len(positions) / most)}


def rows_height(rows: int, per_row: int) -> int:
    """The height of a chart whose categories lie one below the other."""
    return min(max(150 + rows * per_row, 240), _TALLEST_CHART)


def frame(chart: Any, title: str, in_legend: Sequence[bool]) -> None:
    font = {"size": 13, "bold": True, "color": NAVY}
    chart.set_title({"name": chart_text(title), "name_font": font} if title else {"none": True})
    chart.set_chartarea({"border": {"color": RULE}})
    entries = sum(in_legend)
    hidden = [index for index, shown in enumerate(in_legend) if not shown]
    legend = {"position": "right" if entries > 8 else "bottom", "delete_series": hidden}
    chart.set_legend(legend if entries > 1 else {"none": True})


def error_bars(book: Book, below: Array, above: Array) -> Options:
    options: Options = {"type": "custom", "line": {"color": "#404040", "width": 1}}
    for side, lengths in (("minus", below), ("plus", above)):
        values = cells(np.where(np.isfinite(lengths), lengths, 0))
        sheet, *corners = book.drawing_column(values)
        options[f"{side}_values"] = xl_range_formula(sheet, *corners)
        options[f"{side}_data"] = values
    return options


def mark_in_words(mark: Mark, x: Axis, y: Axis) -> str:
    places = []
    for axis, values in ((x, (mark.x, mark.to_x)), (y, (mark.y,))):
        given = cells(np.array([value for value in values if value is not None]), axis)
        words = [v if isinstance(v, str) else rounded(v, axis.percent) for v in given]
        if words:
            places.append(f"{axis.label} {' to '.join(words)} {axis.unit}".strip())
    return f"{mark.label}: {', '.join(places)}." if mark.label else ""


def _titled(axis: Axis) -> Options:
    return {
        "name": chart_text(axis.title) or None,
        "name_font": {"size": 10, "bold": False, "color": "#262626"},
        "num_font": {"size": 9, "color": GREY},
        "line": {"color": "#A6A6A6"},
        "label_position": "low",
    }


def _position_format(positions: Array, percent: bool) -> str:
    """Just enough decimals to tell evenly spaced bars apart."""
    shown = positions * (100 if percent else 1)
    step = float(np.ptp(shown)) / max(len(shown) - 1, 1)
    most = min(max(0, 1 - math.floor(math.log10(step))), 15) if 0 < step < math.inf else 3
    exact = (d for d in range(most) if np.allclose(shown, shown.round(d), rtol=1e-9, atol=0))
    return fixed_format(next(exact, most), float(abs(shown).max()), percent)


def _tick_format(scale: Scale, percent: bool) -> str:
    factor = 100 if percent else 1
    reach = factor * max(abs(scale.low), abs(scale.high))
    finest = factor * (scale.step or scale.low)
    if reach >= 1e10 or finest < 1e-6:
        return "0.0#E+00" if scale.step else "0E+00"
    decimals = max(0, -math.floor(math.log10(finest) + 1e-9))
    if scale.step is None and decimals:
        return "[>=0.01]0%;0.######%" if percent else "[>=1]#,##0;0.######"
    return fixed_format(decimals, reach, percent)
