"""A newer file for a stock that already has a table."""

import pytest
from msgspec.structs import replace

from engine.core.observations import catch_series, length_counts
from engine.core.tables import check_table
from engine.files.reading.reading_options import Ambiguous, Options
from engine.files.reading.sheets import read_sheets
from engine.files.reading.stock_data.columns import layout_of
from engine.files.reading.stock_data.interview import Interview
from engine.files.reading.stock_data.newer_data import ChangedValue, changes, extended, replaced
from engine.files.reading.stock_data.reading import read_stock_data
from engine.files.reading.stock_files import import_stock_data


@pytest.fixture
def read(text_file):
    def table(text, name="data.csv", **options):
        return import_stock_data([text_file(text, name)], Options(**options))[0][0].tables[0]

    return table


def test_extending_keeps_the_old_years_and_replacing_drops_them(read):
    old = replace(read("Year,Catch,CPUE\n2001,5,1\n2002,6,2"), indices_off=("CPUE",))
    new = read("Year,Catch,cpue\n2002,7,2\n2003,8,3", "newer.csv")
    longer = extended(old, new)
    assert longer.rows == ((2001, 5, 1), (2002, 7, 2), (2003, 8, 3))
    assert (longer.name, longer.indices_off) == ("data", ("CPUE",))
    assert changes(old, longer) == [
        ChangedValue("2002", "Landings", 6, 7),
        ChangedValue("2003", "Landings", None, 8),
        ChangedValue("2003", "CPUE", None, 3),
    ]
    assert ChangedValue("2001", "Landings", 5, None) in changes(old, replaced(old, new))


@pytest.mark.parametrize("swapped", [False, True])
def test_a_total_and_its_fleets_never_count_twice(read, swapped):
    heads = ["Year,Catch\n{},10\n{},10", "Year,Trawl catch,Pot catch\n{},4,6\n{},4,6"]
    first, second = reversed(heads) if swapped else heads
    table = extended(read(first.format(2001, 2002)), read(second.format(2002, 2003)))
    check_table(table)
    assert catch_series(table).catch.tolist() == [10, 10, 10]


def test_lengths_are_extended_by_whole_years_and_only_in_the_same_unit(read):
    old = read("Mid length (cm),2019,2020\n11,1,2\n13,3,4")
    found = length_counts(extended(old, read("Mid length (cm),2020,2021\n13,5,6\n15,7,8")))
    counts = {year: each.tolist() for year, each in found.by_year.items()}
    assert counts == {2019: [1, 3, 0], 2020: [0, 5, 7], 2021: [0, 6, 8]}
    assert extended(old, read("Mid length (mm),2021\n130,5\n150,7")) is None
    assert extended(old, read("Mid length (cm),Count\n13,5\n15,7")) is None


def test_the_answers_of_last_year_spare_the_questions(read):
    text = "Lake,Year,Landings,Discards,Netz\nA,2001,5,1,3\nB,2001,9,2,4"
    given = {"roles": {"Netz": "index"}, "only": {"Lake": "B"}, "discard_mortality": 0.25}
    old = read(text, "lakes 2001.csv", ask=True, **given)
    new = read(text.replace("2001", "2002"), "lakes 2002.csv", ask=True, answers=old.read_as)
    assert (new.rows, new.discard_mortality) == (((2002, 9, 2, 4),), 0.25)


def read_onto(text_file, old, text, name, **answers):
    interview = Interview(Options(ask=True, answers=old.read_as | answers))
    layouts = [layout_of(sheet) for sheet in read_sheets(text_file(text, name))]
    return read_stock_data(layouts, "catches", interview, old)[0].tables[0]


@pytest.mark.parametrize(
    ("holds", "caught"),
    [("total", [40, 80, 100]), ("landings", [40, 320, 400]), ("none", [40, 80, 100])],
)
def test_newer_catches_without_discards_never_count_them_twice(read, text_file, holds, caught):
    old = read("Year,Landings,Discards\n2001,10,30\n2002,20,60")
    text = "Year,Total catch\n2002,80\n2003,100"
    with pytest.raises(Ambiguous, match="this file has none"):
        read_onto(text_file, old, text, "b.csv")
    new = read_onto(text_file, old, text, "b.csv", **{"without_discards: 2003": holds})
    assert catch_series(extended(old, new)).catch.tolist() == caught


def test_a_file_of_errors_is_not_taken_for_the_indices_that_it_follows(read, text_file):
    old = read("Year,Catch,JPN\n2001,5,3\n2002,6,2", roles={"JPN": "index"})
    with pytest.raises(Ambiguous) as question:
        read_onto(text_file, old, "Year,JPN\n2001,0.2\n2002,0.3", "index errors.csv")
    assert question.value.choices[0] == "cv"
