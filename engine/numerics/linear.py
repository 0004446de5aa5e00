"""Batched linear algebra on non-negative matrices. A member that fails gives NaN, not an error."""

from contextlib import suppress

import numpy as np

from engine.numerics.arrays import Array, allowing_nan
from engine.numerics.flows import product, stacked

# A loop that keeps this share of its fish is one of 1, under rounding.
ENDLESS = 1 - 1e-13
_DIRECTIONS = 12


def solve(matrix: Array, vector: Array) -> Array:
    batch = np.broadcast_shapes(matrix.shape[:-2], vector.shape[:-1])
    vector = np.broadcast_to(vector, (*batch, vector.shape[-1]))
    with suppress(np.linalg.LinAlgError):
        return np.linalg.solve(matrix, vector[..., None])[..., 0]
    matrix = np.broadcast_to(matrix, (*batch, *matrix.shape[-2:]))
    solution = np.full(vector.shape, np.nan)
    for index in np.ndindex(batch):
        with suppress(np.linalg.LinAlgError):
            solution[index] = np.linalg.solve(matrix[index], vector[index])
    return solution


def _power_sum(matrix: Array) -> tuple[Array, Array]:
    """`I + matrix + matrix² + …` by halves, and the classes at which a loop does not fade.

    It only adds and multiplies, apart from `1 − loop`, so entries of any size keep their digits,
    which a pivoting solver loses. An endless loop is left out, so every path still shows.
    """
    if matrix.shape[-1] == 1:
        endless = ~(matrix < ENDLESS)
        return 1 / (1 - np.where(endless, 0, matrix)), endless[..., 0]
    half = matrix.shape[-1] // 2
    first, second = slice(half), slice(half, None)
    within, endless = _power_sum(matrix[..., first, first])
    out, back = matrix[..., second, first] @ within, matrix[..., first, second]
    beyond, endless_beyond = _power_sum(matrix[..., second, second] + out @ back)
    total = np.empty(matrix.shape)
    total[..., second, second], total[..., second, first] = beyond, beyond @ out
    total[..., first, second] = returned = within @ back @ beyond
    total[..., first, first] = within + returned @ out
    return total, np.concatenate([endless, endless_beyond], axis=-1)


@allowing_nan
def accumulated(matrix: Array, vector: Array) -> Array:
    """`vector + matrix·vector + matrix²·vector + …`, or NaN where the powers do not fade."""
    total, endless = _power_sum(matrix)
    return np.where(endless.any(-1, keepdims=True), np.nan, product(total, vector))


@allowing_nan
def accumulated_by_class(matrix: Array, vector: Array) -> Array:
    """As `accumulated`, but infinite in just those classes whose own sum has no end."""
    total, endless = _power_sum(matrix)
    sums = product(total, vector)
    if not endless.any():
        return sums
    return np.where(product(total, 1.0 * (endless & (sums > 0))) > 0, np.inf, sums)


def offspring_in_a_life(survival: Array, fertility: Array) -> Array:
    """R0, the Perron root of `F (I − U)⁻¹`. NaN where newborns can breed for ever."""
    size = survival.shape[-1]
    births = np.flatnonzero(fertility.any(-1).reshape(-1, size).any(0))
    if not len(births):
        return np.zeros(survival.shape[:-2])
    generation = accumulated_by_class(survival.mT[..., None, :, :], fertility[..., births, :])
    return moduli(generation[..., births])[..., 0]


def without_barren_classes(survival: Array, fertility: Array) -> Array:
    """The whole matrix, less the classes that lead to no birth, where such fish may never die."""
    matrix = np.asarray(survival + fertility)
    if (survival.sum(-2) < ENDLESS).all():
        return matrix
    breeds = accumulated_by_class(survival.mT, fertility.sum(-2)) != 0
    return np.asarray(matrix * breeds[..., None, :])


def eigenvalues(matrix: Array) -> Array:
    """Of one matrix. numpy lets other threads run only while it computes over 500 results.

    Padding the batch with empty matrices, which cost nothing, keeps the window responsive.
    """
    size = len(matrix)
    batch = np.zeros((1 + 500 // size if size > 60 else 1, size, size))
    batch[0] = matrix
    return np.asarray(np.linalg.eigvals(batch)[0])


def moduli(matrix: Array) -> Array:
    """The eigenvalues' moduli, largest first."""
    finite = np.asarray(np.isfinite(matrix).all((-2, -1)))
    found = np.abs(np.linalg.eigvals(np.where(finite[..., None, None], matrix, 0)))
    return np.where(finite[..., None], -np.sort(-found, axis=-1), np.nan)


@allowing_nan
def two_largest_moduli(matrix: Array) -> Array:
    """For a batch of large matrices, from the few directions that their powers stretch most.

    That is subspace iteration. A member whose two leading pairs do not settle is solved in full.
    """
    size = matrix.shape[-1]
    if size < 4 * _DIRECTIONS or matrix.ndim < 3:
        return moduli(matrix)[..., :2]
    flat = matrix.reshape(-1, size, size)
    found = np.full((len(flat), 2), np.nan)
    left = np.flatnonzero(np.isfinite(flat).all((1, 2)))
    power = flat[left]
    for _ in range(4):
        power = power @ power
    basis = np.random.default_rng(0).random((size, _DIRECTIONS))
    for _ in range(4):
        for _ in range(8):
            basis = np.linalg.qr(power @ basis)[0]
        settled = _settled_moduli(flat[left], basis)
        found[left], more = settled, np.isnan(settled[:, 0])
        left, power, basis = left[more], power[more], basis[more]
        if not len(left):
            break
    found[left] = moduli(flat[left])[:, :2]
    return found.reshape(*matrix.shape[:-2], 2)


def _settled_moduli(matrix: Array, basis: Array) -> Array:
    """The two largest within the basis, if both are the whole matrix's too; or else NaN."""
    image = matrix @ basis
    roots, vectors = np.linalg.eig(np.nan_to_num(basis.mT @ image))
    order = np.argsort(-np.abs(roots))[:, :2]
    roots = np.take_along_axis(roots, order, 1)
    vectors = np.take_along_axis(vectors, order[:, None], 2)
    error = np.linalg.norm(image @ vectors - basis @ vectors * roots[:, None], axis=1)
    # Rounding hides the second where the first outruns it too far between two rounds.
    seen = np.abs(roots[:, 1:]) > 0.4 * np.abs(roots[:, :1])
    return np.where(
        seen & (error < 1e-9 * np.abs(roots)).all(1, keepdims=True), np.abs(roots), np.nan
    )


def _perron_of_two(matrix: Array) -> tuple[Array, Array]:
    """Of positive matrices, in a form that subtracts no two numbers that are nearly equal."""
    (first, back), (out, second) = np.moveaxis(matrix, (-2, -1), (0, 1))
    half, link = np.abs(first - second) / 2, np.sqrt(back) * np.sqrt(out)
    lead = half + np.hypot(half, link)
    vector = np.where((first >= second)[..., None], stacked(lead, out), stacked(back, lead))
    return np.minimum(first, second) + lead, vector / vector.sum(-1, keepdims=True)


def perron(matrix: Array) -> tuple[Array, Array]:
    """The Perron root and its right vector, summing to 1. Quick for batches of small matrices."""
    size = matrix.shape[-1]
    if size == 1:
        return matrix[..., 0, 0], np.ones(matrix.shape[:-1])
    if size == 2 and (matrix > 0).all():
        return _perron_of_two(matrix)
    flat = matrix.reshape(-1, size, size)
    power = flat
    for _ in range(3):
        power = power / power.sum((1, 2), keepdims=True)
        power = power @ power
        power = power @ power
    vector = power.sum(-1)
    vector /= vector.sum(-1, keepdims=True)
    image = product(flat, vector)
    root = image.sum(-1)
    settled = (np.abs(image - root[:, None] * vector) <= 1e-12 * image).all(-1)
    slow = ~settled & np.isfinite(flat).all((1, 2))
    if slow.any():
        roots, vectors = np.linalg.eig(flat[slow])
        members, leading = np.arange(len(roots)), roots.real.argmax(-1)
        root[slow] = np.maximum(roots.real[members, leading], 0)
        found = np.abs(vectors[members, :, leading])
        vector[slow] = found / found.sum(-1, keepdims=True)
    return root.reshape(matrix.shape[:-2]), vector.reshape(matrix.shape[:-1])


def renewal_root(offspring: Array) -> Array:
    """The λ for which Σ offspring[t − 1] / λ^t is 1 (Euler and Lotka), ages t on the last axis."""
    ages = np.arange(1, offspring.shape[-1] + 1)
    logs = np.log(offspring)
    rate = np.zeros(offspring.shape[:-1])
    for _ in range(100):
        # Newton's method on the log of the sum, which is convex, so any start converges.
        terms = logs - rate[..., None] * ages
        top = terms.max(-1)
        weights = np.exp(terms - top[..., None])
        total = weights.sum(-1)
        change = (top + np.log(total)) * total / (weights @ ages)
        rate = rate + change
        if not (np.abs(change) > 1e-13).any():
            break
    return np.where(offspring.sum(-1) == 0, 0.0, np.exp(rate))
