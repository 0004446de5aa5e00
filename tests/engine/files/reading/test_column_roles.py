"""Tables in the shapes that agencies keep, each held against the answer that it was made from."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

from engine import api
from engine.core.errors import InputError
from engine.core.observations import age_counts, catch_series, length_counts
from engine.core.project import Project
from engine.files.project_file import read_project, write_project
from engine.files.reading.purposes import guess_purpose, import_stock
from engine.files.reading.reading_options import Ambiguous, Options
from engine.files.reading.sheets import read_sheets
from engine.files.reading.stock_files import import_stock_data
from engine.stocks.edits import placeholder_stock, with_values
from tests.samples_of_fish import followed_fish, measured_fish, traits_for


def lines(*rows):
    return "\n".join(",".join("" if cell is None else str(cell) for cell in row) for row in rows)


@pytest.fixture
def read(text_file):
    def table(text, **options):
        (stock,), notices = import_stock_data([text_file(text)], Options(**options))
        return stock.tables[0], " ".join(notices)

    return table


@pytest.fixture
def status(text_file, tmp_path):
    stock = with_values(placeholder_stock("life_history"), traits_for(), "Known")
    write_project(path := tmp_path / "fish.fishproj", Project((stock,)))

    def found(route, text, **reading):
        record = api.Stock(path).status(**{route: text_file(text)}, **reading)
        return record[route], " ".join(record["warnings"])

    return found


@pytest.mark.parametrize(
    ("heading", "cell", "cv"),
    [
        ("cpueCV", 0.2, 0.2),
        ("CPUE CV (%)", 20, 0.2),
        ("CPUE_stderr", 2, 0.25),
        ("Index s.e.", 2, 0.25),
        ("Index_low", 8 - 1.96 * 2, 0.25),
        ("Index_low", 0.2, None),
        ("Survey hauls", 31, None),
        ("Survey month", 6, None),
        ("Survey vessel", 2, None),
    ],
)
def test_what_stands_beside_an_index_is_no_second_index(read, heading, cell, cv):
    table, _ = read(
        lines(("Year", "Catch", "CPUE", heading), (2001, 5, 8, cell), (2002, 6, 8, cell))
    )
    found = catch_series(table)
    assert list(found.indices) == ["CPUE"]
    errors = [each[0] for each in found.log_sds.values()]
    assert errors == pytest.approx([math.sqrt(math.log1p(cv**2))] if cv else [], rel=1e-4)


def test_two_bounds_give_the_error_of_the_log(read):
    low, high = (4 * math.exp(side * 1.959964 * 0.3) for side in (-1, 1))
    table, _ = read(lines(("Year", "Catch", "Survey", "Lower", "Upper"), (2001, 5, 4, low, high)))
    assert catch_series(table).log_sds["Survey"] == pytest.approx([0.3], rel=1e-5)


def binned(fish, edges):
    lengths, shares, spr = followed_fish(1.5)
    return np.round(fish * np.histogram(lengths, edges, weights=shares)[0]).astype(int), spr


def test_dates_within_a_year_are_added_up_and_years_are_fitted_apart(status):
    counts, spr = binned(500, edges := np.arange(20, 130, 4))
    head = ("Length (cm)", "15/01/2016", "15/02/2016", "15/03/2016", "2017*")
    rows = ((start + 2, n, n, n, 2 * n) for start, n in zip(edges, counts, strict=False))
    years, _ = status("lengths", lines(head, *rows))
    assert [(y["year"], y["fish"] / counts.sum()) for y in years] == [(2016, 3), (2017, 2)]
    assert [year["spr"] for year in years] == pytest.approx([spr, spr], abs=0.03)


@pytest.mark.parametrize("sign", ["", "+"])
def test_a_plus_group_of_lengths_is_fitted_as_one(status, read, sign):
    counts, spr = binned(3000, np.r_[np.arange(30, 72, 2), 200])
    rows = [(31 + 2 * place, count) for place, count in enumerate(counts)]
    text = lines(("Mid length (cm)", "Count"), *rows[:-1], (f"71{sign}", counts[-1]))
    (year,), said = status("lengths", text)
    assert year["spr"] == pytest.approx(spr, abs=0.03)
    assert ("possible plus group" in said) != bool(sign)
    if not sign:
        with pytest.raises(Ambiguous, match="all the longer fish"):
            read(text, ask=True)
        assert not length_counts(read(text, last_bin="ordinary")[0]).plus_group


@pytest.mark.parametrize(("heading", "scale"), [("Number caught", 5e4), ("CPUE", 3), ("%", 40)])
def test_counts_and_catch_rates_at_age_give_their_decline(status, heading, scale):
    rows = [(age, scale * math.exp(-0.7 * age)) for age in range(2, 16)]
    found, _ = status("ages", lines(("Age", heading), (1, scale / 50), *rows))
    assert found["z"] == pytest.approx(0.7, abs=0.005)
    assert (found["se"] is None) == (found["fish"] is None) == (heading != "Number caught")


@pytest.mark.parametrize("label", ["+gp", "6+", ">=6"])
def test_a_plus_group_of_ages_is_allowed_for(status, label):
    # Half die each year, so the fish of 6 and older are twice as many as those of 6.
    rows = [(1, 3200), (2, 1600), (3, 800), (4, 400), (5, 200), (label, 200)]
    found, _ = status("ages", lines(("Age", "Count"), *rows))
    assert found["z"] == pytest.approx(math.log(2))
    assert found["se"] == pytest.approx(0.5 / math.sqrt(3200 * 0.5 * (1 - 0.5**4)))


def test_counts_by_age_and_length_weigh_as_their_fish(status):
    lengths = 2 * (measured_fish(1.5, 900)[0] // 2)
    fish = [(int(length // 12 + place % 2), length) for place, length in enumerate(lengths)]
    counted = [(*each, fish.count(each)) for each in set(fish)]
    one_by_one, weighed = (
        lines(("Age", "Length (cm)"), *fish),
        lines(("Age", "Length (cm)", "Count"), *counted),
    )
    assert status("ages", weighed)[0] == status("ages", one_by_one)[0]
    (expected,), (found,) = (
        status(
            "lengths",
            one_by_one,
        )[0],
        status("lengths", weighed)[0],
    )
    assert (found["fish"], found["spr"]) == (900, pytest.approx(expected["spr"], abs=0.01))


def test_one_unaged_fish_does_not_cost_the_aged_fish_that_have_no_length(status):
    fish = [
        (10 * age if age < 6 else None, age) for age in range(1, 9) for _ in range(2 ** (9 - age))
    ]
    without, _ = status("ages", lines(("Length (cm)", "Age"), *fish), first_age=2)
    found, _ = status("ages", lines(("Length (cm)", "Age"), *fish, (10, None)), first_age=2)
    assert found["key"] and found["z"] == pytest.approx(without["z"], abs=1e-3)


@pytest.mark.parametrize(
    ("text", "tonnes"),
    [
        ("Table 1. Catches in thousand tonnes\nYear,Catch\n2001,5", 5000),
        ("Landings (kg) and CPUE (t/h)\nYear,Catch\n2001,5", 0.005),
        ("Captures en milliers de tonnes\nAnnée;Captures\n2001;5", 5000),
        ("Catches in thousand tonnes\nYear,Catch (t)\n2001,5", 5),
        ("Year,Catch (metric tons)\n2001,5", 5),
        ("Year;Catch\n2001;1,25,000", 125_000),
    ],
)
def test_the_unit_of_the_catch(read, text, tonnes):
    table, said = read(text)
    assert table.rows == ((2001, tonnes),)
    assert ("converted to tonnes" in said) == (tonnes in (5000, 0.005))


@pytest.mark.parametrize("heading", ["Lake", "Species", "Sex", "Year", "Pond"])
def test_groups_are_asked_about_and_a_command_warns(read, status, heading):
    rows = [
        (2019 + n, age, round(1e5 * math.exp(-z * age)))
        for n, z in enumerate((0.5, 0.9))
        for age in range(1, 14)
    ]
    text = lines(
        (heading, "Age", "Count"),
        *(("AB"[y - 2019] if heading != "Year" else y, *r) for y, *r in rows),
    )
    with pytest.raises(Ambiguous, match=f"2 groups under “{heading}”"):
        read(text, ask=True)
    said = status("ages", text)[1]
    assert f"groups under “{heading}” are pooled" in said
    assert f'--only "{heading}=' in said
    chosen = {heading: 2020 if heading == "Year" else "b"}
    assert status("ages", text, only=chosen)[0]["z"] == pytest.approx(0.9, abs=0.005)


def test_start_makes_a_stock_for_each_and_status_will_not_add_them_up(text_file, tmp_path):
    path = text_file("Stock,Year,Catch\nCod,2001,5\nCod,2002,6\nHake,2001,70\nHake,2002,80")
    out = tmp_path / "a.fishproj"
    assert api.start(path, out)["stocks"] == ["Cod", "Hake"]
    assert read_project(out).stocks[1].tables[0].rows == ((2001, 70), (2002, 80))
    with pytest.raises(InputError, match='--only "Stock=Cod"'):
        api.Stock(out).status(catches=path)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("Year,Landings,Discards\n2001,30,90", {"Landings": 30, "Discards": 90}),
        ("Year,Total catch,Discards\n2001,120,90", {"Landings": 30, "Discards": 90}),
        ("Year,Type,Catch\n2001,Landings,30\n2001,Discards,90", {"Landings": 30, "Discards": 90}),
        ("Year,Trawl,Pots\n2001,30,90", {"Landings, Trawl": 30, "Landings, Pots": 90}),
        (
            "Year,Fleet,Catch\n2001,A,30\n2001,B,90\n2001,Total,120",
            {"Landings, A": 30, "Landings, B": 90},
        ),
    ],
)
def test_fleets_and_discards_are_kept_apart_and_added_up(read, text, parts):
    table, _ = read(text)
    assert dict(zip(table.columns, table.rows[0], strict=True)) == {"year": 2001, **parts}
    assert catch_series(table).catch == [120]
    dead = catch_series(replace(table, discard_mortality=0.5)).catch
    assert dead == [120 - parts.get("Discards", 0) / 2]


def test_discards_that_were_not_recorded_are_asked_about(read):
    text = "Year,Landings,Discards\n2001,40,\n2002,10,5\n2003,30,15"
    with pytest.raises(Ambiguous, match="No discards are given for 1 year"):
        read(text, ask=True)
    assert catch_series(read(text, blank_discards="usual_rate")[0]).catch.tolist() == [60, 15, 45]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Year,Catch,Discards\n2001,5,3", 'under “Catch”.*--role "Catch=ROLE"'),
        ("Year,Trawl landings,Spain\n2001,5,3", "under “Spain”"),
        ("Age,Anzahl\n1,50\n2,30\n3,20", 'under “Anzahl”.*--role "Anzahl=ROLE"'),
        ("Year,1,2,3\n2019,5,4,3\n2020,6,5,4", "--classes-across ages or lengths"),
        ("Year,Catch\n2001,5\n2001,5", "row 3, column 2: the year 2001 has more than one value"),
        ("Year,Catch\n2001,5\n,5\n2002,5", "row 3, column 1: this row has no year"),
        ("Year,Catch\n2001,5\nlater,5", "“later” is not a year"),
        ("Age,Length (cm),Count\n1,10,2.5\n1,12,3", "whole numbers of fish"),
    ],
)
def test_a_command_that_cannot_tell_names_the_place_or_the_flag(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_files_of_catches_indices_and_errors_are_joined_by_year(text_file, tmp_path):
    files = [
        text_file("Year,JPN,ESP\n2003,,0.3\n2002,0.1,0.2", "tuna index errors.csv"),
        text_file("Year,Catch\n2001,5\n2002,6\n2003,7", "tuna catch.csv"),
        text_file("Year,ESP,JPN\n2002,40,1.5\n2003,30,", "tuna indices.csv"),
    ]
    api.start(files, out := tmp_path / "a.fishproj")
    found = catch_series(read_project(out).stocks[0].tables[0])
    np.testing.assert_equal(found.indices, {"ESP": [np.nan, 40, 30], "JPN": [np.nan, 1.5, np.nan]})
    assert np.expm1(found.log_sds["ESP"][1:] ** 2) == pytest.approx([0.04, 0.09])


def test_the_sheets_of_a_workbook_are_joined_by_year(workbook):
    path = workbook(
        Notes=[["By the port office"]],
        Index=[["Year", "CPUE"], [2002, 3]],
        Catch=[["Year", "Catch"], [2001, 5], [2002, 6]],
    )
    assert import_stock_data([path])[0][0].tables[0].rows == ((2001, 5, None), (2002, 6, 3))
    counts = [["Mid length (cm)", "N"], [11, 4], [13, 2]]
    path = workbook(**{"2019": counts, "2020": counts})
    with pytest.raises(Ambiguous, match="could each be meant"):
        import_stock_data([path])
    (stock,), _ = import_stock_data([path], Options(sheet="*"))
    assert list(length_counts(stock.tables[0]).by_year) == [2019, 2020]


def test_codes_for_a_missing_value_leave_a_gap(read):
    text = "Year,Catch,CPUE\n2001,5,-999\n2002,6,1.5\n2003,6,999"
    table, said = read(text, impossible_values="leave_out")
    assert [row[2] for row in table.rows] == [None, 1.5, None] and "“-999” in row 2" in said


def test_french_fish_with_impossible_lengths_and_a_repeated_id(read):
    fish = [
        f"{n};0{1 + n % 9}/03/2014;{20 + n % 15},5;{(20 + n % 15) ** 3 // 80}" for n in range(90)
    ]
    odd = ["90;01/03/2014;232;150", "91;01/03/2014;0;150", "92;01/03/2014;2,5;200", fish[0]]
    text = "\n".join(["ID;Date;Longueur (cm);Poids (g)", *fish, *odd]).encode("cp1252")
    with pytest.raises(
        Ambiguous, match=r"0 \(row 93\), 2.5 \(row 94, with a weight of 200\) and 232 \(row 92\)"
    ):
        read(text, ask=True)
    with pytest.raises(Ambiguous, match="more than one row: “0”"):
        read(text, ask=True, impossible_values="keep")
    table, said = read(text)
    assert len(table.rows) == 94 and "--impossible-values leave_out" in said
    table, _ = read(text, impossible_values="leave_out", repeated_ids="leave_out")
    lengths = [row[0] for row in table.rows if row[0] is not None]
    assert (len(lengths), min(lengths), max(lengths)) == (90, 20.5, 34.5)


def test_the_question_of_bins_gives_their_true_width(read):
    with pytest.raises(Ambiguous) as question:
        read("Length (cm),Count\n4,1\n20,3\n21,9\n22,4", ask=True)
    assert question.value.effects["lower_edges"] == "The bin “21” holds the fish from 21 to 22."


def test_rates_headed_f_and_m_are_not_females_and_males(status):
    with pytest.raises(InputError, match="under “F” and “M”"):
        status("ages", "Age,F,M\n1,0.1,0.2\n2,0.3,0.2\n3,0.4,0.2")


def test_a_date_that_has_lost_its_format_still_gives_its_year(read):
    # Excel counts 1 January 2020 as day 43831.
    assert read("Date,Catch\n43830,5\n43831,6")[0].rows == ((2019, 5), (2020, 6))


def test_an_unfinished_last_year_of_monthly_catches_is_asked_about(read):
    rows = [(2001 + month // 12, 1 + month % 12, 5) for month in range(27)]
    text = lines(("Year", "Month", "Catch"), *rows)
    with pytest.raises(Ambiguous, match="2003 may be unfinished"):
        read(text, ask=True)
    table, _ = read(text, answers={"unfinished_year: 2003": "leave_out"})
    assert table.rows == ((2001, 60), (2002, 60))


def test_a_total_beside_one_fleet_is_the_whole_catch(read):
    assert read("Year,Fleet,Catch\n2001,Trawl,30\n2001,Total,120")[0].rows == ((2001, 120),)


def test_a_group_is_chosen_from_the_headings_and_never_ignored(read):
    text = "Age,2019,2020\n1,9,50\n2,5,30"
    assert read(text, only={"Year": "2020"})[0].rows == ((1, 50), (2, 30))
    with pytest.raises(InputError, match="no groups under “Age”"):
        read(text, only={"Age": "1"})


def test_a_heading_that_is_a_number_does_not_take_another_columns_role(read):
    table, _ = read("Year,1,2,3\n2019,9,5,3", roles={"2": "unused"}, classes_across="ages")
    assert table.rows == ((2, 5), (3, 3))


def test_a_year_written_once_holds_for_its_block(read):
    table, said = read("Year,Fleet,Catch\n2001,A,1\n,B,2\n2002,A,3\n,B,4")
    assert table.rows == ((2001, 1, 2), (2002, 3, 4)) and "takes the value above it" in said


def test_a_gap_in_one_fleets_catches_is_asked_about(read):
    text = "Year,Trawl catch,Pot catch\n2001,5,10\n2002,5,-\n2003,5,20"
    with pytest.raises(Ambiguous, match="“Pot” in 2002") as asked:
        read(text, ask=True)
    table, _ = read(text, answers={asked.value.question.key: "between"})
    assert catch_series(table).catch.tolist() == [15, 20, 25]


def test_bounds_with_the_same_headings_are_asked_about_for_each_index(read):
    text, answers = "Year,Catch,Survey,Lower,Upper,CPUE,Lower,Upper\n2001,5,4,2,8,9,3,27", {}
    for index in ("Survey", "Survey", "CPUE", "CPUE"):
        with pytest.raises(Ambiguous, match=f"after “{index}”") as asked:
            read(text, ask=True, answers=answers)
        answers[asked.value.question.key] = index
    table, _ = read(text, ask=True, answers=answers)
    found = {name: each[0] * 1.959964 for name, each in catch_series(table).log_sds.items()}
    assert found == pytest.approx({"Survey": math.log(2), "CPUE": math.log(3)}, rel=1e-5)


def test_a_total_of_months_is_known_with_points_between_the_thousands(read):
    text = "Talla (cm);Ene;Feb;Total\n20;1.000;250;1.250\n21;600;500;1.100"
    assert read(text, decimal_mark=",")[0].rows == ((20, 1250), (21, 1100))


def test_ages_that_all_end_in_a_plus_are_no_plus_group(read):
    assert age_counts(read("Age,N\n0+,9\n1+,5\n2+,3")[0]).plus_group is None


@pytest.mark.parametrize("rows", [3, 40, 2500])
def test_an_unknown_table_is_never_called_a_bad_matrix(text_file, rows):
    path = text_file(lines(("Jahr", "Fang"), *((1900 + n % 120, n) for n in range(rows))))
    assert guess_purpose(read_sheets(path)) is None
    with pytest.raises(InputError, match="what is this table"):
        import_stock(path)
