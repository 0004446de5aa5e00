"""Any file or pasted text as sheets of raw cells."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from engine.errors import InputError
from engine.files.reading.cells import Sheet, quoted
from engine.files.reading.delimited import split_text
from engine.files.reading.encoding import decode
from engine.files.reading.options import AUTOMATIC, Ambiguous, NotFound, Options
from engine.files.safe_io import read_bytes
from engine.limits import MAX_FILE_BYTES
from engine.notation import listed

__all__ = [
    "PASTED",
    "Sheet",
    "decode",
    "from_one_sheet",
    "likely_sheet",
    "read_sheets",
    "sheet_from_text",
]

PASTED = "the pasted cells"
Result = TypeVar("Result")

_CONVERT = "Open it in Excel or LibreOffice, choose Save As, and save it as .xlsx or CSV."
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_MARKUP = ("<?xml", "<html", "<!doctype", "<table")


def read_sheets(path: Path, options: Options = AUTOMATIC, only: str | None = None) -> list[Sheet]:
    """The sheets that hold something. The content tells the format, whatever the file's name.

    With `only`, a workbook's other sheets are not read, and the list may be empty.
    """
    content = read_bytes(path)
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            f"{path.name}: this is an old .xls file, or a workbook with a password. {_CONVERT}"
        )
    if content.startswith(b"PK\x03\x04"):
        from engine.files.reading.xlsx import read_workbook

        sheets = read_workbook(content, path.name, only)
    else:
        text, notices = decode(content, path.name, options.encoding)
        if text[:200].lstrip().lower().startswith(_MARKUP):
            raise InputError(f"{path.name}: this is a web page or an XML file. {_CONVERT}")
        sheets = [split_text(text, path.name, options.delimiter, tuple(notices))]
    sheets = [sheet for sheet in sheets if sheet.filled]
    if not sheets and only is None:
        raise InputError(f"{path.name}: the file is empty.")
    return sheets


def sheet_from_text(text: str, name: str = PASTED, options: Options = AUTOMATIC) -> Sheet:
    if len(text) > MAX_FILE_BYTES:
        raise InputError(f"{name}: the text is over the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return split_text(text, name, options.delimiter)


def from_one_sheet(
    sheets: Sequence[Sheet], read: Callable[[Sheet], Result], options: Options = AUTOMATIC
) -> Result:
    """Read the chosen sheet, or else the only one on which `read` does not raise `NotFound`."""
    return read(likely_sheet(sheets, read, options))


def likely_sheet(
    sheets: Sequence[Sheet], read: Callable[[Sheet], object], options: Options
) -> Sheet:
    """The sheet that is meant, even if it has a fault. Failing that, the fullest."""
    source = sheets[0].source
    if options.sheet is not None:
        for sheet in sheets:
            if sheet.name == options.sheet:
                return sheet
        raise InputError(f"{source}: there is no sheet {quoted(options.sheet)} with content.")
    visible = [sheet for sheet in sheets if not sheet.hidden] or sheets
    found = [sheet for sheet in visible if len(visible) == 1 or _holds(sheet, read)]
    if len(found) > 1:
        raise Ambiguous(
            f"{source}: the sheets {listed([quoted(sheet.name) for sheet in found])} could each "
            "be meant. Choose one, or save it as a file of its own.",
            "sheet",
            [sheet.name for sheet in found],
        )
    return max(found or visible, key=lambda sheet: sum(map(len, sheet.filled.values())))


def _holds(sheet: Sheet, read: Callable[[Sheet], object]) -> bool:
    try:
        read(sheet)
    except InputError as error:
        return not isinstance(error, NotFound)
    return True
