"""Matrices of flows between classes, with any leading batch axes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.numerics.arrays import Array
from engine.numerics.caching import cached_property


class Pattern:
    """The places of a sparse matrix's entries. Entries in the same place add up."""

    def __init__(
        self, size: int, rows: Sequence[int] | Array, columns: Sequence[int] | Array
    ) -> None:
        self.size = size
        self.rows = np.asarray(rows, dtype=np.intp)
        self.columns = np.asarray(columns, dtype=np.intp)

    @cached_property
    def _into_rows(self) -> Any:
        return self._adder(self.rows)

    @cached_property
    def _into_columns(self) -> Any:
        return self._adder(self.columns)

    def _adder(self, targets: Array) -> Any:
        count = len(targets)
        if count * self.size <= 4096:
            return 1.0 * (targets[:, None] == np.arange(self.size))
        from scipy.sparse import csr_array

        return csr_array((np.ones(count), targets, np.arange(count + 1)), shape=(count, self.size))

    @cached_property
    def ageing_step(self) -> int:
        """k, if each class but the last k leads to the kth after it, and to no other. Else 0."""
        step = self.size - len(self.columns)
        before = np.arange(len(self.columns))
        ages = np.array_equal(self.columns, before) and np.array_equal(self.rows, before + step)
        return step if ages and step > 0 and self.size % step == 0 else 0

    @cached_property
    def into_first(self) -> Array | slice | None:
        """The columns, if all the entries lie in the first row."""
        if self.rows.any():
            return None
        first = self.size - len(self.columns)
        is_the_rest = first >= 0 and np.array_equal(self.columns, np.arange(first, self.size))
        return slice(first, None) if is_the_rest else self.columns

    def total(self, entries: Array, by_row: bool) -> Array:
        if entries.ndim == 1:
            targets = self.rows if by_row else self.columns
            return np.bincount(targets, entries, self.size).astype(float, copy=False)
        flat = entries.reshape(int(np.prod(entries.shape[:-1])), -1 if entries.size else 0)
        totals: Array = flat @ (self._into_rows if by_row else self._into_columns)
        return totals.reshape(*entries.shape[:-1], self.size)


@dataclass(frozen=True)
class Sparse:
    pattern: Pattern
    entries: Array

    @cached_property
    def compressed(self) -> Any:
        """As scipy's sparse array, where that is quicker: for one large matrix. Otherwise None."""
        if self.entries.ndim > 1 or self.pattern.size < 50:
            return None
        from scipy.sparse import csr_array

        places = (self.pattern.rows, self.pattern.columns)
        return csr_array((self.entries, places), (self.pattern.size,) * 2)

    def apply(self, abundance: Array) -> Array:
        if self.entries.shape == (0,):
            return np.zeros(abundance.shape)
        if step := self.pattern.ageing_step:
            batch = np.broadcast_shapes(abundance.shape[:-1], self.entries.shape[:-1])
            aged = np.empty((*batch, self.pattern.size))
            aged[..., :step] = 0
            np.multiply(abundance[..., :-step], self.entries, out=aged[..., step:])
            return aged
        if abundance.ndim == 2 and self.compressed is not None:
            return np.asarray((self.compressed @ abundance.T).T)
        return self.pattern.total(self.entries * abundance[..., self.pattern.columns], by_row=True)

    def from_shares(self, shares: Array) -> "Sparse":
        """The same flows, of only these shares of each class."""
        return Sparse(self.pattern, self.entries * shares[..., self.pattern.columns])

    def entering(self, shares: Array) -> "Sparse":
        """Each entry is shared among its row and the next ones, which are the rows of `shares`."""
        pattern, count = self.pattern, shares.shape[-2]
        entries = shares * self.entries[..., None, :]
        if count > 1:
            rows = (pattern.rows + np.arange(count)[:, None]).ravel()
            pattern = Pattern(pattern.size, rows, np.tile(pattern.columns, count))
        return Sparse(pattern, entries.reshape(*entries.shape[:-2], -1))

    def column_sums(self) -> Array:
        return self.pattern.total(self.entries, by_row=False)

    def dense(self) -> Array:
        size = self.pattern.size
        matrix = np.zeros((*self.entries.shape[:-1], size, size))
        np.add.at(matrix, (..., self.pattern.rows, self.pattern.columns), self.entries)  # type: ignore[arg-type]
        return matrix


@dataclass(frozen=True)
class Dense:
    """A matrix that acts on a share of each class. Apart, a batch of shares needs one matrix."""

    matrix: Array
    share: Array | None = None
    # Its maker knows that no fish go back to an earlier class.
    grows_only: bool = False
    compressed: ClassVar[Any] = None

    @property
    def spared(self) -> Array:
        return np.ones(self.matrix.shape[-1]) if self.share is None else self.share

    @cached_property
    def entries(self) -> Array:
        return self.matrix if self.share is None else self.matrix * self.share[..., None, :]

    def apply(self, abundance: Array) -> Array:
        return product(self.matrix, abundance if self.share is None else abundance * self.share)

    def from_shares(self, shares: Array) -> "Dense":
        return Dense(self.matrix, self.spared * shares, self.grows_only)

    def column_sums(self) -> Array:
        return np.asarray(self.matrix.sum(-2) * self.spared)

    def dense(self) -> Array:
        return self.entries


@dataclass(frozen=True)
class Mixed:
    """Each area's own flows, and then the moves from the column's area to the row's."""

    own: tuple[Dense, ...]
    moves: Array
    compressed: ClassVar[Any] = None

    @cached_property
    def entries(self) -> Array:
        areas = list(enumerate(self.own))
        rows = [
            joined(*(self.moves[..., to, at, None, None] * flows.entries for at, flows in areas))
            for to, _ in areas
        ]
        return np.concatenate(rows, axis=-2)

    def apply(self, abundance: Array) -> Array:
        return product(self.entries, abundance)

    def column_sums(self) -> Array:
        return np.asarray(self.entries.sum(-2))

    def dense(self) -> Array:
        return self.entries


Flows = Sparse | Dense | Mixed


def product(matrix: Array, vector: Array) -> Array:
    """Matrix times vector, over any batch."""
    if matrix.ndim == 2:
        return np.asarray(vector @ matrix.T)
    return np.asarray(np.matvec(matrix, vector))


def repeated(flows: Flows) -> Callable[[Array], Array]:
    """As `apply`, for many steps.

    A batch of growth matrices is mostly zeros, and too large for the processor's cache. As the
    blocks of one sparse matrix it is several times quicker.
    """
    if not isinstance(flows, Dense) or flows.entries.ndim != 3 or (flows.entries != 0).mean() > 0.4:
        return flows.apply
    from scipy.sparse import csr_array

    entries, shape = flows.entries, flows.entries.shape[:-1]
    members, rows, columns = (each.astype(np.int32) for each in np.nonzero(entries))
    places = (members * shape[1] + rows, members * shape[1] + columns)
    blocks = csr_array((entries[members, rows, columns], places), (shape[0] * shape[1],) * 2)

    def apply(abundance: Array) -> Array:
        if abundance.shape != shape:
            return flows.apply(abundance)
        return np.asarray(blocks @ abundance.ravel()).reshape(shape)

    return apply


def no_flows(size: int) -> Sparse:
    return Sparse(Pattern(size, [], []), np.zeros(0))


def joined(*parts: Array | float) -> Array:
    """Arrays end to end along their last axis, with their batch axes broadcast."""
    arrays = [np.atleast_1d(part) for part in parts]
    if len(batches := {array.shape[:-1] for array in arrays}) > 1:
        batch = np.broadcast_shapes(*batches)
        arrays = [np.broadcast_to(a, (*batch, a.shape[-1])) for a in arrays]
    return np.concatenate(arrays, axis=-1)


def placed(part: Array, first: int, size: int) -> Array:
    """Among zeros, on a last axis of this size."""
    return joined(np.zeros(first), part, np.zeros(size - first - part.shape[-1]))


def stacked(*parts: Array | float) -> Array:
    """Batched numbers side by side along a new last axis."""
    shapes = {getattr(part, "shape", ()) for part in parts} - {()}
    if not shapes:
        return np.array(parts, dtype=float)
    batch = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    together = np.empty((*batch, len(parts)))
    for index, part in enumerate(parts):
        together[..., index] = part
    return together
