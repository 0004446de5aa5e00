"""Telling revisions of a stock's old data from its new years, and both from its settings."""

import re

from msgspec.structs import replace

from engine.core.observations import group_key, index_columns
from engine.core.parameters import Value
from engine.core.project import DataTable
from engine.core.tables import TABLE_KINDS

Tables = tuple[DataTable, ...]


def _year(cell: Value) -> float | None:
    if isinstance(cell, str):
        # A fishing season, such as 2023/24, counts as its first year.
        found = re.search(r"\d{4}|^\d+$", cell)
        return float(found[0]) if found else None
    return cell


def row_years(table: DataTable) -> list[float | None]:
    """Empty for a table without a column of years."""
    places = [i for i, name in enumerate(table.columns) if group_key(name) in ("year", "yr")]
    return [_year(row[places[0]]) for row in table.rows] if places else []


def _family(table: DataTable) -> str:
    return TABLE_KINDS[table.kind].route or table.kind


def _counterpart(table: DataTable, own: Tables, others: Tables) -> DataTable | None:
    """The other table of its name, or the other one of its kind where each side has just one."""
    ours, theirs = (
        [each for each in tables if each.rows and _family(each) == _family(table)]
        for tables in (own, others)
    )
    named = next((each for each in theirs if each.name == table.name), None)
    return named or (theirs[0] if ours == [table] and len(theirs) == 1 else None)


def _chosen_as(old: DataTable, new: DataTable) -> DataTable:
    """Which indices and fish are used is a setting, and no part of the data."""
    known, columns = index_columns(old), set(new.columns)
    off = [n for n in index_columns(new) if n in (old if n in known else new).indices_off]
    return replace(
        new,
        indices_off=old.indices_off if set(off) == set(old.indices_off) else tuple(off),
        index_follows={k: v for k, v in new.index_follows.items() if k not in known}
        | old.index_follows,
        only={name: value for name, value in old.only.items() if name in columns},
    )


def with_old_choices(old: Tables, new: Tables) -> Tables:
    """All the new data, used as the old were."""
    pairs = ((_counterpart(table, new, old), table) for table in new)
    return tuple(_chosen_as(before, table) if before else table for before, table in pairs)


def _up_to(table: DataTable, old: DataTable, fewest_values: int) -> DataTable:
    years, old_years = row_years(table), [year for year in row_years(old) if year is not None]
    if not (old_years and any(year is not None for year in years)):
        return old
    last = max(old_years)
    rows = tuple(r for r, y in zip(table.rows, years, strict=True) if y is None or y <= last)
    if not rows:
        return old
    if _family(table) != "catches" or rows == old.rows:
        return replace(table, rows=rows)
    # An index that only the new years make long enough to fit belongs to them.
    short = [
        name
        for name, column in index_columns(table).items()
        if 0 < sum(row[table.columns.index(column)] is not None for row in rows) < fewest_values
    ]
    return replace(table, rows=rows, indices_off=tuple(dict.fromkeys((*table.indices_off, *short))))


def as_revised(old: Tables, new: Tables, fewest_values: int) -> Tables:
    """The old tables, with what the new ones say of the years up to each one's last.

    A table without years stays as it was, as nothing tells a revision of it from a new sample.
    """
    pairs = ((table, _counterpart(table, old, new)) for table in old)
    return tuple(_up_to(later, table, fewest_values) if later else table for table, later in pairs)
