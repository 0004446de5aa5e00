"""A warning's button leads to the control that settles it."""

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.stocks.edits import placeholder_stock
from fishgui.document.stock_actions import add_stock, set_rules
from tests.user import LEFT, Key


def reveal(user, name):
    panel = user.window.workspace.panel
    assert panel.reveal(name)
    return focused(user)


def focused(user):
    QApplication.processEvents()
    control, port = QApplication.focusWidget(), user.window.workspace.panel.scroller.viewport()
    user.qtbot.waitUntil(lambda: port.rect().contains(control.mapTo(port, control.rect().center())))
    return control


def test_a_warning_about_the_stock_leads_from_a_scenario_to_its_field(user):
    user.open_example("Red snapper")
    user.enter("natural_mortality", "0.9")
    user.select("Minimum 40 cm")
    view = user.tab.view
    view.field_wanted.connect(user.window.workspace.panel.reveal)
    (row,) = (each for each in view.cautions.rows if "does not fit a life span" in each.caution)
    QTest.mouseClick(row.link, LEFT)
    QTest.keyClicks(focused(user), "0.25")
    assert user.document.scenario is None
    assert user.document.stock.values["natural_mortality"] == 0.25
    assert not any("life span" in warning for warning in user.results().warnings)


def test_a_field_far_down_in_a_shut_fold_comes_into_sight(user):
    user.open_example("Red snapper")
    assert reveal(user, "standard_per_fork").objectName() == "standard_per_fork"
    assert not user.window.workspace.panel.reveal("no_such_field")


def test_a_value_that_a_scenario_changes_is_shown_in_that_scenario(user):
    user.open_example("Red snapper")
    user.select("Minimum 40 cm")
    set_rules(user.document, {"steepness": 0.6})
    assert reveal(user, "steepness").text() == "0.6"
    assert user.document.scenario.name == "Minimum 40 cm"


@pytest.mark.parametrize("rule", ["release_mortality", "bag_limit"])
def test_a_rule_is_shown_in_a_scenario_which_is_made_if_need_be(user, rule):
    add_stock(user.document, placeholder_stock("life_history"))
    assert reveal(user, rule).objectName() == rule
    user.document.select(0)
    assert reveal(user, rule).objectName() == rule
    assert len(user.document.stock.scenarios) == 1


def test_a_cell_of_a_table_is_ready_for_typing(user):
    user.open_example("Assessed stock")
    QTest.keyClick(reveal(user, "maturity_3"), Key.Key_0)
    QTest.keyClicks(QApplication.focusWidget(), ".55")
    QTest.keyClick(QApplication.focusWidget(), Key.Key_Return)
    QApplication.processEvents()
    assert user.document.stock.values["maturity_3"] == 0.55


def test_a_field_that_another_replaces_leads_to_that_one(user):
    user.open_example("Assessed stock")
    assert reveal(user, "first_year_survival").objectName() == "steepness"
