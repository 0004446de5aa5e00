import pytest
from PySide6.QtCore import Qt

from engine.advice import many_stocks
from engine.core.observations import catch_tables
from engine.stocks.edits import with_settings
from fishgui.document.stock_actions import rename
from tests.fishgui.blocks.test_pdf import needs_poppler, pages_of
from tests.many_stocks import NOTHING_CAUGHT, write_stocks
from tests.user import click, click_cell, import_answering, pick_file, press


def _import(user, path, *answers):
    user.expect(pick_file(path), *answers)
    user.menu("Import a matrix or table")


def _rows(user):
    page = user.window.all_stocks
    assert page.isVisible()
    user.qtbot.waitUntil(lambda: not page.runner.busy, timeout=30_000)
    return {row[0]: row for row in page.table.sorted_rows}


def _last_years(user):
    return {s.name: catch_tables(s)[0].rows[-1][0] for s in user.document.project.stocks}


@needs_poppler
def test_from_one_file_to_the_table_and_back_after_reopening(user, tmp_path, monkeypatch):
    window, history = user.window, user.document.history
    table = write_stocks(tmp_path / "all.csv", ["Cod", "Hake"], more=NOTHING_CAUGHT)
    _import(user, table, import_answering("Each on its own"))
    page, project = window.all_stocks, user.document.project
    click(page, "Cancel")
    assert page.state.text().startswith("Stopped")
    click(page, "Continue")
    rows = _rows(user)
    assert rows["Cod"][3] < rows["Hake"][3] and "Every catch is 0" in rows["Dab"][-1]
    assert history.count() == 1 and user.document.project is project
    assert sum(len(each.x) for each in page.kobe.block.series) == 2

    click(page, "Record all advice")
    recorded = {
        s.name: r.figures.next_catch for s in user.document.project.stocks for r in s.records
    }
    assert recorded == pytest.approx({name: rows[name][7] for name in ("Cod", "Hake")}, rel=0.005)
    assert not page.runner.busy
    user.menu("Undo")

    user.expect(press("Export…"), pick_file(pdf := tmp_path / "all.pdf"))
    user.menu("Export to PDF")
    pages = pages_of(pdf)
    assert "Remarks" in pages[0] and [each.split()[0] for each in pages[-3:]] == [*rows]

    window.files.save_to(saved := tmp_path / "all.fishproj")
    monkeypatch.setattr(many_stocks, "advise", None)
    window.files.new()
    window.files.open_source(str(saved))
    assert not page.runner.busy and _rows(user) == rows and history.isClean()

    page.table.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    click_cell(page.table, 0, 1)
    assert user.document.stock.name == "Hake" and window.workspace.isVisible()
    user.document.edit("Edit", lambda stock: with_settings(stock, {"catch_method": "model"}))
    click(window.menus.toolbar, "All stocks")
    assert page.table.sorted_rows[-1][0::9] == ["Hake", "Not assessed yet."]
    user.menu("Undo")
    assert _rows(user) == rows


def test_next_years_file_updates_the_stocks_that_it_names_in_one_step(user, tmp_path):
    table = write_stocks(tmp_path / "2014.csv", ["Cod", "Hake", "Sole"])
    _import(user, table, import_answering("Each on its own"))
    click(user.window.all_stocks, "Cancel")
    click_cell(user.window.all_stocks.table, 0, 0)

    rename(user.document, "North Sea cod")
    before, seen = user.document.project, []

    def apply(dialog):
        model = dialog.changes.model()
        seen.extend([dialog.summary.text(), [model.index(0, n).data() for n in (0, 1, 4)]])
        click(dialog, "Apply")

    newer = write_stocks(tmp_path / "2015.csv", ["Cod", "Hake", "Ling"], [2015], ["Hake,2014,777,"])
    _import(user, newer, import_answering(), apply)
    assert _last_years(user) == {"North Sea cod": 2015, "Hake": 2015, "Sole": 2014, "Ling": 2015}
    assert "Stocks updated: 2. Values: 1 revised, 0 removed, 4 added." in seen[0]
    assert "New stocks: “Ling”" in seen[0] and "unchanged: “Sole”" in seen[0]
    assert seen[1] == ["Hake", "2014", "777"]
    user.menu("Undo")
    assert user.document.project == before

    _import(user, write_stocks(newer, ["Sole"], [2015]), import_answering(), apply)
    assert _last_years(user) == {"North Sea cod": 2014, "Hake": 2014, "Sole": 2015}
