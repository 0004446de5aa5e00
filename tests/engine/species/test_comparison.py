import json

import numpy as np
import pytest

from engine.core.errors import Cancelled, InputError
from engine.species.comparison import METRICS, compare
from engine.species.comparison_report import comparison_json, comparison_section
from engine.species.store import read_library
from tests.species_samples import TABLE, fishlife, written


@pytest.fixture
def table(tmp_path):
    return read_library(written(tmp_path, "traits.csv", TABLE))


@pytest.fixture
def without_masps(tmp_path):
    return read_library(written(tmp_path, "a.rda", fishlife(traits=8)))


def test_red_snapper(table):
    result = comparison_json(compare(table, ["Lutjanus campechanus"]))
    (snapper,) = result["species"]
    assert [round(snapper[name], 6) for name in METRICS] == [1.209859, 8.712527, 0.266571]
    assert "quartiles" not in snapper
    assert result["warnings"] == []


def test_a_steepness_stands_in_for_masps(tmp_path):
    library = read_library(written(tmp_path, "t.csv", TABLE.replace("3.398", "")))
    result = comparison_json(compare(library))
    assert [entry["resilience"] is None for entry in result["species"]] == [True, False, False]
    assert result["warnings"][0].startswith("Lutjanus campechanus: no resilience")
    compensation = 15.718815
    given = compare(library, steepness=compensation / (4 + compensation)).outcomes
    assert given[0].values["resilience"] == pytest.approx(0.266571, abs=1e-6)
    assert given[1].values["resilience"] == result["species"][1]["resilience"]


def test_one_failing_species_does_not_stop_the_rest(tmp_path):
    library = read_library(written(tmp_path, "t.csv", TABLE.replace("11.5", "21.5")))
    names = ["Piscis brevis", "Homo sapiens", "Piscis longvs"]
    result = comparison_json(compare(library, names, 20, trait_range=10))
    json.dumps(result, allow_nan=False)
    assert [entry["generation_time"] is None for entry in result["species"]] == [True, True, False]
    assert [len(entry["quartiles"]["resilience"] or ()) for entry in result["species"]] == [0, 0, 3]
    bad, unknown, misspelt = result["warnings"]
    assert "row 3: The length at maturity must be below" in bad
    assert "is called “Homo sapiens”" in unknown
    assert misspelt == "“Piscis longvs” was read as Piscis longus."


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"names": ["Homo sapiens"]}, "No species in traits.csv"),
        ({"draws": -1}, "Draws must be"),
        ({"draws": 1}, "at least 2"),
        ({"steepness": 0.1}, "Steepness must be"),
        ({"trait_range": 100}, "Range of traits must be"),
    ],
)
def test_bad_requests_are_refused(table, arguments, message):
    with pytest.raises(InputError, match=message):
        compare(table, **arguments)


def test_a_table_has_no_draws_without_a_range(table):
    result = comparison_json(compare(table, draws=20))
    assert result["species"][0]["quartiles"] == dict.fromkeys(METRICS)
    assert "no covariance" in result["warnings"][0]


def test_a_fall_back_is_said_in_the_table_the_plots_and_the_warnings(without_masps):
    section = comparison_section(compare(without_masps, ["Gadus ogac", "Gadus morhua"]))
    rows, damping, _ = section.blocks
    assert "unlisted member of the genus Gadus" in rows.rows[0][-1]
    assert "Gadus ogac (from genus)" in damping.names
    assert section.warnings[0].startswith("Gadus ogac: not in the library")


def test_box_plots_are_ordered_by_median(without_masps):
    _, *plots, quartiles = comparison_section(compare(without_masps, (), 50, steepness=0.7)).blocks
    assert sorted((row[5] for row in quartiles.rows), reverse=True) == list(plots[1].boxes[:, 2])
    assert [plot.key for plot in plots] == list(METRICS)
    for plot in plots:
        assert plot.boxes.shape == (4, 5)
        assert (np.diff(plot.boxes[:, 2]) <= 0).all()
        assert (np.diff(plot.boxes) >= 0).all()
    assert plots[1].names[0] == "Gadus morhua"


def test_a_result_depends_on_the_seed_alone(without_masps):
    alone = compare(without_masps, draws=50, seed=3).outcomes
    assert compare(without_masps, [alone[2].name], 50, 3).outcomes == alone[2:3]
    assert compare(without_masps, [alone[2].name], 50, 4).outcomes[0].boxes != alone[2].boxes


def test_a_comparison_can_be_cancelled(without_masps):
    calls = []

    def cancel(share):
        calls.append(share)
        if len(calls) > 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        compare(without_masps, draws=200_000, progress=cancel)
    assert max(calls) < 0.5
