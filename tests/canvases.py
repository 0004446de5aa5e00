"""What a reader sees in a picture."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGraphicsSimpleTextItem


def texts_in(canvas):
    """Every line of text in the order of its writing, and where it is."""
    canvas.catch_up()
    return [
        (item.text(), item.sceneBoundingRect())
        for item in canvas.scene().items(Qt.SortOrder.AscendingOrder)
        if isinstance(item, QGraphicsSimpleTextItem) and item.isVisible()
    ]
