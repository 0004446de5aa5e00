"""No page shows an amount from a made-up size, so no page may change when that size does."""

import numpy as np
import pytest
from msgspec.structs import replace

from engine.core.cache import clear_caches
from engine.core.errors import InputError
from engine.core.project import Scenario, Today
from engine.core.results import Chart, Surface
from engine.core.source_notes import PLACEHOLDER
from engine.files.tabulate import as_table
from engine.reports.catalogue import ANALYSES
from engine.stocks.case import Case
from tests.stocks import example

F, TIMES = "fishing_mortality", 8
QUICK = {"runs": 10, "draws": 10, "risk_years": 12, "years": 10, "recruitment_sd": 0.2}
# An example, values to change, today's rules, and the power of the size in each placeholder.
STOCKS = {
    "life history": ("red-snapper", {"maximum_age": 15.0}, {F: 0.2, "min_length": 30.0}, {}),
    "no steepness": ("red-snapper", {"maximum_age": 15.0, "steepness": None}, {F: 0.2}, {}),
    "assessment": ("assessment", {"unfished_recruits": None}, {F: 0.2}, {}),
    "life table": ("life-table", {}, {F: 0.2}, {"recruit_capacity": 1}),
    "surplus": ("surplus", {}, {"effort": 500.0}, {"carrying_capacity": 1}),
    "sex-changing": (
        "grouper",
        {},
        {"harvest_female": 0.02},
        {"shelters": 1, "mating_constant": -1},
    ),
    "size-structured": ("parrotfish", {}, {F: 0.2}, {"recruitment": 1, "deep_capacity": 1}),
    "two species": (
        "predator-prey",
        {},
        {"harvest_prey": 0.1},
        {"predation": -1, "conversion": -1, "start_prey": 1, "start_predator": 1},
    ),
}


def shown(key, kind, times, monkeypatch):
    """Every text and number on the page, by its place."""
    clear_caches()
    monkeypatch.setattr("engine.models.life_history.model._DEFAULT_MATURE_FISH", 1e4 * times)
    monkeypatch.setattr("engine.models.life_table.model.MATURE_FISH", 1e4 * times)
    name, values, rules, powers = STOCKS[kind]
    stock = example(name)
    sized = {name: stock.values[name] * float(times) ** power for name, power in powers.items()}
    today = Scenario("Now", rules)
    managed = Scenario("Rule", rules | {"control_rule": "hockey_stick", "target_f": 0.05})
    stock = replace(
        stock,
        values=stock.values | values | sized,
        sources=dict.fromkeys(powers, PLACEHOLDER),
        spreads={k: v for k, v in stock.spreads.items() if k not in powers | values},
        joint=None,
        tables=(),
        scenarios=(today,),
        settings=QUICK | {"sweep_x": next(iter(rules)), "projection_lines": "classes"},
        today=Today(scenario="Now"),
    )
    try:
        case = Case.of(stock, managed if key == "control_rule" else today)
        if not ANALYSES[key].suits(case):
            return {}
        section = ANALYSES[key].section(case)
    except InputError as refusal:
        return {"refusal": [str(refusal)]}
    found = {"words": [section.headline, *section.warnings, *section.notes]}
    found |= {f.key: [f.label, f.unit, f.value, f.gloss] for f in section.figures}
    for block in section.blocks:
        table = as_table(block)
        marks = block.marks if isinstance(block, Chart | Surface) else ()
        found[f"block {block.key}"] = [
            *(table.title, table.note, *(column.title for column in table.columns)),
            *(cell for row in table.rows for cell in row),
            *(part for mark in marks for part in (mark.label, mark.x, mark.y)),
        ]
    return found


def alike(one, other):
    if isinstance(one, float) and isinstance(other, float):
        return np.isclose(one, other, rtol=1e-4, atol=1e-7, equal_nan=True)
    return one == other


@pytest.mark.parametrize("kind", STOCKS)
@pytest.mark.parametrize("key", ANALYSES)
def test_no_page_depends_on_a_made_up_size(key, kind, monkeypatch):
    first, second = (shown(key, kind, times, monkeypatch) for times in (1, TIMES))
    assert first.keys() == second.keys()
    pairs = ((at, *pair) for at in first for pair in zip(first[at], second[at], strict=True))
    assert {at: (a, b) for at, a, b in pairs if not alike(a, b)} == {}
