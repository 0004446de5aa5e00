"""What a project keeps of an ensemble, for projections to start from."""

import numpy as np
from msgspec.structs import replace

from engine.core.project import Draws
from engine.estimation.status.ensemble import Ensemble
from engine.fishery.rules import F
from engine.simulation.posterior import kept_draws

_MOST_CALIBRATED = 2000


def todays_draws(ensemble: Ensemble) -> Draws:
    batch = ensemble.unknowns.design.case.model.changed(ensemble.parameters)
    given = (
        int(ensemble.records.years[-1]) + 1,
        ensemble.parameters | {F: ensemble.fishing[:, -1]},
        ensemble.deviations[:, -1],
        batch.labels,
        ensemble.abundance,
    )
    if not ensemble.unknowns.calibrated:
        return kept_draws(*given, ensemble.biomass[:, -1])
    # These differ so much in scale that size says little of status, and that more are needed.
    draws = kept_draws(*given, ensemble.depletion[:, -1], _MOST_CALIBRATED)
    process_sd = round(float(np.median(ensemble.process_sd)), 3)
    return replace(
        draws,
        msy_level=round(ensemble.msy_level, 3),
        process_sd=process_sd if ensemble.unknowns.process_spread else None,
    )
