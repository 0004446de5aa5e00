"""The closed loop beside Baranov's equation and Newton's method on bare arrays.

`python -m tests.benchmarks.closed_loop` fails where a target is missed.
"""

import json
import os
import subprocess
import sys
import tempfile
import tracemalloc

import numpy as np
from threadpoolctl import threadpool_limits

from engine.simulation.management.performance import performance_metrics
from engine.simulation.management.runs import ClosedLoop
from installer.streams import print_any_text
from tests.benchmarks.computing import seconds
from tests.benchmarks.release import ROOT, SECOND_RELEASE, unpack
from tests.managed import managed

YEARS, AGES = 50, np.arange(1.0, 17)
SNAPPER = {"control_rule": "forty_ten", "implementation_sd": 0.1}
BESIDE_THE_RELEASE = {
    "Parrotfish": ("parrotfish", {"target_f": 0.3}),
    "Red snapper with a reserve": ("red-snapper", {"reserve_share": 0.2}),
}
# It runs in either version.
TIMED = """
import json, sys, time
from engine.simulation.management.runs import ClosedLoop
from tests.managed import managed
case, times = managed(*json.loads(sys.argv[1]), runs=1500, loop_draws="yes"), []
for _ in range(2):
    start = time.process_time()
    ClosedLoop(case).run()
    times.append(time.process_time() - start)
print(min(times))
"""


def floor(runs):
    """The 40-10 rule on 16 ages, with three errors a year and five of Newton's steps."""
    random, natural = np.random.default_rng(1), 0.25
    weight = (1 - np.exp(-0.17 * AGES)) ** 3
    selected, eggs = np.clip(AGES / 2 - 0.9, 0.01, 1), weight * (AGES >= 4)
    fish = np.tile(np.exp(-natural * (AGES - 1)), (runs, 1))
    unfished, kept = fish[0] @ eggs, np.empty((2, YEARS, runs))

    def baranov(f):
        """The catch of one fish of each age, and its slope."""
        total = natural + f[:, None] * selected
        alive = np.exp(-total)
        per_rate = (1 - alive) / total
        slope = selected * (per_rate + (total - natural) * (alive - per_rate) / total)
        return (total - natural) * per_rate * weight, slope * weight, alive

    at_target = baranov(np.array([0.23]))[0][0]
    for year in range(YEARS):
        seen, implemented, recruitment_deviation = random.lognormal(
            0, [[0.2], [0.1], [0.6]], (3, runs)
        )
        left = fish @ eggs / unfished
        share = np.clip((seen * left - 0.1) / 0.3, 0, 1) * np.maximum(1, 0.4 / (seen * left))
        quota, f = seen * (fish @ at_target) * share * implemented, np.zeros(runs)
        for _ in range(5):
            catch, slope, alive = baranov(f)
            f = np.clip(f - (np.vecdot(fish, catch) - quota) / np.vecdot(fish, slope), 0, 3)
        fish[:, 1:] = (fish * alive)[:, :-1]
        fish[:, 0] = recruitment_deviation * 12 * left / (1 + 11 * left)
        kept[:, year] = quota, left


def loop(runs, draws="no", **rules):
    case = managed("red-snapper", SNAPPER | rules, runs=runs, loop_draws=draws)
    return lambda: performance_metrics(ClosedLoop(case))


def seconds_in(tree, name, rules):
    command = [sys.executable, "-c", TIMED, json.dumps([name, SNAPPER | rules])]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": str(tree)}
    return float(subprocess.check_output(command, cwd=tree, env=environment))


def beside_the_release():
    """Returns whether both loops are at least four times as quick."""
    print(f"\n| 1,500 runs with draws | Time (s) | {SECOND_RELEASE} (s) | Times as quick |")
    print("|---" * 4 + "|")
    ratios = []
    with tempfile.TemporaryDirectory() as release:
        has_release = unpack(release, SECOND_RELEASE)
        for title, job in BESIDE_THE_RELEASE.items():
            ours = seconds_in(ROOT, *job)
            theirs = seconds_in(release, *job) if has_release else np.nan
            ratios.append(theirs / ours)
            print(f"| {title} | {ours:.2f} | {theirs:.2f} | {ratios[-1]:.1f} |")
    return not any(ratio < 4 for ratio in ratios)


def report():
    """Returns whether the targets were met."""
    print("\n| Closed loop | Runs | Time (s) | Floor (s) | Time ÷ floor | Memory (MB) |")
    print("|---" * 6 + "|")
    found = []
    for title, runs, job in (
        ("Stored values", 1000, loop(1000)),
        ("Stored values", 10_000, loop(10_000)),
        ("With draws", 1000, loop(1000, "yes")),
        ("With draws, quota in fish", 1000, loop(1000, "yes", quota_in="fish")),
        ("With draws and a reserve", 1000, loop(1000, "yes", reserve_share=0.2)),
    ):
        ours, least = seconds(job, lambda runs=runs: floor(runs), repeats=1 if found[1:] else 4)
        tracemalloc.start()
        job()
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        found.append((ours, ratio := ours / least, peak))
        print(f"| {title} | {runs:,} | {ours:.3f} | {least:.3f} | {ratio:.2f} | {peak:.0f} |")
    (small, ratio, _), (large, _, memory) = found[:2]
    return beside_the_release() and ratio <= 3 and large <= 15 * small and memory < 1000


if __name__ == "__main__":
    print_any_text()
    with threadpool_limits(1):
        sys.exit(not report())
