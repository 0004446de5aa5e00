"""One sheet, filled from the top down. Widths and heights are in pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from xlsxwriter.utility import xl_pixel_width  # type: ignore[import-untyped]

from engine.files.workbook.book import Book
from engine.files.workbook.safe_text import cell_text
from engine.files.workbook.styles import STYLES
from engine.parameters import Value

LINE = 20
NUMBER_WIDTH = 104
READING_WIDTH = 880
CHART_WIDTH = READING_WIDTH - 10
_TALLEST_ROW = 540
_TALLEST_FROZEN = 280
# What A4 paper holds inside the margins.
_UPRIGHT_PAPER = (698, 985)
_SIDEWAYS_PAPER = (1026, 660)


@dataclass(slots=True)
class Entry:
    """One cell, or `span` merged ones. `link` is the sheet's name and the row it leads to."""

    value: Value
    style: str
    number_format: str = "General"
    span: int = 1
    link: tuple[str, int] | None = None


class Page:
    def __init__(self, book: Book, title: str) -> None:
        self.book = book
        self.sheet = book.add_sheet(title)
        self.name: str = self.sheet.name
        self.row = 0
        self.widths: list[int] = []
        self._height = 0
        self._paper_height = math.inf
        self._paper_used = 0
        self._breaks: list[int] = []

    def set_columns(self, widths: Sequence[int], smallest_print: float) -> None:
        """Columns are added until there is room for a paragraph."""
        missing = math.ceil((READING_WIDTH - sum(widths)) / NUMBER_WIDTH)
        self.widths = [*widths, *[NUMBER_WIDTH] * missing]
        for column, width in enumerate(self.widths):
            self.sheet.set_column_pixels(column, column, width)
        paper = _UPRIGHT_PAPER
        if sum(self.widths) > 1.45 * READING_WIDTH:
            paper = _SIDEWAYS_PAPER
            self.sheet.set_landscape()
        # Excel ignores page breaks when told to fit to the page, so the scale is worked out here.
        scale = max(smallest_print, 0.94 * paper[0] / sum(self.widths))
        self._paper_height = paper[1] / scale
        self.sheet.set_paper(9)
        self.sheet.set_margins(0.5, 0.5, 0.5, 0.7)
        self.sheet.set_print_scale(int(100 * scale))

    def span_from(self, column: int) -> int:
        """How many columns a paragraph that starts there takes."""
        ends = range(column + 1, len(self.widths))
        full = (end for end in ends if sum(self.widths[:end]) >= READING_WIDTH)
        return next(full, len(self.widths)) - column

    def paragraph(self, text: str, style: str = "text") -> None:
        if not text:
            return
        # A row's height is limited, so a very long text goes on in the next.
        span = self.span_from(0)
        for line in cell_text(text).split("\n"):
            while line:
                end = len(line) if len(line) <= 1500 else line.rfind(" ", 1000, 1500) + 1 or 1500
                self.add_row([Entry(line[:end], style, span=span)])
                line = line[end:]

    def heading(self, text: str, following_lines: int = 3) -> None:
        self.skip()
        self.keep_together(LINE * (following_lines + 2))
        self.paragraph(text, "heading")

    def link(self, text: str, sheet: str) -> None:
        self.add_row([Entry(text, "link", span=self.span_from(0), link=(sheet, 0))])

    def skip(self) -> None:
        self.advance(LINE // 2)

    def add_row(self, entries: Sequence[Entry | None]) -> None:
        column, height = 0, LINE
        for entry in entries:
            if entry:
                height = max(height, self.put(self.row, column, entry))
            column += entry.span if entry else 1
        self.advance(height)

    def put(self, row: int, column: int, entry: Entry) -> int:
        """Write an entry anywhere, and return the height it needs."""
        value, look = entry.value, self.book.format(entry.style, entry.number_format)
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
            # It then stays text even when the cell is edited.
            look = self.book.format(entry.style, quote_prefix=True)
        if entry.span > 1:
            self.sheet.merge_range(row, column, row, column + entry.span - 1, "", look)
        if isinstance(value, str) and value:
            text = cell_text(value)
            if entry.link:
                sheet = entry.link[0].replace("'", "''")
                self.sheet.write_url(row, column, f"internal:'{sheet}'!A{entry.link[1] + 1}")
            self.sheet.write_string(row, column, text, look)
            return _height(text, entry.style, sum(self.widths[column : column + entry.span]))
        if isinstance(value, str | None) or not math.isfinite(value):
            self.sheet.write_blank(row, column, None, look)
        else:
            self.sheet.write_number(row, column, float(value), look)
        return LINE

    def add_chart(self, chart: Any, height: int, description: str) -> None:
        """The chart gets empty rows of its own."""
        self.skip()
        rows = height // LINE + 1
        self.keep_together(LINE * (rows + 2))
        chart.set_size({"width": CHART_WIDTH, "height": height})
        place = {"x_offset": 2, "y_offset": 4, "description": description}
        self.sheet.insert_chart(self.row, 0, chart, place)
        for _ in range(rows):
            self.advance(LINE)

    def freeze_header(self, columns: int = 0) -> None:
        """Keep the last row written in view, and repeat it on each printed page."""
        if self._height <= _TALLEST_FROZEN:
            self.sheet.freeze_panes(self.row, columns)
        self.sheet.repeat_rows(self.row - 1)
        if columns:
            self.sheet.repeat_columns(0, columns - 1)
        self._paper_height = math.inf

    def keep_together(self, height: int) -> None:
        """Start a new printed page unless this much still fits."""
        if self._paper_used + height > self._paper_height and self._paper_used > 4 * LINE:
            self._breaks.append(self.row)
            self.sheet.set_h_pagebreaks(self._breaks)
            self._paper_used = 0

    def advance(self, height: int) -> None:
        self.keep_together(height)
        self.sheet.set_row_pixels(self.row, height)
        self.row += 1
        self._height += height
        self._paper_used += height


@lru_cache(maxsize=4096)
def text_width(text: str) -> int:
    """In the default font, with a margin for screens and programs that draw it wider."""
    return math.ceil(1.1 * int(xl_pixel_width(text)))


@lru_cache(maxsize=4096)
def _height(text: str, style: str, width: int) -> int:
    look = STYLES[style]
    size: float = look.get("font_size", 11) / 11
    room = (width - 8 - 9 * look.get("indent", 0)) / size / (1.06 if look.get("bold") else 1)
    lines = 0
    for line in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in line.split(" "):
            length = text_width(word)
            if used and used + length > room:
                lines, used = lines + 1, 0
            whole_lines, rest = divmod(length, room)
            lines += int(whole_lines)
            used += rest + 3.5
    padding = 8 if look.get("valign") == "vcenter" else 0
    return min(_TALLEST_ROW, math.ceil(lines * LINE * size) + padding)
