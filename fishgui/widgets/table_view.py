"""A table view whose cells paste into a spreadsheet with every digit."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from fishgui.widgets.basic import Index
from fishgui.widgets.clipboard import copy_rows
from fishgui.widgets.entries import Hint, stays_open
from fishgui.widgets.focus import scroll_into_sight

ROOT = QModelIndex()
# Plain integers, since a view asks for seven roles of every cell that it paints.
DISPLAY = int(Qt.ItemDataRole.DisplayRole)
ALIGNMENT = int(Qt.ItemDataRole.TextAlignmentRole)
TOOLTIP = int(Qt.ItemDataRole.ToolTipRole)
RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
# The role under which a model gives a cell unrounded: a float, a text or None.
EXACT = Qt.ItemDataRole.UserRole
WRAPPED_CENTRE = Qt.AlignmentFlag(Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap.value)
MOST_ROWS_SHOWN = 16


class FlatModel(QAbstractTableModel):
    """A table of `shape` rows and columns."""

    shape = (0, 0)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[0]

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.shape[1]

    def refill(self, rows: int, columns: int) -> None:
        """Tell the views of new contents. In the same shape, they keep selection and editor."""
        if (rows, columns) != self.shape:
            self.reshape(rows, columns)
        elif rows and columns:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, rows - 1)

    def reshape(self, rows: int, columns: int) -> None:
        self.beginResetModel()
        self.shape = rows, columns
        self.endResetModel()


class CopyingTableView(QTableView):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(WRAPPED_CENTRE)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def row_height(self) -> int:
        return self.fontMetrics().height() + 9

    def copy(self) -> None:
        """The selected cells, in the rows and columns that have any."""
        selection, model = self.selectionModel().selection(), self.model()
        parts = [selection.at(index) for index in range(selection.count())]
        rows = sorted({r for part in parts for r in range(part.top(), part.bottom() + 1)})
        columns = sorted({c for part in parts for c in range(part.left(), part.right() + 1)})
        if rows:
            cells = ([model.index(row, column) for column in columns] for row in rows)
            copy_rows(
                [model.data(cell, EXACT) if selection.contains(cell) else None for cell in row]
                for row in cells
            )

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if self.hasFocus() and current.isValid():
            scroll_into_sight(self.viewport(), self.visualRect(current))

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Enter moves down, as in a spreadsheet."""
        if stays_open(self, editor, hint):
            return
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == Hint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)
