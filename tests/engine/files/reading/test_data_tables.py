import csv

import pytest

from engine.core.errors import InputError
from engine.core.tables import TABLE_KINDS, check_table
from engine.files.reading.data_tables import FIXED, import_table
from engine.files.reading.reading_options import Ambiguous, Options
from tests.readers import IMPORTABLE, table_from_text

ROWS = ((1, 120.5), (2, 1204))


@pytest.mark.parametrize(
    "text",
    [
        "age,length_mm\n1,120.5\n2,1204",
        "Survey; 2020\n\n;;\n;LENGTH (mm);Âge\n;120,5;1\n;;\n;1.204;2\n;;\n;Measured in May",
        "Age\tLength in mm\tSite\n1\t120.5\tBay, north\n2\t1,204\tSea; deep\n",
        'Age,"Length, mm"\n1,120.5\n2,"1,204"\nMean,662.25',
        "Age,Length\n(years),(mm)\n1,120.5\n# second boat\nAge,Length\n2,1 204",
        "age   lengthMM\n1   120.5\n2   1204",
        "Age (months)|TL mm\n12|120.5\n24|1204",
    ],
)
def test_untidy_tables_equal_the_clean_one(text_file, text):
    table, _ = import_table(text_file(text), "length_at_age")
    assert (table.columns, table.rows, table.length_unit) == (("age", "length"), ROWS, "mm")


@pytest.mark.parametrize("kind", IMPORTABLE)
def test_every_kind_pastes_and_fixed_columns_need_no_headings(kind):
    fields = TABLE_KINDS[kind].fields
    row = tuple("adults" if field.text else float(n + 1) for n, field in enumerate(fields))
    line = "\t".join(map(str, row))
    headed = "\t".join(field.label for field in fields) + "\n" + line
    for text in (line, headed) if kind in FIXED else (headed,):
        table, _ = table_from_text(text, kind)
        check_table(table)
        assert table.rows == (row,)


def test_units_and_length_type_come_from_the_headings_or_the_user():
    text = "Fork length (in)\tWeight (lb)\n10\t2"
    table, _ = table_from_text(text, "length_weight")
    assert (table.length_unit, table.length_type, table.weight_unit) == ("in", "FL", "lb")
    table, _ = table_from_text(text, "length_weight", Options(length_unit="mm", length_type="SL"))
    assert (table.length_unit, table.length_type, table.rows) == ("mm", "SL", ((10, 2),))
    table, _ = table_from_text("SL (m)\tmass_mg\n0.25\t500", "length_weight")
    assert (table.length_unit, table.length_type, table.rows) == ("cm", "SL", ((25, 0.5),))


def test_missing_values_stay_empty_and_are_counted():
    table, notices = table_from_text("age,length (cm)\n1,NA\n,20\n3,30", "length_at_age")
    assert table.rows == ((1, None), (None, 20), (3, 30))
    assert "“NA” in row 2, column 2" in notices[0] and "2 rows" in notices[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,length\n1,12,5\n2,20", "row 2: there are 3 cells under 2 headings"),
        ("age sex length\n1 F 12\n2 20\n3 M 30", "row 3: there are 2 cells under 3 headings"),
        ("age,length\n1,20\n3 yr,30 cm", "row 3, column 1: “3 yr” is not a number"),
        ("age,length\n1,-20", "row 2, column 2: Length cannot be negative"),
        ("age,length\n1,>20", "row 2, column 2: “>20” is not a number"),
        ("age,length\n#N/A,20", "row 2, column 1: “#N/A” is not a number"),
        ("age,girth\n1,20", "no column is headed “Length”. The headings are “age” and “girth”"),
        ("1,20.5\n2,30", "There is no row of headings"),
        ("age,length (hands)\n1,20", "unit of the column"),
        ("age,length\n", "no rows of numbers"),
    ],
)
def test_faults_are_named(text_file, text, message):
    with pytest.raises(InputError, match=f"fish.csv.*{message}"):
        import_table(text_file(text), "length_at_age")


@pytest.mark.parametrize(
    ("text", "answer", "length"),
    [
        ("age;length\n1;1,234", {"decimal_mark": ","}, 1.234),
        ("age;length\n1;1.234", {"decimal_mark": ","}, 1234),
        ('age,length\n1,"1,234"', {"decimal_mark": "."}, 1234),
        ("age,TL,FL\n1,30,28", {"columns": {"length": 2}}, 28),
    ],
)
def test_questions_and_their_answers(text, answer, length):
    with pytest.raises(Ambiguous) as question:
        table_from_text(text, "length_at_age")
    assert question.value.option in answer
    assert table_from_text(text, "length_at_age", Options(**answer))[0].rows == ((1, length),)


@pytest.mark.parametrize("name", ["croaker.csv", "pinfish.csv"])
def test_real_samples(peer_data, name):
    path = peer_data / "length-at-age" / name
    rows = csv.DictReader(path.read_text().splitlines())
    expected = tuple((float(row["age"]), float(row["length"])) for row in rows)
    assert tuple(row[:2] for row in import_table(path, "fish")[0].rows) == expected


@pytest.mark.parametrize(
    ("heading", "tonnes"),
    [
        ("Catch", 500),
        ("Catch (mt)", 500),
        ("Catch (kg)", 0.5),
        ("landings_lb", 0.226796185),
        ("Catch (thousand tonnes)", 500_000),
        ("Catch ('000 t)", 500_000),
        ("catch_kt", 500_000),
        ("Catch (1000 lb)", 226.796185),
    ],
)
def test_catch_is_kept_in_tonnes(text_file, heading, tonnes):
    table, notices = import_table(text_file(f"Year,{heading},Effort\n2001,500,3"), "catch_effort")
    assert table.rows == ((2001, tonnes, 3),)
    assert any("converted to tonnes" in notice for notice in notices) == (tonnes != 500)


@pytest.mark.parametrize("unit", ["thousands", "boxes", "fish"])
def test_catch_in_another_unit_is_refused(text_file, unit):
    with pytest.raises(InputError, match=f"Catch.*{unit}.*tonnes"):
        import_table(text_file(f"Year,Catch ({unit}),Effort\n2001,500,3"), "catch_effort")


def test_a_unit_on_observations_is_pointed_out(text_file):
    table, notices = import_table(text_file("Year,Biomass (kg)\n2001,500"), "series")
    assert table.rows == ((2001, 500),)
    assert any("Biomass (kg)" in notice and "not converted" in notice for notice in notices)
