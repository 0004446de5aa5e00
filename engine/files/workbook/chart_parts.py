"""Lines, text and series as openpyxl's objects.

Excel reads a switch that is left out as on, so each one is stated.
"""

from collections.abc import Callable, Sequence
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.error_bar import ErrorBars
from openpyxl.chart.label import DataLabel, DataLabelList
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.descriptors import String, Typed
from openpyxl.descriptors.nested import NestedInteger
from openpyxl.descriptors.serialisable import Serialisable
from openpyxl.drawing.colors import ColorChoice
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)
from openpyxl.xml.constants import DRAWING_NS

from engine.files.tabulate import cells
from engine.files.workbook.book import Book, CellRange
from engine.files.workbook.cell_contents import has_text
from engine.files.workbook.safe_text import chart_text
from engine.files.workbook.styles import INK
from engine.numerics.arrays import Array

Given = ParamSpec("Given")
Part = TypeVar("Part", bound=Serialisable)
_EMU_PER_POINT = 12_700
_LABEL_SWITCHES = tuple(
    f"show{part}" for part in ("LegendKey", "Val", "CatName", "SerName", "Percent", "BubbleSize")
)


class _ErrorBars(ErrorBars):
    """openpyxl puts `minus` before `plus`, against the schema."""

    __nested__ = ("errDir", "errBarType", "errValType", "noEndCap")
    __elements__ = (*__nested__, "plus", "minus", "spPr")


class _TextLabel(DataLabel):
    """openpyxl's labels cannot hold a text of their own."""

    tx: Any = Typed(expected_type=Text)
    __nested__ = ("idx", "dLblPos", *_LABEL_SWITCHES)
    __elements__ = ("idx", "tx", "dLblPos", *_LABEL_SWITCHES)


class _FaintRgb(Serialisable):
    tagname, namespace = "srgbClr", DRAWING_NS
    val: Any = String()
    alpha: Any = NestedInteger()

    def __init__(self, val: str, alpha: int) -> None:
        self.val, self.alpha = val, alpha


class _FaintColour(ColorChoice):
    """openpyxl's own RGB colours cannot be seen through."""

    srgbClr: Any = Typed(expected_type=_FaintRgb)
    __nested__ = ()
    __elements__ = ("srgbClr",)


def _shared(make: Callable[Given, Part]) -> Callable[Given, Part]:
    """Made and written once for all charts, as openpyxl is slow at both. It must not be changed."""

    @wraps(make)
    def once(*given: Given.args, **named: Given.kwargs) -> Part:
        part: Any = make(*given, **named)
        part.to_tree = cache(part.to_tree)
        return cast(Part, part)

    return cast(Callable[Given, Part], cache(once))


def _stroke(colour: str, width: float = 0.75, dash: Any = "solid") -> LineProperties:
    return LineProperties(w=round(width * _EMU_PER_POINT), solidFill=colour[1:], prstDash=dash)


def wash(colour: str, width: float) -> GraphicalProperties:
    """A line to see through, since programs differ in which series they draw on top."""
    stroke = _stroke(colour, width)
    faint: Any = _FaintRgb(colour[1:], 22_000)
    stroke.cap, stroke.solidFill = "flat", _FaintColour(srgbClr=faint)
    return GraphicalProperties(ln=stroke)


@_shared
def line(
    colour: str, width: float = 0.75, dash: str = "solid", inside: str = ""
) -> GraphicalProperties:
    return GraphicalProperties(ln=_stroke(colour, width, dash), solidFill=inside[1:] or None)


@_shared
def no_line() -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(noFill=True))


@_shared
def fill(colour: str | None) -> GraphicalProperties:
    edge = LineProperties(noFill=True)
    if colour:
        return GraphicalProperties(ln=edge, solidFill=colour[1:])
    return GraphicalProperties(ln=edge, noFill=True)


@_shared
def marker(colour: str, symbol: Any = "circle", size: int = 7) -> Marker:
    return Marker(symbol, size, line(colour, inside=colour))


@_shared
def _no_marker() -> Marker:
    return Marker("none")


@_shared
def _font(size: int, colour: str, bold: bool) -> CharacterProperties:
    return CharacterProperties(sz=100 * size, b=bold, solidFill=colour[1:])


@_shared
def _paragraph_font(size: int, colour: str, bold: bool) -> ParagraphProperties:
    return ParagraphProperties(defRPr=_font(size, colour, bold))


@_shared
def _direction(upwards: bool) -> RichTextProperties:
    return RichTextProperties(rot=-90 * 60_000, vert="horz") if upwards else RichTextProperties()


@_shared
def font(size: int, colour: str) -> RichText:
    """For the words that a chart supplies."""
    no_runs: Any = []
    return RichText(p=[Paragraph(_paragraph_font(size, colour, False), r=no_runs)])


def lettering(size: int, colour: str, text: str, bold: bool = False) -> RichText:
    runs: Any = [RegularTextRun(_font(size, colour, bold), chart_text(text) or " ")]
    return RichText(_direction(False), p=[Paragraph(_paragraph_font(size, colour, bold), r=runs)])


def turn_upwards(words: RichText) -> None:
    words.bodyPr = _direction(True)


def title(words: RichText) -> Title:
    return Title(Text(rich=words), overlay=False)


def series(x: CellRange, y: CellRange, shape: GraphicalProperties, name: str = "") -> XYSeries:
    """It suits any kind of chart, each of which writes only the fields that it knows."""
    across, up = _positions(x), NumDataSource(_numbers(y))
    return XYSeries(
        tx=SeriesLabel(v=chart_text(name)) if chart_text(name) else None,
        spPr=shape,
        cat=across,
        xVal=across,
        val=up,
        yVal=up,
        marker=_no_marker(),
        smooth=False,
        invertIfNegative=False,
    )


def error_bars(book: Book, below: Array, above: Array, on_bars: bool) -> ErrorBars:
    minus, plus = (
        NumDataSource(_numbers(book.drawing_column(cells(np.where(np.isfinite(side), side, 0)))))
        for side in (below, above)
    )
    direction: Any = None if on_bars else "y"
    return _ErrorBars(direction, "both", "cust", False, plus, minus, spPr=line("#404040", 1))


def labels(texts: Sequence[str], on_bars: bool) -> DataLabelList:
    hidden: dict[str, Any] = dict.fromkeys(_LABEL_SWITCHES, False)
    shown = []
    for index, text in enumerate(texts):
        if chart_text(text):
            label = _TextLabel(index, dLblPos="outEnd" if on_bars else "t", **hidden)
            label.showVal, label.tx = True, Text(rich=lettering(9, INK, text))
            shown.append(label)
    return DataLabelList(shown, **hidden)


def _numbers(column: CellRange) -> NumRef:
    return NumRef(column.reference)


def _positions(column: CellRange) -> AxDataSource:
    if has_text(column.values):
        return AxDataSource(strRef=StrRef(column.reference))
    return AxDataSource(numRef=_numbers(column))
