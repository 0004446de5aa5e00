"""A life table, with one row for each age or stage, as a stock."""

import re
from dataclasses import dataclass

from msgspec.structs import replace

from engine.edits import new_stock
from engine.errors import InputError
from engine.files.reading.cells import Sheet, quoted
from engine.files.reading.headers import matched_columns, words_of
from engine.files.reading.imported import Imported, name_after
from engine.files.reading.life_columns import LIFE_TABLE_FIELDS, SURVIVAL_FIELDS, LifeColumns
from engine.files.reading.options import AUTOMATIC, NotFound, Options
from engine.files.reading.records import read_records
from engine.files.reading.units import YEARS
from engine.limits import MAX_CLASSES
from engine.parameters import Value
from engine.project import Layout

_AGE = re.compile(
    r"(?:ages?[ _-]?)?(\d{1,4})(?: ?(?:[-–]|to) ?(\d{1,4}))? ?(\+)? ?(?:y|yrs?|years?)?"
)
_NEWBORN = re.compile(r"eggs?|newborns?|yoy|young[ -]of[ -](the[ -])?year")
_OPTIONAL = ("maturity", "duration", "weight", "length", "selectivity")


@dataclass(frozen=True)
class _Classes:
    labels: list[str]
    # Whether the first row is the year from egg to age 1.
    from_birth: bool
    plus_group: bool = False


def is_life_table(sheet: Sheet) -> bool:
    found = set(matched_columns(sheet, LIFE_TABLE_FIELDS))
    # Two of the three are enough, so that the lack of the third is what gets reported.
    survival = not found.isdisjoint(SURVIVAL_FIELDS)
    return (
        sum(("age" in found or (survival and "stage" in found), survival, "fecundity" in found)) > 1
    )


def read_life_table(sheet: Sheet, options: Options = AUTOMATIC) -> Imported:
    records = read_records(sheet, LIFE_TABLE_FIELDS, options)
    if records.columns.keys().isdisjoint(SURVIVAL_FIELDS):
        raise NotFound(
            f"{sheet.title}: no column is headed “Survival”, “lx” or “M”. Choose the column, or "
            "give it one of those headings."
        )
    if records.columns.keys().isdisjoint(("age", "stage")):
        raise NotFound(f"{sheet.title}: no column is headed “Age” or “Stage”. Choose the column.")
    if len(records.rows) > MAX_CLASSES:
        raise InputError(f"{sheet.title}: the table is over the limit of {MAX_CLASSES:,} classes.")
    table = LifeColumns(sheet, records, options, list(records.notices))
    columns = {name: table.converted(name) for name in _OPTIONAL if name in records.columns}
    years = [max(span or 1, 1) for span in columns.get("duration", [1.0] * len(records.rows))]
    classes = _classes(table, years)
    survival_field, columns["survival"] = table.survival(years)
    columns["fecundity"] = table.fecundity()

    first, last = int(classes.from_birth), len(records.rows) - 1
    if columns["survival"][last] is None and not classes.plus_group:
        columns["survival"][last] = 0.0
        table.notices.append(f"No fish is taken to outlive {quoted(classes.labels[last])}.")
    values: dict[str, Value] = {"plus_group": "yes" if classes.plus_group else "no"}
    origins = {"first_year_survival": (0, survival_field)}
    for name, column in columns.items():
        field = survival_field if name == "survival" else name
        # An empty maturity or selectivity would silently mean 1.
        needed = name == "survival" or (name in ("maturity", "selectivity") and any(column))
        for index in range(0 if name == "survival" else first, last + 1):
            if column[index] is None and needed:
                label = quoted(classes.labels[index])
                raise table.error(index, field, f"the {name} of {label} is not given.")
            if column[index] is not None and index >= first:
                values[f"{name}_{index + 1 - first}"] = column[index]
                origins[f"{name}_{index + 1 - first}"] = (index, field)
    if classes.from_birth:
        if columns["fecundity"][0] or years[0] != 1 or not last:
            raise sheet.error(
                records.row_numbers[0],
                None,
                "this row is the year from egg to age 1. It must last one year, have no "
                "fecundity, and be followed by older fish.",
            )
        values["first_year_survival"] = columns["survival"][0]
    if daughters := "mx" in "".join(words_of(records.headings["fecundity"])):
        values["share_female"] = 1.0
    try:
        layout = Layout(tuple(classes.labels[first:]))
        stock = new_stock("life_table", name_after(sheet, "Pasted life table"), layout, values)
    except InputError as error:
        if error.parameter in origins:
            raise table.error(*origins[error.parameter], str(error)) from None
        raise InputError(f"{sheet.title}: {error}") from None

    notices = table.notices + _assumptions(classes, daughters, stock.values)
    assumed = {} if classes.from_birth else {"first_year_survival": "Assumed; not in the table"}
    return Imported(replace(stock, sources=assumed), notices)


def _assumptions(classes: _Classes, daughters: bool, values: dict[str, Value]) -> list[str]:
    first, last = quoted(classes.labels[0]), quoted(classes.labels[-1])
    return [
        f"The row {first} gives the survival from egg to the first class."
        if classes.from_birth
        else "The table has no row for age 0, so survival from egg to the first class is set to "
        f"{values['first_year_survival']:g}. Replace that with your own figure before you trust "
        "the growth rate.",
        "Fecundity headed “mx” is taken to count daughters only."
        if daughters
        else "Fecundity is taken as eggs per female, and half of the fish as female.",
        f"The last class, {last}, holds all older fish."
        if classes.plus_group
        else f"Fish die after the last class, {last}. If it holds all older fish, write a + "
        "after its name, or change that under Timing.",
    ]


def _classes(table: LifeColumns, years: list[float]) -> _Classes:
    records = table.records
    field = "age" if "age" in records.columns else "stage"
    labels = [" ".join(str(row[field] or "").split()) for row in records.rows]
    labels = [re.sub(r"^(\d+)[.,]0+$", r"\1", label) for label in labels]
    if "" in labels:
        raise table.error(labels.index(""), field, f"the {field} is not given.")
    # In "0+, 1+, 2+" the sign belongs to every age, and marks no plus group.
    plus_group = labels[-1].endswith("+") and not (len(labels) > 1 and labels[-2].endswith("+"))
    ages = [_AGE.fullmatch(label.casefold()) for label in labels]
    from_birth = bool(_NEWBORN.fullmatch(labels[0].casefold()) or (ages[0] and not int(ages[0][1])))
    if field == "age":
        if records.unit_size(field, YEARS, "years") not in (None, 1):
            raise InputError(f"{records.title}: a life table needs its ages in years.")
        _check_ages(table, labels, ages, years, from_birth)
    labels = [f"{field} {label}" if re.fullmatch(r"[\d–+-]+", label) else label for label in labels]
    return _Classes(labels, from_birth, plus_group)


def _check_ages(
    table: LifeColumns,
    labels: list[str],
    ages: list[re.Match[str] | None],
    years: list[float],
    from_birth: bool,
) -> None:
    """Each row must begin where the one before ends, or breeding would come at the wrong age."""
    expected = 0.0 if from_birth else 1.0
    for index, (label, age, span) in enumerate(zip(labels, ages, years, strict=True)):
        if age is None and not any(ages) and not re.match(r"[-\d.,]+$", label):
            continue
        if (age is None or int(age[1]) != expected) and not (from_birth and index == 0):
            raise table.error(
                index,
                "age",
                f"the age is {quoted(label)}, where {expected:g} should come. Give each age from "
                "0 or 1 upward in order, or add a column “Duration” for rows of several years.",
            )
        if age and age[2] and int(age[2]) - expected not in (span - 1, span):
            cause = f"{quoted(label)} spans several years. Give them in a column “Duration”."
            raise table.error(index, "age", cause)
        expected += span
