"""The whole report on a stock, for the workbook and the PDF."""

from dataclasses import replace
from itertools import chain

from engine.advice.fitted_stock import from_its_fit
from engine.advice.options import has_risk
from engine.analysis.sampling import Design
from engine.core.errors import InputError
from engine.core.progress import Progress, part, silent
from engine.core.project import Scenario, Stock
from engine.core.results import Caution, Report, Section, most_serious_first
from engine.numerics.arrays import allowing_nan
from engine.reports import inputs
from engine.reports.brief import method, opening_on
from engine.reports.catalogue import ANALYSES, Analysis
from engine.reports.data.fits.section import has_fits
from engine.reports.data.status.section import routes_for
from engine.reports.matrix.matrices import all_matrices
from engine.reports.overview.section import WordedAdvice, decide
from engine.simulation.posterior import posterior_draws
from engine.simulation.variation import Variation
from engine.stocks.case import Case

# The first page is about this part of the work.
_DECISION_PARTS = 10


def _plan(case: Case) -> list[tuple[Analysis, Case]]:
    """Each analysis that has something to say; Fishing once for every scenario."""
    stock, projected = case.stock, from_its_fit(case)
    wanted = {
        # The first page stands for it, and its charts are those of other tabs.
        "overview": False,
        "uncertainty": bool(Design.of(case).names),
        "risk": bool(stock.yearly_sd) or _varies(projected),
        "fitting": has_fits(case),
        "status": bool(routes_for(case)),
        "management": bool(stock.scenarios) and has_risk(projected.base),
        "catch_options": bool(posterior_draws(projected)),
        "sweep": any(name.startswith("sweep_") for name in stock.settings),
    }
    plan = []
    for key, analysis in ANALYSES.items():
        if key == "control_rule":
            plan += [(analysis, each) for each in case.siblings() if analysis.suits(each)]
        elif key == "status" and wanted[key]:
            # As on the first page, whichever scenario is chosen.
            plan.append((analysis, case.base))
        elif key == "fishing":
            plan += [(analysis, each) for each in case.siblings()[1:] or [case]]
        elif analysis.suits(case) and wanted.get(key, True):
            plan.append(
                (replace(analysis, build=all_matrices) if key == "matrix" else analysis, case)
            )
    return plan


def _varies(case: Case) -> bool:
    try:
        return Variation(case).present
    except InputError:
        return True  # Its sheet then says what is wrong.


def _section(analysis: Analysis, case: Case, progress: Progress) -> Section:
    try:
        section = analysis.section(case, progress)
    except InputError as error:
        section = Section(analysis.key, "", warnings=(f"This could not be computed. {error}",))
    if analysis.key in ("fishing", "control_rule") and case.scenario:
        return replace(section, title=f"{analysis.title} – {case.name}", subject=case.name)
    return replace(section, title=analysis.title)


def _decision(case: Case, progress: Progress) -> WordedAdvice:
    """A fault in the advice must not cost the user the other results."""
    try:
        return decide(case, progress)
    except InputError as error:
        doubt = Caution(str(error), weight="unsafe")
        return WordedAdvice(("It is not known.",), "There is none.", doubts=(doubt,))


@allowing_nan
def full_report(
    stock: Stock, scenario: Scenario | None = None, progress: Progress = silent
) -> Report:
    case = Case.of(stock, scenario)
    decision = _decision(case, part(progress, 0, _DECISION_PARTS))
    plan = _plan(case)

    def rest(share: float) -> None:
        progress((1 + (_DECISION_PARTS - 1) * share) / _DECISION_PARTS)

    sections = [_section(a, each, part(rest, i, len(plan))) for i, (a, each) in enumerate(plan)]
    if case.siblings()[1:]:
        sections = [
            replace(s, blocks=(*s.blocks, inputs.rules(case))) if s.key == "compare" else s
            for s in sections
        ]
    warnings = most_serious_first(chain(decision.doubts, *(each.warnings for each in sections)))
    data = [inputs.data(case)] if stock.tables else []
    behind = (*sections, inputs.parameters(case), *data, method(case, decision, warnings))
    return opening_on(decision, stock, f"Details under “{case.name}”", *behind)
