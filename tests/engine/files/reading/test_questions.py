"""Guesses that would move a result are asked, or else said."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from engine.files.reading.data_tables import read_table
from engine.files.reading.matrices import read_matrix
from engine.files.reading.reading_options import Ambiguous, Options
from engine.files.reading.sheets import sheet_from_text
from engine.models.births import doubtful_backward_cells, doubtful_first_cell, likely_births
from engine.stocks.case import Case
from engine.stocks.layout_edits import whole_matrix
from tests.stocks import case_of, output, peer_file

TWO_STAGES = ",young,old\nyoung,0.6,3\nold,0.1,0.75"
TWO_KINDS_OF_YOUNG = ",small,large,adult\nsmall,0,0,10\nlarge,0.1,0,0.3\nadult,0.02,0.25,0.5"


def read(text, **options):
    return read_matrix(sheet_from_text(text, "a.csv"), Options(**options))


def r0(imported):
    return output(Case.of(imported.stock), "net_reproductive_rate")


def test_young_that_stay_are_not_births():
    imported = read(TWO_STAGES)
    # A quarter of the young mature; each adult lives 4 steps, and has 3 young in each.
    assert r0(imported) == pytest.approx(0.25 * 4 * 3)
    assert output(Case.of(imported.stock), "generation_time") > 3
    fished = case_of(imported.stock, {"harvest_2": 0.2})
    assert output(fished, "spawning_potential_ratio") == pytest.approx(0.8 / (1 - 0.6) / 4)
    assert "0.6 from “young” to “young” (row 1, column 1)" in imported.notices[0]
    assert "--first-cell births" in imported.notices[0]
    assert r0(read(TWO_STAGES, first_cell="births")) == pytest.approx(0.6 + 0.1 * 4 * 3)


def test_a_second_kind_of_offspring_is_asked_with_its_effect():
    with pytest.raises(Ambiguous, match=r"0\.3 from “adult” to “large”") as question:
        read(TWO_KINDS_OF_YOUNG, ask=True)
    # Per newborn small and large, the steps as an adult are 2 × (0.025 + 0.02) and 2 × 0.25.
    as_births = 10 * 0.09 + 0.3 * 0.5
    assert f"leaves {as_births:.3g} offspring" in question.value.effects["births"]
    assert r0(read(TWO_KINDS_OF_YOUNG, backward_cells="births")) == pytest.approx(as_births)
    assert r0(read(TWO_KINDS_OF_YOUNG)) == pytest.approx(10 * 0.045 / (1 - 0.5 - 0.3 * 0.25))


def test_the_step_is_asked_with_its_effect_and_kept():
    with pytest.raises(Ambiguous, match="How long is one step") as question:
        read("0,2.42\n0.5,0", ask=True)
    assert "by 10% a year" in question.value.effects[1]
    assert "by 46% a year" in question.value.effects[0.25]
    stock = read("0,2.42\n0.5,0", step=0.25).stock
    assert output(Case.of(stock), "generation_time") == pytest.approx(0.5)
    assert stock.sources["cycle_years"] == "Chosen on import"


def test_where_no_cell_is_in_doubt_only_the_step_is_spoken_of():
    text = "0.5,0,9\n0.2,0,0\n0,0.4,0.6"
    (notice,) = read(text).notices
    assert "taken to be a year" in notice
    assert read(text, ask=True, step=1).stock.values["s_1_1"] == 0.5


@given(arrays(float, (4, 4), elements=st.sampled_from([0, 0, 0.1, 0.45, 3.0])), st.booleans())
def test_no_answer_changes_the_matrix(matrix, as_births):
    word = "births" if as_births else "survival"
    text = "\n".join(",".join(map(str, row)) for row in matrix)
    stock = read(text, first_cell=word, backward_cells=word, transpose=False).stock
    assert (whole_matrix(stock) == matrix).all()


def test_no_published_matrix_has_a_cell_misread_without_a_question(peer_data):
    entries = [e for e in peer_file(peer_data, "matrices.json")["matrices"] if e.get("F")]
    splits = [(np.array(e["A"], dtype=float), np.array(e["F"], dtype=float)) for e in entries]
    splits = [(matrix, births) for matrix, births in splits if np.isfinite(births).all()]
    assert len(splits) > 25
    for matrix, births in splits:
        misread = np.abs(matrix * likely_births(matrix) - births) > 1e-9
        assert not (misread & ~doubtful_first_cell(matrix) & ~doubtful_backward_cells(matrix)).any()


def test_a_missing_unit_is_asked_with_the_sizes_that_it_gives():
    sheet = sheet_from_text("age,tl\n2,120\n6,245", "a.csv")
    with pytest.raises(Ambiguous, match="no unit") as question:
        read_table(sheet, "fish", Options(ask=True))
    assert question.value.effects["mm"] == "The fish are 12 to 24.5 cm long."
    assert "--length-unit" in " ".join(read_table(sheet, "fish")[1])
    assert read_table(sheet, "fish", Options(ask=True, length_unit="mm"))[0].length_unit == "mm"
