"""One call from a text or a file to what the import dialog would read from it."""

from engine.core.tables import TABLE_KINDS
from engine.files.reading.data_tables import read_table
from engine.files.reading.life_tables import read_life_table
from engine.files.reading.matrices import read_matrix
from engine.files.reading.reading_options import AUTOMATIC
from engine.files.reading.sheets import from_one_sheet, sheet_from_text

IMPORTABLE = [key for key, kind in TABLE_KINDS.items() if kind.offered and key != "yearly_values"]


def table_from_text(text, kind, options=AUTOMATIC):
    return read_table(sheet_from_text(text, options=options), kind, options)


def matrix_from_text(text, options=AUTOMATIC):
    return read_matrix(sheet_from_text(text, options=options), options)


def import_life_table(path, options=AUTOMATIC):
    return from_one_sheet(path, lambda sheet: read_life_table(sheet, options), options)
