"""A tab order that follows the eye."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QWidget


def _in_layout(layout: QLayout | None) -> Iterator[QWidget]:
    for index in range(layout.count()) if layout else ():
        item = layout.itemAt(index) if layout else None
        if item and (widget := item.widget()):
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                yield widget
            else:
                yield from _in_layout(widget.layout())
        elif item:
            yield from _in_layout(item.layout())


def order_tab_stops(area: QScrollArea) -> None:
    """Chain the area's controls after it, in the order of their layouts."""
    page = area.widget()
    for first, second in pairwise([area, *_in_layout(page.layout() if page else None)]):
        QWidget.setTabOrder(first, second)
