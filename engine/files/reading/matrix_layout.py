"""Finding a square matrix, and the names of its classes, among the other things on a sheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from engine.errors import InputError
from engine.files.reading.cells import Sheet, counted, quoted
from engine.files.reading.headers import words_of
from engine.files.reading.numbers import is_number, is_word
from engine.files.reading.options import NotFound
from engine.files.reading.records import SUMMARY, left_out
from engine.limits import MAX_CLASSES

_ROWS_SEARCHED = 50
# What R, pandas and MATLAB call rows and columns that have no names.
_UNNAMED = re.compile(r"(V|X|Var|Column) ?\d+|\[,?\d+,?\]")
_REMARK = re.compile(r"#.*|.*[:=]|(lambda|λ)\b.*", re.IGNORECASE)


@dataclass(frozen=True)
class Block:
    rows: Sequence[int]
    columns: Sequence[int]
    names: tuple[str, ...]
    notices: list[str]


def locate(sheet: Sheet) -> Block:
    valued = [row for row, used in sheet.filled.items() if _values(sheet, row, used)]
    if not valued:
        raise NotFound(f"{sheet.title}: there are no numbers, so there is no matrix.")
    top = _heading_row(sheet, valued)
    body = [row for row in valued if row > top]
    while top < 0 and len(body) > 1 and _is_aside(sheet, body[0]):
        body.pop(0)
    while len(body) > 1 and _is_aside(sheet, body[-1]):
        body.pop()
    if not body:
        raise NotFound(f"{sheet.title}: there are no numbers under the class names.")
    headings = _headings(sheet, top, body)
    side = _name_column(sheet, body, headings)
    used = _value_columns(sheet, body, headings, side)
    if side >= 0:
        body = _named_rows(sheet, body, top, side, len(used))
    rows, columns = _square(sheet, body, used, bool(headings), side >= 0)
    _check_row_lengths(sheet, rows, columns)
    notices = left_out(sheet, [r for r in sheet.filled if r > rows[0] and r not in rows])
    across = [headings.get(column, "") for column in columns]
    names = _class_names(sheet, rows, side, across, notices)
    return Block(rows, columns, names, notices)


def _values(sheet: Sheet, row: int, columns: Sequence[int]) -> bool:
    cells = (sheet.cell(row, column) for column in columns)
    return any(cell is not None and not is_word(cell) for cell in cells)


def _key(name: str) -> str:
    words = [word for word in words_of(name) if word not in ("from", "to")]
    return re.sub(r"^[xv](?=\d)", "", "".join(words)) or name


def _counts_up(labels: Sequence[str]) -> bool:
    """Whether they are 1, 2, 3 or 0, 1, 2+, as ages and row numbers are."""
    ages = [label.rstrip("+") for label in labels]
    return len(ages) > 1 and any(
        ages == [str(start + step) for step in range(len(ages))] for start in (0, 1)
    )


def _is_aside(sheet: Sheet, row: int) -> bool:
    """A total, or a line such as "Year: 2020", rather than a row of the matrix."""
    used = sheet.filled[row]
    label = sheet.text(row, used[0])
    if not is_word(sheet.cell(row, used[0])):
        return False
    if SUMMARY.fullmatch(label) or (len(used) == 2 and _REMARK.fullmatch(label)):
        return True
    # Prose that was split at its spaces or commas.
    return 2 * sum(is_word(sheet.cell(row, column)) for column in used[1:]) >= len(used) or (
        label.startswith("#") and len(label) == 1
    )


def _heading_row(sheet: Sheet, valued: list[int]) -> int:
    filled = list(sheet.filled)
    for index, row in enumerate(filled[:-2][:_ROWS_SEARCHED]):
        for side in sheet.filled[filled[index + 1]][:2]:
            across = [sheet.text(row, column) for column in sheet.filled[row] if column > side]
            down = [sheet.text(below, side) for below in filled[index + 1 :][: len(across)]]
            mirrored = len(set(across)) == len(across) > 1 and set(across) == set(down)
            # A matrix with an empty corner may mirror its rates by chance; rates start "0."
            rates = any(re.fullmatch(r"0?[.,]\d+|.*%", label) for label in across)
            if mirrored and not rates and not is_number(sheet.cell(row, side)):
                return row
    first = next((row for row in valued if not _is_aside(sheet, row)), valued[0])
    used = sheet.filled[first]
    labels = [sheet.text(first, column) for column in used]
    ages = labels[1:] if is_word(sheet.cell(first, used[0])) else labels
    if _counts_up(ages) and len(ages) == sum(row > first for row in valued) and ages != ["0", "1"]:
        return first
    above = max((row for row in filled if row < first), default=-1)
    if above < 0 or _is_title(sheet, above, [row for row in valued if row >= first]):
        return -1
    return above


def _is_title(sheet: Sheet, row: int, body: list[int]) -> bool:
    """Whether a line is too short, or too long, to name the classes under it."""
    used = sheet.filled[row]
    if len(used) < 2 or sheet.text(row, used[0]).startswith("#") or _values(sheet, row, used):
        return True
    widest = max(len(sheet.rows[below]) for below in body)
    return (sheet.delimiter == " " and len(used) not in (widest, widest - 1)) or (
        2 * len(used) <= len(body) and 2 * len(used) <= widest
    )


def _headings(sheet: Sheet, top: int, body: list[int]) -> dict[int, str]:
    used = sheet.filled.get(top, [])
    # R's write.table leaves out the corner, so that each name stands one place too far left.
    shift = bool(
        sheet.delimiter
        and used == list(range(len(body)))
        and all(len(sheet.rows[row]) == len(sheet.rows[top]) + 1 for row in body)
        and any(sheet.cell(row, len(used)) for row in body)
    )
    return {column + shift: sheet.text(top, column) for column in used}


def _name_column(sheet: Sheet, body: list[int], headings: dict[int, str]) -> int:
    side, first = -1, min(sheet.filled[row][0] for row in body)
    for column in (first, first + 1):
        cells = [cell for row in body if (cell := sheet.cell(row, column)) is not None]
        words = sum(map(is_word, cells))
        if 2 * words > len(body):
            side = column
    if side >= 0:
        return side
    labels = [sheet.text(row, first) for row in body]
    others = {column for row in body for column in sheet.filled[row] if column > first}
    across = [name for column, name in headings.items() if column > first]
    if headings:
        is_names = first not in headings or set(across) == set(labels)
        is_names |= len(across) == len(body) and _counts_up(labels)
    else:
        is_names = len(others) == len(body) and _counts_up(labels) and labels != ["0", "1"]
    return first if is_names else -1


def _value_columns(sheet: Sheet, body: list[int], headings: dict[int, str], side: int) -> list[int]:
    """The columns that hold values or have a class name, without totals and remarks."""
    used = {column for row in body for column in sheet.filled[row]}
    columns: list[int] = []
    for column in sorted(used | set(headings)):
        if column <= side or SUMMARY.fullmatch(headings.get(column, "")):
            continue
        row = next((row for row in body if _values(sheet, row, [column])), None)
        if row is not None and headings and column not in headings:
            raise NotFound(
                f"{sheet.where(row, column)}: {quoted(sheet.text(row, column))} has no class name "
                "above it. Name every column, or none."
            )
        is_remarks = row is None and column in used and len(columns) >= len(body)
        if not is_remarks:
            columns.append(column)
    return columns


def _named_rows(sheet: Sheet, body: list[int], top: int, side: int, size: int) -> list[int]:
    """A class with a name and no numbers is a row of zeros, if the matrix is short of rows."""
    if len(body) >= size:
        return body
    start = top + 1 if top >= 0 else body[0]
    named = [row for row in sheet.filled if row >= start and sheet.cell(row, side) is not None]
    adjoining = [row for before, row in pairwise([-1, *named]) if row <= max(body[-1], before + 1)]
    rows = sorted({*body, *adjoining})[:size]
    return rows if rows[-1] >= body[-1] else body


def _square(
    sheet: Sheet, rows: list[int], columns: list[int], headed: bool, named: bool
) -> tuple[Sequence[int], Sequence[int]]:
    """Empty lines are spacing, or zeros in a matrix that leaves its zeros empty."""
    if min(len(rows), len(columns)) > MAX_CLASSES:
        raise InputError(f"{sheet.title}: the matrix is over the limit of {MAX_CLASSES:,} classes.")
    row_choices: list[Sequence[int]] = [rows]
    column_choices: list[Sequence[int]] = [columns]
    if columns and any(sheet.cell(row, column) is None for row in rows for column in columns):
        if not named:
            row_choices.insert(0, range(rows[0], rows[-1] + 1))
        if not headed:
            column_choices.insert(0, range(columns[0], columns[-1] + 1))
            if sheet.delimiter:
                column_choices.append(range(columns[0], len(sheet.rows[rows[0]])))
    for down, across in product(row_choices, column_choices):
        if len(down) == len(across) <= MAX_CLASSES:
            return down, across
    if len(rows) > 1 and columns:
        _check_row_lengths(sheet, rows, columns)
    raise NotFound(
        f"{sheet.title}: the numbers in rows {rows[0] + 1} to {rows[-1] + 1} make "
        f"{counted(len(rows), 'row')} and {counted(len(columns), 'column')}, but a matrix is "
        "square, with one row and one column for each class. Keep other numbers on another "
        "sheet, and type 0 in any row or column that is wholly empty."
    )


def _check_row_lengths(sheet: Sheet, rows: Sequence[int], columns: Sequence[int]) -> None:
    """In text that writes its zeros, a short row has lost a cell, and nobody knows which."""
    short = [row for row in rows if sheet.delimiter and len(sheet.rows[row]) <= columns[-1]]
    if short and (sheet.delimiter == " " or any("0" in sheet.rows[row] for row in rows)):
        longest = max(rows, key=lambda row: len(sheet.rows[row]))
        if len(sheet.rows[longest]) > len(sheet.rows[short[0]]):
            raise NotFound(
                f"{sheet.where(short[0])} has {counted(len(sheet.rows[short[0]]), 'cell')}, but "
                f"row {longest + 1} has {len(sheet.rows[longest])}. A matrix is square: every "
                "row needs one cell for each class."
            )


def _class_names(
    sheet: Sheet, rows: Sequence[int], side: int, across: list[str], notices: list[str]
) -> tuple[str, ...]:
    down = [sheet.text(row, side) for row in rows]
    positions = {_key(name): index for index, name in enumerate(across) if name}
    for index, (row, name) in enumerate(zip(rows, down, strict=True)):
        numbering = name == str(index + 1) and _counts_up(down) and not is_number(across[0])
        if _key(name) != _key(across[index]) and _key(name) in positions and not numbering:
            raise sheet.error(
                row,
                side,
                f"{quoted(name)} is class {index + 1} down the side but class "
                f"{positions[_key(name)] + 1} along the top. Put the rows and the columns in the "
                "same order, youngest first.",
            )
    given = [names for names in (across, down) if all(names)]
    real = [names for names in given if not all(map(_UNNAMED.fullmatch, names))]
    if len(real) < len(given) and real and _counts_up(real[0]):
        return ()
    if len(real) == 2 and list(map(_key, across)) == list(map(_key, down)):
        real = [down]  # R spells "Age 1" as "Age.1" along the top.
    elif len(real) == 2 and not _counts_up(down):
        side_name, top_name = next(p for p in zip(down, across, strict=True) if p[0] != p[1])
        notices.append(
            f"The rows and columns are named differently ({quoted(side_name)} and "
            f"{quoted(top_name)}). They are taken to be the same classes in the same order."
        )
    names = [" ".join(name.split()) for name in real[0]] if real else []
    if len({name.casefold() for name in names}) < len(names):
        folded = [name.casefold() for name in names]
        twice = next(name for name in names if folded.count(name.casefold()) > 1)
        raise InputError(f"{sheet.title}: two classes are named {quoted(twice)}. Rename one.")
    return tuple(names)
