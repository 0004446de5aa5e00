"""Options hold only their changes, and follow the status quo in all else."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.analysis.outputs import evaluate
from engine.core.project import Project, Scenario
from engine.files.examples import EXAMPLES
from engine.files.project_file import read_project, write_project
from engine.reports.common.rule_words import rule_in_words
from engine.stocks.case import Case
from engine.stocks.edits import with_scenario, with_scenario_values
from engine.stocks.options import as_option, option_name
from engine.stocks.status_quo import marked_as_today, without_scenario
from tests.fleets import ANGLERS, NETS, walleye, with_status_quo
from tests.stocks import case_of, example

SPR = "spawning_potential_ratio"
PLAIN = {"growth_cv": None, "male_asymptotic_length": None, "male_growth_rate": None}


def spr(stock, place):
    return float(evaluate(Case.of(stock, stock.scenarios[place]), [SPR])[SPR])


def test_an_option_follows_a_change_to_the_status_quo():
    stock = with_status_quo(walleye(), ANGLERS, limit={"min_length": 46.0})
    stock = with_scenario_values(stock, 0, NETS)
    assert stock.scenarios[1].values == {"min_length": 46.0}
    assert spr(stock, 1) == pytest.approx(0.3146, rel=0.01)


def test_a_pressure_is_a_percentage_of_the_status_quos():
    stock = with_status_quo(
        walleye(), cut={"overall_pressure": 56.8}, ban={"Nets:fishing_pressure": 0.0}
    )
    assert [spr(stock, 1), spr(stock, 2)] == pytest.approx([0.4, 0.3070], rel=0.01)


def test_a_pressure_scales_the_shares_taken_too():
    stock = with_status_quo(example("salmon"), {"harvest_all": 0.4}, half={"fishing_pressure": 50})
    assert Case.of(stock, stock.scenarios[1]).values["harvest_all"] == pytest.approx(0.2)


def test_an_option_can_take_a_rule_away_and_is_saved_so(tmp_path):
    slot = {"slot_lower": 55.0, "slot_upper": 70.0}
    stock = with_status_quo(walleye(), ANGLERS | slot, free=dict.fromkeys(slot))
    write_project(tmp_path / "a.fishproj", Project((stock,)))
    (stock,) = read_project(tmp_path / "a.fishproj").stocks
    assert [spr(stock, 0), spr(stock, 1)] == pytest.approx([0.4339, 0.3070], rel=0.01)


RULES = st.fixed_dictionaries(
    {},
    optional={
        "fishing_mortality": st.floats(0.01, 1),
        "Nets:fishing_mortality": st.floats(0.01, 1),
        "min_length": st.floats(20, 50),
        "Nets:gear_length": st.floats(20, 50),
        "release_mortality": st.floats(0, 1),
        "natural_mortality": st.floats(0.2, 0.4),
    },
)


@settings(max_examples=20)
@given(RULES, RULES)
def test_a_scenario_keeps_its_results_as_an_option_and_without_the_status_quo(usual, own):
    stock = with_status_quo(walleye(**PLAIN), usual)
    expected = float(evaluate(case_of(walleye(**PLAIN), own), [SPR])[SPR])
    stock = with_scenario(stock, 1, as_option(stock, Scenario("Other", own)))
    assert stock.scenarios[1].option
    assert spr(stock, 1) == pytest.approx(expected, rel=1e-4)
    assert spr(without_scenario(stock, stock.scenarios[0]), 0) == pytest.approx(expected, rel=1e-4)
    swapped = marked_as_today(stock, stock.scenarios[1])
    assert [spr(swapped, 0), spr(swapped, 1)] == pytest.approx([spr(stock, 0), expected], rel=1e-4)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_scenario_can_become_an_option(name):
    stock = example(name)
    fixed = [each for each in stock.scenarios if not Case.of(stock, each).has_control_rule]
    stock = stock if stock.today else marked_as_today(stock, fixed[0])
    for scenario in stock.scenarios:
        before, after = (Case.of(stock, each) for each in (scenario, as_option(stock, scenario)))
        for rule in (*before.levers(), before.rules["min_length"]):
            wanted = float(before.values.get(rule.name, 0))
            assert float(after.values.get(rule.name, 0)) == pytest.approx(wanted, rel=1e-5)


@pytest.mark.parametrize(
    ("fleets", "changes", "name", "words"),
    [
        ((), {"min_length": 46.0}, "Minimum 46 cm", "F of 0.25, minimum length 46 cm"),
        ((), {"min_length": None}, "No minimum length", "F of 0.25"),
        (
            (),
            {"slot_lower": 55.0, "slot_upper": 70.0, "fishing_pressure": 80.0},
            "Fishing at 80%, slot 55 to 70 cm",
            "F of 0.2, 80% of the status quo's fishing, minimum length 38 cm, release from 55 cm "
            "to 70 cm",
        ),
        (
            ("Anglers", "Nets"),
            {"Nets:gear_length": 50.0},
            "Nets: gear from 50 cm",
            "Nets (gear from 50 cm), otherwise as the status quo",
        ),
    ],
)
def test_an_option_is_named_and_worded_by_its_changes(fleets, changes, name, words):
    stock = with_status_quo(walleye(fleets), ANGLERS | (NETS if fleets else {}), one=changes)
    case = Case.of(stock, stock.scenarios[1])
    assert (option_name(case), rule_in_words(case)) == (name, words)
