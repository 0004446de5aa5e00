import math

import pytest

from engine.errors import InputError
from engine.files.reading.options import Ambiguous, Options
from engine.files.reading.purposes import import_stock
from tests.readers import import_life_table


def survival(stock):
    later = [stock.values[f"survival_{n + 1}"] for n in range(len(stock.layout.classes))]
    return [stock.values["first_year_survival"], *later]


def table(heading, *values):
    rows = (f"{age},{value},{100 * age}" for age, value in enumerate(values))
    return "\n".join([f"Age,{heading},Fecundity", *rows])


def test_units_are_converted_and_age_0_is_first_year_survival(text_file):
    text = (
        "Trout\n\nAGE;Survival (%);Eggs (thousands);Mature %;weight_kg;Length [mm]\n"
        "0,0;0,2;;0;;\n1,0;45;0;0;0,12;180\n2+;60;12,5;50;0,85;340,5\n\nSource: our survey"
    )
    stock = import_life_table(text_file(text)).stock
    assert (stock.kind, stock.layout.classes) == ("life_table", ("age 1", "age 2+"))
    assert survival(stock) == [0.002, 0.45, 0.6]
    second = [stock.values[f"{name}_2"] for name in ("fecundity", "maturity", "weight", "length")]
    assert second == [12_500, 0.5, 850, 34.05]
    assert stock.values["plus_group"] == "yes"


def test_excel_percentages_are_not_divided_twice(workbook):
    def as_percent(sheet):
        sheet["B2"].number_format = "0.0%"

    rows = [["Age", "Survival (%)", "Fecundity"], [0, 0.002, 0], [1, 45, 900]]
    assert survival(import_life_table(workbook(as_percent, Data=rows)).stock) == [0.002, 0.45]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (table("lx", 1, 0.1, 0.05), [0.1, 0.5, 0]),
        (table("l(x)", 1000, 100, 50), [0.1, 0.5, 0]),
        (table("Survival (lx)", 1, 0.1, 0.05), [0.1, 0.5, 0]),
        (table("M (per year)", 5, 0.4, 0.2), [math.exp(-5), math.exp(-0.4), math.exp(-0.2)]),
        (table("Mortality (M)", 5, 0.4), [math.exp(-5), math.exp(-0.4)]),
        (table("Yearly survival", 1, 0.5, 0.2), [1, 0.5, 0.2]),
        (table("qx", 0.9, 0.4), [0.1, 0.6]),
        (table("Natural mortality", "90%", "40%"), [0.1, 0.6]),
        ("Age,lx,Duration,Eggs\n0,1,1,0\n1-2,0.1,2,0\n3,0.025,1,9", [0.1, 0.5, 0]),
        ("Stage,Survival,Fecundity\neggs,0.01,\nadults,0.5,300", [0.01, 0.5]),
    ],
)
def test_other_measures_of_survival_are_converted(text_file, text, expected):
    assert survival(import_life_table(text_file(text)).stock) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("heading", "field", "expected"),
    [("Survival", "survivorship", [0.5, 0.4, 0]), ("Mortality", "natural_mortality", None)],
)
def test_a_column_with_two_meanings_is_a_question(text_file, heading, field, expected):
    path = text_file(table(heading, 1, 0.5, 0.2))
    with pytest.raises(Ambiguous, match="could be"):
        import_life_table(path)
    stock = import_life_table(path, Options(columns={field: 1})).stock
    assert survival(stock) == pytest.approx(expected or [math.exp(-m) for m in (1, 0.5, 0.2)])


def test_mx_counts_daughters_and_a_missing_first_year_is_announced(text_file):
    imported = import_life_table(text_file("x,px,mx\n1,0.5,0\n2,0.4,3"))
    assert imported.stock.values["share_female"] == 1
    assert "no row for age 0" in imported.notices[0]
    assert "Assumed" in imported.stock.sources["first_year_survival"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("Survival", 0.1, 45), "row 3, column 2: Survival: age 1 must be from 0 to 1"),
        (table("Survival", 0.1, "", 0.5), "row 3, column 2: the survival of “age 1” is not given"),
        (table("Survival (per month)", 0.1, 0.5), "unit of the column"),
        (table("lx", 1, 0.1, 0.2), "row 4, column 2: survivorship .* never rise"),
        (table("Colour", 1, 2), "no column is headed “Survival”"),
        ("Age,S,Eggs\n1,0.5,0\n3,0.5,9", "row 3, column 1: the age is “3”, where 2 should come"),
        ("Age,S,Eggs\n2,0.5,0\n3,0.5,9", "where 1 should come"),
        ("Age,S,Eggs\n1,0.5,0\n2-9,0.5,9", "spans several years"),
        ("Age (months),S,Eggs\n1,0.5,9", "ages in years"),
        ("Age,S,Eggs\n0,0.1,5\n1,0.5,9", "row 2: this row is the year from egg"),
        ("Age,S,Eggs\n1,0.5,NA", "row 2, column 3: “NA”"),
        ("Age,S,Eggs per kg\n1,0.5,9", "eggs per female"),
        ("Age,S,Eggs,Maturity\n1,0.5,9,\n2,0.5,9,1", "the maturity of “age 1” is not given"),
    ],
)
def test_faults_are_named(text_file, text, message):
    with pytest.raises(InputError, match=message):
        import_life_table(text_file(text))


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (table("Survival", 0.1, 0.5, 0.6), "life_table"),
        ("0,4\n0.5,0", "matrix"),
        ("stage,eggs,adults\neggs,0,4\nadults,0.5,0", "matrix"),
        ("stage,S,M\nS,0,4\nM,0.5,0", "matrix"),
    ],
)
def test_a_life_table_is_told_from_a_matrix(text_file, text, kind):
    assert import_stock(text_file(text)).stock.kind == kind


def test_observations_are_not_taken_for_a_matrix(text_file):
    with pytest.raises(InputError, match="table of observations"):
        import_stock(text_file("age,length\n1,20\n2,30"))
