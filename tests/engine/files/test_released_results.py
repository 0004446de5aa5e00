"""A version 1 project gives what the first release gave, except for the listed corrections."""

import json
from pathlib import Path

import pytest

from engine import api
from engine.core.progress import silent
from engine.reports.uncertainty.intervals import UncertaintyStudy
from engine.stocks.case import Case
from engine.stocks.edits import with_settings
from tests.stocks import example

SAMPLES = Path(__file__).parents[2] / "samples"
RELEASED = json.loads((SAMPLES / "results-of-version-1.json").read_text("utf-8"))


def is_corrected(stock, scenario, key):
    """As docs/files.md lists them."""
    fished_before_age_1 = (stock, scenario) == ("Red snapper", "Every rule")
    by_weight = (stock, key) == ("Illustrative groundfish", "biomass_ratio")
    f_01 = (stock, scenario, key) == ("Dusky grouper", "Half of the males taken", "f_01")
    return fished_before_age_1 or by_weight or f_01 or (stock, key) == ("Red snapper", "psd")


@pytest.mark.parametrize("stock", RELEASED)
def test_results_are_those_of_the_first_release(stock):
    for scenario, released in RELEASED[stock].items():
        case = api.Stock(SAMPLES / "version-1.fishproj", stock=stock, scenario=scenario or None)
        found = case.analyze() | case.fishing()
        for level in found["equilibria"][-1:]:
            found |= {f"total {group}": total for group, total in level["totals"].items()}
        for key, value in released.items():
            if not is_corrected(stock, scenario, key):
                assert found[key] == (value and pytest.approx(value, rel=1e-6)), (scenario, key)


def test_the_corrected_msy_of_a_predator_s_prey_is_that_of_its_closed_form():
    """The prey rests at μ/c under any F below its growth rate λ, so its yield tends to λμ/c."""
    stock = with_settings(example("predator-prey"), {"draws": 60, "seed": 3})
    study = UncertaintyStudy(Case.of(stock), silent)
    study.add_slow_figures(silent)
    drawn = study.sample.changes(60)
    exact = drawn["prey_growth"] * drawn["predator_mortality"] / drawn["conversion"]
    assert study.values["msy"] == pytest.approx(exact, rel=1e-4)
