"""Many stocks from one file to their table: on two cores, at scale, and against one at a time."""

import csv
import json
import subprocess
import sys
import tempfile
from graphlib import TopologicalSorter
from itertools import pairwise
from pathlib import Path

import numpy as np

from engine import api
from tests.advised_stocks import TrueStock
from tests.benchmarks.release import ROOT
from tests.benchmarks.scoreboard import STOCKS, official
from tests.benchmarks.tables import print_table

SIZES = (30, 300)
_YEARS = 20
_TIMED = """
import json, multiprocessing, sys, time
from pathlib import Path
from engine import api
from engine.advice.many_stocks import summaries_of
from engine.core.workers import using
from engine.files.project_file import read_project
from engine.reports.all_stocks import stocks_kobe, stocks_table
table, workers = Path(sys.argv[1]), int(sys.argv[2])
start = time.perf_counter(), time.process_time()
api.start(table, project := table.with_suffix(".fishproj"))
stocks = read_project(project).stocks
with using(workers):
    entries = list(zip([each.name for each in stocks], summaries_of(stocks)))
stocks_table(entries), stocks_kobe(entries)
seconds = time.perf_counter() - start[0], time.process_time() - start[1]
assert all(row.figures.next_catch is not None for _, row in entries)
# The peak memory of each process, which only Linux tells.
ids = ["self", *(child.pid for child in multiprocessing.active_children())]
files = [Path(f"/proc/{each}/status") for each in ids]
lines = [line for each in files if each.exists() for line in each.read_text().splitlines()]
peaks = [int(line.split()[1]) / 1000 for line in lines if line.startswith("VmHWM")]
print(json.dumps([*seconds, sum(peaks) or float("nan")]))
"""


def write_simulated(path, count):
    """Each stock has its own history, so that no fit serves twice."""
    lines = ["Stock,Year,Catch (t),CPUE"]
    for number in range(count):
        stock = TrueStock(np.linspace(0.3, 0.6 + 0.2 * (number % 10), _YEARS), seed=number)
        for year, values in enumerate(zip(stock.catch, stock.index, strict=True), 2001):
            lines.append("Stock {},{},{:.1f},{:.1f}".format(number + 1, year, *values))
    path.write_text("\n".join(lines), "utf-8")
    return path


def _measured(table, workers):
    """Seconds by the clock and of the caller's processor, and megabytes. Workers start cold."""
    command = [sys.executable, "-c", _TIMED, str(table), str(workers)]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


def write_scoreboard(path, names):
    """Each stock's indices keep their order, on which the fit's random draws depend."""
    rows, columns = [], TopologicalSorter()
    for name in names:
        with (STOCKS / f"{name}.csv").open(encoding="utf-8") as file:
            rows += [{"Stock": name} | row for row in csv.DictReader(file)]
        for before, after in pairwise(rows[-1]):
            columns.add(after, before)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(columns.static_order()))
        writer.writeheader()
        writer.writerows(rows)
    return path


def _differing(folder, names):
    """The scoreboard's stocks whose record from the joined file is not that from their own."""
    api.start(write_scoreboard(folder / "joined.csv", names), joined := folder / "joined.fishproj")
    together = {each["name"]: each for each in api.advise_all(joined, workers=2)["stocks"]}
    for name in names:
        api.start(STOCKS / f"{name}.csv", own := folder / f"{name}.fishproj")
        if api.Stock(own).advise() | {"name": name} != together[name]:
            yield name


def report(sizes=SIZES):
    few, many = sizes
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        tables = {count: write_simulated(folder / f"{count}.csv", count) for count in sizes}
        runs = [(few, 1), (few, 2), (many, 1), (many, 2)]
        found = [_measured(tables[count], cores) for count, cores in runs]
        print_table(
            ("Stocks", "Cores", "Seconds", "Caller's CPU", "Memory (MB)"),
            (
                [*map(str, run), *(f"{value:.1f}" for value in figures)]
                for run, figures in zip(runs, found, strict=True)
            ),
        )
        alone, shared, large_alone, large = found
        gains = {few: alone[0] / shared[0], many: large_alone[0] / large[0]}
        growth, most = large[0] / shared[0], 1.1 * many / few
        rows = [
            *(
                (f"Two cores against one, {count} stocks", gain, "at least 1.6", gain >= 1.6)
                for count, gain in gains.items()
            ),
            (f"{many} stocks against {few}", growth, f"at most {most:.3g}", growth <= most),
            ("Memory (MB)", large[2], "under 2000", large[2] < 2000),
        ]
        if STOCKS.is_dir():
            names = official()[0][: None if few >= SIZES[0] else few]
            differing = list(_differing(folder, names))
            label = f"Of {len(names)} scoreboard stocks, those that differ when joined"
            rows.append((" ".join([label, *differing]), len(differing), "0", not differing))
        else:
            print("\nThe check of the scoreboard needs the reference data in ../shared/data.")
    cells = ([name, f"{value:.3g}", required, str(met)] for name, value, required, met in rows)
    print_table(("Figure", "Found", "Required", "Met"), cells)
