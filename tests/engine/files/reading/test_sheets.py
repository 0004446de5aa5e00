import datetime

import pytest

from engine.core.errors import InputError
from engine.files import safe_io
from engine.files.reading.encoding import decode
from engine.files.reading.matrices import import_matrix
from engine.files.reading.reading_options import Ambiguous, Options
from engine.files.reading.sheets import read_sheets, sheet_from_text
from tests.workbooks import rewrite

MATRIX = [[0, 4], [0.5, 0.25]]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    text, notices = decode("Œil-de-bœuf,1\n".encode(encoding), "a.csv")
    assert text == "Œil-de-bœuf,1\n"
    assert bool(notices) == (encoding == "cp1252")


def test_another_alphabet_is_a_question():
    content = "Икра,1".encode("cp1251")
    with pytest.raises(Ambiguous) as question:
        decode(content, "a.csv")
    assert question.value.option == "encoding"
    assert decode(content, "a.csv", "cp1251") == ("Икра,1", [])


def test_a_stray_byte_does_not_garble_the_rest():
    with pytest.raises(Ambiguous, match="two encodings"):
        decode("Juvénile,".encode() + "Rivière".encode("cp1252"), "a.csv")


def test_split_accents_and_wide_digits_are_normalised():
    assert sheet_from_text("Juve\u0301nile\t０．５").rows == (("Juvénile", "0.5"),)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "fish.csv: the file is empty"),
        (b" ,,\n,,\n", "the file is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged.*save it as"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"age,length\n1,2\x1b[0m\n", "line 2: there is an unprintable"),
        (b'age,length,site\n1,20,"Bay\n2,30,Sea\n', "row 2: a quotation mark"),
        (b"1;" * 6_000_000, "5,000,000 cells"),
    ],
    ids=range(9),
)
def test_unreadable_files_name_the_cause(text_file, content, message):
    with pytest.raises(InputError, match=message):
        read_sheets(text_file(content))


def test_cells_name_their_places(workbook):
    assert sheet_from_text("a\tb").place(3, 1) == "row 4, column 2"
    (sheet,) = read_sheets(workbook(Data=MATRIX))
    assert sheet.where(3, 27) == "fish.xlsx, sheet Data, cell AB4"


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        (datetime.date(2024, 5, 1), r"date or time \(2024-05-01\)"),
        ("=1/2", "no stored result"),
        ("#DIV/0!", "Excel error #DIV/0!"),
        (True, "“TRUE” is not a number"),
    ],
)
def test_workbook_traps_are_named_by_cell(workbook, value, cause):
    with pytest.raises(InputError, match=f"sheet Data, cell B2: .*{cause}"):
        import_matrix(workbook(Data=[[0, 4], [0.5, value]]))


def test_a_stored_result_is_read_but_a_placeholder_zero_is_not(workbook):
    path = workbook(Data=[[0, 4], [0.5, "=1/4"]])
    rewrite(path, b"</f><v />", b"</f><v>0.25</v>")
    assert import_matrix(path).stock.values["s_2_2"] == 0.25
    rewrite(path, b"<v>0.25</v>", b"<v>0</v>")
    with pytest.raises(InputError, match="no stored result"):
        import_matrix(path)
    rewrite(path, b'fullCalcOnLoad="1"', b"")
    assert "s_2_2" not in import_matrix(path).stock.values


def test_a_merged_number_is_not_a_number_and_a_zero(workbook):
    with pytest.raises(InputError, match="cell B2: the cell is merged"):
        import_matrix(workbook(lambda sheet: sheet.merge_cells("A2:B2"), Data=MATRIX))


@pytest.mark.parametrize("size", [b"A1:XFD1048576", b"A1"])
def test_the_declared_size_is_ignored(workbook, size):
    path = workbook(Data=MATRIX)
    rewrite(path, b'ref="A1:B2"', b'ref="' + size + b'"')
    assert read_sheets(path)[0].rows == ((0, 4), (0.5, 0.25))


def test_far_flung_cells_and_a_huge_merge_are_refused(workbook):
    with pytest.raises(InputError, match="5,000,000 cells"):
        read_sheets(workbook(corner=(1, 16_384), Data=[[1]] * 400))
    path = workbook(lambda sheet: sheet.merge_cells("A1:B1"), Data=[[1], *[[]] * 400, [2]])
    rewrite(path, b'"A1:B1"', b'"A1:XFD1048576"')
    with pytest.raises(InputError, match="5,000,000 cells"):
        read_sheets(path)


def test_the_unpacked_size_is_limited(workbook, monkeypatch):
    monkeypatch.setattr(safe_io, "MAX_UNPACKED_BYTES", 1_000_000)
    path = workbook(Data=MATRIX)
    rewrite(path, b"<sheetData>", b"<sheetData>" + b" " * 1_000_000)
    with pytest.raises(InputError, match="unpacked, the file is over the limit of 1 MB"):
        read_sheets(path)


def test_the_only_fitting_sheet_is_found_and_two_are_a_question(workbook):
    notes = [["Read me"], ["Year", 2020]]
    assert import_matrix(workbook(Notes=notes, A=MATRIX, corner=(5, 3))).stock.values["f_1_2"] == 4
    path = workbook(Notes=notes, A=MATRIX, B=[[0, 9], [0.5, "NA"]])
    with pytest.raises(Ambiguous) as question:
        import_matrix(path)
    assert (question.value.option, question.value.choices) == ("sheet", ("A", "B"))
    assert import_matrix(path, Options(sheet="A")).stock.values["f_1_2"] == 4


def test_hidden_rows_are_read_with_a_notice(workbook):
    path = workbook(lambda sheet: sheet.row_dimensions.group(2, hidden=True), Data=MATRIX)
    assert "1 hidden row" in import_matrix(path).notices[0]
