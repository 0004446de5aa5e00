"""What every route from data to the stock's status returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from engine.advice.evidence import Evidence
from engine.core.errors import InputError
from engine.core.parameters import Value
from engine.core.progress import Progress
from engine.core.results import Section
from engine.stocks.case import Case


@dataclass(frozen=True)
class Finding:
    # The name of the table that it rests on.
    table: str
    # Its figures, blocks, warnings, notes and offers. Blocks' keys need only differ within it.
    section: Section
    # Its part of the command's JSON.
    record: Any
    # None where this route cannot tell.
    evidence: Evidence | None = None
    # The rules that describe today's fishing, to lay over the scenario. Empty if none do.
    today: dict[str, Value] = field(default_factory=dict)
    # A sentence on the sample itself, by which a reader can check the result.
    summary: str = ""


class Refusal(InputError):
    """A table that a route cannot use. `section` holds any plot or offer that helps to mend it."""

    def __init__(self, table: str, cause: InputError, section: Section | None = None) -> None:
        super().__init__(str(cause), cause.parameter)
        self.table, self.section = table, section or Section()


@dataclass(frozen=True)
class Route:
    # Its key in the JSON.
    key: str
    title: str
    # Whether the stock has data for it.
    has_data: Callable[[Case], bool]
    # It raises `InputError` to refuse the data.
    find: Callable[[Case, Progress], Finding]
    # The settings that it reads, which the tab shows where there are data.
    settings: tuple[str, ...] = ()
    # In the window it runs on request, and not after every edit.
    slow: bool = False
    # False if it only gives traits that the other routes rest on.
    judges: bool = True
    # Further settings that it reads, which are set elsewhere.
    unshown: tuple[str, ...] = ()
    # Slow additions to a finding, which the verdict does not wait for.
    checks: Callable[[Case, Finding, Progress], Finding] | None = None
