"""The offer to take what a route found as today's fishing."""

from dataclasses import replace

from engine.advice.evidence import CatchEvidence, Source
from engine.advice.fitted_stock import as_today
from engine.core.results import Offer
from engine.core.source_notes import PLACEHOLDER
from engine.reports.data.status.finding import Finding, Route
from engine.stocks.case import Case


def with_today_offered(case: Case, route: Route, found: Finding) -> Finding:
    """Not where the route cannot tell, or would tell it from made-up biology."""
    if not found.today or (PLACEHOLDER in case.stock.sources.values() and not found.evidence):
        return found
    draws = found.evidence.draws if isinstance(found.evidence, CatchEvidence) else None
    rules, today = as_today(Source(route.key), found.today, draws)
    offer = Offer(f"{route.title}: {found.table}", rules, "", today=today)
    return replace(found, section=replace(found.section, offers=(offer, *found.section.offers)))
