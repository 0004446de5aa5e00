"""Stocks with a table of catches, for the tests and the benchmarks of their status."""

import csv

import numpy as np
from msgspec.structs import replace

from engine.core.progress import part, silent
from engine.core.project import DataTable, Spread, Stock
from engine.estimation.status.catches import CatchFit
from engine.reports.data.status.catches import find, with_checks
from engine.stocks.case import Case
from tests.stocks import example

USUAL_GROWTH = {"intrinsic_growth": Spread("lognormal", 0.5)}


def table_of(catch, first_year=1990, **indices):
    columns = np.column_stack([first_year + np.arange(len(catch)), catch, *indices.values()])
    rows = tuple(tuple(None if np.isnan(v) else v for v in row) for row in columns.tolist())
    follows = {"survey": "spawners"} if "survey" in indices else {}
    return DataTable("Records", "catches", ("year", "catch", *indices), rows, index_follows=follows)


def ensemble_of(case):
    return CatchFit.of(case).ensemble()


def checked_finding(case, progress=silent):
    """All that the Status page has of the catches."""
    return with_checks(case, find(case, part(progress, 0, 2)), part(progress, 1, 2))


def peer_table(folder, name, with_indices=True):
    with (folder / "status" / f"{name}_catch.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    columns = {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0]}
    years, catch = columns.pop("year"), columns.pop("catch")
    return table_of(catch, years[0], **(columns if with_indices else {}))


def production_case(table, **settings):
    values = {"intrinsic_growth": 0.3}
    stock = Stock("Test", "surplus_production", values=values, spreads=USUAL_GROWTH)
    return Case.of(replace(stock, tables=(table,), settings=settings))


def example_case(name, table, ranges=True, **settings):
    """Under its first scenario."""
    stock = replace(example(name), tables=(table,), settings=settings)
    return Case.of(stock if ranges else replace(stock, spreads={}), stock.scenarios[0])


def peer_cases(folder):
    """By their names in the reference file."""
    albacore, snapper = peer_table(folder, "albacore"), peer_table(folder, "snapper")
    catch_only = peer_table(folder, "albacore", with_indices=False)
    return {
        "albacore": production_case(albacore),
        "hake": production_case(peer_table(folder, "hake")),
        "albacore_catch_only": production_case(catch_only, depletion_now="0.2 to 0.6"),
        "albacore_varying": production_case(albacore, recruitment_sd=0.1),
        "snapper_scale_only": example_case("red-snapper", snapper, ranges=False),
        "snapper": example_case("red-snapper", snapper, recruitment_sd=0.6),
    }


def misses(record, expected, limits=0.1):
    """The reference values that a fit does not meet: medians within 5%, chances within 0.05."""
    missed = [
        name
        for name in ("msy", "b_over_bmsy", "f_over_fmsy")
        if (abs(np.divide(record[name], expected[name]) - 1) > [limits, 0.05, limits]).any()
    ]
    chances = ("p_overfished", "p_overfishing")
    return missed + [name for name in chances if abs(record[name] - expected[name]) > 0.05]
