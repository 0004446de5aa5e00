"""Natural mortality against the life span, and the usual estimates of it side by side."""

from collections.abc import Iterator

from engine.advice.natural_mortality import MortalityOutcome, fits_life_span, mortality_outcome
from engine.analysis.outputs import has
from engine.biology import mortality
from engine.core import settings
from engine.core.notation import brief, rounded
from engine.core.parameters import Value
from engine.core.project import Spread
from engine.core.results import Axis, Caution, Offer, Table
from engine.models.life_history.model import LifeHistory
from engine.numerics.arrays import Array
from engine.stocks.case import Case

_BY_LIFE_SPAN: dict[str, Value] = {
    "natural_mortality": None,
    "mortality_method": "life_span",
    "mortality_times_life_span": mortality.LIFE_SPAN_PRODUCT,
}
_AS_UNSURE = Spread("lognormal", mortality.LIFE_SPAN_LOG_SD, note="Assumed, as for the life span")


def mortality_warnings(case: Case) -> Iterator[str]:
    model, life_span = case.model.one_area, case.values.number("maximum_age")
    if not isinstance(model, LifeHistory) or fits_life_span(model):
        return
    own, other = (mortality_outcome(case, model.changed(each)) for each in ({}, _BY_LIFE_SPAN))

    def f_limit(outcome: MortalityOutcome) -> str:
        return "none" if outcome.f_limit is None else brief(outcome.f_limit)

    sentences = [
        f"The natural mortality of adults, {brief(own.adult_mortality)} a year, does not fit a "
        f"life span of {brief(life_span)} years, which implies {brief(other.adult_mortality)}.",
        "If the life span is right, this advice allows far too much fishing."
        if own.adult_mortality > other.adult_mortality
        else "If the life span is right, this advice is too strict.",
    ]
    if has_spr := has(case.model, "spawning_potential_ratio"):
        sentences.append(
            f"By the life span, the fishing mortality at your SPR limit is {f_limit(other)}, not "
            f"{f_limit(own)}."
        )
    if has_spr and own.spr < 1 - 1e-9:
        sentences.append(
            f"This rule then leaves {brief(other.spr, True)} of the spawning potential, not "
            f"{brief(own.spr, True)}."
        )
    text = " ".join([*sentences, "The Biology tab compares the estimates."])
    yield Caution(text, "natural_mortality", "unsafe")


def mortality_estimates(case: Case) -> tuple[Table, tuple[Offer, ...]] | None:
    """Each with the fishing that it would allow, and an offer to take it."""
    model, get = case.model.one_area, case.values.get
    if not isinstance(model, LifeHistory):
        return None
    by_age = float(mortality.then_by_age(get("maximum_age")))
    by_growth = float(mortality.then_by_growth(get("growth_rate"), get("asymptotic_length")))
    estimates: dict[tuple[str, str], dict[str, Value]] = {
        ("Life span", "Hamel and Cope 2022"): _BY_LIFE_SPAN,
        ("Oldest age", "Then et al. 2015"): {"natural_mortality": by_age},
        ("Growth", "Then et al. 2015"): {"natural_mortality": by_growth},
        ("Weight", "Lorenzen 1996"): {"natural_mortality": None, "mortality_method": "weight"},
    }
    at_maturity = mortality.by_weight(model.life.relation.weight(_maturity_length(model)))
    rows: list[list[Value]] = []
    for (basis, source), changes in {("In use", ""): {}, **estimates}.items():
        each = mortality_outcome(case, model.changed(changes))
        name = f"{basis} ({source})" if source else basis
        fits = "Yes" if each.fits_life_span else "No"
        rows.append([name, each.adult_mortality, each.f_limit, fits])
    limit = rounded(settings.number(case.stock, "spr_limit"), True)
    rates = Axis("Adults' M", "per year"), Axis(f"F at {limit} SPR", "per year")
    columns = "Estimate from", *rates, "Fits the life span"
    gear = (
        f"The F limits are for the gear and size limits of “{case.name}”."
        if case.scenario
        else "The F limits are for fishing all sizes from age 1; choose a scenario for its own."
    )
    if case.model.has_reserve:
        gear = f"{gear} They leave its reserve out."
    note = (
        f"{gear} By weight, M falls with "
        f"size: it is {rounded(float(at_maturity[0]), digits=3)} at maturity. The oldest fish of "
        "a heavily fished sample is too young, which raises M and hides fishing."
    )
    offers = tuple(
        Offer(
            f"Take M from: {basis.lower()}",
            changes,
            source,
            spreads={"natural_mortality": _AS_UNSURE if changes["natural_mortality"] else None},
        )
        for (basis, source), changes in estimates.items()
    )
    title = "The usual estimates of natural mortality"
    return Table.of("mortalities", title, columns, rows, note), offers


def _maturity_length(model: LifeHistory) -> Array:
    on_curve = model.life.growth.length(model.values.column("maturity_age"))
    return model.values.get("maturity_length", on_curve[0])[..., None]
