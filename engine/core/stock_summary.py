"""A stock's row in the table of stocks, kept so that the table opens without a new fit."""

from engine.core.key_figures import KeyFigures
from engine.core.record import Record


class StockSummary(Record, frozen=True):
    figures: KeyFigures
