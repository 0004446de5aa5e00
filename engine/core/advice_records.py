"""Advice as it was given, which never changes afterwards."""

from engine.core.key_figures import KeyFigures
from engine.core.record import Record


class AdviceRecord(Record, frozen=True):
    figures: KeyFigures
