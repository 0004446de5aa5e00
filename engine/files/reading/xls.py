"""An .xls workbook to cells. Unlike calamine, xlrd tells errors and percentages from the rest."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from engine.files.reading.cells import Raw
from engine.files.reading.tabs import (
    ERROR_NAMES,
    WorkbookTab,
    date_fault,
    error_fault,
    locked,
    raw,
    shows_percent,
)


def xls_tabs(content: bytes, source: str, only: str | None) -> Iterator[WorkbookTab]:
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),  # Its remarks would go to the standard output.
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise locked(source) from None
        raise
    formats = {key for key, each in book.format_map.items() if shows_percent(each.format_str or "")}
    percent_styles = {style.xf_index for style in book.xf_list if style.format_key in formats}
    for index, name in enumerate(book.sheet_names()):
        if only not in (None, name):
            continue
        sheet = book.sheet_by_index(index)
        tab = WorkbookTab(name, bool(sheet.visibility))
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                tab.put(row, column, _value(cell, book.datemode, cell.xf_index in percent_styles))
        tab.merged = [(range(*area[:2]), range(*area[2:])) for area in sheet.merged_cells]
        tab.hidden_rows = [
            range(row, row + 1) for row, about in sheet.rowinfo_map.items() if about.hidden
        ]
        book.unload_sheet(index)
        yield tab


def _value(cell: Any, date_mode: int, percent: bool) -> Raw:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_fault(ERROR_NAMES.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return raw(xlrd.xldate_as_datetime(cell.value, date_mode))
        except (OverflowError, ValueError):
            return date_fault(f"{cell.value:g}")
    return raw(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, percent)
