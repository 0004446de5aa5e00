"""Next year's catch for a stock that is fitted to catches, and the risk of that quota.

1. In each draw, F is F_MSY · min(1, B / B_trigger). The advice starts from a percentile of the
   catches at those F, which is ICES's buffer for production models.
2. It is held to a rise over the last catches, and to no rise where the stock is below the trigger
   or good news is withheld.
3. It is 0 where the median stock stays below the limit even under a closure.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cache, partial

import numpy as np
from msgspec.structs import replace

from engine.advice.evidence import CatchEvidence
from engine.advice.fitted_stock import with_fit
from engine.core import settings
from engine.core.observations import catch_series, catch_tables, records_discards
from engine.core.progress import Progress
from engine.core.project import Stock, todays_scenario
from engine.estimation.status.history import MOST_F, tonnes_per_unit
from engine.fishery.control_parameters import RULE, counts_fish
from engine.fishery.control_rules import Controls
from engine.fishery.fleet_rules import fleets_in
from engine.fishery.rules import F
from engine.numerics.arrays import allowing_nan
from engine.simulation.allocation import allocation
from engine.simulation.fishing_year import FishingYear
from engine.simulation.management.plan import Plan
from engine.simulation.management.runs import ClosedLoop
from engine.stocks.case import Case

_RECENT_CATCHES, _MOST_DRAWS = 3, 4000
# Of the stock, and not of how the user likes to run the other pages.
_FROM_THE_FIT = {"loop_start": "status", "loop_draws": "yes", "lever": F}
_OF_OTHER_STARTS = ("start_from", "start_level", "risk_threshold")


class Basis(StrEnum):
    """The step that sets the advised catch."""

    BUFFER = auto()
    LARGEST_RISE = auto()
    BELOW_TRIGGER = auto()
    GOOD_NEWS_WITHHELD = auto()
    BELOW_LIMIT = auto()


class Quota(StrEnum):
    """The catch options. The values are public."""

    ADVISED = auto()
    NO_FISHING = auto()
    CUT = auto()
    LAST_CATCH = auto()
    RISE = auto()


# The cut and the rise, as shares of the last catch.
STEP = 0.2


class RiskCause(StrEnum):
    """Why the advised quota's risk is above the accepted one."""

    FISHING = auto()
    # Even a closure is too risky: the stock is probably below the limit, or may well be.
    DEPLETION = auto()
    UNCERTAINTY = auto()


@dataclass(frozen=True)
class CatchOption:
    tonnes: float
    # That the stock is below the limit after the year.
    risk: float
    # The median biomass after the year, over that before it.
    biomass_change: float
    within_limits: bool


@dataclass(frozen=True)
class NextCatch:
    """Catches are in tonnes."""

    year: int
    basis: Basis
    last_catch: float
    percentile: float
    max_rise: float
    # The result of step 1, and the mean of the last catches outside closures.
    buffered: float
    recent_catch: float
    options: dict[Quota, CatchOption]
    # By name: each scenario that is a quota in tonnes, in this one year and with today's gear.
    proposed: dict[str, CatchOption]
    accepted_risk: float
    # Of several fleets: each one's share of any quota.
    fleet_shares: dict[str, float]
    # Where the catches hold discards, over the last years: the share of the dead catch that was
    # landed, and the share of all that was caught that was discarded.
    landed_share: float | None = None
    discard_rate: float | None = None

    @property
    def landings(self) -> float | None:
        return None if self.landed_share is None else self.landed_share * self.tonnes

    @property
    def tonnes(self) -> float:
        return self.options[Quota.ADVISED].tonnes

    @property
    def risk(self) -> float:
        return self.options[Quota.ADVISED].risk

    @property
    def risk_cause(self) -> RiskCause | None:
        closed = self.options[Quota.NO_FISHING].risk
        if self.risk <= self.accepted_risk:
            return None
        if closed <= self.accepted_risk or closed < self.risk / 2:
            return RiskCause.FISHING
        return RiskCause.DEPLETION if closed > 0.5 else RiskCause.UNCERTAINTY


def _buffered(evidence: CatchEvidence, percentile: float) -> tuple[float, bool]:
    """Step 1, and whether the median stock is below the trigger."""
    draws, points, last = evidence.draws, evidence.points, evidence.draws.last_year
    share = last.biomass / points.trigger.in_tonnes(last.b_msy)
    rate = last.f_msy * np.minimum(share, 1)
    some = slice(None, None, -(-len(rate) // _MOST_DRAWS))
    model = draws.unknowns.design.case.model
    drawn = {name: values[some] for name, values in draws.parameters.items()}
    model = model.changed({**drawn, **draws.shares})
    year = FishingYear(model, most=MOST_F)
    catches = year.catch(draws.abundance[some, : model.size], rate[some]) * tonnes_per_unit(model)
    return float(np.percentile(catches, percentile)), bool(np.median(share) < 1)


class _OneYear:
    """Each quota meets the same draws and the same year, so a larger one is never safer."""

    def __init__(self, stock: Stock, evidence: CatchEvidence) -> None:
        fitted = with_fit(stock)
        kept = {k: v for k, v in fitted.settings.items() if k not in _OF_OTHER_STARTS}
        fitted = replace(fitted, settings=kept | _FROM_THE_FIT)
        self._loop = ClosedLoop(Case.of(fitted, todays_scenario(fitted)))
        self._limit, self._msy_level = evidence.points.limit, round(evidence.draws.msy_level, 3)

    def fleet_shares(self) -> dict[str, float]:
        """As a quota is landed: by any allocation, and otherwise at the fleets' shares of F."""
        case, start = self._loop.case, self._loop.plan.start
        if not (fleets := fleets_in(case.declared)):
            return {}
        if (shares := allocation(case)) is None:
            shares = start.year.catch_by_fleet(start.state, start.rate)
        return dict(zip(fleets, (shares / shares.sum()).tolist(), strict=True))

    def after(self, tonnes: float, progress: Progress) -> tuple[float, float]:
        """The risk, and the median change in biomass."""
        loop = self._loop
        per_unit = tonnes_per_unit(loop.case.model)
        quota = Controls(quota=tonnes / per_unit)
        plan = Plan(loop.case, loop.plan.start, "constant_catch", quota, follows_schedule=False)
        runs = loop.run(progress, plan, years=1, msy=False)
        before, after = runs.stock_left
        unfished = runs.unfished * per_unit
        below = after * unfished < self._limit.in_tonnes(self._msy_level * unfished)
        return float(below.mean()), float(np.median(after / before))


def _proposed_quotas(stock: Stock) -> Iterator[tuple[str, float]]:
    for case in Case.of(stock).siblings():
        if case.values.word(RULE) == "constant_catch" and not counts_fish(case.model):
            tonnes = case.values.number("quota") * case.share_in(1) * tonnes_per_unit(case.model)
            if np.isfinite(tonnes):
                yield case.name, tonnes


def _recent_discarding(stock: Stock) -> tuple[float | None, float | None]:
    if not records_discards(stock):
        return None, None
    series = catch_series(catch_tables(stock)[0])
    dead, landed, discarded = (
        each[series.catch > 0][-_RECENT_CATCHES:].sum()
        for each in (series.catch, series.landings, series.discards)
    )
    return float(landed / dead), float(discarded / (landed + discarded))


@allowing_nan
def next_catch(
    stock: Stock, evidence: CatchEvidence, good_news_withheld: bool, progress: Progress
) -> NextCatch:
    percentile, max_rise, accepted = (
        settings.number(stock, name)
        for name in ("advice_percentile", "advice_max_rise", "accepted_risk")
    )
    history = evidence.draws.records.catch
    recent = history[history > 0][-_RECENT_CATCHES:]
    # A closure, and often the last catch, is asked about more than once.
    one_year = _OneYear(stock, evidence)
    after = cache(partial(one_year.after, progress=lambda _: progress(0)))
    buffered, below_trigger = _buffered(evidence, percentile)
    no_rise = {Basis.BELOW_TRIGGER: below_trigger, Basis.GOOD_NEWS_WITHHELD: good_news_withheld}
    ceilings = {
        Basis.BUFFER: buffered,
        **{basis: float(recent[-1]) for basis, holds in no_rise.items() if holds},
        Basis.LARGEST_RISE: (1 + max_rise) * float(recent.mean()),
    }
    if after(0.0)[0] > 0.5:
        ceilings = {Basis.BELOW_LIMIT: 0.0}
    basis, last = min(ceilings, key=lambda each: ceilings[each]), float(recent[-1])
    quotas = {
        Quota.ADVISED: ceilings[basis],
        Quota.NO_FISHING: 0.0,
        Quota.CUT: (1 - STEP) * last,
        Quota.LAST_CATCH: last,
        Quota.RISE: (1 + STEP) * last,
    }
    if good_news_withheld:
        del quotas[Quota.RISE]

    def option(tonnes: float) -> CatchOption:
        risk, change = after(tonnes)
        supported = tonnes < last or not good_news_withheld
        return CatchOption(tonnes, risk, change, supported and risk <= accepted)

    return NextCatch(
        evidence.last_year + 1,
        basis,
        float(history[-1]),
        percentile,
        max_rise,
        buffered,
        float(recent.mean()),
        {quota: option(tonnes) for quota, tonnes in quotas.items()},
        {name: option(tonnes) for name, tonnes in _proposed_quotas(stock)},
        accepted,
        one_year.fleet_shares(),
        *_recent_discarding(stock),
    )
