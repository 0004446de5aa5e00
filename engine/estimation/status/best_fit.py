"""The one history that follows the indices best, with steady recruitment and no ranges."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.sampling import latin_hypercube
from engine.core.progress import Progress, silent
from engine.estimation.least_squares import minimise
from engine.estimation.status.history import (
    MOST_F,
    CatchRecords,
    Histories,
    driven,
    scale_of,
    tonnes_per_unit,
)
from engine.estimation.status.unknowns import Unknowns, usual_unfished_biomass
from engine.numerics.arrays import Array, allowing_nan
from engine.simulation.fishing_year import FishingYear


@dataclass(frozen=True)
class BestFit:
    """Biomass and MSY are in tonnes."""

    unfished_biomass: float
    # The kind's own that were fitted beside it.
    parameters: dict[str, float]
    msy: float
    b_over_bmsy: float
    f_over_fmsy: float
    # For each index: q, and the root of its mean squared residual.
    catchability: tuple[float, ...]
    errors: tuple[float, ...]
    # The search stopped at a limit, or before it came to rest.
    doubtful: bool


@allowing_nan
def best_fit(records: CatchRecords, unknowns: Unknowns, progress: Progress = silent) -> BestFit:
    """It minimises Σ n ln SS, starting in the middle of the range given for the start."""
    model, start = unknowns.design.case.model, np.asarray(np.mean(unknowns.start_depletion))
    free = scale_of(model).fitted
    least, most = unknowns.unfished_biomass or usual_unfished_biomass(records.catch)
    low, high = np.log([(least / 4, most * 4), *((b.low, b.high) for b in free.values())]).T
    counts = np.array([index.seen.sum() for index in records.indices])
    shares = counts / counts.sum()

    def run(logs: Array) -> tuple[FishingYear, Histories]:
        size, *others = np.exp(np.atleast_2d(logs)).T
        year = FishingYear(model.changed(dict(zip(free, others, strict=True))), most=MOST_F)
        run = driven(year, records.catch, size, start, allocation=records.allocation)
        return run.last_year or year, run

    def residuals(logs: Array) -> Array:
        """Weighed so that their squares sum to the geometric mean of the indices' sums."""
        histories = run(logs)[1]
        each = [histories.residuals(index) for index in records.indices]
        sums = np.array([np.vecdot(errors, errors) for errors in each]) + 1e-20
        weights = np.sqrt(np.exp(shares @ np.log(sums)) * shares[:, None] / sums)
        joint = np.hstack([errors * w[:, None] for errors, w in zip(each, weights, strict=True)])
        return np.where(histories.biomass[:, -1:] > 0, joint, np.nan).reshape(*logs.shape[:-1], -1)

    spread = latin_hypercube(32 * len(low) ** 2, len(low), np.random.default_rng(0))
    starts = low + (high - low) * spread
    found = minimise(residuals, starts, low, high, 2 * len(low) - 1, progress, 1e-10)
    (year, best), (size, *others) = run(found.estimates), np.exp(found.estimates).tolist()
    peak, tonnes = year.peak(), best.scale * tonnes_per_unit(model)
    return BestFit(
        size,
        dict(zip(free, others, strict=True)),
        (peak.catch * tonnes).item(),
        (best.biomass[:, -1] / (peak.biomass * tonnes)).item(),
        (best.fishing[:, -1] / peak.rate).item(),
        tuple(float(np.exp(best.log_ratios(index).mean())) for index in records.indices),
        tuple(float(best.residuals(index).std()) for index in records.indices),
        bool(found.on_bound.any() or not found.converged),
    )
