"""Single decisions: against other tools, on the user's own series, and their general properties."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from engine.core.errors import InputError
from engine.core.project import DataTable
from engine.fishery.control_rules import (
    CONTROL_RULES,
    CatchDecision,
    Controls,
    Perceived,
    within_limits,
)
from engine.simulation.management.advice import advise, picture
from engine.simulation.management.runs import ClosedLoop
from engine.stocks.edits import with_values
from tests.managed import calm, managed
from tests.stocks import example

NAN = float("nan")


def exactly(value):
    return pytest.approx(value, rel=1e-10, abs=1e-12)


@pytest.fixture
def decisions(peer_data):
    return json.loads((peer_data / "management" / "decisions.json").read_text("utf-8"))


def with_series(name, index, mean_length_mm=None, column="Survey"):
    rows = tuple((2000.0 + year, 5.0, value) for year, value in enumerate(index))
    tables = [DataTable("Catches", "catches", ("year", "catch", column), rows)]
    if mean_length_mm:
        bins = tuple((mean_length_mm + side, 40.0) for side in (-5, 5))
        tables.append(DataTable("Lengths", "length_counts", ("length", "count"), bins, "mm"))
    return replace(example(name), tables=tuple(tables))


def rfb_advice(index, length_mm, growth_rate=0.1, last_quota=1742, **rules):
    stock = with_series("red-snapper", index, length_mm)
    stock = replace(stock, values=stock.values | {"growth_rate": growth_rate})
    stock = replace(stock, values=stock.values | {"asymptotic_length": 58.5})
    rules |= {"control_rule": "rfb", "min_length": 26.4}
    return advise(ClosedLoop(managed(stock, rules, last_quota=last_quota)))


def test_rfb_gives_the_ices_advice_for_channel_plaice(decisions):
    peer = decisions["rfb"]
    found = rfb_advice(peer["index"]["value"], peer["mean_length_mm"]["value"][-1])
    expected = peer["worked_example"]
    assert (found.quota, found.before_limits) == exactly(
        (expected["advice"], expected["before_limit"])
    )
    assert list(found.factors.values()) == exactly(
        [expected[k] for k in ("r", "f", "b", "multiplier")]
    )
    assert found.interval is None


def test_rfb_agrees_with_cat3advice(decisions):
    years, values = (decisions["rfb"]["index"][key] for key in ("year", "value"))
    for case in decisions["rfb"]["cases"]:
        found = rfb_advice(
            values[: years.index(case["last_index_year"]) + 1],
            344.25 * case["length_ratio"],
            case["growth_rate"],
            case["last_quota"],
            trigger_index=case["trigger_index"],
        )
        assert (found.quota, found.before_limits) == exactly((case["advice"], case["before_limit"]))
        assert (found.factors["r"], found.factors["b"]) == exactly((case["r"], case["b"]))


def test_index_target_agrees_with_dlmtool(decisions):
    for case in decisions["index_target"]["cases"]:
        rules = {name: case[name] for name in ("quota", "target_index", "trigger_index")}
        stock = with_series("surplus", case["index"])
        loop = ClosedLoop(managed(stock, rules | {"control_rule": "index_target"}))
        assert advise(loop).quota == exactly(case["advice"])


def test_the_hockey_stick_agrees_with_samtool(decisions):
    peer = decisions["hockey_stick"]
    rule = Controls(target_f=1, **{name: peer[name] for name in ("trigger_level", "closing_level")})
    found = CONTROL_RULES["hockey_stick"](
        rule, Perceived(np.array(peer["stock_left"]), lambda f: f)
    )
    assert found.quota == exactly(peer["share_of_target_f"])


def index_advice(index, column="Survey", **settings):
    rules = {"control_rule": "index_target", "quota": 1000}
    return advise(
        ClosedLoop(managed(with_series("surplus", index, None, column), rules, **settings))
    )


def test_a_gap_in_the_index_drops_out_of_its_mean():
    found = index_advice([8, 8, 2, None, 4, None, 3])
    # The last five hold 2, 4 and 3, and all five values have a mean of 5.
    assert found.factors["mean_index"] == exactly(3)
    assert found.quota == exactly(500 * (3 / (0.8 * 5)) ** 2)
    with pytest.raises(InputError, match="no value in the years that the rule averages"):
        index_advice([8, 8, 2, *[None] * 5])


def test_catch_over_effort_serves_only_if_chosen():
    effort = [1, 1, 1, 1, 1, 2, 2, 2, 2, 2]
    assert index_advice(effort, "effort").factors["mean_index"] == exactly(1)
    chosen = index_advice(effort, "effort", loop_index="Catch per effort")
    assert chosen.factors["mean_index"] == exactly(2.5)


def test_an_index_that_ends_before_the_catches_is_no_gap_under_a_lag():
    assert rfb_advice([4, 2, 3, 4, 5, 7, None], 340).factors["r"] == exactly(6 / 3)


def test_the_users_index_gives_way_to_the_simulated_one():
    rules = {"control_rule": "index_target", "quota": 1920, "trigger_index": 2, "target_index": 9}
    runs = ClosedLoop(calm(with_series("surplus", [1, 2, 3, 2, 2]), rules)).run(years=3)
    # 960 t holds the stock at rest, so its index stays at the last value, 2.
    means = np.array([10, 11]) / 5
    assert runs.quota[:2, 0] == pytest.approx(960 * (1 + (means - 2) / 7))


def test_a_step_of_two_years_gives_half_its_catch_as_the_advice():
    stock = with_values(example("salmon"), {"cycle_years": 2})
    # Half of the 1,000 adults that it starts with, over two years.
    assert advise(ClosedLoop(calm(stock, {"harvest_7": 0.5}))).quota == pytest.approx(250)


def test_advice_has_neither_error_nor_bias():
    rules = {"control_rule": "hockey_stick", "target_f": 0.24}
    found = advise(ClosedLoop(managed("surplus", rules, estimate_bias=2, loop_draws="no")))
    # At 40% of K this F is the one that holds the stock level.
    assert (found.quota, found.interval) == (pytest.approx(0.24 * 4000), None)
    low, high = advise(ClosedLoop(managed("surplus", rules))).interval
    # K lies evenly within 20% of its stored value, and r matters little within one year.
    assert (low, high) == pytest.approx((960 * 0.82, 960 * 1.18), rel=0.015)


@pytest.mark.parametrize("rule", ["hockey_stick", "ices_msy", "forty_ten", "index_target"])
def test_the_picture_passes_through_next_years_catch(rule):
    loop = ClosedLoop(calm("surplus", {"control_rule": rule}, loop_depletion=0.25))
    drawn = picture(loop)
    assert np.interp(drawn.today, drawn.stock, drawn.catch) == pytest.approx(advise(loop).quota)
    assert drawn.catch[0] == 0 and (np.diff(drawn.catch) >= 0).all()


shares = st.floats(0.01, 0.99)


@given(shares, shares, st.floats(0.01, 2))
def test_forty_ten_is_a_line_in_catch_and_never_stricter_than_the_stick(closing, gap, target):
    trigger, left = closing + gap * (1 - closing), np.linspace(0, 1, 41)
    rule = Controls(target_f=target, trigger_level=trigger, closing_level=closing)
    seen = Perceived(left, lambda rate: rate * left)
    line, stick = (CONTROL_RULES[word](rule, seen).quota for word in ("forty_ten", "hockey_stick"))
    assert line == pytest.approx(target * np.interp(left, [closing, trigger, 1], [0, trigger, 1]))
    assert (stick <= line + 1e-12).all()


@given(st.lists(st.floats(0.1, 10), min_size=5, max_size=5), st.floats(1e-3, 1e3))
def test_index_rules_do_not_depend_on_the_unit_of_the_index(index, unit):
    def quotas(scale):
        rule = Controls(700, NAN, NAN, NAN, NAN, 3 * scale, scale, 30, 0.9)
        seen = Perceived(index=np.array(index) * scale, mean_length=33, last_quota=500)
        return [CONTROL_RULES[word](rule, seen).quota for word in ("index_target", "rfb")]

    assert quotas(unit) == pytest.approx(quotas(1))


@given(st.floats(0, 1e4), st.floats(1, 1e4), st.floats(0, 10), st.floats(0, 1))
def test_change_is_limited_only_above_the_trigger_and_from_a_quota(wanted, last, rise, cut):
    rule, wanted = Controls(max_rise=rise, max_cut=cut), np.asarray(wanted)
    held = within_limits(rule, CatchDecision(wanted), last)
    assert held == pytest.approx(sorted([wanted, last * (1 - cut), last * (1 + rise)])[1])
    assert within_limits(rule, CatchDecision(wanted, below_trigger=True), last) == wanted
    for nothing in (0.0, NAN):
        assert within_limits(rule, CatchDecision(wanted), nothing) == wanted
