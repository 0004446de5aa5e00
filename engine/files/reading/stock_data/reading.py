"""Sheets of samples or catches as the tables of one stock, or of several."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from engine.core.notation import listed
from engine.core.project import DataTable
from engine.core.tables import TABLE_KINDS
from engine.files.reading.imported import name_after
from engine.files.reading.sheets import PASTED
from engine.files.reading.stock_data.assignment import check_named_columns
from engine.files.reading.stock_data.catches import read_catches
from engine.files.reading.stock_data.columns import SheetColumns
from engine.files.reading.stock_data.interview import Interview
from engine.files.reading.stock_data.roles import CATCHES
from engine.files.reading.stock_data.samples import read_samples


@dataclass(frozen=True)
class StockData:
    # The lake or species that it is for, where the sheets hold several; otherwise the file's.
    name: str
    tables: tuple[DataTable, ...]
    is_a_species: bool = False


def read_stock_data(
    layouts: Sequence[SheetColumns],
    wanted: str,
    interview: Interview,
    onto: DataTable | None = None,
    for_new_stocks: bool = False,
) -> list[StockData]:
    """`wanted` is "samples", a kind of table, or a route to the stock's status.

    With `for_new_stocks`, a command makes a stock of each lake or species, and pools no others.
    """
    check_named_columns(layouts, interview.options)
    if wanted in (CATCHES, "catch_effort"):
        found = read_catches(layouts, onto, interview, for_new_stocks)
    else:
        kind = None if wanted == "samples" else wanted
        found = read_samples(layouts, kind, interview, for_new_stocks)
    sheets = [layout.sheet for layout in layouts]
    source = listed([sheet.title for sheet in sheets if sheet.source != PASTED])
    stocks: dict[str, list[DataTable]] = {}
    for group, table in found:
        name = name_after(sheets[0], TABLE_KINDS[table.kind].label)
        own, memory = ", ".join((name, *group.stock, *group.table)), interview.memory | group.memory
        named = replace(table, name=own, source=source, read_as=memory)
        stocks.setdefault(", ".join(group.stock) or name, []).append(named)
    interview.notices[:] = dict.fromkeys(interview.notices)
    by_species = found[0][0].is_a_species
    return [StockData(name, tuple(tables), by_species) for name, tables in stocks.items()]
