"""Advice as it was given, which never changes afterwards."""

from typing import Any

from engine.core.key_figures import KeyFigures
from engine.core.record import Record


class AdviceRecord(Record, frozen=True):
    # The year that the advice is for, and the day on which it was recorded, as 2025-06-30.
    year: int
    recorded_on: str
    release: str
    figures: KeyFigures
    # The stock as plain JSON in that version of the file format, which no migration touches.
    format_version: int
    stock: dict[str, Any]
    # Likewise the advised scenario, if the advice is a rule. It need not be one of the stock's.
    option: dict[str, Any] | None = None
    # In tonnes. It is agreed after the advice, and so is the one thing that can be entered later.
    quota: float | None = None
