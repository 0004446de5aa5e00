"""What the guesses for samples and for catches share."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from engine.core.notation import one_way
from engine.files.reading.cells import Raw
from engine.files.reading.numbers import is_number, number_in
from engine.files.reading.stock_data import vocabulary as v
from engine.files.reading.stock_data.columns import Column
from engine.files.reading.stock_data.headings import meaning_of, name_words
from engine.files.reading.stock_data.labels import text_of, when
from engine.files.reading.stock_data.roles import GROUPS, Role

_MOST_GROUPS = 1000


@dataclass(frozen=True)
class Doubt:
    """The window asks. A command takes the usual role and says so, or ends if there is none."""

    choices: tuple[Role, ...]
    usual: Role | None


Guess = Role | Doubt


def having(guesses: Mapping[Column, Guess], *roles: Role) -> list[Column]:
    return [column for column, guess in guesses.items() if guess in roles]


def roughly(cell: Raw) -> float:
    """Enough to compare cells before their decimal mark is settled. 0 for no number."""
    return cell if isinstance(cell, float) else number_in(text_of(cell)) or 0.0


def is_whole(column: Column) -> bool:
    return all(is_number(cell) and roughly(cell).is_integer() for cell in column.first_rows)


def is_legible(column: Column) -> bool:
    return "\ufffd" not in "".join([column.heading, *map(text_of, column.first_rows)])


def can_group(column: Column) -> bool:
    """Whether it holds labels that rows share, rather than measurements or tags."""
    if not 0 < len(column.first_rows) <= min(_MOST_GROUPS, len(column.cells) - 1):
        return False
    return is_legible(column) and (is_whole(column) or not all(map(is_number, column.first_rows)))


def is_serial(column: Column) -> bool:
    """Whether it numbers the rows."""
    first = roughly(column.cells[0])
    return len(column.cells) > 4 and all(
        roughly(cell) == first + row for row, cell in enumerate(column.cells)
    )


def is_headed_total(column: Column) -> bool:
    words = set(name_words(v.words_in(column.heading)))
    return bool(words & v.TOTAL) and words <= v.TOTAL | v.COUNT


def is_sum(total: Column, parts: Iterable[Column]) -> bool:
    """With either decimal mark, since that is not settled yet."""
    rows = list(zip(total.cells, *(part.cells for part in parts), strict=True))

    def adds_up(row: tuple[Raw, ...], mark: str) -> bool:
        whole, *others = (roughly(one_way(c, mark) if isinstance(c, str) else c) for c in row)
        return abs(whole - sum(others)) <= 0.01 * whole

    return len(rows[0]) > 1 and any(all(adds_up(row, mark) for row in rows) for mark in ".,")


def time_or_group(column: Column) -> Role | None:
    """The role of a column that says when or where, in any table."""
    meaning = meaning_of(column.heading)
    if meaning.role is Role.YEAR:
        return Role.YEAR if column.holds_numbers or column.holds_dates else Role.MONTH
    if meaning.role in GROUPS:
        return meaning.role
    if column.holds_dates and meaning.role in (Role.MONTH, None):
        first = when(next(iter(column.first_rows)))
        if first and (first.within_year or first.is_season):
            return Role.YEAR
    return Role.MONTH if meaning.role is Role.MONTH else None
