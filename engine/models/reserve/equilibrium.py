"""The equilibrium of two areas where only recruits are crowded.

The unknowns are the larvae L that reach each area, which solve L = P (L s(L)). P holds the larvae
that reach the row's area from one recruit of the column's, and s is the share that settles.
"""

from collections.abc import Callable

import numpy as np

from engine.numerics.arrays import Array, allowing_nan
from engine.numerics.flows import product, stacked

_NUDGE = 1e-7
Settling = Callable[[Array], Array]


def _entries(matrix: Array) -> tuple[Array, ...]:
    return matrix[..., 0, 0], matrix[..., 0, 1], matrix[..., 1, 0], matrix[..., 1, 1]


def offspring(per_recruit: Array, settling: Settling) -> Array:
    """The larvae that a larva leaves in a very small stock: the leading eigenvalue of P s(0)."""
    a, b, c, d = _entries(per_recruit * settling(np.zeros(2))[..., None, :])
    return np.asarray((a + d) / 2 + np.sqrt(((a - d) / 2) ** 2 + b * c))


@allowing_nan
def equilibrium_recruits(per_recruit: Array, settling: Settling, unfished_larvae: Array) -> Array:
    """Each area's, by Newton's method from the unfished stock down. NaN after a collapse."""
    larvae = np.where(offspring(per_recruit, settling)[..., None] > 1, unfished_larvae, np.nan)
    for _ in range(80):
        recruits = larvae * (share := settling(larvae))
        residual = product(per_recruit, recruits) - larvae
        if not (np.abs(residual).sum(-1) > 1e-14 * larvae.sum(-1)).any():
            break
        more = (1 + _NUDGE) * settling((1 + _NUDGE) * larvae)
        slope = np.where(larvae > 0, (more - share) / _NUDGE, 0)
        a, b, c, d = _entries(np.eye(2) - per_recruit * slope[..., None, :])
        inside, outside = residual[..., 0], residual[..., 1]
        change = stacked(d * inside - b * outside, a * outside - c * inside)
        larvae = np.maximum(larvae + change / (a * d - b * c)[..., None], larvae / 10)
    return np.asarray(recruits)
