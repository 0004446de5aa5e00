"""How causes of death compete, and the pieces of a class within which selection is smooth."""

import numpy as np

from engine.numerics.arrays import Array


def split_at(lower: Array, upper: Array, breaks: Array) -> tuple[Array, Array]:
    """Cut each interval at the breaks: the starts and widths of the pieces, on a new last axis."""
    inner = np.clip(breaks[..., None, :], lower[..., None], upper[..., None])
    ends = [np.broadcast_to(end[..., None], (*inner.shape[:-1], 1)) for end in (lower, upper)]
    edges = np.concatenate([ends[0], inner, ends[1]], axis=-1)
    return edges[..., :-1], np.diff(edges, axis=-1)


def compete(*rates: Array) -> tuple[Array, ...]:
    """Baranov's equation: the share that survives, then the share lost to each rate."""
    total = np.asarray(sum(rates))
    per_rate = np.where(total > 0, -np.expm1(-total) / total, 1.0)
    return (np.exp(-total), *(rate * per_rate for rate in rates))
