"""A reserve around every kind that can have one, against a plain simulation of two areas."""

import numpy as np
import pytest

from engine.core.project import Phase
from engine.fishery.reserve_rules import RESERVE_RULES
from engine.reports.fishing.section import catch_figures
from engine.simulation.projection import project
from engine.simulation.starts import starting_population
from tests.engine.rules.test_every_rule import (
    ALL_LIMITS,
    BAG_AND_SEASON,
    BY_CLASS,
    BY_HABITAT,
    BY_SEASON,
    STOCKS,
    close_to,
    stock_of,
)
from tests.engine.rules.two_areas import TwoAreas
from tests.stocks import case_of, output

RESERVE = {
    "reserve_share": 0.3,
    "adult_mixing": 0.35,
    "larval_retention": 0.6,
    "reserve_effort_moved": 0.7,
}
FISHING = {
    # Its gear catches fish in their first year.
    "life history": ALL_LIMITS | {"harvest_mature": 0.15} | BAG_AND_SEASON,
    "assessment from age 0": ALL_LIMITS | BY_CLASS,
    "assessment from age 3 with a mean F": ALL_LIMITS | BY_CLASS,
    "life table from eggs": ALL_LIMITS | BY_CLASS,
    "matrix": BY_CLASS | BAG_AND_SEASON,
    "seasonal matrix": BY_SEASON,
    "sex-changing": {"harvest_all": 0.05, "harvest_female": 0.08, "harvest_male": 0.3},
    "size-structured": ALL_LIMITS | BY_HABITAT,
    "surplus production": {"effort": 250.0, "fishing_mortality": 0.1, "harvest_biomass": 0.2},
}


@pytest.mark.parametrize("name", FISHING)
def test_a_reserve_gives_the_simulated_catch_and_stock(name):
    stock, rule = STOCKS[name][0], FISHING[name] | RESERVE
    simulation = TwoAreas(stock, rule["reserve_share"])
    case = case_of(stock_of(name), rule, (Phase(3, 0.0), Phase(4, 1.4)))
    expected = simulation.figures(rule)
    of_catch = {figure.key: figure.value for figure in catch_figures(case)}
    found = {key: of_catch[key] if key in of_catch else output(case, key) for key in expected}
    assert found == close_to(expected, stock.tolerance)

    sizes, catches = simulation.projected(rule, [1, 1, 0, 1.4, 1.4, 1.4])
    path = project(case, 6, starting_population(case), with_catch=True)
    assert path.catch == pytest.approx(catches, rel=stock.tolerance)
    if None not in sizes:
        at_year_ends = np.interp(range(1, 7), path.years, path.size)
        assert at_year_ends == pytest.approx(sizes, rel=stock.tolerance)


def test_every_rule_of_a_reserve_is_checked_on_every_kind_that_can_have_one():
    assert RESERVE.keys() == RESERVE_RULES.keys()
    assert all(value != RESERVE_RULES[name].default for name, value in RESERVE.items())
    checked = {STOCKS[name][0].kind for name in FISHING}
    for name, (stock, _) in STOCKS.items():
        if stock.kind not in checked:
            assert case_of(stock_of(name)).rules["reserve_share"].unavailable
