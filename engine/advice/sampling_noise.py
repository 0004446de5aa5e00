"""How far the advised catch would move with other random draws."""

from dataclasses import fields, replace

import numpy as np

from engine.advice.fitted_stock import as_given, under_todays_gear
from engine.advice.record import advise
from engine.core.progress import Progress, silent
from engine.estimation.status.calibrated import calibrated
from engine.estimation.status.catches import CatchFit
from engine.estimation.status.ensemble import Ensemble
from engine.numerics.arrays import allowing_nan
from engine.stocks.case import Case

# Standard errors within which 95% of repeats fall.
Z95 = 1.96
_RESAMPLES = 50


def _resampled(fit: Ensemble, random: np.random.Generator) -> Ensemble:
    chosen = random.integers(len(fit.msy), size=min(len(fit.msy), int(fit.effective_draws) + 1))
    held = {field.name: getattr(fit, field.name) for field in fields(fit)}
    arrays = {k: v[chosen] for k, v in held.items() if isinstance(v, np.ndarray) and v.ndim}
    parameters = {name: values[chosen] for name, values in fit.parameters.items()}
    return replace(fit, parameters=parameters, **arrays)  # type: ignore[arg-type]


@allowing_nan
def monte_carlo_error(case: Case, progress: Progress = silent) -> float:
    """The standard error of the advised catch, in tonnes, by the bootstrap (Efron 1979).

    Each resample has as many draws as the fit has effective ones, and is calibrated afresh. Its
    catch is the percentile of F_MSY · min(1, B / B_trigger) · B, on the scale of the advice.
    """
    advice = advise(case, progress)
    catch, evidence = advice.next_catch, advice.status.catches
    if not (catch and evidence and catch.tonnes):
        return 0.0

    def percentile(draws: Ensemble) -> float:
        last, points = draws.last_year, evidence.points
        share = np.minimum(last.biomass / points.trigger.in_tonnes(last.b_msy), 1)
        return float(np.percentile(points.target_f(last) * share * last.biomass, catch.percentile))

    fit = CatchFit.of(as_given(under_todays_gear(case.base))).before_calibration(progress)
    random = np.random.default_rng(0)
    again = [percentile(calibrated(_resampled(fit, random), seed)) for seed in range(_RESAMPLES)]
    error = catch.buffered * float(np.std(again, ddof=1) / np.mean(again))
    # A ceiling on the catch is exact, unless other draws could bring the percentile below it.
    return max(error - (catch.buffered - catch.tonnes) / Z95, 0.0)
