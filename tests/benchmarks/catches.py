"""Fits to catches: their speed beside lean loops, their reference values, and their coverage.

`python -m tests.benchmarks.catches` runs the first two, and with `coverage` the last, which takes
minutes. Both need the reference data, and fail where a figure is missed. With `exact` it sets the
sampler beside a particle filter, on real stocks.
"""

import json
import sys
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from engine.estimation.status.catches import CatchFit
from engine.estimation.status.ensemble import fit_model
from engine.files.reading.stock_files import import_observations
from engine.numerics.arrays import allowing_nan
from engine.stocks.case import Case
from engine.stocks.from_data import stock_for_table
from installer.streams import print_any_text
from tests.catch_histories import misses, peer_cases, production_case, table_of
from tests.particle_filter import filtered

DATA = Path(__file__).parents[3] / "shared" / "data"
NODES, WEIGHTS = np.polynomial.legendre.leggauss(8)


@allowing_nan
def lean_production(catch, rate, capacity, recruitment_deviation):
    """Each year's F by four of Newton's steps, and the biomass after the last."""
    biomass, fishing = capacity, []
    for landed, multiplier in zip(catch, recruitment_deviation, strict=True):
        f = landed / biomass
        for _ in range(4):
            net = rate - f
            grown = np.expm1(net)
            crowding = rate * biomass / capacity * grown / net
            mean = capacity / rate * np.log1p(crowding)
            slope = biomass * (grown / net - grown - 1) / net / (1 + crowding)
            f = f - (f * mean - landed) / (mean + f * slope)
        f = np.where((f < 3) & (np.abs(f * mean / landed - 1) < 0.01), f, np.nan)
        biomass = multiplier * biomass * (grown + 1) / (1 + crowding)
        fishing.append(f)
    return np.array(fishing), biomass


@allowing_nan
def lean_snapper(catch, size, recruitment_deviation, jitter):
    """Ages once, by two cumulants of the exposure; then three of Newton's steps a year."""
    full, rate, factor = (each * jitter[:, None, None] for each in (91.56, 0.1692, 0.009013))
    ages = np.arange(1.0, np.ceil(15.85 * jitter.max()) + 1)
    times = np.append(ages[:, None] + (NODES + 1) / 2, ages[:, None], axis=1)
    length = full * (1 - np.exp(-rate * (times + 0.26)))
    weight = factor * length**3.1267
    eggs, weight, length = weight[..., -1] * (ages >= 4), weight[..., :-1], length[..., :-1]
    deaths = 3 * weight**-0.288 * WEIGHTS / 2
    hit = np.where(length >= 40, 1, 0.2 * (length >= 25)) * WEIGHTS / 2
    terms = (length >= 40) * weight * WEIGHTS / 2 * np.exp(deaths / 2 - deaths.cumsum(-1))
    exposure, total = hit.cumsum(-1) - hit / 2, terms.sum(-1) + 1e-300
    mean = np.vecdot(terms, exposure) / total
    spread = np.vecdot(terms, exposure**2) / total - mean**2
    natural, hit = deaths.sum(-1), hit.sum(-1)
    fish = np.exp(natural - natural.cumsum(-1))
    fish = fish * (size / np.vecdot(fish, eggs))[:, None]
    recruits = fish[:, 0].copy()
    for landed, multiplier in zip(catch, recruitment_deviation, strict=True):
        catchable = fish * total
        f = (landed / catchable.sum(-1))[:, None]
        for _ in range(3):
            each = catchable * np.exp(f * (f * spread / 2 - mean))
            slope = np.vecdot(each, 1 + f * (f * spread - mean))
            f = f - ((f[:, 0] * each.sum(-1) - landed) / slope)[:, None]
        left = np.vecdot(fish, eggs) / size
        fish[:, 1:] = (fish * np.exp(-natural - f * hit))[:, :-1]
        fish[:, 0] = multiplier * recruits * 12 * left / (1 + 11 * left)


def lean_batch(name, fit, random):
    catch, spread = fit.records.catch, fit.unknowns.recruitment_sd
    size = 2 * catch.max() * 50 ** random.random(fit.draws)
    recruitment_deviation = (
        random.lognormal(0, spread, (len(catch), fit.draws)) if spread else np.ones(len(catch))
    )
    if name.startswith("snapper"):
        lean_snapper(
            catch, size, recruitment_deviation, random.uniform(0.8, 1.2, fit.draws if spread else 1)
        )
    else:
        lean_production(
            catch, random.lognormal(np.log(0.3), 0.5, fit.draws), size, recruitment_deviation
        )


def timed(name, fit):
    """The ensemble, its time, and the lean loop's. They take turns, batch by batch."""
    random, lean = np.random.default_rng(1), []

    def take_a_turn(_share):
        start = time.process_time()
        lean_batch(name, fit, random)
        lean.append(time.process_time() - start)

    start = time.process_time()
    found = fit.ensemble(take_a_turn)
    ours = time.process_time() - start - sum(lean)
    return found, ours, np.mean(lean) * (found.model_runs or np.nan) / fit.draws


def summary(found):
    draws = {
        "msy": found.msy,
        "b_over_bmsy": found.b_over_bmsy[:, -1],
        "f_over_fmsy": found.f_over_fmsy[:, -1],
    }
    chances = {
        "p_overfished": (draws["b_over_bmsy"] < 1).mean(),
        "p_overfishing": (draws["f_over_fmsy"] > 1).mean(),
    }
    return {name: np.quantile(each, [0.05, 0.5, 0.95]) for name, each in draws.items()} | chances


def report():
    """Returns whether every reference value was met."""
    if not DATA.is_dir():
        print("\nThe fits to catches need the reference data in ../shared/data.")
        return True
    expected = json.loads((DATA / "status" / "expected.json").read_text("utf-8"))["ensembles"]
    print("\n| Ensemble | Model runs | Time (s) | Lean loop (s) | Ratio | Memory (MB) | Missed |")
    print("|---" * 7 + "|")
    met, cases = True, peer_cases(DATA)
    CatchFit.of(cases["hake"]).best()  # Loads the libraries.
    for name, case in cases.items():
        fit = CatchFit.of(case)
        tracemalloc.start()
        # The first draws take as much memory as any later ones.
        fit_model(replace(fit.records, indices=()), fit.unknowns, fit.draws, fit.seed)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        found, ours, lean = timed(name, fit)
        limits = 0.25 if name == "snapper" else 0.1
        missed = misses(summary(found), expected[name]["expected"], limits)
        met &= not missed
        print(
            f"| {name} | {found.model_runs or 0:,} | {ours:.2f} | {lean:.2f} | {ours / lean:.1f} "
            f"| {peak / 1e6:.0f} | {', '.join(missed) or 'none'} |"
        )
    return met


def against_a_particle_filter(particles=300_000):
    """The largest gap between our medians and an exact method's, on the scoreboard's stocks."""
    print("| Stock | Method | B/B_MSY | Exact | F/F_MSY | Exact | Distinct particles |")
    print("|---" * 7 + "|")
    gaps = []
    for path in sorted((DATA / "assessed" / "scoreboard").glob("*-*.csv")):
        stock = stock_for_table(import_observations(path, "catches")[0])
        for calibrated in (True, False):
            fit = CatchFit.of(Case.of(stock), other_method=not calibrated)
            found, indices = fit.before_calibration(), [each.values for each in fit.records.indices]
            exact = filtered(fit.records.catch, indices, particles, calibrated)
            ours = np.median([found.b_over_bmsy[:, -1], found.f_over_fmsy[:, -1]], axis=1)
            theirs = np.median(exact[:2], axis=1)
            cells = (f"{x:.3g}" for pair in zip(ours, theirs, strict=True) for x in pair)
            method, distinct = "calibrated" if calibrated else "model", len(np.unique(exact[2]))
            print("|", " | ".join([path.stem, method, *cells, str(distinct)]), "|", flush=True)
            gaps.append(abs(ours / theirs - 1))
    within = (np.array(gaps) <= 0.1).sum(0)
    print(f"Of {len(gaps)} fits, within 10%: {within[0]} in B/B_MSY and {within[1]} in F/F_MSY.")


def coverage(stocks=200, correlation=0.0):
    """The share of simulated stocks whose 90% intervals hold the truth."""
    catch = CatchFit.of(peer_cases(DATA)["hake"]).records.catch
    random, held = np.random.default_rng(1), []
    scale = f"{3 * catch.max()} to {12 * catch.max()}"
    chosen = {"recruitment_sd": 0.1, "recruitment_correlation": correlation}
    while len(held) < stocks:
        rate, size = random.lognormal(np.log(0.3), 0.5), 3 * catch.max() * 4 ** random.random()
        recruitment_deviation = random.standard_normal(len(catch))
        for year in range(1, len(catch)):
            recruitment_deviation[year] = (
                correlation * recruitment_deviation[year - 1]
                + np.sqrt(1 - correlation**2) * recruitment_deviation[year]
            )
        fishing, biomass = lean_production(
            catch, rate, size, np.exp(0.1 * recruitment_deviation - 0.005)
        )
        if np.isnan(fishing).any():
            continue
        errors = random.lognormal(0, np.sqrt(0.16 / random.chisquare(4)), len(catch))
        table = table_of(catch, cpue=catch / fishing * errors)
        case = production_case(table, unfished_biomass=scale, status_draws=1000.0, **chosen)
        points = summary(CatchFit.of(case).ensemble()).values()
        truth = rate * size / 4, 2 * biomass / size, 2 * fishing[-1] / rate
        held.append([p[0] <= value <= p[2] for p, value in zip(points, truth, strict=False)])
    shares = np.mean(held, axis=0)
    cells = " | ".join(f"{share:.1%}" for share in shares)
    print(f"| {stocks} | {correlation} | {cells} |", flush=True)
    return bool(((shares >= 0.84) & (shares <= 0.97)).all())


if __name__ == "__main__":
    print_any_text()
    with threadpool_limits(1):
        if "exact" in sys.argv:
            sys.exit(against_a_particle_filter())
        if "coverage" not in sys.argv:
            sys.exit(not report())
        print("| Stocks | Correlation | MSY | B/B_MSY | F/F_MSY |\n" + "|---" * 5 + "|")
        sys.exit(not all([coverage(), coverage(100, 0.7)]))
