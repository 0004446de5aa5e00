"""Who pays, as JSON. Its keys are public."""

from engine.advice.money import EconomicOptimum
from engine.advice.who_pays import FleetOutcome, Money, OptionOutcome, optimum_of, who_pays
from engine.core import settings
from engine.numerics.arrays import defined
from engine.reports.common.costs import cost_caveats
from engine.reports.common.json_record import ONE_FLEET, Record
from engine.reports.common.long_run import input_caveats
from engine.stocks.case import Case


def _money(money: Money, usual: Money | None, has_amounts: bool) -> Record:
    """Without a real size, as shares of the status quo's revenue."""
    yearly, present = (1.0, 1.0)
    if not has_amounts:
        yearly, present = (usual.revenue[0], usual.present_revenue) if usual else (0.0, 0.0)

    def scaled(amount: float, whole: float) -> float | None:
        return defined(amount / whole) if whole else None

    return {
        "first_year_revenue": scaled(money.revenue[0], yearly),
        "long_run_revenue": scaled(money.revenue[-1], yearly),
        "present_revenue": scaled(money.present_revenue, present),
        "first_year_profit": scaled(money.profit[0], yearly),
        "long_run_profit": scaled(money.profit[-1], yearly),
        "present_profit": scaled(money.present_profit, present),
    }


def _optimum(best: EconomicOptimum | None, has_amounts: bool) -> Record | None:
    if best is None or best.is_at_the_edge:
        return None
    return {
        "fishing_mortality": best.fishing_mortality,
        "multiple": best.multiple,
        "profit": best.profit if has_amounts else None,
        "biomass_ratio": defined(best.biomass_ratio),
    }


def who_pays_record(case: Case) -> Record:
    found, years = who_pays(case), settings.count(case.stock, "years")
    real = found.has_amounts

    def of_fleet(fleet: FleetOutcome, usual: FleetOutcome) -> Record:
        change = fleet.change
        return {
            "first_year": change.first_year,
            "worst_year": change.worst_year,
            "long_run": change.long_run,
            "has_loss": change.has_loss,
            "back_in": change.back_in,
            "made_up_in": change.made_up_in,
            "never_made_up": change.never_made_up,
            "catch_ratio": [defined(each) for each in change.ratio[:years]],
            "long_run_catch": defined(fleet.catch[-1]) if real else None,
            "fish_kept": fleet.fish_kept if real else None,
            "change_in_fish": fleet.change_in_fish,
            "mean_length": fleet.mean_length,
            "mean_weight": fleet.mean_weight,
            "illegal_share": fleet.illegal_share,
            **(_money(fleet.money, usual.money, real) if fleet.money else {}),
        }

    def of_option(option: OptionOutcome) -> Record:
        fleets = map(of_fleet, option.by_fleet, found.status_quo.by_fleet)
        return {
            "name": option.case.name,
            "fleets": dict(zip(case.stock.fleets or [ONE_FLEET], fleets, strict=True)),
            "total": of_fleet(option.total, found.status_quo.total),
            "illegal_in_sample": option.illegal_in_sample,
        }

    said = (*found.refusals.values(), *cost_caveats(found), *input_caveats(found.status_quo.case))
    return {
        "status_quo": of_option(found.status_quo),
        "options": [of_option(each) for each in found.options],
        "recruitment": found.recruitment.value,
        "has_amounts": real,
        "mey": _optimum(optimum_of(found), real),
        "warnings": [str(each) for each in said],
    }
