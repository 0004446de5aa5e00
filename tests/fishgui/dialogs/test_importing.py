import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from fishgui.dialogs.import_dialog import ImportDialog
from tests.user import choose


@pytest.fixture
def opened(qtbot):
    def open_dialog(source, purpose):
        dialog = ImportDialog(None, source, purpose)
        qtbot.addWidget(dialog)
        dialog.show()
        return dialog

    return open_dialog


@pytest.fixture
def click(qtbot):
    return lambda control: qtbot.mouseClick(control, Qt.MouseButton.LeftButton)


def table_in(dialog):
    return dialog.imported[0].tables[0]


def shown(preview, row, column):
    return preview.model().index(row, column).data()


def test_a_pasted_matrix_is_previewed_and_imported(opened, click):
    dialog = opened("\t<b>x</b>\ta & b\n<b>x</b>\t\t4\na & b\t0,5\t0,25", "matrix")
    click(dialog.question.answers[0])
    assert shown(dialog.tabs.understood, 1, 0) == "0.5"
    assert (
        dialog.tabs.understood.model().headerData(0, Qt.Orientation.Horizontal) == "from <b>x</b>"
    )
    assert "1 empty cell" in dialog.remarks.text()
    click(dialog.import_button)
    assert dialog.result() == QDialog.DialogCode.Accepted
    assert dialog.imported.layout.classes == ("<b>x</b>", "a & b")
    assert "1 empty cell is read as zero." in dialog.notices


@pytest.mark.parametrize(("answer", "fertility"), [(0, "f_1_2"), (1, "f_2_1")])
def test_a_transposed_matrix_waits_for_an_answer(opened, click, answer, fertility):
    dialog = opened("0\t0.5\n40\t0.25", "matrix")
    assert (
        "looks transposed" in dialog.question.text.text() and not dialog.import_button.isEnabled()
    )
    click(dialog.question.answers[answer])
    click(dialog.question.answers[0])
    assert dialog.imported.values[fertility] == 40 and dialog.question.isHidden()


def test_the_decimal_mark_is_asked_and_units_are_chosen(opened, click, qtbot):
    dialog = opened("age\tlength\n1\t1,234", "samples")
    assert [answer.text() for answer in dialog.question.answers] == [
        "Point (1,234.5)",
        "Comma (1.234,5)",
    ]
    click(dialog.question.answers[0])
    qtbot.keyClicks(dialog.choices.boxes["length_unit"], "mm")
    qtbot.keyClicks(dialog.choices.boxes["length_type"], "F")
    table = table_in(dialog)
    assert (table.rows, table.length_unit, table.length_type) == (((1, 1234),), "mm", "FL")


def test_a_life_tables_unknown_heading_is_given_its_field(opened):
    dialog = opened("Age;Ueberleben;Eggs\n1;0,4;900\n2;0,5;1000", "life_table")
    assert dialog.imported is None and shown(dialog.tabs.sheets[0], 0, 1) == "Ueberleben"
    boxes = dialog.tabs.sheets[0].header.boxes
    assert [box.currentText() for box in boxes] == ["Age", "Not used", "Fecundity"]
    choose(boxes[1], boxes[1].itemText(boxes[1].findData("survival")))
    assert dialog.imported.values["survival_1"] == 0.4


def test_a_dropped_workbook_is_guessed_and_its_sheet_is_asked(opened, click, qtbot, tmp_path):
    book = openpyxl.Workbook()
    for name, survival in (("North", 0.4), ("South", 0.6)):
        sheet = book.create_sheet(name)
        for row in (["Age", "Survival", "Eggs", "Length (cm)"], [1, survival, 900, 20]):
            sheet.append(row)
    book.save(tmp_path / "trout.xlsx")
    dialog = opened(tmp_path / "trout.xlsx", None)
    click(dialog.question.answers[1])
    assert (dialog.imported.name, dialog.imported.values["survival_1"]) == ("trout", 0.6)
    assert shown(dialog.tabs.understood, 1, 0) == "0.6"
    qtbot.keyClicks(dialog.choices.purpose_box, "Ages")
    while not dialog.imported:
        click(dialog.question.answers[-1])
    assert table_in(dialog).rows == ((1, 20),)


def test_the_encoding_is_chosen(opened, qtbot, tmp_path):
    (tmp_path / "a.csv").write_bytes("Икра,Рыба\n0,4\n0.5,0".encode("cp1251"))
    dialog = opened(tmp_path / "a.csv", None)
    assert dialog.question.text.level == "warning"
    qtbot.keyClicks(dialog.choices.boxes["encoding"], "Cyr")
    qtbot.keyClicks(dialog.choices.boxes["step"], "A y")
    assert dialog.imported.layout.classes == ("Икра", "Рыба")


def test_an_error_is_shown_and_nothing_can_be_imported(opened, qtbot, tmp_path):
    dialog = opened(tmp_path / "gone.csv", "matrix")
    qtbot.keyClick(dialog, Qt.Key.Key_Return)
    assert "no such file" in dialog.question.text.text()
    assert dialog.isVisible() and dialog.imported is None


def test_a_large_source_is_read_off_the_gui_thread(opened):
    dialog = opened("age\tlength cm\tsite\n" + f"1\t20\t{'x' * 100}\n" * 1000, None)
    assert len(table_in(dialog).rows) == 1000


def test_births_and_the_step_are_asked_with_their_effects_and_kept(opened, click):
    dialog = opened("\tyoung\told\nyoung\t0.6\t3\nold\t0.1\t0.75", None)
    staying, births = dialog.question.answers
    assert "leaves 3 offspring" in staying.accessibleDescription()
    assert "leaves 1.8 offspring" in births.accessibleDescription()
    click(staying)
    assert (
        "How long is one step" in dialog.question.text.text()
        and not dialog.import_button.isEnabled()
    )
    click(dialog.question.answers[2])
    stock = dialog.imported
    assert (stock.values["s_1_1"], stock.values["cycle_years"]) == (0.6, 0.25)
    assert "is read as survival" in stock.notes and "a quarter of a year" in stock.notes


def test_rock_bass_are_not_taken_for_two_metres_long(opened, click, peer_data):
    dialog = opened(peer_data / "real" / "rock-bass-mm.csv", None)
    assert [answer.accessibleName() for answer in dialog.question.answers] == ["cm", "mm", "in"]
    click(dialog.question.answers[1])
    assert table_in(dialog).length_unit == "mm"
