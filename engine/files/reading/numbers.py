"""Cells as numbers. The decimal mark is decided for a whole block, on its own evidence."""

import re
from collections.abc import Iterable
from functools import lru_cache

from engine.errors import InputError
from engine.files.reading.cells import Fault, Percentage, Raw, Sheet, quoted
from engine.files.reading.options import Ambiguous
from engine.notation import parse_number

_TWO_WAY = re.compile(r"[+−-]?[1-9]\d{0,2}[.,]\d{3}\s*%?")
_MISSING = {"na", "n/a", "n.a.", "nan", "null", "none", "nd", "-", "--", "–", "—", ".", "?"}


@lru_cache(maxsize=4096)
def _parse(text: str) -> float | None:
    """The number, a lone comma or point being the decimal mark."""
    if len(text) > 400:
        return None
    text = text.removeprefix("'")
    try:
        if text.endswith("%"):
            return Percentage(parse_number(text[:-1], shift=-2, comma_is_decimal=True))
        return parse_number(text, comma_is_decimal=True)
    except InputError:
        return None


def is_number(cell: Raw) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and _parse(cell) is not None)


def is_missing(cell: Raw) -> bool:
    """Whether it is one of the words that people write for "no value"."""
    return isinstance(cell, str) and cell.casefold() in _MISSING


def is_word(cell: Raw) -> bool:
    """Whether it could be a name or a note, rather than a value, good or bad."""
    return isinstance(cell, str) and not is_number(cell) and not is_missing(cell)


def _mark_shown(text: str) -> str:
    """The decimal mark that a number proves, if any."""
    last = max(text.rfind("."), text.rfind(","))
    if last < 0 or not is_number(text):
        return ""
    mark = text[last]
    return mark if text.count(mark) == 1 else ".,".replace(mark, "")


class Numbers:
    """Reads the given cells of a sheet, which share one decimal mark."""

    def __init__(self, sheet: Sheet, cells: Iterable[tuple[int, int]], mark: str | None) -> None:
        self._sheet = sheet
        self.notices: list[str] = []
        first_places: dict[str, tuple[int, int]] = {}
        for place in cells:
            if isinstance(cell := sheet.cell(*place), str):
                first_places.setdefault(cell, place)
        doubtful = {text: at for text, at in first_places.items() if _TWO_WAY.fullmatch(text)}
        shown = {_mark_shown(text) for text in first_places if text not in doubtful} - {""}
        if not shown and sheet.delimiter in (",", " ") and "," not in "".join(doubtful):
            shown = {"."}
        self._mark = mark or (shown.pop() if len(shown) == 1 else "")
        for text, place in doubtful.items():
            if not self._mark:
                raise Ambiguous(
                    f"{sheet.where(*place)}: {quoted(text)} could mean {re.sub('[.,]', '', text)} "
                    f"or {text.replace(',', '.')}. Say whether the decimal mark is a point or a "
                    "comma, or write the numbers without thousands separators.",
                    "decimal_mark",
                    (".", ","),
                )
            if self._mark not in text:
                self.notices.append(
                    f"{quoted(text)} ({sheet.place(*place)}) is read as {self.read(*place):g}, "
                    f"as the decimal mark is a {'point' if self._mark == '.' else 'comma'}."
                )
                break

    def read(self, row: int, column: int) -> float:
        cell = self._sheet.cell(row, column)
        if isinstance(cell, float):
            return cell
        if isinstance(cell, Fault):
            raise self._sheet.error(row, column, cell.cause)
        text = cell or ""
        if _TWO_WAY.fullmatch(text) and self._mark not in text:
            text = re.sub("[.,]", "", text)
        value = _parse(text)
        if value is None:
            raise self._sheet.error(row, column, f"{quoted(text)} is not a number.")
        return value
