"""What fleets, two sexes and a spread of lengths cost: in the kernel, and on the Fishing page."""

import itertools
import statistics
import time

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QEventLoop
from PySide6.QtTest import QTest

from engine.core.project import Project
from engine.numerics.arrays import allowing_nan
from engine.simulation.fishing_year import FishingYear
from engine.stocks.edits import as_new_stocks_are
from fishgui.shell.app import application, collect_garbage_on_this_thread
from fishgui.shell.window import MainWindow
from tests.benchmarks.computing import seconds
from tests.benchmarks.responding import answer_time, bare_repaint
from tests.benchmarks.tables import print_table
from tests.fleets import ANGLERS, NETS, walleye, with_status_quo
from tests.stocks import case_of, example

RUNS, YEARS = 1000, 10
GEARS = {"gear_length": (15.0, 20.0, 25.0), "min_length": (20.0, 22.0, 28.0)}
LENGTHS = {f"length_{age}": 20.0 + 7 * age for age in range(1, 9)}


def years_of(stock, fleets, most):
    """Ten years in which each run finds the F that lands its quota, and is stepped."""
    names = tuple("ABC"[:fleets])
    rules = {
        (f"{name}:{rule}" if place else rule): value
        for place, name in enumerate(names)
        for rule, value in {
            "fishing_mortality": 0.1,
            "release_mortality": 0.1,
            **{rule: lengths[place] for rule, lengths in GEARS.items()},
        }.items()
    }
    model = case_of(replace(stock, fleets=names, scenarios=(), today=None), rules).model

    @allowing_nan
    def run():
        year = FishingYear(model, most=most)
        state = year.unfished * np.linspace(0.5, 1, RUNS)[:, None]
        for _ in range(YEARS):
            quota = 0.8 * year.catch(state, np.full(RUNS, 0.2))
            state = year.step(state, year.landing(state, quota).rate)

    return run


def kernel():
    assessed = example("assessment")
    stocks = {
        "Life table": (replace(assessed, values=assessed.values | LENGTHS), 3),
        "Parrotfish": (example("parrotfish"), 3),
        # No series in F reaches so high, so a life history takes the general path.
        "Red snapper": (example("red-snapper"), 100),
        "Walleye, two sexes": (walleye(), 100),
        "Red snapper, by the series": (example("red-snapper"), 3),
        "Walleye, by the series": (walleye(), 3),
    }
    rows = []
    for title, (stock, most) in stocks.items():
        one, three = seconds(years_of(stock, 1, most), years_of(stock, 3, most), repeats=3)
        rows.append([title, f"{one:.3f}", f"{three:.3f}", f"{three / one:.1f}"])
    print_table([f"{RUNS:,} runs of {YEARS} years", "One fleet (s)", "Three (s)", "Ratio"], rows)


def until_whole(tab):
    start, loop = time.perf_counter(), QEventLoop()
    tab.runner.finished.connect(loop.quit)
    if tab.runner.busy:
        loop.exec()
    tab.repaint()
    return time.perf_counter() - start


def fishing_page():
    application()
    bare, window, digits = bare_repaint(), MainWindow(), itertools.cycle(range(2, 10))
    collect_garbage_on_this_thread(window)
    window.resize(1280, 720)
    window.show()
    QTest.qWaitForWindowExposed(window)
    rows = []
    for title, stock in {
        "One fleet": with_status_quo(walleye(()), ANGLERS, Option={"min_length": 46.01}),
        "Two fleets": with_status_quo(walleye(), ANGLERS | NETS, Option={"min_length": 46.01}),
    }.items():
        window.document.load(Project((as_new_stocks_are(stock),)), None)
        window.document.select(0, 1)
        window.workspace.show_tab("fishing")
        tab, box = window.workspace.tab, window.workspace.panel.editor.form.open_at("min_length")
        until_whole(tab)
        taken = []
        for _ in range(5):
            first = answer_time(tab, box, next(digits), False)[0]
            taken.append((first, first + until_whole(tab)))
        rows.append(
            [title, *(f"{statistics.median(x) / bare:.0f}" for x in zip(*taken, strict=True))]
        )
    window.document.history.setClean()
    window.close()
    heading = f"Two sexes, in bare repaints of {1000 * bare:.0f} ms"
    print_table([heading, "Headline and curves", "With the best rule"], rows)


def report():
    kernel()
    fishing_page()
