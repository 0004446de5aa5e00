"""A status quo that comes from data follows them, within the undo step that changed them."""

from contextlib import suppress
from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import QObject, QSignalBlocker

from engine.advice.refresh import brought_up_to_date
from engine.core.cache import as_computed
from engine.core.errors import InputError
from engine.core.progress import Progress, part
from engine.core.project import Project, Stock
from engine.stocks.status_quo import is_stale
from fishgui.document.document import Document, State
from fishgui.document.tasks import Runner


def _has_newer_data(stock: Stock, earlier: Project) -> bool:
    before = next((each for each in earlier.stocks if each.name == stock.name), stock)
    return [t.rows for t in before.tables] != [t.rows for t in stock.tables] and is_stale(stock)


def _estimated(stocks: list[Stock], progress: Progress) -> list[tuple[Stock, Stock]]:
    """Data that cannot be used yet, such as a half-typed row, leave the status quo as it is."""
    found = []
    for place, stock in enumerate(stocks):
        with suppress(InputError):
            fresh = brought_up_to_date(stock, part(progress, place, len(stocks)))
            found.append((as_computed(stock), fresh))
    return found


class Updates(QObject):
    """Any other edit meanwhile ends the work, and the page then offers to do it."""

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self.runner = document, Runner(self)
        self._earlier = self._latest = document.project
        self.runner.finished.connect(self._join_the_last_step)
        self.runner.failed.connect(self._fail)
        document.replaced.connect(self.runner.cancel)
        document.changed.connect(self._remember)
        document.history.indexChanged.connect(self._follow)

    def _remember(self) -> None:
        self._earlier, self._latest = self._latest, self._document.project

    def _follow(self, index: int) -> None:
        self.runner.cancel()
        if index == 0 or self._document.history.canRedo():
            return
        if stocks := [s for s in self._latest.stocks if _has_newer_data(s, self._earlier)]:
            self.runner.start(partial(_estimated, stocks))

    def _fail(self, error: Exception) -> None:
        raise error

    def _join_the_last_step(self, found: list[tuple[Stock, Stock]]) -> None:
        document = self._document
        state, label = document.state, document.history.undoText()

        def updated(stock: Stock) -> Stock:
            fresh = next((new for old, new in found if old == as_computed(stock)), stock)
            return replace(fresh, cover=stock.cover, records=stock.records, summary=stock.summary)

        if (project := Project(tuple(map(updated, state.project.stocks)))) != state.project:
            # The pages must not see the old data in between.
            with QSignalBlocker(document):
                document.history.undo()
            document.apply(label, State(project, *state.selection))
