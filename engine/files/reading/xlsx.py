"""An .xlsx workbook to cells. Importing this loads openpyxl."""

import datetime
import io
import math
import re
import warnings
import zipfile
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from engine.errors import InputError
from engine.files.reading.cells import (
    MAX_CELLS,
    Fault,
    Percentage,
    Raw,
    Sheet,
    counted,
    too_many_cells,
    trimmed,
)
from engine.files.reading.numbers import is_word
from engine.limits import MAX_UNPACKED_BYTES

_MAX_ROWS = 1_048_576
_PERCENT_FORMAT = re.compile(r'(?:[^"\\%]|"[^"]*"|\\.)*%')
_UNCALCULATED = Fault(
    "a formula",
    "the formula has no stored result. Open the workbook in Excel, let it calculate, and save it.",
)
_MERGED = Fault("merged", "the cell is merged with another. Unmerge them and give each its value.")

_Cells = dict[int, dict[int, Raw]]


class _Parser(WorkSheetParser):
    """Visits only the cells that exist, where openpyxl's worksheets fill every declared range."""

    # Programs that cannot calculate store 0 for each formula and ask Excel to recalculate.
    placeholders = False

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if element.find(FORMULA_TAG) is not None:
            stored = element.findtext(VALUE_TAG)
            empty_text = stored == "" and element.get("t") == "str"
            if (cell["value"] is None and not empty_text) or (self.placeholders and stored == "0"):
                cell["value"] = _UNCALCULATED
        return cell


def read_workbook(content: bytes, source: str, only: str | None = None) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            placeholders = _inspect(content, source)
            book = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
            sheets, room = [], MAX_CELLS
            for tab in book.worksheets:
                if only not in (None, tab.title):
                    continue
                sheets.append(_sheet(book, tab, source, placeholders))
                room -= len(sheets[-1].rows) + sum(map(len, sheets[-1].rows))
                if room < 0:
                    raise too_many_cells(source)
            return sheets
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails inside openpyxl in countless ways.
        raise InputError(
            f"{source}: the file is damaged, or is not an Excel workbook. "
            "Open it in a spreadsheet program and save it as .xlsx or CSV."
        ) from error


def _inspect(content: bytes, source: str) -> bool:
    """Refuse what is too large before parsing it; tell whether formulas await calculation."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES // 10**6
            raise InputError(f"{source}: unpacked, the file is over the limit of {limit} MB.")
        tags, placeholders = 0, False
        for member in archive.infolist():
            with archive.open(member) as part:
                while member.filename.endswith(".xml") and (chunk := part.read(1 << 20)):
                    tags += chunk.count(b"<")
                    placeholders |= b'fullCalcOnLoad="1"' in chunk
                    if tags > 4 * MAX_CELLS:  # A plain cell takes four tags.
                        raise too_many_cells(source)
    return placeholders


def _sheet(book: Any, tab: Any, source: str, placeholders: bool) -> Sheet:
    cells: _Cells = {}
    percent: dict[int, bool] = {}
    with tab._get_source() as xml:
        parser = _Parser(xml, tab._shared_strings, True, book.epoch, book._date_formats)
        parser.placeholders = placeholders
        for _, row in parser.parse():
            for cell in row:
                if (raw := _raw(cell["value"], cell["data_type"])) is None:
                    continue
                if isinstance(raw, float) and (style := cell["style_id"]):
                    if style not in percent:
                        shown = ReadOnlyCell(tab, **cell).number_format
                        percent[style] = bool(_PERCENT_FORMAT.match(shown or ""))
                    raw = Percentage(raw) if percent[style] else raw
                cells.setdefault(cell["row"] - 1, {})[cell["column"] - 1] = raw
    _mark_merged(cells, parser.merged_cells, source)
    height = max(cells, default=-1) + 1
    if height > _MAX_ROWS or sum(max(row) + 1 for row in cells.values()) > MAX_CELLS:
        raise too_many_cells(source)
    rows: list[tuple[Raw, ...]] = [()] * height
    for number, used in cells.items():
        rows[number] = tuple(map(used.get, range(max(used) + 1)))
    hidden = sum(
        attributes.get("hidden") in ("1", "true") and int(number) - 1 in cells
        for number, attributes in parser.row_dimensions.items()
    )
    notice = f"Sheet {tab.title} has {counted(hidden, 'hidden row')}, read like the others."
    notices = (notice,) if hidden else ()
    return Sheet(source, tuple(rows), tab.title, "", notices, tab.sheet_state != "visible")


def _raw(value: object, kind: str) -> Raw:
    if value is None or isinstance(value, Fault):
        return value
    if kind == "e":
        return Fault(str(value), f"the cell holds the Excel error {value}. Mend it in Excel.")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        shown = str(value).removesuffix(" 00:00:00")
        return Fault(
            shown,
            f"the cell holds a date or time ({shown}), which Excel makes of entries such as 1.5 "
            "or 1-2. Format the cell as a number and type its value again.",
        )
    return trimmed(str(value))


def _mark_merged(cells: _Cells, merged: Any, source: str) -> None:
    """A merged name applies to each of its rows. A merged number is not taken for empty cells."""
    last_row, covered = max(cells, default=0), 0
    for area in merged.mergeCell if merged else ():
        top, left = area.min_row - 1, area.min_col - 1
        anchor = cells.get(top, {}).get(left)
        if anchor is None:
            continue
        rows = range(top, min(area.max_row, last_row + 1))
        is_name = is_word(anchor)
        columns = range(left, left + 1 if is_name else area.max_col)
        covered += len(rows) * len(columns)
        if covered > MAX_CELLS:
            raise too_many_cells(source)
        for row in rows:
            cells.setdefault(row, {}).update(dict.fromkeys(columns, anchor if is_name else _MERGED))
        cells[top][left] = anchor
