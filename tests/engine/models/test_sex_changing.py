import numpy as np
import pytest

from engine.analysis.equilibrium import equilibria
from engine.analysis.outputs import evaluate
from engine.analysis.solving import thresholds
from engine.reports.common.long_run import LongRun
from engine.simulation.projection import project
from tests.stocks import all_printed, case_of, output, printed


@pytest.mark.parametrize(
    ("rules", "tipping", "equilibrium"),
    [
        ({}, "0.20485 0.91762 0.48296 0.43466", "230.173 314.475 165.513 148.962"),
        (
            {"harvest_male": 0.5},
            "2.39495 10.46369 5.50721 0.45059",
            "376.186 532.791 280.416 22.943",
        ),
        (
            {"harvest_female": 0.1},
            "0.70052 3.12153 1.03667 0.93300",
            "128.095 278.812 92.594 83.335",
        ),
    ],
)
def test_grouper_equilibria(rules, tipping, equilibrium):
    low, high = equilibria(case_of("grouper", rules).model)
    assert (low.abundance.tolist(), low.stable) == (all_printed(tipping), False)
    assert (high.abundance.tolist(), high.stable) == (all_printed(equilibrium), True)


def test_grouper_stability_and_exploitation_rate():
    model = case_of("grouper").model
    equilibrium = equilibria(model)[1]
    assert equilibrium.modulus == printed("0.9217")
    assert model.exploitation_rate(equilibrium.abundance * [0, 1, 1, 1]) == printed("0.2155")
    assert model.exploitation_rate(equilibrium.abundance) == printed("0.1360")


def test_the_best_male_harvest_and_the_collapse():
    case, shares = case_of("grouper"), np.linspace(0.4, 0.6, 2001)
    totals = evaluate(case, ["stock_size"], {"harvest_male": shares})["stock_size"]
    assert shares[totals.argmax()] == printed("0.508")
    assert thresholds(case, [case.rules["harvest_female"]])[0].threshold == printed("0.24647")
    assert LongRun(case_of("grouper", {"harvest_female": 0.25})).collapses


def test_the_tipping_point_parts_dying_out_from_recovery():
    case = case_of("grouper")
    low, high = (each.abundance for each in equilibria(case.model))
    assert project(case, 1500, 0.99 * low).final.sum() < 1e-6
    assert project(case, 1500, 1.01 * low).final == pytest.approx(high)


@pytest.mark.parametrize("values", [{"shelters": None}, {"fecundity": 40}])
def test_a_tipping_point_alone_is_neither_a_long_run_level_nor_a_collapse(values):
    case = case_of("grouper", **values)
    assert [each.stable for each in equilibria(case.model)] == [False]
    assert np.isnan(output(case, "stock_size"))
    assert output(case, "persistence") > 1
