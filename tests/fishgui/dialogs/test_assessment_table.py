import openpyxl
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.engine.models.test_assessment_table import IN_STOCK, MATURE, F, cohort, table
from tests.user import Key, choose, click, export_to, type_in_cell


def new_from_assessment(user, in_the_dialog, *later):
    user.expect(lambda dialog: click(dialog, "An assessment's table"), in_the_dialog, *later)
    click(user.window.welcome, "New stock")
    return user.go_to("Fishing")


def paste_with_mean_f(user, text, first, last):
    def answer(dialog):
        assert "weights have no unit" in dialog.question.text.text()
        assert not dialog.import_button.isEnabled()
        click(dialog, "kg")
        choose(dialog.choices.mean_f_boxes["mean_f_from"], first)
        choose(dialog.choices.mean_f_boxes["mean_f_to"], last)
        assert f"(ages {first}–{last})" in dialog.tabs.summary.text()
        click(dialog, "Import")

    QApplication.clipboard().setText(text.replace(",", "\t"))
    return new_from_assessment(user, lambda dialog: click(dialog, "Paste the table…"), answer)


def test_a_pasted_table_is_fished_at_its_own_f_with_an_assumed_steepness(user):
    section = paste_with_mean_f(user, table(2).replace(" (g)", ""), "3", "5")
    stock = user.document.stock
    assert stock.values["weight_1"] == 20_000 and stock.values["steepness"] == 0.7
    assert any("steepness of 0.7 is assumed" in text for text in section.warnings)
    assert user.document.scenario.values["fishing_mortality"] == pytest.approx(0.4)
    spr = cohort(F) @ (MATURE * IN_STOCK) / (cohort(0) @ (MATURE * IN_STOCK))
    assert user.figure("spawning_potential_ratio") == pytest.approx(spr)
    user.select(stock.name)
    user.enter("mean_f_to", "9")
    assert "no age 9" in user.row("mean_f_to").notice.text()
    user.enter("mean_f_to", "3")
    assert user.document.stock.scenarios[0].values["fishing_mortality"] == pytest.approx(0.3)


def test_plaice_goes_from_a_paste_to_f_msy_and_a_workbook(user, peer_data, tmp_path):
    paste_with_mean_f(user, (peer_data / "real" / "plaice-at-age.csv").read_text(), "2", "6")
    assert user.document.scenario.values["fishing_mortality"] == pytest.approx(0.1994438)
    user.select(user.document.stock.name)
    user.enter("steepness", "0.75")
    user.select("F in the table")
    label, f_msy = user.block("reference").rows[0][:2]
    assert "F_MSY" in label and f_msy == pytest.approx(0.168262, rel=1e-3)
    user.expect(*export_to(tmp_path / "plaice.xlsx", "Full"))
    user.key(Key.Key_E)
    book = openpyxl.load_workbook(tmp_path / "plaice.xlsx")
    (row,) = [row for row in book["Fishing – F in the table"].values if label in row]
    assert f_msy == pytest.approx(row[row.index(label) + 1])


def test_a_typed_table_is_kept_while_its_fault_is_mended(user):
    def type_it(dialog):
        for r, cells in enumerate([("1", "0.3", "0", "0.1"), ("2+", "0.2", "1")]):
            for c, text in enumerate(cells):
                type_in_cell(dialog.sheet.table, r, c, text)
        click(dialog, "Use what I typed…")
        type_in_cell(dialog.sheet.table, 1, 3, "0.8")
        click(dialog, "Use what I typed…")

    def give_up(dialog):
        assert "the weight of “age 2+” is not given" in dialog.question.text.text()
        QTest.keyClick(dialog, Key.Key_Escape)

    new_from_assessment(user, type_it, give_up, lambda dialog: click(dialog, "Import"))
    assert user.document.stock.values["weight_2"] == 800 and user.figure("msy") > 0
