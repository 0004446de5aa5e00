"""Real stocks that also have a full assessment, through `start` and `advise` with the defaults.

`python -m tests.benchmarks.scoreboard` prints how each method did, and the time beside the second
release's. It fails where a required figure is missed. Nothing is fitted to these stocks.
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from engine import api
from engine.core.cache import clear_caches
from engine.files.project_file import read_project
from engine.reports.data.status import track_record
from engine.stocks.case import Case
from installer.streams import print_any_text
from tests.benchmarks.release import SECOND_RELEASE, unpack
from tests.catch_histories import ensemble_of

SHARED = Path(__file__).parents[3] / "shared"
STOCKS = SHARED / "data" / "assessed" / "scoreboard"
RELEASE_FITS = """
import sys, time
from pathlib import Path
from engine.estimation.status.catches import ensemble_of
from engine.files.reading.purposes import import_observations
from engine.stocks.case import Case
from engine.stocks.from_data import stock_for_table
tables = [import_observations(Path(name), "catches")[0] for name in sys.argv[1:]]
start = time.process_time()
for table in tables:
    ensemble_of(Case.of(stock_for_table(table)))
print(time.process_time() - start)
"""
# Each figure's least and largest value.
REQUIRED = {
    "B/B_MSY error": (0, 0.45),
    "B/B_MSY bias": (-0.2, 0.2),
    "B/B_MSY in its interval": (26, 31),
    "F/F_MSY error": (0, 0.85),
    "F/F_MSY in its interval": (22, 27),
    "Overfished stocks called safe": (0, 0),
    "Brier score": (0, 0.23),
    "Advice over twice the catch at F_MSY": (0, 4),
    "Median advice over the catch at F_MSY": (0.5, np.inf),
    "Median change in catch below 0.5 B_MSY": (-1, -1e-9),
}


def official():
    with (STOCKS / "official.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    ratios = (
        np.array([float(r[k] or "nan") for r in rows]) for k in ("b_over_bmsy", "f_over_fmsy")
    )
    return [row["stock"] for row in rows], *ratios


def scores(records, biomass, fishing):
    """The required figures, and the track record. A withheld catch counts as the last one."""

    def column(key):
        return np.array([record[key] for record in records], dtype=float)

    def held(points, truth):
        return int(((points[:, 0] <= truth) & (truth <= points[:, 2])).sum())

    b, f, risk, last = map(column, ("b_over_bmsy", "f_over_fmsy", "p_overfished", "last_catch"))
    change = np.nan_to_num(column("next_catch") / last, nan=1)
    errors, overfished = np.log(b[:, 1] / biomass), biomass < 1
    called_safe, overfishing = int((risk[overfished] <= 0.1).sum()), fishing > 1
    figures = (
        *(np.median(abs(errors)), np.median(errors), held(b, biomass)),
        *(np.nanmedian(abs(np.log(f[:, 1] / fishing))), held(f, fishing)),
        *(called_safe, np.mean((risk - overfished) ** 2)),
        *((change * fishing > 2).sum(), np.nanmedian(change * fishing)),
        np.median(change[biomass < 0.5]) - 1,
    )
    found = sum(
        r["overfishing"] == "yes" for r, has in zip(records, overfishing, strict=True) if has
    )
    counts = len(records), held(b, biomass), overfished.sum(), called_safe, overfishing.sum(), found
    return dict(zip(REQUIRED, figures, strict=True)), track_record.TrackRecord(*map(int, counts))


def timed(work):
    clear_caches()
    start = time.process_time()
    return work(), time.process_time() - start


def release_seconds(names, folder):
    if not unpack(folder, SECOND_RELEASE):
        return np.nan
    command = [sys.executable, "-c", RELEASE_FITS, *(STOCKS / f"{name}.csv" for name in names)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(folder)}
    return float(subprocess.check_output(command, cwd=folder, env=environment))


def long_history(folder):
    """The time of 300 years over that of their last 30, and their peak memory in MB."""
    heading, *rows = (SHARED / "faults" / "catch-300-years.csv").read_text("utf-8").splitlines()

    def advised(years):
        (table := folder / "long.csv").write_text("\n".join([heading, *rows[-years:]]), "utf-8")
        api.start(table, project := folder / f"{years}.fishproj")
        return timed(api.Stock(project).advise)[1]

    ratio = advised(300) / advised(30)
    tracemalloc.start()
    advised(300)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return ratio, peak / 1e6


def print_stocks(names, records, biomass, fishing):
    print("| Stock | B/B_MSY | Official | F/F_MSY | Official | Last catch | Advice | Withheld |")
    print("|---" * 8 + "|")
    for name, record, b, f in zip(names, records, biomass, fishing, strict=True):
        own = (
            "{1:.2f} ({0:.2f} to {2:.2f})".format(*record[k])
            for k in ("b_over_bmsy", "f_over_fmsy")
        )
        catches = (f"{record[key]:,.0f}" for key in ("last_catch", "next_catch"))
        cells = name, next(own), b, next(own), f, *catches, ", ".join(record["withheld"])
        print("|", " | ".join(map(str, cells)), "|")


def report(with_speed=True):
    """Returns whether every required figure was met."""
    if not STOCKS.is_dir():
        print("\nThe scoreboard needs the reference data in ../shared/data.")
        return True
    names, *truth = official()
    with tempfile.TemporaryDirectory() as temporary:
        projects = [Path(temporary, f"{name}.fishproj") for name in names]
        for name, project in zip(names, projects, strict=True):
            api.start(STOCKS / f"{name}.csv", project)
        records, advising = timed(lambda: [api.Stock(each).advise() for each in projects])
        alone = [api.Stock(each, changes={"catch_method": "model"}).advise() for each in projects]
        print_stocks(names, records, *truth)
        (figures, record), (others, other_record) = scores(records, *truth), scores(alone, *truth)
        rows = [(name, figures[name], others[name], *REQUIRED[name]) for name in REQUIRED]
        if with_speed:
            cases = [Case.of(read_project(each).stocks[0]) for each in projects]
            fitting = timed(lambda: [len(ensemble_of(case).msy) for case in cases])[1]
            before = release_seconds(names, Path(temporary, "release"))
            ratio, memory = long_history(Path(temporary))
            print(
                f"\nFits {fitting:.1f} s, advise {advising:.1f} s; the release's fits "
                f"{before:.1f} s."
            )
            rows += [
                ("CPU time of the fits, over the release's", fitting / before, np.nan, 0, 0.2),
                ("CPU time of advise, over the release's fits", advising / before, np.nan, 0, 0.5),
                ("CPU time of 300 years, over their last 30", ratio, np.nan, 0, 25),
                ("Memory for 300 years (MB)", memory, np.nan, 0, 1000),
            ]
    print("\n| Figure | Calibrated | Model alone | Required | Met |\n" + "|---" * 5 + "|")
    for name, own, other, least, most in rows:
        print(
            f"| {name} | {own:.3g} | {other:.3g} | {least:g} to {most:.3g} | "
            f"{least <= own <= most} |"
        )
    print(f"\nCalibrated: {record}\nModel alone: {other_record}")
    cited = (record, other_record) == (track_record.CALIBRATED, track_record.MODEL_ALONE)
    if not cited:
        print("The track record that the reports cite is not this one.")
    return cited and all(least <= own <= most for _, own, _, least, most in rows)


if __name__ == "__main__":
    print_any_text()
    with threadpool_limits(1):
        sys.exit(not report("--no-speed" not in sys.argv))
