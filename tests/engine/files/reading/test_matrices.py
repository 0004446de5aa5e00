import json

import numpy as np
import pytest

from engine.core.errors import InputError
from engine.files.reading.matrices import (
    import_matrix,
    looks_transposed,
    numbers_from_text,
)
from engine.files.reading.reading_options import Ambiguous, Options
from tests.readers import matrix_from_text

EXPECTED = [[0, 1.5, 2400], [0.025, 0, 0], [0, 0.5, 0.75]]
ROWS = ("0,1.5,2400", "0.025,0,0", "0,0.5,0.75")
BARE = "\n".join(ROWS)
NAMES = ("egg", "young fish", "adult")
UNNAMED = ("class 1", "class 2", "class 3")


def table(top, side=("", "", "")):
    lines = [f"{name},{row}" if name else row for name, row in zip(side, ROWS, strict=True)]
    return "\n".join([top, *lines])


NAMED = table(",egg,young fish,adult", NAMES)


def entries(stock):
    matrix = np.zeros((len(stock.layout.classes),) * 2)
    for cell in stock.layout.cells:
        matrix[cell.row - 1, cell.column - 1] += stock.values[cell.name]
    return matrix.tolist()


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (BARE, UNNAMED),
        (BARE.replace(",", "   "), UNNAMED),
        (BARE.replace(",", " ").replace(".", ","), UNNAMED),
        ("0;1,5;2.400\r\n2,5%;0;0\r\n0;50 %;0,75\r\n", UNNAMED),
        ('0,1.5,"2,400"\n2.5e-2,0,0\n0,.5,0.75', UNNAMED),
        ("\t1.5\t2400\n0.025\t\t\n\t0.5\t0.75\n", UNNAMED),
        (f"Trout, River Test\n\n{BARE}\n\nSource: survey of 2020", UNNAMED),
        (f"Year:,2020\n{BARE}\nTotal,0.025,2,2400.75\nLambda,3.1", UNNAMED),
        ("Trout of 2020\n" + BARE.replace(",", " ") + "\nfrom the 2021 report", UNNAMED),
        (table('"","V1","V2","V3"', ('"1"', '"2"', '"3"')), UNNAMED),
        ("  [,1] [,2] [,3]\n[1,] 0 1.5 2400\n[2,] 0.025 0 0\n[3,] 0 0.5 0.75", UNNAMED),
        ("A = [0, 1.5, ...\n 2400; % eggs\n 0.025 0 0\n 0 0.5 0.75];", UNNAMED),
        ("[[0, 1.5, 2400],\n [0.025, 0, 0],\n [0, 0.5, 0.75]]", UNNAMED),
        ("[0 1.5 2400 0.025 0 0 0 0.5 0.75]\n[egg||young fish||adult]", NAMES),
        (NAMED, NAMES),
        ("sep=;\n" + NAMED.replace(",", ";"), NAMES),
        ("Trout,2020\n,From\nTo" + NAMED + "\n,,,\nTotal,0.025,2,2400.75\nNotes follow", NAMES),
        (table("egg,young fish,adult"), NAMES),
        (table("", NAMES), NAMES),
        (table(",egg,young.fish,adult", NAMES), NAMES),
        (table(",egg,young fish,adult", ("1", "2", "3")), NAMES),
        (table(",V1,V2,V3", NAMES), NAMES),
        (table("egg,young fish,adult", NAMES), NAMES),
        (table(",1,2,3", ("1", "2", "3")), ("1", "2", "3")),
        (table("Age,0,1,2+", ("0", "1", "2+")), ("0", "1", "2+")),
        (table(",10,20,40", ("10", "20", "40")), ("10", "20", "40")),
        (table("1,2,3"), ("1", "2", "3")),
        (table("", ("1", "2", "3")), ("1", "2", "3")),
        (
            table(",=1+1,<b>x</b>,a & b", ("=1+1", "<b>x</b>", "a & b")),
            ("=1+1", "<b>x</b>", "a & b"),
        ),
    ],
)
def test_untidy_matrices_equal_the_clean_one(text, names):
    stock = matrix_from_text(text).stock
    assert (entries(stock), stock.layout.classes) == (EXPECTED, names)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BARE.replace("0.5", "NA"), "row 3, column 2: “NA” is not a number"),
        (BARE.replace("0.025", "low"), "row 2, column 1: “low” is not a number"),
        (NAMED.replace("0.5", "-0.5"), "row 4, column 3: “-0.5” is negative"),
        (BARE.replace("0.75", "1e999"), "row 3, column 3"),
        (BARE.replace("0.025,0,0", "0.025,0"), "row 2 has 2 cells, but row 1 has 3"),
        ("0,1,2\n0.5,0,0", "2 rows and 3 columns"),
        (f"{BARE}\n\n{BARE}", "6 rows and 3 columns"),
        (f"{NAMED}\n\n{NAMED}", "square"),
        (table(",adult,young fish,egg", NAMES), "“egg” is class 1 down the side but class 3"),
        (table(",1,2,3", ("3", "2", "1")), "“3” is class 1 down the side but class 3"),
        ("b,a,stage\n4,0,a\n0.2,0.5,b", "“a” is class 1 down the side but class 2"),
        (table("a,b,A"), "two classes are named"),
        ("[0 1 2 3 4]", "square"),
        ("[0 1;0.5 0]\n[0 2;0.5 0]", "just one matrix"),
        ("[0 1 NA 0]", "row 2, column 1: “NA”"),
        ("[0 1 0.5 0]\n[a||b||c]", "3 names for 2 classes"),
        ("0,1\n" * 3000 + "a,b", "limit of 2,000 classes"),
    ],
    ids=range(17),
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        matrix_from_text(text)


def test_empty_cells_are_counted_and_empty_lines_keep_their_place():
    imported = matrix_from_text("\t\t5\t\n0.5\t\t\t\n\t0.4\t\t\n\t\t0.3\t")
    assert entries(imported.stock) == [[0, 0, 5, 0], [0.5, 0, 0, 0], [0, 0.4, 0, 0], [0, 0, 0.3, 0]]
    assert "12 empty cells are read as zero." in imported.notices
    named = matrix_from_text(",a,b,c\na,,4,\nb,0.5,,\nc,,,").stock
    assert entries(named) == [[0, 4, 0], [0.5, 0, 0], [0, 0, 0]]


def test_a_percentage_without_its_sign_is_pointed_out():
    assert "row 2, column 1" in matrix_from_text("0\t40\n50\t0").notices[0]


def test_a_transposed_matrix_is_pointed_out_and_can_be_swapped():
    text = "\n".join(",".join(map(str, row)) for row in np.transpose(EXPECTED))
    imported = matrix_from_text(text)
    assert "looks transposed" in imported.notices[0]
    assert entries(matrix_from_text(text, Options(transpose=True)).stock) == EXPECTED
    assert "looks transposed" not in str(matrix_from_text(text, Options(transpose=False)).notices)


def test_published_matrices_read_back_and_none_looks_transposed(peer_data):
    published = json.loads((peer_data / "peers/matrices.json").read_text("utf-8"))["matrices"]
    assert len(published) == 37
    for entry in published:
        rows = [[name, *row] for name, row in zip(entry["stages"], entry["A"], strict=True)]
        text = "\n".join("\t".join(map(str, row)) for row in [["", *entry["stages"]], *rows])
        imported = matrix_from_text(text)
        assert entries(imported.stock) == entry["A"]
        assert "transposed" not in str(imported.notices), entry["name"]
    assert sum(looks_transposed(np.transpose(entry["A"])) for entry in published) >= 33


@pytest.mark.parametrize("name", ["compadre.txt", "matlab.txt", "write_csv.csv", "write_csv2.csv"])
def test_other_programs_files(peer_data, name):
    published = json.loads((peer_data / "peers/matrices.json").read_text("utf-8"))["matrices"]
    whale = next(entry["A"] for entry in published if entry["name"] == "whale")
    stock = import_matrix(peer_data / "formats" / f"whale_{name}").stock
    assert entries(stock) == whale
    assert stock.layout.classes[2] == ("class 3" if "matlab" in name else "mature")


def test_a_real_ramas_file(peer_data):
    imported = import_matrix(peer_data / "formats/ramas_example.mp")
    stock = imported.stock
    assert stock.layout.classes == ("larval", "juvenile", "subadult", "adult")
    assert (stock.values["f_1_4"], stock.yearly_sd["f_1_4"]) == (263.5, 16)
    assert (stock.values["s_2_1"], stock.yearly_sd["s_2_1"]) == (0.02, 0.004)
    assert "Left out" in imported.notices[0] and "does not breed" in imported.notices[1]


RAMAS = "\n".join(
    [
        "Metapopulation input file (5.1)",
        *[""] * 8,
        "2 FALSE",
        *[""] * 25,
        *("6", "months", "OnlyFemale"),
        *("1 type(s) of stage matrix", "default", "1.0", "1.0", "0", "0.8 3", "0.4 0.5"),
        *("1 type(s) of st.dev. matrix", "default", "0.2 0", "0 0.1"),
        *("Constraints Matrix", "0.25 0", "1 1"),
        *("young", "1", "FALSE", "TRUE", "0.5", "old", "1", "FALSE", "TRUE", "1.0"),
    ]
)


def test_ramas_constraints_split_an_entry_and_its_sd():
    stock = matrix_from_text(RAMAS).stock
    assert (stock.values["f_1_1"], stock.values["s_1_1"]) == pytest.approx((0.6, 0.2))
    assert stock.yearly_sd == pytest.approx({"f_1_1": 0.15, "s_1_1": 0.05, "s_2_2": 0.1})
    assert (stock.layout.classes, stock.values["cycle_years"]) == (("young", "old"), 0.5)
    with pytest.raises(InputError, match="line 45: there should be 2 numbers"):
        matrix_from_text(RAMAS.replace("0.4 0.5", "0.4"))


@pytest.mark.parametrize(
    ("text", "block"),
    [
        ("0,5\n0,25\n", [[0.5], [0.25]]),
        ("\t2\r\n30.7%\t\r\n", [[None, 2], [0.307, None]]),
        ("1\n\n3\n", [[1], [None], [3]]),
        ("0.1, 0.2", [[0.1, 0.2]]),
        ("1.234", [[1.234]]),
        ("1,234\t0.5", [[1234, 0.5]]),
        ("1.234\t0,5", [[1234, 0.5]]),
        ("1,234\t0,5", [[1.234, 0.5]]),
    ],
)
def test_pasted_blocks(text, block):
    assert numbers_from_text(text) == block


@pytest.mark.parametrize("text", ["1,234", "1,234\n2,500", "1,234\t7", "1,234\t0,5\t0.5"])
def test_an_undecidable_comma_is_never_guessed(text):
    with pytest.raises(Ambiguous, match=r"could mean 1234 or 1\.234"):
        numbers_from_text(text)
