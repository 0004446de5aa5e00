"""Counting fish in the window."""

import pytest

from engine.core.project import Project
from tests.fleets import ANGLERS, walleye, with_status_quo
from tests.user import choose, click_cell, import_answering, paste, type_in_cell


@pytest.fixture
def lake(user):
    user.document.load(Project((with_status_quo(walleye(fleets=()), ANGLERS),)), None)
    user.go_to("Abundance")
    user.enter("abundance_length", "38")
    return user


def use(user, method):
    choose(user.tab.strip.fields["abundance_method"].control, method)


def test_a_recapture_scales_the_stock_and_a_clash_loses_nothing(lake):
    use(lake, "Mark–recapture, once")
    for name, text in {"recaptured_fish": "57", "caught_fish": "177", "marked_fish": "10"}.items():
        lake.enter(name, text)
    assert [each.field for each in lake.results().warnings] == ["recaptured_fish"]
    assert lake.tab.strip.fields["recaptured_fish"].control.styleSheet()
    assert "mature_fish" not in lake.document.stock.values
    lake.enter("marked_fish", "109")
    assert lake.figure("abundance") == 337
    scale = lake.document.stock.values["mature_fish"]
    assert "derived" in lake.row("mature_fish").field.label.text()
    lake.enter("natural_mortality", "0.35")
    assert lake.figure("scale") == lake.document.stock.values["mature_fish"] != scale
    lake.menu("Undo")
    assert lake.document.stock.values["mature_fish"] == scale
    assert "Abundance" in lake.enter("mature_fish", "5").error


def test_passes_are_typed_and_samples_pasted_with_their_headings(lake):
    use(lake, "Removal passes")
    table = lake.tab.sheet.table
    click_cell(table, 0, 0)
    paste(table, "38\n26")
    type_in_cell(table, 2, 0, "12")
    assert lake.figure("abundance") == 91
    lake.expect(import_answering())
    paste(table, "caught\trecaps\n40\t0\n50\t9\n")
    assert lake.figure("abundance") == 200
    assert [each.kind for each in lake.document.stock.tables] == ["removal", "schnabel"]
