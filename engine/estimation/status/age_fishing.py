"""From a sample of ages: total mortality, the F that it leaves over M, and the SPR of that F."""

from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from engine.analysis.outputs import evaluate
from engine.biology.maturity import matures_by_length
from engine.core.parameters import Value
from engine.core.project import DataTable
from engine.core.settings import number
from engine.estimation.sexes import Sexes
from engine.estimation.status.ages import AgeClasses, Decline, total_mortality
from engine.estimation.status.expected_ages import z_by_f
from engine.estimation.status.sampled_fishery import (
    check_hidden_gear,
    follows_description,
    gear_in_catch,
    is_survey,
    sample_gives_gear,
)
from engine.estimation.status.samples import AgeSample, age_sample, picked_table
from engine.estimation.status.traits import (
    any_placeholder,
    draw_ranges,
    mortality_has_range,
    natural_mortality,
    share_of_f,
    without_other_fishing,
)
from engine.models.life_history.model import LifeHistory
from engine.numerics.arrays import Array, defined
from engine.stocks.case import Case

_SPR, _DRAWS = "spawning_potential_ratio", 400
# Of the fishing on the ages that bear most. An age with less is not yet fished.
_LEAST_FISHED = 0.25


class Obstacle(Enum):
    """Why the ages give no SPR."""

    NO_M_BY_AGE = auto()
    M_IS_PLACEHOLDER = auto()
    Z_BELOW_M = auto()
    PLACEHOLDERS = auto()
    AGES_NOT_FISHED = auto()
    NO_F_GIVES_Z = auto()
    NO_SPR = auto()


@dataclass(frozen=True)
class AgeFishing:
    """What Z comes to, beside the stock's natural mortality. Intervals are 90%."""

    obstacle: Obstacle | None
    m: float | None = None
    f: float | None = None
    interval: tuple[float, float] | None = None
    # The rules that describe this fishing.
    rules: dict[str, Value] = field(default_factory=dict)
    # In cm, where the sample and not the scenario says which fish are caught.
    gear_length: float | None = None
    spr: float = np.nan
    spr_draws: Array = field(default_factory=lambda: np.zeros(0))
    m_is_exact: bool = False
    # The ages in the catch curve are not all fished alike.
    uneven: bool = False


@dataclass(frozen=True)
class AgeEstimate:
    table: DataTable
    sample: AgeSample
    # The place of the catch curve's first age among the classes.
    first: int
    total: Decline
    fishing: AgeFishing

    @property
    def starts_early(self) -> bool:
        return self.first < self.sample.classes.peak

    def outlives(self, case: Case) -> bool:
        """Whether the oldest fish are well past the stock's maximum age."""
        return bool(self.sample.classes.ages[-1] > np.ceil(case.values.number("maximum_age")) + 1)


def _first_fished(case: Case, classes: AgeClasses) -> int:
    if not (follows_description(case) and natural_mortality(case.model, classes.ages) is not None):
        return 0
    within = classes.ages[:, None] + classes.width * (np.arange(12) + 0.5) / 12
    model = case.model.changed({"gear_length": 0.0}) if sample_gives_gear(case) else case.model
    exposure = share_of_f(model, within.ravel()).reshape(within.shape).mean(-1)
    return int(np.argmax(exposure >= _LEAST_FISHED * exposure.max()))


def first_class(case: Case, classes: AgeClasses) -> int:
    """Unless the user chose one: past the commonest, and among those that the fleets fish."""
    if np.isnan(chosen := number(case.stock, "first_age")):
        return max(classes.peak + 1, _first_fished(case, classes))
    return classes.place(chosen)


def estimate_from_ages(case: Case, sample: AgeSample | None = None) -> AgeEstimate:
    table = picked_table(case.stock, "ages_table")
    sample = sample or age_sample(case.stock, table)
    first = first_class(case, sample.classes)
    total = total_mortality(sample.classes, first)
    return AgeEstimate(table, sample, first, total, _fishing(case, sample, first, total))


def _gear_length(case: Case, classes: AgeClasses) -> float | None:
    model = case.model
    is_open = not any(map(case.values.given, ("gear_length", "min_length")))
    wanted = sample_gives_gear(case) if follows_description(case) else is_open
    if not (isinstance(model, LifeHistory) and wanted):
        return None
    entry = classes.ages[np.argmax(classes.counts >= classes.single.max() / 2)]
    length = float(model.life.growth.length(np.array([entry]))[0])
    return float(f"{gear_in_catch(case, max(length, 0.1))['gear_length']:.3g}")


def ages_rest_on_placeholders(case: Case) -> bool:
    model, names = case.model, [name for name in case.parameters if name.startswith("survival_")]
    if isinstance(model, LifeHistory):
        names = ["asymptotic_length", "growth_rate", "maximum_age"]
        names.append("maturity_length" if matures_by_length(case.values) else "maturity_age")
    return any_placeholder(case, names)


def _fishing(case: Case, sample: AgeSample, first: int, total: Decline) -> AgeFishing:
    from scipy.special import ndtri

    classes = sample.classes
    used = first + np.flatnonzero(classes.counts[first:])
    ages, shares = classes.ages[used] + classes.width / 2, classes.counts[used]
    shares = shares / shares.sum()
    by_age = natural_mortality(case.model, ages)
    if by_age is None or (m := defined(by_age @ shares)) is None:
        return AgeFishing(Obstacle.NO_M_BY_AGE)
    if any_placeholder(case, ["maximum_age"]) and not case.values.given("natural_mortality"):
        return AgeFishing(Obstacle.M_IS_PLACEHOLDER)
    if total.z < m:
        return AgeFishing(Obstacle.Z_BELOW_M, m)
    changes, spare = draw_ranges(case, _DRAWS)
    drawn_m = np.dot(natural_mortality(case.model.changed(changes), ages), shares)  # type: ignore[arg-type]
    drawn_f = np.maximum(total.z + total.se * ndtri(spare[:, 0]) - drawn_m, 0)
    low, high = np.percentile(drawn_f, (5, 95))
    found = AgeFishing(None, m, total.z - m, (float(low), float(high)))
    if ages_rest_on_placeholders(case):
        return replace(found, obstacle=Obstacle.PLACEHOLDERS)
    rules = without_other_fishing(case)
    if gear_length := _gear_length(case, classes):
        rules["gear_length"] = gear_length
    # The catch curve weighs an age's mortality by its fish, times its place in the curve.
    exposure = share_of_f(case.model.changed(rules), ages)
    exposed = float(np.average(exposure, weights=shares * (used - first + 1)))
    if not exposed > 0.2:
        return replace(found, obstacle=Obstacle.AGES_NOT_FISHED)
    rate, rates = (total.z - m) / exposed, drawn_f / exposed
    modelled = follows_description(case) and isinstance(case.model, LifeHistory)
    if modelled:
        females, values = sample.sexes is Sexes.FEMALES, case.values.changed(rules)
        tried, z = z_by_f(values, classes, first, m, females, landed=not is_survey(case))
        if not z[0] < total.z < z[-1]:
            return replace(found, obstacle=Obstacle.NO_F_GIVES_Z)
        rate, rates = float(np.interp(total.z, z, tried)), np.interp(m + drawn_f, z, tried)
    rules["fishing_mortality"] = min(rate, case.rules["fishing_mortality"].maximum)
    if modelled:
        check_hidden_gear(case, rules)
    if not np.isfinite(spr := float(evaluate(case, [_SPR], rules)[_SPR])):
        return replace(found, obstacle=Obstacle.NO_SPR, rules=rules)
    drawn = {**changes, **rules, "fishing_mortality": rates}
    sprs = evaluate(case, [_SPR], drawn)[_SPR]
    return replace(
        found,
        rules=rules,
        gear_length=gear_length,
        spr=spr,
        spr_draws=sprs[np.isfinite(sprs)],
        m_is_exact=not mortality_has_range(case.model, changes),
        uneven=not modelled and bool(np.abs(exposure / exposed - 1) @ shares > 0.1),
    )
