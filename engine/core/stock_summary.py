"""A stock's row in the table of stocks, kept so that the table opens without a new fit."""

from engine.core.key_figures import KeyFigures
from engine.core.record import Record


class StockSummary(Record, frozen=True):
    figures: KeyFigures
    # A digest of the stock and the release. The row holds only while that stays the same.
    basis: str = ""
    # Why the stock could not be assessed, if it could not.
    problem: str = ""
    # The problem is not one of input, and may not recur.
    is_fault: bool = False
