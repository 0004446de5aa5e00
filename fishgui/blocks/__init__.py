"""Widgets for the blocks of `engine.core.results`."""

from fishgui.blocks.block_views import GridView, block_view
from fishgui.blocks.card import BlockView
from fishgui.blocks.grid import GridCells, GridModel

__all__ = ["BlockView", "GridCells", "GridModel", "GridView", "block_view"]
