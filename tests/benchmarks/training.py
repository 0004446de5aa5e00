"""Rebuilds the calibrated method's coefficients from assessed stocks, and cross-validates them.

`python -m tests.benchmarks.training` prints the comparison and checks the shipped coefficients;
with `--write` it replaces them. It fits about 1,500 histories, which takes six minutes.
"""

import csv
import sys
import zlib
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
from scipy.special import ndtr, ndtri
from threadpoolctl import threadpool_limits

from engine.core.errors import InputError
from engine.estimation.status import coefficients
from engine.estimation.status.ensemble import fit_model
from engine.estimation.status.history import CatchRecords
from engine.estimation.status.indices import Index
from engine.estimation.status.regression import (
    RatioRegression,
    model_logs,
    predictors,
    reference_catch,
)
from engine.estimation.status.unknowns import Unknowns
from engine.stocks.case import Case
from engine.stocks.from_data import stock_for_table
from installer.streams import print_any_text
from tests.catch_histories import table_of

DATA = Path(__file__).parents[3] / "shared" / "data" / "assessed" / "training"
FEWEST_YEARS, FEWEST_VALUES, INDEX_ERROR, DRAWS = 15, 8, 0.3, 500
MODEL_WEIGHTS = (0, 0.25, 0.5, 0.75, 1)
MODULE = '''\
"""The calibrated method's coefficients.

`python -m tests.benchmarks.training --write` fits them to {histories:,} histories of {stocks}
stocks in the RAM Legacy Stock Assessment Database (Ricard et al. 2012; Ovando et al. 2021).
"""

from engine.estimation.status.regression import Calibration

BIOMASS = Calibration{biomass}
FISHING = Calibration{fishing}
# Between the two errors.
CORRELATION = {correlation}
'''


def read_stocks():
    """By name: its region, and its catch, B/B_MSY and U/U_MSY by year."""
    with (DATA / "stocks.csv").open(encoding="utf-8") as file:
        regions = {row["stock"]: row["region"] for row in csv.DictReader(file)}
    years = defaultdict(list)
    with (DATA / "series.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            columns = ("catch_t", "b_over_bmsy", "u_over_umsy")
            years[row["stock"]].append([float(row[name] or "nan") for name in columns])
    return {name: (regions[name], *np.array(rows).T) for name, rows in years.items()}


def histories(name, catch, biomass, fishing):
    """Cut at every fourth year, each with a noisy index and the logs of its assessed status."""
    random = np.random.default_rng(zlib.crc32(name.encode()))
    for years in range(len(catch) - 1, FEWEST_YEARS - 1, -4):
        known = np.flatnonzero(biomass[:years] > 0)
        if len(known) < FEWEST_VALUES or not biomass[years] > 0 or not catch[years - 1] > 0:
            continue
        index = biomass[:years] * random.lognormal(0, INDEX_ERROR, years)
        index[: random.choice(known[: len(known) - FEWEST_VALUES + 1])] = np.nan
        rate = fishing[years - 1] * reference_catch(catch[:years]) / catch[years - 1]
        status = np.log([biomass[years], rate if rate > 0 else np.nan])
        yield CatchRecords(np.arange(years), catch[:years], (Index("index", index),)), status


def fitted_rows(stocks):
    """For each history: its stock, region and predictors, and its fitted and assessed logs."""
    case = Case.of(stock_for_table(table_of(np.ones(1))))
    for name, (region, *series) in stocks.items():
        for records, status in histories(name, *series):
            unknowns = Unknowns.of(case, records.catch, calibrated=True)
            try:
                fit = fit_model(records, unknowns, DRAWS, seed=1, insist=False)
            except InputError as error:
                print(f"{name}, {len(records.catch)} years: {error}", file=sys.stderr)
                continue
            yield name, region, predictors(records), np.median(model_logs(fit), axis=1), status


def least_squares(known, assessed, weights):
    root = np.sqrt(weights)
    return np.linalg.lstsq(known * root[:, None], assessed * root)[0]


def quantile(values, share, weights):
    return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))


def calibrate(label, known, model, assessed, weights, regions):
    """Each region is predicted from the others. The model's weight is that of the least error."""
    predicted, errors = np.zeros(len(assessed)), {}
    for region in set(regions):
        out = regions == region
        predicted[out] = known[out] @ least_squares(known[~out], assessed[~out], weights[~out])
    for weight in MODEL_WEIGHTS:
        estimate = (1 - weight) * predicted + weight * model
        error = estimate - assessed
        sd = quantile(abs(error), 0.9, weights) / ndtri(0.95)
        rmse = np.sqrt(np.average(error**2, weights=weights))
        brier = np.average((ndtr(estimate / sd) - (assessed > 0)) ** 2, weights=weights)
        medians = quantile(abs(error), 0.5, weights), quantile(error, 0.5, weights)
        print(f"| {label} | {weight} |", *(f"{x:.3f} |" for x in (rmse, *medians, sd, brier)))
        errors[rmse] = weight, round(float(sd), 2), error
    weight, sd, error = errors[min(errors)]
    fitted = tuple(least_squares(known, assessed, weights).round(3).tolist())
    return RatioRegression(fitted, weight, sd), error


def rebuilt(rows):
    """The text of the module of coefficients. Each stock has the same weight."""
    stocks, regions, known, model, assessed = map(np.array, zip(*rows, strict=True))
    print("| Ratio | Model's weight | RMSE | Median error | Bias | SD | Brier |")
    print("|---" * 7 + "|")
    found, errors = [], np.full(assessed.shape, np.nan)
    for column, label in enumerate(("B/B_MSY", "F/F_MSY")):
        has = np.isfinite(assessed[:, column])
        counts = Counter(stocks[has])
        weights = np.array([1 / counts[name] for name in stocks[has]])
        given = known[has], model[has, column], assessed[has, column], weights, regions[has]
        calibration, errors[has, column] = calibrate(label, *given)
        found.append(tuple(calibration))
    return MODULE.format(
        histories=len(rows),
        stocks=len(set(stocks)),
        biomass=found[0],
        fishing=found[1],
        correlation=round(float(np.corrcoef(errors[has].T)[0, 1]), 2),
    )


if __name__ == "__main__":
    print_any_text()
    with threadpool_limits(1), np.errstate(all="ignore"):
        text, path = rebuilt(list(fitted_rows(read_stocks()))), Path(coefficients.__file__)
    if "--write" in sys.argv:
        path.write_text(text, "utf-8")
    print(text)
    sys.exit(text != path.read_text("utf-8") and "These differ from the shipped coefficients.")
