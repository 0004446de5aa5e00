"""The forecast from an official assessment, and the closed loop that starts from it."""

import json
from math import exp

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from engine import api
from engine.advice.fitted_stock import from_its_fit
from engine.advice.key_figures import key_figures
from engine.advice.record import advise
from engine.core.errors import InputError
from engine.core.project import DataTable, Scenario
from engine.files.project_file import read_project
from engine.files.reading.assessments import read_assessment
from engine.files.sources import select
from engine.simulation.management.advice import advise as first_quota
from engine.simulation.management.runs import ClosedLoop
from engine.stocks.assessed import assessed_stock, with_assessment
from engine.stocks.case import Case
from engine.stocks.edits import with_scenario_values
from fishgui.cli import main
from tests.assessments import COD_OPTIONS, COD_POINTS, POINTS, long_table, year_by_hand

LAST_CATCH, SURVIVORS, _ = year_by_hand((1000, 600, 400), 0.4)
INTERIM_CATCH, IN_2022, SSB = year_by_hand(SURVIVORS, 0.4)
AT_THE_LAST_F = year_by_hand(IN_2022, 0.4)[0]


def stock_of(text=None, **changes):
    points = {name: float(value) for name, value in (POINTS | changes).items()}
    return assessed_stock(read_assessment(text or long_table())[0], points)


def official(**changes):
    return advise(Case.of(stock_of(**changes))).official


@pytest.fixture
def project(tmp_path):
    (table := tmp_path / "made-up.csv").write_text(long_table())
    api.start(table, tmp_path / "a.fishproj")
    return tmp_path / "a.fishproj"


def test_a_small_table_gives_the_hand_calculation(project):
    found = api.Stock(project, changes=POINTS | {"option_f": "0.1; 0.5"}).forecast()
    names = ("last_f", "last_ssb", "last_catch", "recruits", "interim_catch", "ssb")
    expected = (0.4, 2200, LAST_CATCH, 1000, INTERIM_CATCH, SSB)
    assert [found[name] for name in names] == pytest.approx(expected)
    for key, f in {"rule": 0.25 * SSB / 4000, "f_msy": 0.25, "f_0.5": 0.5}.items():
        catch, _, after = year_by_hand(IN_2022, f)
        option = found["options"][key]
        assert (option["f"], option["catch"], option["ssb_after"]) == pytest.approx(
            (f, catch, after)
        )
    assert found["options"]["last_catch_less_20"]["catch"] == pytest.approx(0.8 * LAST_CATCH)


def test_north_sea_cod_through_the_commands(peer_data, tmp_path, capsys):
    table, out = peer_data / "assessed" / "north-sea-cod-at-age.csv", str(tmp_path / "c.fishproj")

    def run(*words, **more):
        sets = [f"--set={name}={value}" for name, value in (COD_POINTS | more).items()]
        assert main([*words, "--json", *sets]) == 0
        return json.loads(capsys.readouterr().out)

    assert main(["start", str(table), out]) == 0 and main(["forecast", out]) == 2
    assert "official_b_lim" in capsys.readouterr().err
    found = run("forecast", out)
    assert [found[k] for k in ("last_f", "last_ssb", "recruits", "interim_catch", "ssb")] == (
        pytest.approx([0.447835, 39390.3, 177898, 31434.9, 51696.8], rel=1e-4)
    )
    for key, expected in COD_OPTIONS.items():
        figures = [found["options"][key][name] for name in ("f", "catch", "ssb_after")]
        assert figures == pytest.approx(expected, rel=1e-4)
    assert found["options"]["b_trigger"]["f"] is None
    assert run("advise", out)["next_catch"] == found["options"]["rule"]["catch"]
    assert run("advise", out, official_b_lim=1e5, official_b_trigger=1e5)["next_catch"] == 0


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.floats(0.05, 1), st.floats(500, 5000), st.floats(1, 2), st.floats(0, 1500))
def test_the_rule_keeps_the_limit_or_closes(f_msy, b_lim, buffer, interim):
    points = {"official_b_lim": b_lim, "official_b_trigger": buffer * b_lim}
    found = official(official_f_msy=f_msy, interim_catch=interim, **points)
    landed, fish, ssb = year_by_hand(SURVIVORS, found.forecast.interim_f)
    f, plain = found.options[0].f, f_msy * min(1, ssb / (buffer * b_lim))
    after = year_by_hand(fish, f)[2]
    assert landed == pytest.approx(interim, abs=1e-6) and f <= plain + 1e-12
    if f == 0:
        assert after <= b_lim
    else:
        assert after == pytest.approx(b_lim) or (f == pytest.approx(plain) and after > b_lim)


def test_mortality_before_spawning_lowers_the_spawning_biomass():
    first, *rows = long_table().splitlines()
    text = "\n".join([f"{first},Prop F,Prop M", *(f"{row},0.25,0.5" for row in rows)])
    assert official(text=text).last_ssb == pytest.approx(2200 * exp(-0.1 - 0.1))


def test_the_key_figures_are_the_assessments_own_even_beside_catches():
    catches = DataTable("C", "catches", ("year", "catch"), ((2019.0, 5.0), (2020.0, 6.0)))
    stock = stock_of()
    found = key_figures(advise(Case.of(replace(stock, tables=(*stock.tables, catches)))))
    assert (found.overfished, found.overfishing, found.withheld) == ("yes", "yes", ())
    assert (found.year, found.first_year, found.fishing) == (2022, 2018, (0.2, 0.3, 0.4))
    assert found.b_over_bmsy + found.f_over_fmsy == pytest.approx((0.55,) * 3 + (1.6,) * 3)
    assert found.next_catch == pytest.approx(year_by_hand(IN_2022, 0.25 * SSB / 4000)[0])
    assert found.last_catch == pytest.approx(LAST_CATCH)


def test_advice_waits_for_the_reference_points(project):
    found = api.Stock(project).advise()
    assert found["withheld"] == ["no_reference_points"] and found["next_catch"] is None


@pytest.mark.parametrize(
    "changes, message",
    [
        ({"interim_catch": 1e5}, "catch in 2021 cannot be"),
        ({"official_b_trigger": 4e6}, "units of the assessment's numbers"),
        ({"official_b_lim": 5000}, "B_lim cannot be above"),
        ({"mean_f_to": 7}, "no age 7"),
        ({"A:allocation": 0.5, "B:allocation": 0.2}, "add up to 70%"),
    ],
)
def test_what_cannot_be_right_is_refused(project, changes, message):
    with pytest.raises(InputError, match=message):
        api.Stock(project, changes=POINTS | changes).forecast()


def test_fleets_share_each_option(project):
    shares = {"Trawl:allocation": 0.7, "Nets:allocation": "30%", "option_catch": 500}
    option = api.Stock(project, changes=POINTS | shares).forecast()["options"]["catch_500"]
    assert option["by_fleet"] == pytest.approx({"Trawl": 350, "Nets": 150})


def test_the_closed_loop_starts_after_the_interim_year(project):
    loop = ClosedLoop(Case.of(stock_of()).status_quo)
    assert loop.plan.start.state == pytest.approx(1000 * np.array(IN_2022))
    assert first_quota(loop).quota == pytest.approx(1e6 * AT_THE_LAST_F, rel=1e-5)
    assert loop.limit_level * loop.plan.start.unfished_biomass == pytest.approx(1e9)


@pytest.mark.parametrize("first", [0, 3])
def test_the_loop_lands_the_forecasts_catch_whatever_the_first_age(first):
    table = read_assessment(long_table())[0]
    table = replace(table, rows=tuple((y, age - 1 + first, *rest) for y, age, *rest in table.rows))
    stock = assessed_stock(table, {"mean_f_from": first + 1.0, "mean_f_to": first + 2.0})
    loop = ClosedLoop(Case.of(stock).status_quo)
    assert first_quota(loop).quota == pytest.approx(1e6 * AT_THE_LAST_F, rel=1e-5)


def test_the_unfished_recruits_follow_the_steepness_unless_they_are_typed(project):
    def recruits(**changes):
        case = select(read_project(project), None, None, changes, {})
        return case.stock.values["unfished_recruits"]

    # With a steepness near 1, recruitment is its recent mean at any size of the stock.
    assert recruits(steepness=0.9999) == pytest.approx(3.5e6 / 3, rel=1e-3)
    assert recruits(steepness=0.9, unfished_recruits=5e6) == 5e6


def test_only_a_newly_chosen_ices_rule_has_the_last_step():
    stock = stock_of(official_b_lim=4500, official_b_trigger=5000)
    old = Scenario("Old", {"control_rule": "ices_msy"})
    new = with_scenario_values(
        replace(stock, scenarios=(*stock.scenarios, Scenario("New"))), 1, old.values
    )
    plain, cut = (
        first_quota(ClosedLoop(Case.of(stock, each))).factors["fishing"]
        for each in (old, new.scenarios[1])
    )
    assert plain == pytest.approx(0.25 * (IN_2022[1] + 4 * IN_2022[2]) / 5000)
    assert cut < plain and year_by_hand(IN_2022, cut)[2] == pytest.approx(4500, rel=1e-4)


def test_an_edited_table_moves_the_start_as_a_newer_one_does():
    stock, newer = stock_of(), read_assessment(long_table(range(2018, 2022)))[0]
    edited = from_its_fit(Case.of(replace(stock, tables=(newer,)))).stock
    assert edited == with_assessment(stock, newer, {}) and edited.today.draws.year == 2023
