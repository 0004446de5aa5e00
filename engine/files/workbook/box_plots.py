"""Box plots as stacked bars, which every spreadsheet program can draw."""

import numpy as np

from engine.files.tabulate import cells
from engine.files.workbook import axes
from engine.files.workbook.book import Book, Range
from engine.results import PALETTE, Axis, BoxPlot


def draw_box_plot(book: Book, plot: BoxPlot, names: Range) -> axes.Drawing | None:
    if not np.isfinite(plot.boxes).any():
        return None
    low, lower, median, upper, high = np.asarray(plot.boxes, dtype=float).T
    chart = book.add_chart("bar", "stacked")
    # Bars stack outwards from zero. An invisible one reaches the box and carries the whiskers.
    start = np.clip(0, lower, upper)
    chart.add_series(
        {
            "categories": names,
            "values": book.drawing_column(cells(start)),
            "fill": {"none": True},
            "border": {"none": True},
            "gap": 60,
            "x_error_bars": axes.error_bars(book, start - low, high - start),
        }
    )
    below, above = PALETTE[5], PALETTE[0]
    halves = [(below, median.clip(0) - lower.clip(0)), (above, upper.clip(0) - median.clip(0))]
    if (lower < 0).any():
        halves.append((above, median.clip(max=0) - upper.clip(max=0)))
        halves.append((below, lower.clip(max=0) - median.clip(max=0)))
    for colour, lengths in halves:
        values = book.drawing_column(cells(lengths))
        chart.add_series({"categories": names, "values": values, "fill": {"color": colour}})
    scale = axes.scale_for([plot.boxes], plot.axis.log)
    chart.set_x_axis(axes.value_axis(plot.axis, scale, under_bars=True))
    chart.set_y_axis(
        axes.category_axis(Axis("", categories=plot.names), np.arange(len(low)), horizontal=True)
    )
    axes.frame(chart, plot.title, in_legend=())
    key = "Each box runs between the quartiles and changes shade at the median."
    return axes.Drawing(chart, axes.rows_height(len(plot.names), 22), (key,))
