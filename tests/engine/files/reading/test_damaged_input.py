"""Whatever comes in, the outcome is a sound result or our own error."""

import io
import zipfile
from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.errors import InputError
from engine.core.tables import check_table
from engine.files.reading.data_tables import import_table
from engine.files.reading.matrices import numbers_from_text
from engine.files.reading.purposes import import_stock
from engine.stocks.edits import checked
from tests.readers import IMPORTABLE, matrix_from_text, table_from_text

SAMPLES = (
    b",a,b,c\na,0,1.5,24\nb,0.1,0,0\nc,0,0.5,0.7\n",
    b"Age;lx;Eggs;Years;Weight (kg)\n0;1;0;1;\n1;0,1;5;1;2\n2;0,05;9;3;4\n",
    b"age\tTL (m)\n1\t0.2\n2\t0.3\n",
    b"A = [0 4; 0.5 0.2]\n[a||b]",
    b"Metapopulation input file"
    + b"\n" * 9
    + b"1\n1 type(s) of stage matrix\nm\n1\n1\n0\n0.9\n1 type(s) of st.dev. matrix\ns\n0.1\n"
    b"Constraints Matrix\n0.5\nall\n1\nTRUE\nTRUE\n1",
)
CELLS = (
    *("", "", "0", "0", "1", "2", "3", "0.5", "0,5", "1,234", "-1", "1e308", "5%", "NA", "2+"),
    *("a", "b", "V1", "Total", "#", "#REF!", '"', "[", "]", "(mm)", "x:", "²", "٣"),
    *("Age", "Stage", "Survival", "lx", "M", "Eggs", "Length", "Weight (t)", "Year", "Count"),
)


def damaged(content, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(content)))
        patch = data.draw(st.binary(max_size=2) | st.sampled_from(CELLS).map(str.encode))
        content = content[:at] + patch + content[at + data.draw(st.integers(0, 6)) :]
    return content


def read_every_way(path):
    with suppress(InputError):
        assert checked(import_stock(path).stock)
    with suppress(InputError):
        assert import_table(path, "length_at_age")[0].rows


@settings(max_examples=200)
@given(st.sampled_from(SAMPLES), st.data())
def test_damaged_text(text_file, sample, data):
    read_every_way(text_file(damaged(sample, data)))


@given(st.booleans(), st.data())
def test_damaged_workbooks(workbook, text_file, inside, data):
    path = workbook(Data=[["age", "length"], [1, 20], [2, "=B2"]])
    packed = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(packed, "w") as target:
        for name in ("[Content_Types].xml", *(n for n in source.namelist() if n.startswith("xl/"))):
            part = source.read(name)
            hit = inside and name.endswith("sheet1.xml")
            target.writestr(name, damaged(part, data) if hit else part)
    read_every_way(text_file(packed.getvalue() if inside else damaged(packed.getvalue(), data)))


@settings(max_examples=300)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=6),
    st.sampled_from("\t;, "),
    st.sampled_from(IMPORTABLE),
)
def test_any_pasted_cells(rows, delimiter, kind):
    text = "\n".join(delimiter.join(row) for row in rows)
    with suppress(InputError):
        assert checked(matrix_from_text(text).stock)
    with suppress(InputError):
        assert len({len(row) for row in numbers_from_text(text)}) == 1
    try:
        table, _ = table_from_text(text, kind)
    except InputError:
        return
    check_table(table)


@given(st.integers(2, 5), st.sampled_from(["\t.", "\t,", ";,", ",.", " ."]), st.data())
def test_any_matrix_reads_back_exactly(size, style, data):
    share = st.floats(0, 0.999) | st.just(0.0)
    rows = [[data.draw(share) for _ in range(size)] for _ in range(size)]
    text = "\n".join(style[0].join(repr(x).replace(".", style[1]) for x in row) for row in rows)
    stock = matrix_from_text(text).stock
    read = {(cell.row, cell.column): stock.values[cell.name] for cell in stock.layout.cells}
    assert read == {(r, c): x for r, row in enumerate(rows, 1) for c, x in enumerate(row, 1) if x}
