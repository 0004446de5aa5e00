"""The likely role of each column in a table of ages or lengths."""

from collections.abc import Mapping
from itertools import pairwise

from engine.files.reading.stock_data import vocabulary as v
from engine.files.reading.stock_data.columns import Column, SheetColumns
from engine.files.reading.stock_data.guesses import (
    Doubt,
    Guess,
    can_group,
    having,
    is_headed_total,
    is_serial,
    is_sum,
    is_whole,
    roughly,
    time_or_group,
)
from engine.files.reading.stock_data.headings import meaning_of, name_words
from engine.files.reading.stock_data.labels import class_named, is_month, open_or_range, when_named
from engine.files.reading.stock_data.roles import AMOUNTS, ERRORS, GROUPS, MEASURES, Role
from engine.files.reading.unit_words import TONNES

_MANY_ROWS = 20


def _by_heading(column: Column) -> Role | None:
    """None for a column of numbers that may be an amount of fish."""
    meaning = meaning_of(column.heading)
    if meaning.is_sure and meaning.role in MEASURES:
        return meaning.role
    if not column.first_rows:
        return Role.UNUSED
    if role := time_or_group(column) or (meaning.role is Role.ID and Role.ID):
        return role
    is_ancillary = meaning.is_sure and meaning.role in (Role.UNUSED, Role.EFFORT, *ERRORS)
    if is_ancillary or not column.holds_numbers or (not column.heading and is_serial(column)):
        return Role.LABEL if column.heading and can_group(column) else Role.UNUSED
    return None


def _is_even(column: Column) -> bool:
    """Whether its values are mostly one step apart, as ages or bins are."""
    starts = ((open_or_range(cell), cell) for cell in column.first_rows)
    values = sorted({found.start if found else roughly(cell) for found, cell in starts})
    gaps = [after - before for before, after in pairwise(values)]
    return 3 * sum(gap < 1.05 * min(gaps) for gap in gaps) >= 2 * len(gaps)


def _is_tabulated(roles: Mapping[Column, Guess]) -> bool:
    """Whether each row is a class of fish, which no other row repeats, rather than one fish."""
    classes = having(roles, Role.AGE, Role.LENGTH)
    keys = having(roles, Role.AGE, Role.LENGTH, Role.MATURITY, Role.YEAR, Role.MONTH, *GROUPS)
    if not classes or not all(map(_is_even, having(roles, Role.LENGTH))):
        return False
    rows = list(zip(*(column.cells for column in keys), strict=True))
    return len(set(rows)) == len(rows)


def _plain_amount(column: Column, roles: Mapping[Column, Guess], tabulated: bool) -> Guess | None:
    """For a heading that says it is a count, or that names a date, a class or a sex."""
    meaning, words = meaning_of(column.heading), set(name_words(v.words_in(column.heading)))
    measures = having(roles, *MEASURES)
    if meaning.role is Role.COUNT or (meaning.role is Role.RATE and meaning.is_sure):
        is_tag = len(column.first_rows) == len(column.cells) >= _MANY_ROWS and is_whole(column)
        if not tabulated and is_serial(column):
            return Role.ID
        if not tabulated and is_tag:
            return Doubt((Role.COUNT, Role.ID), None if len(measures) < 2 else Role.ID)
        if not tabulated and len(measures) > 1 and len(column.first_rows) > 1:
            return Doubt((meaning.role, Role.UNUSED), meaning.role)
        return meaning.role
    if when_named(column.heading):
        return Role.RATE if meaning.role in (Role.INDEX, Role.RATE) else Role.COUNT
    # F and M with decimals are mortalities, and not females and males.
    is_part = is_month(column.heading) or (words and words <= v.SEXES and is_whole(column))
    if class_named(column.heading) or (tabulated and is_part):
        return Role.COUNT
    return None


def _other_number(
    column: Column, roles: Mapping[Column, Guess], tabulated: bool, alone: bool
) -> Guess:
    meaning, words = meaning_of(column.heading), set(v.words_in(column.heading))
    counted, measures = having(roles, *AMOUNTS), having(roles, *MEASURES)
    left_out = Role.LABEL if column.heading and can_group(column) else Role.UNUSED
    of_one_measure = len(having(roles, Role.AGE, Role.LENGTH)) == 1
    by_class = tabulated or measures == having(roles, Role.AGE)
    if meaning.is_sure and not counted and of_one_measure and by_class:
        if meaning.role is Role.INDEX:
            return Role.RATE
        if meaning.role in (Role.CATCH, Role.LANDINGS) and words.isdisjoint(TONNES):
            return Role.COUNT
    if meaning.is_sure and meaning.role is Role.INDEX and counted:
        return Role.UNUSED
    lacking = [role for role in (Role.AGE, Role.LENGTH) if not having(roles, role)]
    near = [meaning.role] if meaning.role in MEASURES and not having(roles, meaning.role) else []
    choices = [
        *(near or (lacking if not measures else [])),
        *([Role.YEAR] if column.holds_dates else []),
        Role.COUNT,
        *([Role.RATE] if not is_whole(column) or meaning.role in (Role.INDEX, Role.RATE) else []),
        *([Role.LABEL] if left_out is Role.LABEL else []),
        Role.UNUSED,
    ]
    usual: Role | None = left_out
    if tabulated and not counted and not near and (of_one_measure or is_whole(column)):
        binned = any(set(v.words_in(c.heading)) & (v.BIN | v.MIDDLE | v.LOWER) for c in measures)
        usual = Role.COUNT if alone and (binned or is_headed_total(column)) else None
        # Two measures that never repeat are single fish, and not classes.
        if not of_one_measure and 2 * max(len(c.first_rows) for c in measures) > len(column.cells):
            usual = left_out
    return Doubt(tuple(role for role in choices if role), usual)


def sample_guesses(layout: SheetColumns, chosen: Mapping[Column, Role]) -> dict[Column, Guess]:
    found = {column: chosen.get(column) or _by_heading(column) for column in layout.columns}
    roles: dict[Column, Guess] = {column: role for column, role in found.items() if role}
    numbers = [column for column, role in found.items() if role is None]
    tabulated = bool(numbers) and _is_tabulated(roles)
    for column in [each for each in numbers if is_headed_total(each)]:
        parts = [each for each in numbers if each is not column] + having(roles, *AMOUNTS)
        if is_sum(column, parts):
            roles[column] = Role.UNUSED
    for column in numbers:
        if column not in roles and (guess := _plain_amount(column, roles, tabulated)):
            roles[column] = guess
    left = [column for column in numbers if column not in roles]
    roles |= {column: _other_number(column, roles, tabulated, len(left) == 1) for column in left}
    if having(roles, Role.COUNT):
        roles |= {c: Role.UNUSED for c in having(roles, Role.RATE) if c not in chosen}
    if having(roles, *AMOUNTS):
        # Beside a count, these are of many fish together.
        means = [c for c in having(roles, Role.LENGTH) if "mean" in v.words_in(c.heading)]
        means = (means if having(roles, Role.AGE) else []) + having(roles, Role.WEIGHT)
        roles |= {column: Role.UNUSED for column in means if column not in chosen}
    return {column: roles[column] for column in layout.columns}
