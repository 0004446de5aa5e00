"""Where survivors spend their lives, solved class by class.

Most fish only stay in a class or move on, so each class follows from those before it. That takes
one step for each flow, where a general solver takes the cube of the number of classes. It only
adds and multiplies, apart from `1 − staying`, so numbers of any size keep their digits.
"""

from dataclasses import dataclass
from functools import lru_cache
from graphlib import TopologicalSorter

import numpy as np

from engine.numerics.arrays import Array, allowing_nan
from engine.numerics.caching import cached_property
from engine.numerics.flows import Dense, Flows, Mixed, Pattern, Sparse, joined
from engine.numerics.linear import ENDLESS, accumulated, moduli


@dataclass(frozen=True)
class _Link:
    """Classes that all lead to each other: nearly always just one."""

    classes: list[int]
    # For each of them: the entries that lead in from earlier links, and their classes.
    entering: list[tuple[list[int], list[int]]]
    # The entries within the link, each with its row and column there.
    within: list[tuple[int, int, int]]


@lru_cache(maxsize=64)
def _links(size: int, row_bytes: bytes, column_bytes: bytes) -> list[_Link]:
    """Each comes after all that lead to it."""
    rows, columns = (np.frombuffer(each, np.intp) for each in (row_bytes, column_bytes))
    labels = list(range(size))
    if (rows < columns).any() and (rows > columns).any():
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

        edges = csr_array((np.ones(len(rows)), (rows, columns)), (size, size))
        labels = connected_components(edges, connection="strong")[1].tolist()
    links = {label: _Link([], [], []) for label in labels}
    sources: dict[int, set[int]] = {label: set() for label in labels}
    places = []
    for index, label in enumerate(labels):
        places.append(len(links[label].classes))
        links[label].classes.append(index)
        links[label].entering.append(([], []))
    for entry, (row, column) in enumerate(zip(rows.tolist(), columns.tolist(), strict=True)):
        link = links[labels[row]]
        if labels[row] == labels[column]:
            link.within.append((entry, places[row], places[column]))
        else:
            link.entering[places[row]][0].append(entry)
            link.entering[places[row]][1].append(column)
            sources[labels[row]].add(labels[column])
    return [links[label] for label in TopologicalSorter(sources).static_order()]


def _links_of(pattern: Pattern, backwards: bool) -> list[_Link]:
    rows, columns = pattern.rows.tobytes(), pattern.columns.tobytes()
    return _links(pattern.size, *((columns, rows) if backwards else (rows, columns)))


def _looped(loop: list[list[Array]], arriving: list[Array]) -> list[Array]:
    """`(I − loop)⁻¹ arriving`, for one class or two. NaN where the loop does not fade."""
    first = 1 / np.where(loop[0][0] < ENDLESS, 1 - loop[0][0], np.nan)
    if len(arriving) == 1:
        return [arriving[0] * first]
    out = loop[1][0] * first
    staying = loop[1][1] + out * loop[0][1]
    second = (arriving[1] + out * arriving[0]) / np.where(staying < ENDLESS, 1 - staying, np.nan)
    return [(arriving[0] + loop[0][1] * second) * first, second]


class Chain:
    """Sparse survival. The classes are on the first axis within, and on the last outside."""

    def __init__(self, flows: Sparse) -> None:
        self._pattern = flows.pattern
        self._entries = np.ascontiguousarray(np.moveaxis(flows.entries, -1, 0))

    @staticmethod
    def _loop(link: _Link, entries: Array) -> Array:
        loop = np.zeros((len(link.classes), len(link.classes), *entries.shape[1:]))
        for entry, row, column in link.within:
            loop[row, column] += entries[entry]
        return loop

    @cached_property
    def most_staying(self) -> Array:
        """The largest eigenvalue of survival alone."""
        most = np.zeros(self._entries.shape[1:])
        for link in _links_of(self._pattern, False):
            if link.within:
                loop = np.moveaxis(self._loop(link, self._entries), (0, 1), (-2, -1))
                root = moduli(loop)[..., 0] if len(link.classes) > 1 else loop[..., 0, 0]
                most = np.maximum(most, root)
        return most

    @allowing_nan
    def lived(self, start: Array, growth: Array | None = None, backwards: bool = False) -> Array:
        """`start + U start + U² start + …`, with U divided by `growth`, or U's transpose.

        NaN in and after a class whose fish never die.
        """
        entries = self._entries
        if growth is not None:
            spread = (len(entries), *[1] * (growth.ndim + 1 - entries.ndim), *entries.shape[1:])
            entries = entries.reshape(spread) / growth
        batch = np.broadcast_shapes(start.shape[:-1], entries.shape[1:])
        fish = np.empty((self._pattern.size, *batch))
        np.moveaxis(fish, 0, -1)[...] = start
        for link in _links_of(self._pattern, backwards):
            for index, (flows, sources) in zip(link.classes, link.entering, strict=True):
                if len(flows) > 4:
                    fish[index] += np.einsum("i...,i...->...", entries[flows], fish[sources])
                    continue
                for flow, source in zip(flows, sources, strict=True):
                    fish[index] += entries[flow] * fish[source]
            if not link.within:
                continue
            if len(link.within) == 1:
                staying = entries[link.within[0][0]]
                fish[link.classes[0]] /= np.where(staying < ENDLESS, 1 - staying, np.nan)
            elif len(link.classes) <= 2:
                loop = [list(row) for row in self._loop(link, entries)]
                fish[link.classes] = _looped(loop, list(fish[link.classes]))
            else:
                matrix = np.moveaxis(self._loop(link, entries), (0, 1), (-2, -1))
                found = accumulated(matrix, np.moveaxis(fish[link.classes], 0, -1))
                fish[link.classes] = np.moveaxis(found, -1, 0)
        return np.moveaxis(fish, 0, -1)


def _growing_up(areas: tuple[Dense, ...], moves: Array, start: Array) -> Array:
    """Length by length, in one area or two. The matrix of each is lower triangular."""
    size, count = areas[0].matrix.shape[-1], range(len(areas))
    shapes = [s for area in areas for s in (area.matrix.shape[:-2], area.spared.shape[:-1])]
    batch = np.broadcast_shapes(start.shape[:-1], moves.shape[:-2], *shapes)
    fish, spared = np.empty((*batch, size * len(areas))), np.empty((len(areas), *batch, size))
    staying = [area.matrix.diagonal(0, -2, -1) * area.spared for area in areas]
    for index in range(size):
        grown = [
            np.vecdot(area.matrix[..., index, :index], spared[at, ..., :index])
            for at, area in enumerate(areas)
        ]
        arriving = [
            start[..., to * size + index] + sum(moves[..., to, at] * grown[at] for at in count)
            for to in count
        ]
        loop = [[moves[..., to, at] * staying[at][..., index] for at in count] for to in count]
        for at, found in enumerate(_looped(loop, arriving)):
            fish[..., at * size + index] = found
            spared[at, ..., index] = found * areas[at].spared[..., index]
    return fish


@allowing_nan
def lived(survival: Flows, start: Array) -> Array:
    """As `accumulated`, by the quickest way that the flows allow."""
    step = survival.pattern.ageing_step if isinstance(survival, Sparse) else 0
    if step and not start[..., step:].any():
        factors = joined(start[..., :step], survival.entries)
        fish = np.cumprod(factors.reshape(*factors.shape[:-1], -1, step), -2).reshape(factors.shape)
    elif isinstance(survival, Sparse):
        fish = Chain(survival).lived(start)
    else:
        whole = survival if isinstance(survival, Mixed) else Mixed((survival,), np.eye(1))
        areas, moves = whole.own, whole.moves
        if len(areas) > 2 or not all(area.grows_only for area in areas):
            return accumulated(survival.dense(), start)
        fish = _growing_up(areas, moves, start)
    return np.where(np.isnan(fish.sum(-1, keepdims=True)), np.nan, fish)
