"""The loop against values from a separate implementation of the same definitions."""

import numpy as np
import pytest

from engine.simulation.management.advice import advise
from engine.simulation.management.performance import performance_metrics
from engine.simulation.management.runs import ClosedLoop
from engine.simulation.management.tuning import catch_options, tune
from tests.managed import calm, managed

SLOW = {"decision_interval": 3, "data_lag": 2}


def close(value):
    return pytest.approx(value, rel=1e-5)


def first_year(name, left, **rules):
    loop = ClosedLoop(calm(name, {"control_rule": "constant_catch", **rules}, loop_depletion=left))
    return loop, loop.run(years=1)


def test_a_quota_is_landed_by_the_least_fishing():
    _, runs = first_year("surplus", 0.6, quota=1000)
    assert (runs.rate[0, 0], runs.size[1, 0]) == close((0.167224, 5961.579))
    assert not runs.short.any()


def test_a_quota_out_of_reach_is_fished_at_the_cap():
    _, runs = first_year("surplus", 0.05, quota=1000)
    assert (runs.rate[0, 0], runs.catch[0, 0]) == close((3, 532.1804))
    assert runs.short.all()


def test_quotas_by_weight_and_in_fish():
    loop, runs = first_year("red-snapper", 0.4, quota=3e6)
    found = (loop.plan.start.rate, runs.rate[0, 0], runs.stock_left[1, 0])
    assert found == close((0.164350, 0.181555, 0.393318))
    _, runs = first_year("red-snapper", 0.4, quota=1000, quota_in="fish")
    assert (runs.rate[0, 0], runs.catch[0, 0]) == close((0.159356, 2_661_361))


@pytest.mark.parametrize(
    ("name", "rule", "expected"),
    [
        ("surplus", "hockey_stick", (275.7648, 968.3919, 0.489738)),
        ("surplus", "ices_msy", (473.6722, 904.0347, 0.467922)),
        ("surplus", "forty_ten", (419.9668, 932.9595, 0.477882)),
        ("red-snapper", "forty_ten", (1_766_049, 2_805_548, 0.352656)),
        ("red-snapper", "rfb", (1_876_328, 1_673_965, 0.570121)),
    ],
)
def test_ten_years_without_chance(name, rule, expected):
    loop = ClosedLoop(calm(name, {"control_rule": rule, "target_f": 0.2}, loop_depletion=0.25))
    runs = loop.run(years=10)
    assert (*runs.quota[[0, 9], 0], runs.stock_left[10, 0]) == close(expected)
    assert advise(loop).quota == close(expected[0])


def test_a_slow_and_biased_manager():
    rules = {"control_rule": "forty_ten", "target_f": 0.2, "max_rise": 0.1, "max_cut": 0.1, **SLOW}
    runs = ClosedLoop(calm("surplus", rules, estimate_bias=1.3)).run(years=10)
    assert (*runs.quota[[0, 9], 0], runs.stock_left[10, 0]) == close((1036.123, 892.8673, 0.325093))


@pytest.mark.parametrize(
    ("rules", "level"),
    [
        ({"control_rule": "constant_catch", "quota": 900}, (1 + np.sqrt(1 - 900 / 1000)) / 2),
        ({"control_rule": "hockey_stick", "target_f": 0.3}, 5 / 14),
        ({"control_rule": "index_target"}, 0.6),
    ],
)
def test_where_rules_settle(rules, level):
    assert ClosedLoop(calm("surplus", rules)).run(years=300).stock_left[-1, 0] == close(level)


def test_a_quota_below_msy_can_still_empty_a_small_stock():
    found = performance_metrics(
        ClosedLoop(calm("surplus", {"control_rule": "constant_catch", "quota": 970}))
    )
    assert found.first_short_year == found.usual_short_year == 33


def test_an_escapement_goal_takes_the_share_that_holds_the_run_level():
    rules = {"control_rule": "escapement", "escapement": 500}
    runs = ClosedLoop(calm("salmon", rules)).run(years=600)
    assert runs.catch[[0, 1, -1], 0] == close((500, 835.690, 3100.851))
    assert -np.expm1(-runs.rate[-1, 0]) == close(0.861144)


def with_chance(name, rules, **settings):
    if name == "red-snapper":
        settings |= {"loop_draws": "no", "recruitment_correlation": 0.5}
    return ClosedLoop(managed(name, {"implementation_sd": 0.1, **rules}, **settings))


FORTY_TEN, CONSTANT = {"control_rule": "forty_ten"}, {"control_rule": "constant_catch"}
# Each figure is followed by its SD between sets of 1,000 runs.
WITH_CHANCE = {
    "fixed": (
        ("surplus", {"effort": 1000}, {}),
        "risk .86 .18, ever_below 3.1 .5, green 32.4 1, early_catch 859 5, late_catch 947 6, "
        "variation 13.49 .07",
    ),
    "700 t": (
        ("surplus", CONSTANT | {"quota": 700}, {}),
        "risk 10.5 1, ever_below 10.5 1, green 83.6 1, early_catch 700 1, late_catch 650 6, "
        "variation 11.51 .06, short 7.3 .8",
    ),
    "40-10": (
        ("surplus", FORTY_TEN, {}),
        "risk .61 .12, ever_below 4.4 .6, green 31.7 .7, early_catch 830 5, late_catch 948 6, "
        "variation 22.08 .12",
    ),
    "ICES": (
        ("surplus", {"control_rule": "ices_msy"}, {}),
        "risk .91 .15, ever_below 6.6 .7, green 30.3 .7, early_catch 843 5, late_catch 944 6, "
        "variation 21.05 .1",
    ),
    "index": (
        ("surplus", {"control_rule": "index_target"}, {}),
        "risk .63 .17, ever_below 2.2 .5, green 64.2 .4, early_catch 642 4, late_catch 923 5, "
        "variation 13.38 .06",
    ),
    "slow and biased": (
        (
            "surplus",
            FORTY_TEN | SLOW | {"max_rise": 0.2, "max_cut": 0.2},
            {"recruitment_correlation": 0.5, "estimate_bias": 1.3},
        ),
        "risk 44.1 1.3, ever_below 89.3 1, green 24.8 .6, early_catch 981 6, late_catch 583 11, "
        "variation 17.84 .12, closed 28.9 1",
    ),
    "snapper, 2,400 kg": (
        ("red-snapper", CONSTANT | {"quota": 2.4e6}, {}),
        "risk 41.4 1.2, ever_below 59.2 1.3, green 62.1 1.1, early_catch 2400e3 3e3, "
        "late_catch 2035e3 19e3, variation 12.17 .07",
    ),
    "snapper, 40-10": (
        ("red-snapper", FORTY_TEN, {}),
        "risk 14.4 .6, ever_below 85.9 .9, green 37.9 .4, early_catch 3327e3 14e3, "
        "late_catch 2781e3 18e3, variation 30 .16",
    ),
}


@pytest.mark.parametrize("title", WITH_CHANCE)
def test_figures_with_chance_lie_within_four_sds(title):
    (name, rules, settings), table = WITH_CHANCE[title]
    found = performance_metrics(with_chance(name, rules, **settings))
    for figure, mean, deviation in map(str.split, table.split(", ")):
        scale = 1 if figure.endswith("catch") else 100
        value = scale * getattr(found, figure).value
        assert value == pytest.approx(float(mean), abs=4 * float(deviation)), figure


@pytest.mark.parametrize(
    ("rules", "name", "value", "deviation"),
    [(CONSTANT, "quota", 653, 10), (FORTY_TEN, "target_f", 0.256, 0.003)],
)
def test_tuning_finds_the_edge_of_the_accepted_risk(rules, name, value, deviation):
    tuned = tune(with_chance("surplus", rules))
    assert (tuned.name, tuned.value) == (name, pytest.approx(value, abs=4 * deviation))
    safe, bolder = (
        performance_metrics(with_chance("surplus", rules | {name: tuned.value * more})).risk.value
        for more in (1, 1.005)
    )
    assert safe == tuned.risk.value <= 0.05 < bolder


def test_catch_options():
    loop = ClosedLoop(managed("surplus", {}))
    options = catch_options(loop, years=[10], catches=[600, 800, 1000])
    assert options.green[:, 0] == pytest.approx([0.886, 0.567, 0.214], abs=4 * 0.016)
    usual = catch_options(ClosedLoop(calm("surplus", {})))
    assert usual.catches == close(np.linspace(0, 2 * 960, 11))
    assert (usual.green <= np.minimum(usual.not_overfished, usual.no_overfishing)).all()
