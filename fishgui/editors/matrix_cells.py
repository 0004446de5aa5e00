"""The matrix as cells that can be typed in and pasted over."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent

from engine.core.notation import in_full
from fishgui.blocks import GridCells, GridModel
from fishgui.widgets.basic import Index
from fishgui.widgets.sheet import edit_by_key
from fishgui.widgets.table_view import DISPLAY


class _CellsModel(GridModel):
    editable = False

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if self.editable else flags

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        if role == Qt.ItemDataRole.EditRole:
            return in_full(self.grid.values[index.row(), index.column()])
        return super().data(index, role)


class MatrixCells(GridCells):
    """Rows and columns count from 0."""

    pasted = Signal(str, int, int)
    cleared = Signal(object)

    def __init__(self) -> None:
        self.cells = _CellsModel()
        super().__init__(self.cells)
        self.cells.setParent(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not (
            self.cells.editable and edit_by_key(self, event, self.pasted.emit, self.cleared.emit)
        ):
            super().keyPressEvent(event)
