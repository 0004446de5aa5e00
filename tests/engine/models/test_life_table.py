import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from engine.analysis.equilibrium import equilibria
from engine.core.project import Layout
from engine.simulation.risk import risk_from_start
from engine.stocks.edits import matrix_stock, new_stock
from tests.stocks import case_of, output, perron_root

STAGES = st.lists(
    st.tuples(st.floats(0.05, 0.95), st.floats(1, 500), st.integers(1, 5)), min_size=1, max_size=4
)
CENSUSES = st.sampled_from(["before", "after"])


def life_table(stages, **values):
    for number, (survival, eggs, years) in enumerate(stages, 1):
        values |= {
            f"survival_{number}": survival,
            f"fecundity_{number}": eggs,
            f"duration_{number}": years,
        }
    layout = Layout(tuple(f"stage {number}" for number in range(len(stages))))
    return new_stock("life_table", "a", layout, {"first_year_survival": 0.01, **values})


@given(STAGES, CENSUSES, st.sampled_from(["yes", "no"]))
def test_the_growth_rate_is_that_of_the_full_age_model(stages, census, plus):
    survival, eggs = (
        np.repeat(column, [stage[2] for stage in stages])
        for column in list(zip(*stages, strict=True))[:2]
    )
    leslie = np.diag(survival[:-1], -1)
    leslie[0] += 0.01 * 0.5 * 0.8 * eggs
    leslie[-1, -1] += survival[-1] * (plus == "yes")
    case = case_of(life_table(stages, census=census, plus_group=plus, share_breeding=0.8))
    assert output(case, "lambda") == pytest.approx(perron_root(leslie), rel=1e-9)


def test_fertility_holds_the_right_survival_for_each_census():
    stages = [(0.4, 0, 1), (0.6, 100, 1), (0.7, 300, 1)]
    rows = [
        case_of(life_table(stages, census=c, share_female=1)).model.rare_fertility(0).dense()[0]
        for c in ("before", "after")
    ]
    assert rows[0] == pytest.approx([0, 0.01 * 100, 0.01 * 300])
    assert rows[1] == pytest.approx([0, 0.4 * 100, 0.6 * 300, 0])


@given(STAGES, st.sampled_from(["before", "after"]), st.floats(0, 0.9), st.floats(0, 2))
def test_the_census_changes_no_advice_and_loses_no_fish(stages, timing, share, fishing):
    rules = {"harvest_all": share, "harvest_timing": timing, "fishing_mortality": fishing}
    before, after = (case_of(life_table(stages, census=c), rules) for c in ("before", "after"))
    for name in ("lambda", "yield_per_recruit", "spawning_potential_ratio"):
        assert output(after, name) == pytest.approx(output(before, name), rel=1e-8)
    for model in (before.model, after.model):
        fish = np.arange(1.0, model.size + 1)
        lost = model.losses(0, fish)
        assert (
            model.survival(0, fish).apply(fish) + lost.landed + lost.natural
        ).sum() == pytest.approx(fish.sum())


@pytest.mark.parametrize("census", ["before", "after"])
@pytest.mark.parametrize(
    ("limit", "recruits", "slope"),
    [
        ("beverton_holt", 750, 1 / 4),
        ("ricker", 1000 * np.e * np.log(4) / 4, 1 - np.log(4)),
        ("ceiling", 1000, 0),
    ],
)
def test_limited_recruitment_rests_where_its_curve_says(limit, recruits, slope, census):
    stock = life_table(
        [(0.5, 800, 1)], recruitment_limit=limit, recruit_capacity=1000, census=census
    )
    (equilibrium,) = equilibria(case_of(stock).model)
    assert equilibrium.abundance[-1] == pytest.approx(recruits)
    assert equilibrium.modulus == pytest.approx(abs(slope), abs=1e-7)


def test_strong_ricker_recruitment_is_unstable():
    stock = matrix_stock("a", [[20]])
    (equilibrium,) = equilibria(case_of(stock, recruitment_limit="ricker").model)
    assert not equilibrium.stable
    assert equilibrium.modulus == pytest.approx(np.log(20) - 1)


def test_stocking_holds_up_a_stock_that_would_decline():
    stock = matrix_stock("a", [[0, 1], [0.5, 0]])
    assert equilibria(case_of(stock, stocking=100).model)[0].abundance == pytest.approx([200, 100])
    (limited,) = equilibria(
        case_of(stock, stocking=100, recruitment_limit="ceiling", recruit_capacity=30).model
    )
    assert limited.abundance == pytest.approx([130, 65])


def test_long_stages_keep_their_pace_when_rare_and_in_varying_years():
    stages = [(0.6, 1e-9, 5), (0.8, 4000, 10)]
    growth = output(case_of(life_table(stages)), "lambda")
    assert output(
        case_of(life_table(stages, recruitment_limit="ricker")), "rare_growth_rate"
    ) == pytest.approx(growth)
    varying = replace(life_table(stages), yearly_sd={"first_year_survival": 0.01})
    assert risk_from_start(case_of(varying)).log_growth_rate < np.log(growth)


@given(STAGES, CENSUSES, st.integers(2, 5))
def test_a_later_first_age_delays_every_birth(stages, census, first_age):
    survival, eggs, years = (np.array(column) for column in zip(*stages, strict=True))
    alive = np.cumprod(np.r_[1, np.repeat(survival, years)[:-1]])
    case = case_of(life_table(stages, census=census, first_age=first_age, share_female=1))
    discount = output(case, "lambda") ** -(first_age + np.arange(len(alive)))
    assert 0.01 * alive * np.repeat(eggs, years) @ discount == pytest.approx(1)
