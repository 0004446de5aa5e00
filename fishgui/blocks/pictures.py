"""Blocks as pictures in print colours: for the clipboard, for files and for the PDF."""

from collections.abc import Iterator
from contextlib import contextmanager

import shiboken6
from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator

from engine.core.results import BoxPlot, Chart, Diagram, Grid, Surface
from fishgui.blocks.box_plot import BoxesPlot
from fishgui.blocks.canvas import Canvas
from fishgui.blocks.chart import ChartPlot
from fishgui.blocks.diagram import DiagramCanvas
from fishgui.blocks.grid_image import GridImage
from fishgui.blocks.surface import SurfacePlot
from fishgui.blocks.text_fitting import elided, sized
from fishgui.blocks.theme import PRINT
from fishgui.blocks.zoom import Zoom

Picture = Chart | BoxPlot | Surface | Diagram | Grid
CANVASES: dict[type, type[Canvas]] = {
    Chart: ChartPlot,
    BoxPlot: BoxesPlot,
    Surface: SurfacePlot,
    Diagram: DiagramCanvas,
    Grid: GridImage,
}
_MARGIN, _TITLE = 12, 28
_SHARPNESS = 2


@contextmanager
def printable(block: Picture, font: QFont, rows: tuple[int, int] | None = None) -> Iterator[Canvas]:
    """A canvas that is never shown, to `paint_on` something else. `rows` are of a box plot."""
    canvas = CANVASES[type(block)]()
    try:
        canvas.fixed_theme = PRINT
        if rows:
            canvas.rows = slice(*rows)
        unhinted = QFont(font)
        unhinted.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        canvas.setFont(unhinted)
        canvas.show_block(block)
        yield canvas
    finally:
        shiboken6.delete(canvas)


def as_image(block: Picture, size: QSize, font: QFont, zoom: Zoom | None = None) -> QImage:
    image = QImage(_framed(size) * _SHARPNESS, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(_SHARPNESS, _SHARPNESS)
        _paint(painter, block, size, font, zoom)
    return image


def as_png(block: Picture, size: QSize, font: QFont, zoom: Zoom | None = None) -> bytes:
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(as_image(block, size, font, zoom))
    return bytes(buffer.data().data())


def as_svg(block: Picture, size: QSize, font: QFont, zoom: Zoom | None = None) -> bytes:
    buffer, drawing = QBuffer(), QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    drawing.setOutputDevice(buffer)
    drawing.setResolution(96)
    drawing.setSize(_framed(size))
    drawing.setViewBox(QRect(0, 0, _framed(size).width(), _framed(size).height()))
    drawing.setTitle(block.title)
    drawing.setDescription(block.note)
    with QPainter(drawing) as painter:
        _paint(painter, block, size, font, zoom)
    return bytes(buffer.data().data())


def _framed(size: QSize) -> QSize:
    return size + QSize(2 * _MARGIN, 2 * _MARGIN + _TITLE)


def _paint(painter: QPainter, block: Picture, size: QSize, font: QFont, zoom: Zoom | None) -> None:
    painter.fillRect(0, 0, _framed(size).width(), _framed(size).height(), PRINT.paper)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(sized(font, bold=True))
    painter.setPen(PRINT.ink)
    title = elided(QFontMetricsF(painter.font()), block.title, size.width())
    above = QRectF(_MARGIN, _MARGIN, size.width(), _TITLE)
    painter.drawText(above, Qt.AlignmentFlag.AlignTop, title)
    with printable(block, font) as canvas:
        if zoom:
            canvas.zoom = zoom
        canvas.paint_on(painter, QRectF(_MARGIN, _MARGIN + _TITLE, size.width(), size.height()))
