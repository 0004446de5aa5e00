"""A table of estimates, and the surplus-production model fitted to catch and effort."""

import numpy as np

from engine.core import settings
from engine.core.notation import grouped, rounded
from engine.core.observations import catch_series
from engine.core.parameters import Value
from engine.core.progress import Progress
from engine.core.project import DataTable
from engine.core.results import Axis, Chart, Offer, Section, Series, Table
from engine.core.tables import numbers
from engine.estimation import surplus
from engine.estimation.least_squares import Fit
from engine.numerics.arrays import Array, defined
from engine.reports.common.kobe import kobe_chart
from engine.stocks.case import Case

_MOST_POINTS = 3000


def estimates_table(
    title: str, labels: list[str], fit: Fit, in_logs: Array | bool = False
) -> Table:
    """For a parameter fitted as its log, the error is the log's and the interval is skewed."""
    columns = [fit.estimates, fit.estimates - fit.margins, fit.estimates + fit.margins]
    estimate, low, high = (np.where(in_logs, np.exp(column), column) for column in columns)
    error = np.where(in_logs, estimate * fit.errors, fit.errors)
    rows: list[list[Value]] = [
        [label, *map(defined, values)]
        for label, *values in zip(labels, estimate, error, low, high, strict=True)
    ]
    headings = ("Parameter", "Estimate", "Standard error", "95% from", "95% to")
    note = (
        f"{grouped(len(fit.residuals))} observations; sum of squares {rounded(fit.sum_of_squares)}."
    )
    return Table("estimates", title, tuple(map(Axis, headings)), rows, note)


def _scatter(
    title: str, x: Axis, y: Axis, seen: tuple[Array, Array], curve: tuple[Array, Array]
) -> Chart:
    every = -(-len(seen[0]) // _MOST_POINTS)
    series = (
        Series("Observed", seen[0][::every], seen[1][::every], "points"),
        Series("Fitted", *curve),
    )
    return Chart(
        "curve", title, x, y, series, note=f"One fish in {every} is drawn." if every > 1 else ""
    )


def _offer(case: Case, table: DataTable, what: str, values: dict[str, float]) -> tuple[Offer, ...]:
    usable: dict[str, Value] = {
        k: float(v) for k, v in values.items() if k in case.parameters and np.isfinite(v)
    }
    return (
        (Offer(f"Apply the {what} of “{table.name}”", usable, f"Fitted to “{table.name}”"),)
        if usable
        else ()
    )


def production(case: Case, table: DataTable, progress: Progress) -> Section:
    series = catch_series(table)
    years, catch = series.years, series.catch
    spent = dict(zip(*numbers(table, "year", "effort"), strict=True))
    effort = np.array([spent.get(year, np.nan) for year in years])
    found = surplus.fit_surplus(years, catch, effort, settings.count(case.stock, "seed"), progress)
    rate, capacity, catchability = np.exp(found.fit.estimates[:3])
    blocks = (
        _scatter(
            f"Catch: {table.name}",
            Axis("Year", categories=tuple(f"{year:g}" for year in years)),
            Axis("Catch", "tonnes"),
            (years - years[0], catch),
            (years - years[0], found.catch),
        ),
        kobe_chart(years, found.biomass[1:] / (capacity / 2), found.fishing / (rate / 2)),
        estimates_table(f"Surplus production: {table.name}", found.labels, found.fit, True),
    )
    headline = (
        f"The records give an MSY of {rounded(rate * capacity / 4)} tonnes a year. The stock ends "
        f"at {rounded(found.biomass[-1] / (capacity / 2), True)} of the biomass that gives it."
    )
    values = {
        "intrinsic_growth": rate,
        "carrying_capacity": capacity,
        "catchability": catchability,
        "start_biomass": found.biomass[-1],
    }
    notes = (
        "Applying the surplus-production fit starts projections from the biomass after the last "
        "year.",
    )
    return Section(
        "",
        "",
        headline,
        (),
        blocks,
        tuple(found.notices()),
        notes,
        _offer(case, table, "fit", values),
    )
