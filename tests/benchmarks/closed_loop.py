"""The closed loop beside Baranov's equation on the same arrays, in a bare loop.

`python -m tests.benchmarks.closed_loop` fails where a target is missed.
"""

import json
import os
import subprocess
import sys
import tempfile
import tracemalloc

import numpy as np
from msgspec.structs import replace
from scipy.sparse import csr_array
from threadpoolctl import threadpool_limits

from engine.core.project import Spread
from engine.fishery.fishery import Fishery
from engine.numerics.arrays import allowing_nan
from engine.simulation.management.performance import performance_metrics
from engine.simulation.management.runs import ClosedLoop
from installer.streams import print_any_text
from tests.benchmarks.computing import seconds
from tests.benchmarks.release import ROOT, SECOND_RELEASE, unpack
from tests.fleets import ANGLERS, NETS, walleye
from tests.managed import managed

YEARS = 50
SNAPPER = {"control_rule": "forty_ten", "implementation_sd": 0.1}
QUOTA = {"control_rule": "constant_catch", "implementation_sd": 0.1}
RANGES = dict.fromkeys(("natural_mortality", "growth_rate"), Spread("percent", 0.15))
KINDS = {
    "Red snapper": ("red-snapper", SNAPPER),
    "Red snapper with a reserve": ("red-snapper", SNAPPER | {"reserve_share": 0.2}),
    "Walleye, two sexes": (replace(walleye(()), spreads=RANGES), ANGLERS | SNAPPER),
    "Walleye, two sexes and fleets": (replace(walleye(), spreads=RANGES), ANGLERS | NETS | SNAPPER),
    "Assessment": ("assessment", SNAPPER),
    "Parrotfish": ("parrotfish", SNAPPER | {"target_f": 0.3}),
    "Salmon": ("salmon", QUOTA | {"quota": 500.0}),
    "Goby": ("goby", QUOTA | {"quota": 20.0}),
    "Grouper": ("grouper", QUOTA | {"quota": 5.0}),
    "Surplus production": ("surplus", SNAPPER),
}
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


def _dense(flows, size):
    """The floor's matrix. Where crowding makes the flows a function, any of its size will do."""
    return flows.dense().reshape(-1, size, size)[0] if hasattr(flows, "dense") else np.eye(size) / 2


@allowing_nan
def floor(case, runs):
    """The stock's own arrays, with three errors a year and five trials of F to land the quota.

    Every run has its own rates where the loop has draws or years that vary, and shares one
    matrix. A stock without classes has Schaefer's closed form.
    """
    loop = ClosedLoop(case)
    model, lever = loop.case.model, loop.case.varied_rule()
    seasons = model.dynamics(Fishery(model.values, lever), 3.0) or []
    size, areas = model.one_area.size, len(model.area_shares)
    varying = len(loop.variation.deviations)
    shape = (runs, size) if loop.draws or varying else size
    steps = [
        (
            np.broadcast_to(np.minimum(each.mortality.natural, 9) + 1e-9, shape).copy(),
            np.broadcast_to(each.mortality.exposure[0], shape).copy(),
            csr_array(matrix) if size > 100 else matrix,
        )
        for each in seasons
        for matrix in [_dense(each.transitions, size)]
    ] * max(1, round(1 / model.cycle_years))

    def year(fish, f, deviation, stepped):
        catch = 0
        for done, (natural, exposure, matrix) in enumerate(steps, 1):
            total = natural + f[:, None] * exposure
            alive = np.exp(-total)
            catch += np.vecdot(fish[-1], exposure * (1 - alive) / total)
            if stepped or done < len(steps):
                eggs = sum(np.vecdot(each, exposure) for each in fish)
                fish = [*(each * 1.0 for each in fish[:-1]), fish[-1] * alive]
                fish = [(matrix @ each.T).T for each in fish]
                if areas > 1:
                    fish = [0.8 * fish[0] + 0.2 * fish[1], 0.2 * fish[0] + 0.8 * fish[1]]
                for each in fish:
                    each[:, 0] += deviation * 12 * (1 + eggs) / (12 + 11 * eggs)
        if not steps:
            net = 0.4 - f + 1e-9
            crowd = 1 + 0.4 * fish[0][:, 0] * np.expm1(net) / net
            catch, fish = np.log(crowd), [fish[0] * (deviation * np.exp(net) / crowd)[:, None]]
        return catch, fish

    @allowing_nan
    def run():
        random, fish = np.random.default_rng(1), [np.ones((runs, size))] * areas
        for _ in range(YEARS):
            seen, implemented, deviation, *_ = random.lognormal(0, 0.2, (3 + varying, runs))
            f = np.full(runs, 0.1)
            quota = 0.1 * seen * implemented * year(fish, f, deviation, False)[0]
            for _ in range(5):
                f = np.minimum(quota / year(fish, f, deviation, False)[0], 3)
            fish = year(fish, f, deviation, True)[1]

    return run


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
    print("\n| Closed loop | Draws | Runs | Time (s) | ÷ floor | Its years ÷ floor | Memory (MB) |")
    print("|---" * 7 + "|")
    met = True
    for title, (name, rules) in KINDS.items():
        for draws, runs in (
            ("no", 1000),
            ("yes", 1000),
            *[("no", 10_000)] * (title == "Red snapper"),
        ):
            case = managed(name, rules, runs=runs, risk_years=YEARS, loop_draws=draws)

            def job(case=case):
                return performance_metrics(ClosedLoop(case))

            # A loop keeps the starts and MSY of its first batch of runs.
            ours, years, least = seconds(job, ClosedLoop(case).run, floor(case, runs), repeats=2)
            tracemalloc.start()
            job()
            peak = tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
            met &= years <= 3 * least and peak < 1000
            times = f"{ours:.3f} | {ours / least:.1f} | {years / least:.1f}"
            print(f"| {title} | {draws} | {runs:,} | {times} | {peak:.0f} |", flush=True)
    return beside_the_release() and met


if __name__ == "__main__":
    print_any_text()
    with threadpool_limits(1):
        sys.exit(not report())
