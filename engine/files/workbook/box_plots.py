"""Box plots as stacked bars, which every spreadsheet program can draw."""

import numpy as np

from engine.core.results import PALETTE, Axis, BoxPlot
from engine.files.tabulate import cells
from engine.files.workbook import chart_axes as axes
from engine.files.workbook import chart_parts as parts
from engine.files.workbook.book import Book, CellRange


def draw_box_plot(book: Book, plot: BoxPlot, names: CellRange) -> axes.Drawing | None:
    if not np.isfinite(plot.boxes).any():
        return None
    low, lower, median, upper, high = np.asarray(plot.boxes, dtype=float).T
    # Bars stack outwards from zero. An invisible one reaches the box and carries the whiskers.
    start = np.clip(0, lower, upper)
    reach = parts.series(names, book.drawing_column(cells(start)), parts.fill(None))
    reach.errBars = parts.error_bars(book, start - low, high - start, on_bars=True)
    below, above = PALETTE[5], PALETTE[0]
    halves = [(below, median.clip(0) - lower.clip(0)), (above, upper.clip(0) - median.clip(0))]
    if (lower < 0).any():
        halves.append((above, median.clip(max=0) - upper.clip(max=0)))
        halves.append((below, lower.clip(max=0) - median.clip(max=0)))
    boxes = (
        parts.series(names, book.drawing_column(cells(lengths)), parts.fill(colour))
        for colour, lengths in halves
    )
    chart = axes.bar_chart([reach, *boxes], horizontal=True)
    chart.grouping, chart.overlap = "stacked", 100
    down = axes.category_axis(Axis("", categories=plot.names), np.arange(len(low)), horizontal=True)
    across = axes.value_axis(plot.axis, axes.scale_for([plot.boxes], plot.axis.log))
    axes.set_axes(chart, down, across, horizontal=True)
    axes.frame(chart, plot.title)
    key = "Each box runs between the quartiles and changes shade at the median."
    return axes.Drawing(chart, axes.rows_height(len(plot.names), 22), (key,))
