"""No estimated chance reads 0% or 100%."""

import re

import numpy as np
import pytest

from engine.core.results import Axis, Chart, Section, Table
from engine.files.tabulate import as_table
from engine.files.text import section_text
from engine.reports.catalogue import ANALYSES
from engine.reports.common.kobe import kobe_chart
from fishgui.blocks.table_columns import cell_text
from tests.managed import calm

CERTAIN = re.compile(r"(?<![\d.])(0|100)%")


@pytest.mark.parametrize(
    ("chance", "text"), [(0.0, "under 1%"), (0.01, "1%"), (0.374, "37%"), (1.0, "over 99%")]
)
def test_the_window_the_pdf_and_the_terminal_word_a_chance_alike(chance, text):
    column = Axis("Risk", percent=True, probability=True)
    assert cell_text(chance, column) == text
    section = Section("", "", blocks=(Table("", "", (column,), [(chance,)]),))
    assert section_text(section).split("\n")[-1].strip() == text


@pytest.mark.parametrize("page", ["risk", "catch_options"])
def test_runs_that_all_agree_claim_no_certainty(page):
    section = ANALYSES[page].section(calm("surplus", {"effort": 200.0}, risk_years=12))
    assert not CERTAIN.search(section.headline)
    chances = []
    for block in section.blocks:
        table = as_table(block)
        first = 1 if isinstance(block, Chart) or page == "risk" else 2
        for place, column in list(enumerate(table.columns))[first:]:
            chances += [column.text(row[place]) for row in table.rows if column.percent]
    assert {"under 1%", "over 99%"} == set(chances)


def test_the_kobe_plot_claims_no_certainty():
    years, healthy = np.arange(2000.0, 2010), (np.full(10, 2.0), np.full(10, 0.5))
    labels = kobe_chart(years, *healthy, healthy).quadrants.labels
    assert [label.split(": ")[1] for label in labels] == ["over 99%", *["under 1%"] * 3]
