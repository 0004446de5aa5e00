"""Whether a natural mortality fits the life span, and what fishing it would allow."""

from dataclasses import dataclass, replace

from engine.analysis.outputs import evaluate
from engine.analysis.solving import crossing
from engine.biology.mortality import PLAUSIBLE_PRODUCTS
from engine.core import settings
from engine.models.life_history.model import LifeHistory
from engine.stocks.case import Case

_SPR = "spawning_potential_ratio"


@dataclass(frozen=True)
class MortalityOutcome:
    adult_mortality: float
    fits_life_span: bool
    f_limit: float | None
    spr: float


def fits_life_span(model: LifeHistory) -> bool:
    product = model.adult_mortality.item() * model.values.number("maximum_age")
    return bool(PLAUSIBLE_PRODUCTS[0] <= product <= PLAUSIBLE_PRODUCTS[1])


def mortality_outcome(case: Case, model: LifeHistory) -> MortalityOutcome:
    case, limit = replace(case, model=model), settings.number(case.stock, "spr_limit")
    f_limit = crossing(case, case.rules["fishing_mortality"], _SPR, limit)
    spr = float(evaluate(case, [_SPR])[_SPR])
    return MortalityOutcome(float(model.adult_mortality), fits_life_span(model), f_limit, spr)
