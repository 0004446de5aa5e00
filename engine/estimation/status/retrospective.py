"""Whether the answer drifts as years are added: refits without the last years, and Mohn's ρ.

ρ is the mean of (x_refit − x_full) / x_full, in each refit's last year (Mohn 1999).
"""

from dataclasses import dataclass, replace

import numpy as np

from engine.core.progress import Progress, part
from engine.estimation.status.calibrated import calibrated
from engine.estimation.status.ensemble import Ensemble, fit_model
from engine.estimation.status.traits import adult_mortality
from engine.numerics.arrays import Array
from engine.stocks.case import Case

# In an index.
FEWEST_VALUES = 4
# The ranges of ρ that raise no doubt (Hurtado-Ferro et al. 2015).
_LONG_LIVED_RHO, _SHORT_LIVED_RHO = (-0.15, 0.20), (-0.22, 0.30)
# Their short-lived fish is a sardine. These are about its M, and the r of a very resilient fish.
_SHORT_LIVED_M, _SHORT_LIVED_R = 0.4, 0.6


def usual_rho(case: Case) -> tuple[float, float]:
    if not case.model.has_life_cycle:
        short_lived = case.values.number("intrinsic_growth") >= _SHORT_LIVED_R
    else:
        short_lived = adult_mortality(case.model.one_area) >= _SHORT_LIVED_M
    return _SHORT_LIVED_RHO if short_lived else _LONG_LIVED_RHO


def refit_draws(draws: int) -> int:
    """Only medians and probabilities are read from a refit, so half of the draws are enough."""
    return max(draws // 2, min(draws, 500))


@dataclass(frozen=True)
class Retrospective:
    """Median B/B_MSY at the start of each year and after the last."""

    full: Array
    # Without the last year, the last two, and so on, for as long as an index is left.
    short: tuple[Array, ...]

    @property
    def rho(self) -> float | None:
        errors = [each[-1] / self.full[len(each) - 1] - 1 for each in self.short]
        return float(np.mean(errors)) if errors else None


def retrospective(
    full: Ensemble, years: int, draws: int, seed: int, progress: Progress
) -> Retrospective:
    # A belief about today says nothing of earlier years.
    unknowns, short = replace(full.unknowns, depletion_now=None), []
    for cut in range(1, years + 1):
        records = full.records.without_last(cut)
        indices = tuple(each for each in records.indices if each.seen.sum() >= FEWEST_VALUES)
        if not indices:
            break
        records, step = replace(records, indices=indices), part(progress, cut - 1, years)
        refit = fit_model(records, unknowns, refit_draws(draws), seed, step, insist=False)
        short.append(np.median(calibrated(refit, seed).b_over_bmsy, axis=0))
    return Retrospective(np.median(full.b_over_bmsy, axis=0), tuple(short))
