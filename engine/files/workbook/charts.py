"""Native charts that read the cells of their table.

Bars need an axis of categories, on which a spreadsheet cannot place other x values. A chart that
needs both is drawn on numeric axes, with its bars in outline.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.files.tabulate import SeriesColumns, cells
from engine.files.workbook import axes
from engine.files.workbook.axes import Drawing, Options
from engine.files.workbook.book import Book, Range
from engine.files.workbook.page import CHART_WIDTH
from engine.files.workbook.safe_text import chart_text
from engine.results import PALETTE, Array, Axis, Chart, Mark, Series

# Excel allows 255 series, and a band takes three.
_MOST_SERIES = 60
_MOST_MARKS = 20
_MOST_LABELS = 100
_MARK_COLOURS = ("#262626", "#7B3294", "#8C510A", "#C00000", "#01665E")
_MARK_DASHES = ("dash", "square_dot", "dash_dot", "long_dash")

# The first so many cells of a column of the chart's table.
Locate = Callable[[int, int], Range]


def draw_chart(
    book: Book, chart: Chart, places: Sequence[SeriesColumns], locate: Locate
) -> Drawing | None:
    """None where there is no point to draw."""
    shown = [
        replace(place, series=replace(place.series, colour=index))
        if place.series.colour is None
        else place
        for index, place in enumerate(places)
        if np.isfinite(place.series.y).any()
    ]
    return _Plot(book, chart, shown, locate).draw() if shown else None


class _Plot:
    def __init__(
        self, book: Book, chart: Chart, places: Sequence[SeriesColumns], locate: Locate
    ) -> None:
        self.book, self.chart, self.locate = book, chart, locate
        self.remarks: list[str] = []
        if len(places) > _MOST_SERIES:
            self.remarks.append(f"The first {_MOST_SERIES} of {len(places)} series are drawn.")
        # Bars come first, in the file as in the legend.
        self.places = sorted(places[:_MOST_SERIES], key=lambda place: place.series.style != "bars")
        self.series = [place.series for place in self.places]
        self.marks = [mark for mark in chart.marks if _is_placed(mark)]
        self.bars = [one for one in self.series if one.style == "bars"]
        self.positions = max((one.x for one in self.series), key=len)
        self.by_category = self._fits_categories()
        self.horizontal = (
            chart.horizontal and self.by_category and len(self.bars) == len(self.series)
        )
        xs = [_outline(one, 0)[0] if one.style == "bars" else one.x for one in self.series]
        ys = [y for one in self.series for y in (one.y, one.low, one.high) if y is not None]
        xs.append(np.array([(mark.x, mark.to_x) for mark in self.marks], dtype=float))
        ys.append(np.array([mark.y for mark in self.marks], dtype=float))
        if chart.square:
            xs = ys = xs + ys
        self.x_scale = axes.scale_for(xs, chart.x.log)
        self.y_scale = axes.scale_for(ys, chart.y.log, from_zero=bool(self.bars))
        self.columns: list[Options] = []
        self.lines: list[Options] = []

    def _fits_categories(self) -> bool:
        if len({place.x for place in self.places}) > 1:
            return False
        if self.chart.x.categories:
            return np.array_equal(self.positions, np.arange(len(self.chart.x.categories)))
        steps = np.diff(self.positions)
        even = bool((steps > 0).all()) and np.allclose(steps, steps[:1], atol=0)
        marks_x = any(mark.x is not None for mark in self.marks)
        return bool(self.bars) and even and not marks_x and not self.chart.x.log

    def draw(self) -> Drawing:
        for place in self.places:
            self._add_series(place)
        for index, mark in enumerate(self.marks):
            points = self._mark_points(mark) if index < _MOST_MARKS else None
            if points:
                self.lines.append(points | _mark_look(mark, index))
            else:
                self.remarks.append(axes.mark_in_words(mark, self.chart.x, self.chart.y))
        drawn = self._assemble()
        axes.frame(drawn, self.chart.title, ["name" in one for one in self.columns + self.lines])
        return Drawing(drawn, self._set_axes(drawn), tuple(dict.fromkeys(self.remarks)))

    def _assemble(self) -> Any:
        kinds = ("bar" if self.horizontal else "column", "line" if self.by_category else "scatter")
        parts = []
        for kind, members in zip(kinds, (self.columns, self.lines), strict=True):
            if members:
                parts.append(self.book.add_chart(kind, "straight" if kind == "scatter" else ""))
                for options in members:
                    parts[-1].add_series(options)
        if len(parts) > 1:
            parts[0].combine(parts[1])
        return parts[0]

    def _set_axes(self, drawn: Any) -> int:
        """Returns the height that the chart needs."""
        chart = self.chart
        y_axis = axes.value_axis(chart.y, self.y_scale, under_bars=self.horizontal)
        if self.by_category:
            x_axis = axes.category_axis(chart.x, self.positions, self.horizontal)
        else:
            x_axis = axes.value_axis(chart.x, self.x_scale, gridlines=chart.square)
        drawn.set_x_axis(y_axis if self.horizontal else x_axis)
        drawn.set_y_axis(x_axis if self.horizontal else y_axis)
        if self.horizontal:
            return axes.rows_height(len(self.positions), 10 + 12 * len(self.bars))
        if chart.square:
            height, side = 480, 330
            across = side / CHART_WIDTH
            layout = {"x": (1 - across) / 2, "y": 0.11, "width": across, "height": side / height}
            drawn.set_plotarea({"layout": layout})
            return height
        return axes.CHART_HEIGHT + (100 if len(self.series) > 16 else 0)

    def _add_series(self, place: SeriesColumns) -> None:
        one = place.series
        colour = PALETTE[(one.colour or 0) % len(PALETTE)]
        if self.by_category:
            x = self.locate(place.x, len(self.positions))
        else:
            x = self._source(place.x, one.x, self.chart.x)
        name = {"name": chart_text(one.name)} if one.name.strip() else {}
        options: Options = {"categories": x, "values": self._source(place.y, one.y, self.chart.y)}
        if 0 < len(one.labels) <= _MOST_LABELS:
            options["data_labels"] = _labels(one)
        if one.style in ("line", "dashed"):
            dash = "dash" if one.style == "dashed" else "solid"
            options["line"] = {"color": colour, "width": 2, "dash_type": dash}
            lone = np.isfinite(one.y).sum() == 1
            self.lines.append(
                options | name | {"marker": _marker(colour, "circle" if lone else "")}
            )
            self._add_band(place, x, colour)
            return
        if one.low is not None or one.high is not None:
            below = np.zeros(len(one.y)) if one.low is None else one.y - one.low
            above = np.zeros(len(one.y)) if one.high is None else one.high - one.y
            options["y_error_bars"] = axes.error_bars(self.book, below, above)
        if one.style == "points":
            marker = _marker(colour, "circle", 7 if len(one.y) < 100 else 3)
            self.lines.append(options | name | {"line": {"none": True}, "marker": marker})
        elif self.by_category:
            self.columns.append(options | name | {"fill": {"color": colour}, "gap": 50})
        else:
            floor = self.y_scale.low if self.chart.y.log else 0
            outline = self._points(*_outline(one, floor))
            self.lines.append(outline | name | {"line": {"color": colour, "width": 1.25}})
            if options.keys() & {"y_error_bars", "data_labels"}:
                self.lines.append(options | {"line": {"none": True}})

    def _add_band(self, place: SeriesColumns, x: Range, colour: str) -> None:
        edges = [edge for edge in (place.series.low, place.series.high) if edge is not None]
        for offset, edge in enumerate(edges, 1):
            values = self._source(place.y + offset, edge, self.chart.y)
            line = {"color": colour, "width": 0.5, "transparency": 25}
            self.lines.append({"categories": x, "values": values, "line": line})
            self.remarks.append("Thin lines are the edges of a band.")

    def _source(self, column: int, values: Array, axis: Axis) -> Range:
        """The table's own cells, unless they hold names or what a logarithmic axis cannot show."""
        if axis.log and (values <= 0).any():
            return self.book.drawing_column(cells(np.where(values > 0, values, np.nan)))
        if axis.categories:
            return self.book.drawing_column(cells(values))
        return self.locate(column, len(values))

    def _points(self, xs: ArrayLike, ys: ArrayLike) -> Options:
        x, y = (self.book.drawing_column(cells(np.array(v, dtype=float))) for v in (xs, ys))
        return {"categories": x, "values": y}

    def _mark_points(self, mark: Mark) -> Options | None:
        """None where the chart's axes cannot place the mark."""
        x, y, low, high = mark.x, mark.y, self.y_scale.low, self.y_scale.high
        off_log = [(self.chart.x, x), (self.chart.y, y)]
        if self.horizontal or any(a.log and v is not None and v <= 0 for a, v in off_log):
            return None
        if self.by_category:
            if x is not None:
                return None
            values = self.book.drawing_column([y] * len(self.positions))
            return {
                "categories": self.locate(self.places[0].x, len(self.positions)),
                "values": values,
            }
        if x is None:
            return self._points([self.x_scale.low, self.x_scale.high], np.full(2, y))
        if mark.to_x is not None:
            return self._points([x, x, mark.to_x, mark.to_x], [low, high, high, low])
        return self._points([x, x], [low, high]) if y is None else self._points([x], [y])


def _is_placed(mark: Mark) -> bool:
    given = [value for value in (mark.x, mark.y) if value is not None]
    return bool(given) and bool(np.isfinite(given).all())


def _marker(colour: str, shape: str, size: int = 7) -> Options:
    if not shape:
        return {"type": "none"}
    return {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}


def _mark_look(mark: Mark, index: int) -> Options:
    colour = _MARK_COLOURS[index % len(_MARK_COLOURS)]
    if mark.colour is not None:
        colour = PALETTE[mark.colour % len(PALETTE)]
    name = {"name": chart_text(mark.label)} if mark.label.strip() else {}
    if mark.x is not None and mark.y is not None and mark.to_x is None:
        return name | {"line": {"none": True}, "marker": _marker(colour, "diamond", 10)}
    dash = _MARK_DASHES[index % len(_MARK_DASHES)]
    return name | {"line": {"color": colour, "width": 1.25, "dash_type": dash}}


def _labels(series: Series) -> Options:
    custom = [
        {"value": chart_text(text)} if text.strip() else {"delete": True} for text in series.labels
    ]
    above = {} if series.style == "bars" else {"position": "above"}
    return {"value": True, "custom": custom, "font": {"size": 9}} | above


def _outline(series: Series, floor: float) -> tuple[Array, Array]:
    """Bars as the steps of a histogram, which drop to the floor where a bar has no neighbour."""
    order = np.argsort(series.x)
    centres, tops = series.x[order], np.nan_to_num(series.y[order], nan=floor)
    if floor:
        tops = np.maximum(tops, floor)
    steps = np.diff(centres)
    width = float(steps[steps > 0].min()) if (steps > 0).any() else 1
    apart = steps > 1.001 * width
    xs = centres[:, None] + width * np.array([-0.5, -0.5, 0.5, 0.5])
    ys = np.column_stack([np.full(len(tops), floor), tops, tops, np.full(len(tops), floor)])
    always = np.ones(len(tops), dtype=bool)
    drawn = np.column_stack([np.append(True, apart), always, always, np.append(apart, True)])
    return xs[drawn], ys[drawn]
