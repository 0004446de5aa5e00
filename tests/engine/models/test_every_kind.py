"""What must hold for every registered kind of stock."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from engine.analysis.equilibrium import equilibria, search
from engine.analysis.outputs import OUTPUTS, Outputs, evaluate
from engine.analysis.per_recruit import lifetime
from engine.analysis.sampling import Design
from engine.core.errors import InputError
from engine.core.project import Project, Scenario
from engine.core.quantities import SIZES, Convertible
from engine.files.examples import EXAMPLES
from engine.files.project_file import read_project, write_project
from engine.files.workbook import write_workbook
from engine.fishery.fishery import AS_SET
from engine.models import KINDS
from engine.models.whole_stock import WholeStock
from engine.numerics.arrays import allowing_nan
from engine.reports import records
from engine.reports.full import full_report
from engine.simulation.fishing_year import FishingYear
from engine.stocks.case import Case
from engine.stocks.edits import new_stock
from tests.engine.models.trial_kind import TwoAreas
from tests.stocks import example

EXAMPLE_OF = {
    example(name).kind: name for name in EXAMPLES if name not in ("simulated", "two-fleets")
} | {TwoAreas.key: "two-areas"}


@pytest.fixture(params=[*KINDS, TwoAreas.key])
def kind(request):
    if request.param == TwoAreas.key:
        request.getfixturevalue("two_areas")
    return request.param


def fished(kind):
    stock = example(EXAMPLE_OF[kind])
    return Case.of(stock, stock.scenarios[0])


def some_fish(model, seed):
    return np.random.default_rng(seed).uniform(0.01, 50, model.size)


def test_every_parameter_and_rule_is_described(kind):
    for name, declared in fished(kind).declared.items():
        assert declared.name == name and declared.label and declared.group and declared.help
        declared.check(declared.default)


@settings(max_examples=5)
@given(seed=st.integers(0, 999))
def test_a_step_is_finite_not_negative_and_equals_its_matrices(kind, seed):
    model = fished(kind).model
    fish = some_fish(model, seed)
    for season in range(len(model.seasons)):
        matrix = model.survival(season, fish).dense() + model.fertility(season, fish).dense()
        assert np.isfinite(matrix).all() and (matrix >= 0).all()
        inflow = 0 if model.inflow is None else model.inflow
        assert model.step(season, fish) == pytest.approx(matrix @ fish + inflow, rel=1e-12)


@pytest.mark.parametrize("reserve", [0, 0.3])
@allowing_nan
def test_any_arrays_for_the_kernel_give_the_kinds_own_year(kind, reserve):
    case = fished(kind)
    if reserve and not case.rules["reserve_share"].unavailable:
        rules = case.scenario.values | {"reserve_share": reserve}
        case = Case.of(case.stock, Scenario("With a reserve", rules))
    fish = some_fish(case.model, 1)
    for lever, rate in ((AS_SET, 1.0), (case.varied_rule(), 0.37), ("harvest_all", 0.2)):
        quick, plain = (FishingYear(case.model, lever, shortcuts=on) for on in (True, False))
        year = fish, np.asarray(rate), np.array([0.7])
        assert quick.step(*year) == pytest.approx(plain.step(*year), rel=1e-9)
        assert quick.catch(*year) == pytest.approx(plain.catch(*year), rel=1e-5)


@settings(max_examples=5)
@given(seed=st.integers(0, 999))
def test_deaths_discards_catch_and_survivors_add_up(kind, seed):
    model = fished(kind).model
    fish = some_fish(model, seed)
    for season in range(len(model.seasons)):
        lost = model.losses(season, fish)
        survivors = (
            model.survival(season, fish).apply(fish)
            if model.has_life_cycle
            else model.step(season, fish)
        )
        discarded = 0 if lost.discarded is None else lost.discarded
        assert (survivors + lost.landed + lost.natural + discarded).sum() == pytest.approx(
            fish.sum(), rel=1e-10
        )
        assert (lost.landed >= 0).all()


def test_no_fishing_equals_the_base_stock(kind):
    stock = example(EXAMPLE_OF[kind])
    base, idle = Case.of(stock), Case.of(stock, Scenario("Idle", {"harvest_all": 0.0}))
    fish = some_fish(base.model, 1)
    assert (idle.model.cycle(fish) == base.model.cycle(fish)).all()
    closed = fished(kind).model.rebuilt(fished(kind).values.scaled(0))
    assert closed.cycle(fish) == pytest.approx(base.model.unfished().cycle(fish), rel=1e-12)


def test_a_batch_equals_single_runs(kind):
    case = fished(kind)
    design = Design.of(case)
    drawn = design.values(np.random.default_rng(1).random((3, len(design.names))))
    together = evaluate(case, OUTPUTS, drawn)
    for index in range(3):
        alone = evaluate(
            case, OUTPUTS, {name: float(values[index]) for name, values in drawn.items()}
        )
        assert {k: v[index] for k, v in together.items()} == pytest.approx(
            {k: float(v) for k, v in alone.items()}, rel=1e-7, nan_ok=True
        )


def test_fast_forms_equal_the_general_ones(kind):
    case = fished(kind)
    for model in (case.model, case.base.model):
        fast, general = Outputs(model), Outputs(model, shortcuts=False)
        assert {n: float(fast[n]) for n in OUTPUTS} == pytest.approx(
            {n: float(general[n]) for n in OUTPUTS}, rel=1e-8, nan_ok=True
        )
        assert (fast["persistence"] > 1) == (general["persistence"] > 1)
        if model.settles:
            found = np.array([each.abundance for each in equilibria(model)])
            assert found == pytest.approx(np.array(search(model)), rel=1e-7)


def test_the_form_for_advice_yields_what_the_model_itself_does(kind):
    model = fished(kind).model
    for equilibrium in equilibria(model)[-1:]:
        catch = model.losses(0, equilibrium.abundance).catch / model.cycle_years
        assert Outputs(model)["equilibrium_yield"] == pytest.approx(catch)
    assert model.settles == bool(equilibria(model))


def test_saving_and_reopening_gives_the_same_results(kind, tmp_path):
    stock = example(EXAMPLE_OF[kind])
    write_project(tmp_path / "a.fishproj", Project((stock,)))
    (reopened,) = read_project(tmp_path / "a.fishproj").stocks
    assert reopened == stock
    assert records.analyze(Case.of(reopened)) == records.analyze(Case.of(stock))


def test_a_new_stock_exports(kind, tmp_path):
    report = full_report(new_stock(kind, "=1+1"))
    assert not any(
        "could not be computed" in text for section in report.sections for text in section.warnings
    )
    write_workbook(tmp_path / "a.xlsx", report)
    book = load_workbook(tmp_path / "a.xlsx")
    assert {"Summary", "Parameters", "Structure", "Fishing"} <= set(book.sheetnames)
    assert [
        cell.data_type for row in book["Summary"].rows for cell in row if cell.value == "=1+1"
    ] == ["s"]


def test_a_kind_states_its_classes_rules_and_units_truly(kind):
    case = fished(kind)
    model = case.model
    assert all(model.offer) and model.method and "harvest_all" in case.rules
    assert model.has_life_cycle != isinstance(model, WholeStock)
    assert len(model.groups) == model.measure.weights.shape[-1] == model.size
    for unit in (model.measure.unit, *(each.unit for each in case.declared.values())):
        assert isinstance(unit, Convertible) or unit not in SIZES, "Use CM or GRAMS."
    if not case.rules["min_length"].unavailable:
        assert model.lengths(some_fish(model, 1)) is not None, "Length rules need lengths."


def test_the_fate_reported_is_that_of_a_long_projection(kind):
    model = fished(kind).model.unfished()
    fish = 0.7 * equilibria(model)[-1].abundance if model.settles else some_fish(model, 1)
    for _ in range(round(400 / model.cycle_years)):
        before, fish = fish, model.cycle(fish)
    yearly = (fish.sum() / before.sum()) ** (1 / model.cycle_years)
    if model.settles and equilibria(model)[-1].stable:
        assert fish == pytest.approx(equilibria(model)[-1].abundance, rel=1e-3)
    elif model.replacement:
        assert yearly == pytest.approx(1, rel=1e-3)
    elif not model.settles:
        assert yearly == pytest.approx(Outputs(model)["lambda"], rel=1e-3)
        assert model.cycle(1e6 * fish) == pytest.approx(1e6 * model.cycle(fish))


def test_births_said_to_be_scaled_are_scaled(kind):
    """Then they make up for any change in survival or fertility."""
    case = fished(kind).base
    yearly = [each.name for each in case.rates() if each.yearly]
    if case.model.replacement:
        worse = case.model.changed({name: 0.9 * case.model.value(name) for name in yearly})
        offspring = [lifetime(model.unfished()).offspring for model in (worse, case.model)]
        assert offspring[0] == pytest.approx(offspring[1]), "Its births are not scaled."


def test_an_unknown_name_is_an_error(kind):
    with pytest.raises(InputError, match="no parameter or rule “harvest_al”"):
        evaluate(fished(kind), ["persistence"], {"harvest_al": 0.1})
    with pytest.raises(InputError, match="no result “lamda”"):
        evaluate(fished(kind), ["lamda"], {})
