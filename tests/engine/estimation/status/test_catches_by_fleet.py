"""A catch history in which the fleets' shares change, against a cohort model of its own."""

import numpy as np
import pytest
from msgspec.structs import replace

from engine import api
from engine.advice.described_fishery import Description, FleetDescription, described, description_of
from engine.core.project import CatchPart, DataTable, Project, todays_scenario
from engine.files.project_file import write_project
from engine.stocks.edits import new_stock
from engine.stocks.from_data import stock_for_table

TRAITS = {"asymptotic_length": 60, "growth_rate": 0.3, "t0": 0.0, "maximum_age": 10}
TRAITS |= {"maturity_age": 3, "natural_mortality": 0.4, "steepness": 0.8, "weight_b": 3}
GEARS, RECRUITS, STEPS = {"Trawl": 22.0, "Lines": 45.0}, 1e6, 200
# By year and fleet: trawling for small fish gives way to lines.
F = np.column_stack(
    [np.r_[np.linspace(0.05, 0.5, 8), np.linspace(0.5, 0.1, 8)], np.arange(16) / 40]
)


def history():
    """Each fleet's catch in tonnes, and the spawning biomass at the start of each year."""
    ages = np.arange(1, 11)

    def length(age):
        return 60 * -np.expm1(-0.3 * age)

    def spawners(fish):
        return fish @ (0.01 * length(ages) ** 3 * (ages >= 3)) / 1e6

    fish, catches, sizes = RECRUITS * np.exp(-0.4 * (ages - 1)), np.zeros(F.shape), []
    unfished = spawners(fish)
    for year, rates in enumerate(F):
        sizes.append(spawners(fish))
        alive = fish[:-1]
        for step in range(STEPS):
            now = length(ages[:-1] + (step + 0.5) / STEPS)
            caught = np.array(
                [f * (now >= gear) for f, gear in zip(rates, GEARS.values(), strict=True)]
            )
            total = 0.4 + caught.sum(0)
            dying = alive * -np.expm1(-total / STEPS)
            catches[year] += (caught / total) @ (dying * 0.01 * now**3) / 1e6
            alive = alive - dying
        left = sizes[-1] / unfished
        fish = np.r_[RECRUITS * 3.2 * left / (0.2 + 3 * left), alive]
    return catches, np.array(sizes)


def table():
    catches, sizes = history()
    rows = np.column_stack([2000 + np.arange(len(F)), catches, sizes / 100])
    return DataTable(
        "Catches",
        "catches",
        ("year", *GEARS, "Survey"),
        tuple(map(tuple, rows.tolist())),
        index_follows={"Survey": "spawners"},
        catch_parts={name: CatchPart(name) for name in GEARS},
    )


def test_each_fleets_own_gear_takes_its_catches(tmp_path):
    settings = {"catch_method": "model", "index_sd": 0.02, "status_draws": 200.0}
    stock = replace(new_stock("life_history", "Bay", values=TRAITS), tables=(table(),))
    stock = replace(stock, settings=settings | {"retrospective": 0.0, "runs": 50.0})
    first = description_of(stock)
    assert [each.name for each in first.fleets] == list(GEARS)
    fleets = [
        FleetDescription(each.name, {"gear_length": GEARS[each.name]}, each.place)
        for each in first.fleets
    ]
    stock = described(stock, Description(tuple(fleets), None, first.pressure_from))
    rules = todays_scenario(stock).values
    found = [rules["fishing_mortality"], rules["Lines:fishing_mortality"]]
    assert found == pytest.approx(F[-1], rel=0.05)

    write_project(tmp_path / "bay.fishproj", Project((stock,)))
    advice, recent = api.Stock(tmp_path / "bay.fishproj").advise(), history()[0][-3:].sum(0)
    shares = np.array(list(advice["next_catch_by_fleet"].values())) / advice["next_catch"]
    assert shares == pytest.approx(recent / recent.sum(), abs=0.01)


def test_the_fleets_of_a_whole_stock_are_shares_of_its_catch(tmp_path):
    stock = stock_for_table(table())
    stock = replace(stock, settings=stock.settings | {"status_draws": 200.0, "retrospective": 0.0})
    write_project(tmp_path / "bay.fishproj", Project((stock,)))
    advice, recent = api.Stock(tmp_path / "bay.fishproj").advise(), history()[0][-3:].sum(0)
    assert list(advice["next_catch_by_fleet"]) == list(GEARS)
    shares = np.array(list(advice["next_catch_by_fleet"].values())) / advice["next_catch"]
    assert shares == pytest.approx(recent / recent.sum(), abs=0.01)
