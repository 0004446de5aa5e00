"""A section with the numbers of its figures, tables and plots on other scales."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from operator import itemgetter

from engine.core.results import Axis, Block, BoxPlot, Chart, Figure, Section, Surface, Table


class Rescaling(ABC):
    @abstractmethod
    def axis(self, axis: Axis, values: Iterable[object] = ()) -> tuple[Axis, float]:
        """The axis on which to show these values, and the factor that leads to it."""

    def _figure(self, figure: Figure) -> Figure:
        axis, scale = self.axis(Axis(figure.label, figure.unit, figure.percent), [figure.value])
        value = figure.value * scale if isinstance(figure.value, float) else figure.value
        return replace(figure, label=axis.label, unit=axis.unit, percent=axis.percent, value=value)

    def _block(self, block: Block) -> Block:
        if isinstance(block, Table):
            cells = [map(itemgetter(place), block.rows) for place in range(len(block.columns))]
            columns, scales = zip(*map(self.axis, block.columns, cells), strict=True)
            rows = [
                [v * s if isinstance(v, float) else v for v, s in zip(row, scales, strict=True)]
                for row in block.rows
            ]
            return replace(block, columns=columns, rows=rows)
        if isinstance(block, BoxPlot):
            axis, scale = self.axis(block.axis, block.boxes.flat)
            return replace(block, axis=axis, boxes=block.boxes * scale)
        if not isinstance(block, Chart | Surface):
            return block
        lines = block.series if isinstance(block, Chart) else ()
        x, across = self.axis(block.x, (value for line in lines for value in line.x))
        drawn = (each for line in lines for each in (line.y, line.high) if each is not None)
        y, up = self.axis(block.y, chain(*drawn, (each.y for each in block.marks)))

        marks = tuple(mark.scaled(across, up) for mark in block.marks)
        if isinstance(block, Chart):
            named = (replace(s, name=y.label) if s.name == block.y.label else s for s in lines)
            series = tuple(each.scaled(across, up) for each in named)
            return replace(block, x=x, y=y, marks=marks, series=series)
        z, height = self.axis(block.z, block.values.flat)
        scaled = {"xs": block.xs * across, "ys": block.ys * up, "values": block.values * height}
        return replace(block, x=x, y=y, z=z, marks=marks, **scaled)  # type: ignore[arg-type]

    def convert(self, section: Section) -> Section:
        figures, blocks = map(self._figure, section.figures), map(self._block, section.blocks)
        return replace(section, figures=tuple(figures), blocks=tuple(blocks))
