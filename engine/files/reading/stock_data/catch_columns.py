"""Sheets of catches and indices as series by year, with long tables spread out by fleet."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from engine.core.errors import InputError
from engine.core.observations import group_key
from engine.files.reading.cells import quoted
from engine.files.reading.headers import words_of
from engine.files.reading.stock_data import vocabulary as v
from engine.files.reading.stock_data.assignment import unused_notices
from engine.files.reading.stock_data.cell_values import CellValues
from engine.files.reading.stock_data.column_units import catch_factor
from engine.files.reading.stock_data.columns import Column, SheetColumns
from engine.files.reading.stock_data.groups import EVERY_GROUP, Grouping
from engine.files.reading.stock_data.guesses import having
from engine.files.reading.stock_data.headings import meaning_of, name_words, without_brackets
from engine.files.reading.stock_data.interview import Interview
from engine.files.reading.stock_data.labels import when
from engine.files.reading.stock_data.roles import ERRORS, GROUPS, REMOVALS, YEARLY, Role
from engine.files.reading.stock_data.sample_rows import no_column
from engine.files.reading.stock_data.suspects import codes_for_missing, left_out_values
from engine.files.reading.stock_data.yearly import YearlySeries

_ADDED_UP = (*REMOVALS, Role.EFFORT)


@dataclass(frozen=True)
class YearlySheet:
    layout: SheetColumns
    roles: Mapping[Column, Role]
    years: list[float | None]
    fleets: list[str | None]
    numbers: dict[Column, list[float | None]]
    groupings: list[Grouping]
    # Something parts the rows of one year and fleet, such as their months.
    has_parts: bool


def yearly_sheet(
    layout: SheetColumns, roles: Mapping[Column, Role], interview: Interview
) -> YearlySheet:
    if not (dated := having(roles, Role.YEAR)):
        raise no_column(layout, "“Year”", "year", interview)
    if not having(roles, *YEARLY):
        raise no_column(layout, "“Catch”, “Landings” or “Index”", "catch", interview)
    values = CellValues(layout, roles, interview)
    numbers = {
        column: values.numbers(
            column, catch_factor(layout, column, interview) if roles[column] in REMOVALS else 1
        )
        for column in having(roles, *YEARLY)
    }
    codes = [each for column, cells in numbers.items() for each in codes_for_missing(column, cells)]
    for each in left_out_values(layout, codes, interview):
        numbers[each.column][each.row] = None
    labels = {column: values.labels(column) for column in having(roles, *GROUPS)}
    named = [labels[column] for column in having(roles, Role.FLEET)]
    fleets = [", ".join(filter(None, row)) or None for row in zip(*named, strict=True)]
    groupings = [
        Grouping(
            column.heading, roles[column], cells, roles[column] in (Role.SITE, Role.SEX, Role.FLEET)
        )
        for column, cells in labels.items()
    ]
    by_date = any((w := when(cell, True)) and w.within_year for cell in dated[0].first_rows)
    months = any(len(column.first_rows) > 1 for column in having(roles, Role.MONTH))
    interview.notices += unused_notices(roles)
    years = values.years(dated[0])
    return YearlySheet(
        layout, roles, years, fleets or [None] * len(years), numbers, groupings, by_date or months
    )


def joint_groupings(sheets: Sequence[YearlySheet]) -> list[Grouping]:
    """Over the rows of all the sheets, end to end."""
    known = {group_key(each.heading): each for sheet in sheets for each in sheet.groupings}

    def labels(sheet: YearlySheet, key: str) -> Sequence[str | None]:
        own = (each.labels for each in sheet.groupings if group_key(each.heading) == key)
        return next(own, [EVERY_GROUP] * len(sheet.years))

    return [
        Grouping(
            each.heading, each.role, [x for s in sheets for x in labels(s, key)], each.may_pool
        )
        for key, each in known.items()
    ]


def _fleet_named(heading: str) -> str:
    """The user's own spelling of the words that name the fleet."""
    meaning = meaning_of(heading)
    known = meaning.role in _ADDED_UP
    wanted = set(meaning.name if known else name_words(v.words_in(without_brackets(heading))))
    if not known and wanted <= v.TOTAL | {"value", "amount", "quantity", "weight"}:
        return ""
    own = re.findall(r"[^\W_]+", heading)
    kept = [word for word in own if set(words_of(word)) and set(v.words_in(word)) <= wanted]
    return " ".join(kept if set(v.words_in(" ".join(kept))) == wanted else sorted(wanted))


def _name(column: Column, role: Role, fleet: str | None, alone: bool) -> str:
    heading = column.heading or f"Column {column.number}"
    if role in _ADDED_UP:
        return ", ".join(
            filter(
                None,
                (
                    fleet,
                    ""
                    if alone
                    and not fleet
                    and role is not Role.EFFORT
                    and not meaning_of(heading).is_sure
                    else _fleet_named(heading),
                ),
            )
        )
    return f"{heading}, {fleet}" if fleet else heading


def series_in(
    sheet: YearlySheet, rows: Sequence[int], pooled: bool, interview: Interview
) -> list[tuple[YearlySeries, str | None]]:
    """Each series, with the name of the index right before its column. `pooled` rows add up."""
    found: dict[tuple[Column, str], tuple[YearlySeries, str | None]] = {}
    dated, before, added = having(sheet.roles, Role.YEAR)[0], None, False
    several = len({group_key(sheet.fleets[row]) for row in rows}) > 1
    for column, cells in sheet.numbers.items():
        role = sheet.roles[column]
        alone = len(having(sheet.roles, role)) == 1
        given = [row for row in rows if cells[row] is not None]
        # One index is often repeated beside the catch of every fleet.
        by_year = {(sheet.years[row], cells[row]) for row in given}
        is_shared = role not in _ADDED_UP and len(by_year) == len({year for year, _ in by_year})
        is_shared &= len({group_key(sheet.fleets[row]) for row in given if role not in ERRORS}) != 1
        is_shared &= len(by_year) < len(given) and (
            role not in ERRORS or before is None or before[1]
        )
        for row in given:
            year, value = sheet.years[row], cells[row] or 0.0
            if year is None:
                raise InputError(f"{sheet.layout.where(dated, row)}: this row has no year.")
            fleet = sheet.fleets[row] if several and not is_shared else None
            if (key := (column, group_key(fleet))) not in found:
                left = before and _name(before[0], Role.INDEX, None if before[1] else fleet, False)
                found[key] = YearlySeries(role, _name(column, role, fleet, alone), {}), left
            values = found[key][0].values
            if year not in values:
                values[year] = value
            elif role in _ADDED_UP and (pooled or sheet.has_parts):
                values[year], added = float(f"{values[year] + value:.15g}"), True
            elif role in _ADDED_UP or values[year] != value:
                raise InputError(
                    f"{sheet.layout.where(column, row)}: the year {year:g} has more than one value "
                    f"under {quoted(column.heading)}. Give one for each year, or add a column that "
                    "names each row's fleet, survey or month."
                )
        if not given and role in (Role.INDEX, Role.EFFORT):
            found[column, ""] = YearlySeries(role, _name(column, role, None, alone), {}), None
        if role not in ERRORS:
            before = (column, is_shared or not several) if role is Role.INDEX else None
    if added:
        interview.notices.append("The catches of one year and fleet are added up.")
    return list(found.values())
