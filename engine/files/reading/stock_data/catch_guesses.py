"""The likely role of each column in a table of catches and indices."""

from collections.abc import Mapping
from pathlib import PurePath

from engine.files.reading.reading_options import Options
from engine.files.reading.stock_data import vocabulary as v
from engine.files.reading.stock_data.columns import Column, SheetColumns, is_value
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
from engine.files.reading.stock_data.roles import ERRORS, REMOVALS, YEARLY, Role

_USUAL_CHOICES = (Role.INDEX, Role.LANDINGS, Role.CV, Role.UNUSED)
_ERROR_CHOICES = (Role.CV, Role.SE, Role.UNUSED)
# After the name of an index, these say how it was made.
_OF_SAMPLING = frozenset().union(
    ("n", "no", "nb", "days"), v.MONTH, *(v.GROUPS[role] for role in (Role.SITE, Role.LABEL))
)


def named_as(layout: SheetColumns) -> Role | None:
    """What the name of the sheet or its file says that it holds."""
    for name in (layout.sheet.name, PurePath(layout.sheet.source).stem):
        words = set(v.words_in(name))
        if words & (v.CV | v.SE | v.ERROR):
            return Role.CV
        removed = words & (v.CATCH | v.LANDINGS)
        if bool(words & v.INDEX) + bool(removed) + bool(words & v.DISCARDS) == 1:
            return Role.LANDINGS if removed else Role.INDEX if words & v.INDEX else Role.DISCARDS
    return None


def _by_heading(column: Column) -> Guess | None:
    """None for a column of numbers whose heading does not tell."""
    meaning = meaning_of(column.heading)
    if role := time_or_group(column):
        return role
    if not column.first_rows:
        return meaning.role if meaning.is_sure and meaning.role in YEARLY else Role.UNUSED
    if not column.holds_numbers and not (meaning.is_sure and any(map(is_value, column.first_rows))):
        if meaning.role is Role.INDEX:
            return Role.FLEET
        return Role.LABEL if can_group(column) else Role.UNUSED
    words = set(meaning.name)
    if meaning.role in ERRORS:
        if words & (v.CATCH | v.LANDINGS | v.DISCARDS) and not words & v.PER:
            return Role.UNUSED
        # The standard error of a log is often headed plain SE.
        may_be_of_logs = max(map(roughly, column.first_rows)) < 1
        if not meaning.is_sure or (meaning.role is Role.SE and may_be_of_logs):
            return Doubt(_ERROR_CHOICES, meaning.role)
    if meaning.role is Role.INDEX and meaning.name and meaning.name[-1] in _OF_SAMPLING:
        is_ratio = words & v.PER or not words & v.INDEX
        return Role.INDEX if is_ratio else Doubt(_USUAL_CHOICES, Role.UNUSED)
    if meaning.is_sure and meaning.role in YEARLY:
        return meaning.role
    if meaning.role is Role.INDEX:
        # Small whole numbers under "Survey ..." most often count something about the survey.
        is_tally = is_whole(column) and max(map(roughly, column.first_rows)) < 100
        is_tally &= meaning.name[-1] not in v.INDEX | v.COUNT
        return Doubt(_USUAL_CHOICES, Role.UNUSED if is_tally else Role.INDEX)
    if meaning.role is Role.DISCARDS:
        return Doubt((Role.DISCARDS, Role.UNUSED), Role.DISCARDS)
    return None


def names_a_gear(column: Column) -> bool:
    words = name_words(v.words_in(column.heading))
    return bool(set(words) & v.GEARS) and all(word in v.GEARS or len(word) < 3 for word in words)


def _unclear(column: Column, named: Role | None, has_catch: bool, alone: bool) -> Guess:
    meaning = meaning_of(column.heading)
    if meaning.role is Role.UNUSED or (not column.heading and is_serial(column)):
        return Role.UNUSED
    if named is Role.CV:
        return Doubt(_ERROR_CHOICES, Role.CV)
    if named is Role.INDEX:
        return Doubt(_USUAL_CHOICES, Role.INDEX)
    if named is Role.DISCARDS:
        return Doubt((Role.DISCARDS, Role.LANDINGS, Role.UNUSED), Role.DISCARDS)
    if has_catch and named is None:
        return Doubt(_USUAL_CHOICES, Role.UNUSED)
    is_likely = names_a_gear(column) or (alone and Role.LANDINGS in (meaning.role, named))
    choices = (Role.LANDINGS, Role.DISCARDS, Role.INDEX, Role.UNUSED)
    return Doubt(choices, Role.LANDINGS if is_likely else None)


def _catch_beside_discards(catch: Column, discards: list[Column]) -> Guess:
    """A catch may or may not hold the discards."""
    rows = zip(catch.cells, *(each.cells for each in discards), strict=True)
    if any(sum(map(roughly, others)) > roughly(caught) > 0 for caught, *others in rows):
        return Role.LANDINGS
    if set(v.words_in(catch.heading)) & (v.TOTAL | v.DISCARDS):
        return Role.CATCH
    return Doubt((Role.LANDINGS, Role.CATCH), None)


def has_catch_heading(layout: SheetColumns) -> bool:
    return any(_by_heading(column) in (Role.CATCH, Role.LANDINGS) for column in layout.columns)


def catch_guesses(
    layout: SheetColumns, chosen: Mapping[Column, Role], options: Options, catch_elsewhere: bool
) -> dict[Column, Guess]:
    found = {column: chosen.get(column) or _by_heading(column) for column in layout.columns}
    roles: dict[Column, Guess] = {column: guess for column, guess in found.items() if guess}
    unclear = [column for column, guess in found.items() if guess is None]
    if not having(roles, Role.YEAR) and (dated := [c for c in unclear if c.holds_dates]):
        roles[dated[0]] = Role.YEAR
    for column in filter(is_headed_total, unclear):
        parts = [c for c in unclear if c is not column and c not in roles]
        if is_sum(column, [*parts, *having(roles, Role.LANDINGS, Role.DISCARDS)]):
            roles[column] = Role.UNUSED
    unclear = [column for column in unclear if column not in roles]
    named = None if having(roles, *REMOVALS) else named_as(layout)
    if named is Role.CV:
        # A file of errors repeats the headings of the indices.
        indices = [c for c in roles if meaning_of(c.heading).role is Role.INDEX and c not in chosen]
        roles |= {c: Doubt(_ERROR_CHOICES, Role.CV) for c in indices if c.holds_numbers}
    elif named is Role.DISCARDS or having(roles, Role.INDEX):
        named = named if named is Role.DISCARDS else None
    # A fleet's landings are not the whole catch, and what stands beside them may be the rest.
    landed = having(roles, Role.CATCH, Role.LANDINGS)
    whole = [c for c in landed if not (meaning_of(c.heading).name or names_a_gear(c))]
    in_parts = having(roles, Role.LANDINGS) and not whole
    for column in unclear:
        if options.other_columns:
            roles[column] = Role.INDEX if options.other_columns == "indices" else Role.UNUSED
        else:
            has_catch = bool(whole) or (catch_elsewhere and not in_parts)
            roles[column] = _unclear(column, named, has_catch, len(unclear) == 1)
    if (discards := having(roles, Role.DISCARDS)) and not having(roles, Role.LANDINGS):
        catches = [column for column in having(roles, Role.CATCH) if column not in chosen]
        roles |= {column: _catch_beside_discards(column, discards) for column in catches}
    return {column: roles[column] for column in layout.columns}
