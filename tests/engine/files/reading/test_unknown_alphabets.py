"""Text in a code page that cannot be guessed is a question only where it is used."""

import pytest

from engine.core.tables import Field
from engine.files.reading.data_tables import import_table
from engine.files.reading.headed_rows import read_records
from engine.files.reading.matrices import import_matrix
from engine.files.reading.reading_options import Ambiguous, Options
from engine.files.reading.sheets import read_sheets


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("Залив", "cp1251"), ("Κόλπος", "cp1253"), ("ポート表", "cp932"), ("渤海湾", "gb18030")],
)
def test_an_unused_column_or_title_gives_a_notice(text_file, word, encoding):
    text = f"{word}\n{word},age,length\n{word},1,12.5\n{word} 2,2,20\n"
    table, notices = import_table(text_file(text.encode(encoding)), "length_at_age")
    assert table.rows == ((1, 12.5), (2, 20))
    assert "alphabet that the file does not name" in notices[0]
    matrix = import_matrix(text_file(f"{word}\n0,4\n0.5,0\n".encode(encoding)))
    assert matrix.stock.values["f_1_2"] == 4


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("age,length (дюйм)\n1,12\n2,20", {}),
        ("age,length\nгод,дюйм\n1,12\n2,20", {}),
        ("возраст,длина\n1,12\n2,20", {}),
        ("age,длина\n1,12\n2,20", {"length": 1}),
        ("site;age;length\nЗалив;1;1\xa0200\nЗалив;2;20", {}),
        ("site|age|length\nЗалив|1|12\nЗалив|2|20", {}),
    ],
)
def test_a_used_heading_or_cell_is_a_question(text_file, text, columns):
    with pytest.raises(Ambiguous) as question:
        import_table(text_file(text.encode("cp1251")), "length_at_age", Options(columns=columns))
    assert question.value.option == "encoding"


def test_names_of_classes_and_groups_are_a_question(text_file):
    with pytest.raises(Ambiguous, match="which alphabet"):
        import_matrix(text_file("Икра,0,4\nРыба,0.5,0".encode("cp1251")))
    path = text_file("site,age\nЗалив,1\nОзеро,2".encode("cp1251"))
    fields = (Field("site", "Site", text=True), Field("age", "Age"))
    with pytest.raises(Ambiguous, match="which alphabet"):
        read_records(read_sheets(path)[0], fields)
    (sheet,) = read_sheets(path, Options(encoding="cp1251"))
    assert [row["site"] for row in read_records(sheet, fields).rows] == ["Залив", "Озеро"]
