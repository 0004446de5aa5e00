"""An .xlsx workbook, ordinary or Strict, to cells. Importing this loads openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from defusedxml.ElementTree import iterparse
from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from engine.files.reading.cells import check_size
from engine.files.reading.tabs import (
    UNCALCULATED,
    WorkbookTab,
    error_fault,
    raw,
    shows_percent,
    unescaped,
)

# In what is read here, Strict Open XML differs in its namespaces and its words for left and right.
_STRICT = re.compile(rb"""(?<==["'])http://purl\.oclc\.org/ooxml/(\w+)/""")
_ORDINARY = rb"http://schemas.openxmlformats.org/\1/2006/"
_STRICT_SIDES = re.compile(rb' horizontal="(start|end)"')


class _Parser(WorkSheetParser):
    """Visits only the cells that exist, where openpyxl's worksheets fill every declared range."""

    # Programs that cannot calculate store 0 for each formula and ask Excel to recalculate.
    placeholders = False

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if isinstance(value := cell["value"], str):
            cell["value"] = error_fault(value) if cell["data_type"] == "e" else unescaped(value)
        if element.find(FORMULA_TAG) is not None:
            stored = element.findtext(VALUE_TAG)
            empty_text = stored == "" and element.get("t") == "str"
            if (value is None and not empty_text) or (self.placeholders and stored == "0"):
                cell["value"] = UNCALCULATED
        return cell


def xlsx_tabs(
    content: bytes, archive: zipfile.ZipFile, source: str, only: str | None
) -> Iterator[WorkbookTab]:
    placeholders = _inspect(archive, source)
    strict = "_rels/.rels" in archive.namelist() and _STRICT.search(archive.read("_rels/.rels"))
    file = _made_ordinary(archive) if strict else io.BytesIO(content)
    # Only the steps that cells need: the others are slow, and fail on the charts of Strict files.
    reader: Any = ExcelReader(file, read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    wanted = [
        (WorkbookTab(unescaped(sheet.name), sheet.state != "visible"), link.target)
        for sheet, link in reader.parser.find_sheets()
        if only in (None, sheet.name)
        and link.target in reader.valid_files
        and "chartsheet" not in link.Type
    ]
    if not wanted:
        return
    book, texts = reader.wb, list(_shared_texts(reader))
    apply_stylesheet(reader.archive, book)
    for tab, part in wanted:
        with reader.archive.open(part) as xml:
            parser = _Parser(xml, texts, True, book.epoch, book._date_formats)
            parser.placeholders = placeholders
            _fill(tab, parser, _percent_styles(book))
        yield tab


def _inspect(archive: zipfile.ZipFile, source: str) -> bool:
    """Refuse what is too large before parsing it; tell whether formulas await calculation."""
    tags, placeholders = 0, False
    for member in archive.infolist():
        with archive.open(member) as part:
            while member.filename.endswith(".xml") and (chunk := part.read(1 << 20)):
                tags += chunk.count(b"<")
                placeholders |= b'fullCalcOnLoad="1"' in chunk
                check_size(tags / 4, source)  # A plain cell takes four tags.
    return placeholders


def _made_ordinary(strict: zipfile.ZipFile) -> io.BytesIO:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as ordinary:
        for name in strict.namelist():
            part = _STRICT.sub(_ORDINARY, strict.read(name))
            ordinary.writestr(name, _STRICT_SIDES.sub(b"", part))
    return file


def _shared_texts(reader: Any) -> Iterator[str]:
    """With their escapes. openpyxl would undo only _x005F_, and so make false ones."""
    if part := reader.package.find(SHARED_STRINGS):
        with reader.archive.open(part.PartName[1:]) as xml:
            for _, element in iterparse(xml):
                if element.tag == f"{{{SHEET_MAIN_NS}}}si":
                    text: Any = Text.from_tree(element)
                    yield text.content
                    element.clear()


def _percent_styles(book: Any) -> set[int]:
    formats = BUILTIN_FORMATS | dict(enumerate(book._number_formats, BUILTIN_FORMATS_MAX_SIZE))
    styles = enumerate(book._cell_styles)
    return {number for number, style in styles if shows_percent(formats.get(style.numFmtId) or "")}


def _fill(tab: WorkbookTab, parser: Any, percent_styles: set[int]) -> None:
    for _, row in parser.parse():
        for cell in row:
            value = raw(cell["value"], cell["style_id"] in percent_styles)
            tab.put(cell["row"] - 1, cell["column"] - 1, value)
    tab.merged = [
        (range(area.min_row - 1, area.max_row), range(area.min_col - 1, area.max_col))
        for area in (parser.merged_cells.mergeCell if parser.merged_cells else ())
    ]
    tab.hidden_rows = [
        range(int(number) - 1, int(number))
        for number, attributes in parser.row_dimensions.items()
        if attributes.get("hidden") in ("1", "true")
    ]
