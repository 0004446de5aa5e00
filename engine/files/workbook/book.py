"""The workbook being written: its sheets, its formats and the cells that only charts read."""

import io
from collections.abc import Sequence
from typing import Any

import xlsxwriter  # type: ignore[import-untyped]

from engine.files.workbook.safe_text import cell_text, footer_text, sheet_name
from engine.files.workbook.styles import STYLES
from engine.parameters import Value

# A sheet's name, then the first row and column and the last row and column.
Range = list[str | int]


class Book:
    def __init__(self, title: str) -> None:
        self._content = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._workbook.set_properties({"title": cell_text(title[:200])})
        self._workbook.set_size(2400, 1400)
        self._workbook.set_tab_ratio(85)
        self._footer = f"&L {footer_text(title)}&C&A&RPage &P of &N"
        self._formats: dict[tuple[object, ...], Any] = {}
        self._drawing_sheet: Any = None
        self._drawing_columns = 0

    def add_sheet(self, title: str) -> Any:
        sheet = self._workbook.add_worksheet(sheet_name(title, self._workbook.sheetnames))
        sheet.hide_gridlines(2)
        # Class names such as 1 and 2 are meant as text.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_footer(self._footer)
        return sheet

    def add_chart(self, kind: str, subtype: str = "") -> Any:
        return self._workbook.add_chart({"type": kind} | ({"subtype": subtype} if subtype else {}))

    def format(self, style: str, number_format: str = "General", **extra: object) -> Any:
        key = (style, number_format, *extra.items())
        if key not in self._formats:
            base = {"valign": "top", "text_wrap": True, "num_format": number_format}
            self._formats[key] = self._workbook.add_format(base | STYLES[style] | extra)
        return self._formats[key]

    def drawing_column(self, values: Sequence[Value]) -> Range:
        """Numbers that shape a chart but are not results, kept on a hidden sheet."""
        if self._drawing_sheet is None:
            self._drawing_sheet = self.add_sheet("Chart shapes")
            self._drawing_sheet.hide()
        column = self._drawing_columns
        self._drawing_columns += 1
        for row, value in enumerate(values):
            if value is not None:
                self._drawing_sheet.write_number(row, column, value)
        return [self._drawing_sheet.name, 0, column, len(values) - 1, column]

    def finish(self) -> bytes:
        self._workbook.close()
        return self._content.getvalue()
