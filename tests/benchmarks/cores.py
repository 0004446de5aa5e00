"""Exports and advice in one process and on all cores, with workers cold and warm."""

import subprocess
import sys
import tempfile
from pathlib import Path

from engine.core.workers import cores
from tests.benchmarks.release import ROOT
from tests.benchmarks.tables import print_table, times

JOBS = [
    *((name, "export", 1000) for name in ("salmon", "red-snapper", "parrotfish", "surplus")),
    ("red-snapper", "advise", 1000),
    ("red-snapper", "advise", 10_000),
]
_TWICE = """
import sys, time
from engine.api import Stock
from engine.core.cache import clear_caches
name, job, runs, workers, out = sys.argv[1:]
for _ in range(2):
    clear_caches()
    stock = Stock(f"example:{name}", changes={"runs": runs})
    start = time.perf_counter(), time.process_time()
    getattr(stock, job)(*[out] * (job == "export"), workers=int(workers))
    print(time.perf_counter() - start[0], time.process_time() - start[1])
"""


def _seconds(job, workers, out):
    """By the clock and by the caller's processor time, cold and then warm."""
    command = [sys.executable, "-c", _TWICE, *map(str, (*job, workers, out))]
    return list(map(float, subprocess.check_output(command, cwd=ROOT).split()))


def _row(job, out):
    turns = [[_seconds(job, workers, out) for workers in (1, cores())] for _ in range(2)]
    alone, shared = (list(map(min, *each)) for each in zip(*turns, strict=True))
    cells = (f"{a:.2f} ({times(a / b)})" for a, b in zip(alone, shared, strict=True))
    return [f"{job[0]}, {job[1]}, {job[2]:,} runs", *cells]


def report(only_stocks=()):
    print(f"\nSeconds in one process, and how many times as fast with {cores()}.")
    wanted = [job for job in JOBS if not only_stocks or any(s in job[0] for s in only_stocks)]
    with tempfile.TemporaryDirectory() as folder:
        columns = ("", "Cold", "Cold, caller's CPU", "Warm", "Warm, caller's CPU")
        print_table(columns, (_row(job, Path(folder, "report.xlsx")) for job in wanted))
