"""The stable distribution, reproductive value and elasticities of every member of a batch."""

import numpy as np

from engine.analysis.eigen import Eigen, Undefined
from engine.analysis.outputs import Outputs
from engine.core.model import Model
from engine.core.values import Changes
from engine.numerics.arrays import Array, allowing_nan
from engine.numerics.flows import product
from engine.numerics.linear import perron

# Larger matrices need the care that `Eigen` takes.
_MOST_TOGETHER = 30


def _quickly(of: Outputs) -> tuple[Array, Array, Array]:
    """The right and left vectors, and the worth of each class's births over λ; or NaN."""
    unknown = np.full((*of.model.batch, of.model.size), np.nan)
    if vectors := of.model.shortcuts().vectors():
        return (*vectors, unknown)
    if renewal := of.equilibrium_renewal:
        (right, left), births = renewal.vectors, renewal.fertility
        worth = births.pattern.total(births.entries * left[..., births.pattern.rows], by_row=False)
        return right, left, worth / renewal.growth_rate[..., None]
    if of.model.size > _MOST_TOGETHER:
        return unknown, unknown, unknown
    matrix = np.add(*of.matrices)
    (root, right), left = perron(matrix), perron(matrix.mT)[1]
    return right, left, product(of.matrices[1].mT, left) / root[..., None]


@allowing_nan
def by_class(of: Outputs) -> dict[str, Array]:
    """`stable`, `value`, and the shares of λ that pass through each class: `elasticity`, and
    the part of that which is `fertility`. That part is NaN where it is not told apart."""
    shape = (*of.model.batch, of.model.size)
    right, left, births = (np.array(np.broadcast_to(each, shape)) for each in _quickly(of))
    for index in map(tuple, np.argwhere(~np.isfinite(np.vecdot(right, left)))):
        eigen = Eigen(*(part[index] for part in of.matrices))
        try:
            right[index], left[index] = eigen.stable_distribution, eigen.reproductive_value
        except Undefined:
            right[index] = left[index] = np.nan
            continue
        births[index] = left[index] @ eigen.fertility / eigen.growth_rate
    whole = np.vecdot(right, left)[..., None]
    first = np.take_along_axis(left, (left > 0).argmax(-1)[..., None], -1)
    return {
        "stable": right / right.sum(-1, keepdims=True),
        "value": left / first,
        "elasticity": right * left / whole,
        "fertility": right * births / whole,
    }


def by_class_of_draws(own: Model, changes: Changes) -> dict[str, Array]:
    """By the stock's own classes: a draw can live longer or less long."""
    model = own.changed(changes)
    found = by_class(Outputs(model))
    total, births = found.pop("elasticity"), found.pop("fertility")
    if len(model.seasons) > 1:
        found["elasticity"] = total
    else:
        found |= {"survival": np.maximum(total - births, 0), "fertility": births}
    places = {label: place for place, label in enumerate(model.labels)}
    columns = np.array([places.get(label, -1) for label in own.labels])
    absent = (columns < 0) | ((found["stable"] == 0) & (found["value"] == 0))[:, columns]
    # Half the digits are plenty for a percentile, and there may be millions.
    return {k: np.where(absent, np.nan, v[:, columns]).astype(np.float32) for k, v in found.items()}
