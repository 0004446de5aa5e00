"""Widgets in a row that wraps like words.

It places them itself: PySide can free the items of a layout written in Python too early.
"""

from PySide6.QtCore import QEvent, QPoint, QRect, QSize
from PySide6.QtWidgets import QSizePolicy, QWidget

_ACROSS, _DOWN = 14, 5


class Flow(QWidget):
    def __init__(self, *parts: QWidget) -> None:
        super().__init__()
        self._parts: list[QWidget] = []
        self._granted: list[QSize] = []
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Minimum)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.add(*parts)

    def add(self, *parts: QWidget) -> None:
        for part in parts:
            part.setParent(self)
            part.show()
            self._parts.append(part)

    def heightForWidth(self, width: int) -> int:
        return max((box.bottom() + 1 for _, box in self._boxes(width)), default=0)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize, QEvent.Type.Show):
            for part, box in self._boxes(self.width()):
                part.setGeometry(box)
            wishes = [part.geometry().size() for part in self._parts if not part.isHidden()]
            if wishes != self._granted:
                self._granted = wishes
                self.updateGeometry()
        return super().event(event)

    def _boxes(self, width: int) -> list[tuple[QWidget, QRect]]:
        shown = (part for part in self._parts if not part.isHidden())
        sizes = [(part, part.sizeHint().expandedTo(part.minimumSize())) for part in shown]
        height = max((size.height() for _, size in sizes), default=0)
        at, boxes = QPoint(), []
        for part, size in sizes:
            wanted = min(size.width(), width)
            if at.x() and at.x() + wanted > width:
                at = QPoint(0, at.y() + height + _DOWN)
            boxes.append((part, QRect(at, QSize(wanted, height))))
            at = at + QPoint(wanted + _ACROSS, 0)
        return boxes
