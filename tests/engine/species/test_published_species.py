"""The 30 Gulf of Mexico species of Fujiwara (2025), and all of FishLife."""

import csv
import json
from contextlib import suppress

import numpy as np
import pytest
from msgspec.structs import replace

from engine.analysis.outputs import evaluate
from engine.core.errors import InputError
from engine.core.project import JointSpread, Scenario
from engine.species.comparison import compare
from engine.species.names import gulf_names
from engine.species.stocks import stock_for
from engine.species.store import read_library
from engine.stocks.case import Case

COLUMNS = {"damping_ratio": "damping", "generation_time": "G", "resilience": "resilience"}
DRAWN = {
    "Loo": "asymptotic_length",
    "K": "growth_rate",
    "tmax": "maximum_age",
    "tm": "maturity_age",
    "Lm": "maturity_length",
    "ln_MASPS": "masps",
}


@pytest.fixture(scope="module")
def gulf(peer_data):
    return read_library(peer_data / "species" / "gulf30_traits.csv")


@pytest.fixture(scope="module")
def expected(peer_data):
    with (peer_data / "species" / "gulf30_expected.csv").open() as file:
        return {row["species"]: row for row in csv.DictReader(file)}


def test_point_results(gulf, expected):
    outcomes = compare(gulf, gulf_names()).outcomes
    assert {outcome.name for outcome in outcomes} == set(expected)
    for outcome in outcomes:
        row = expected[outcome.name]
        wanted = {name: float(row[f"{column}_point"]) for name, column in COLUMNS.items()}
        assert outcome.values == pytest.approx(wanted, rel=0, abs=1e-6), outcome.name


def test_medians(gulf, expected, peer_data):
    published = json.loads((peer_data / "species" / "gulf30_covariance.json").read_text())
    used = [published["variables"].index(name) for name in DRAWN]

    def with_covariance(taxon):
        matrix = np.array(published["species"][taxon.name]["cov"])[np.ix_(used, used)]
        joint = JointSpread(tuple(DRAWN.values()), tuple(map(tuple, matrix.tolist())))
        return replace(taxon, joint=joint)

    draws = 1000
    taxa = [with_covariance(taxon) for taxon in gulf.species]
    for outcome in compare(gulf, taxa, draws).outcomes:
        for name, column in COLUMNS.items():
            low, median, high = (
                float(expected[outcome.name][f"{column}_{part}"])
                for part in ("q25", "median", "q75")
            )
            # The median of n normal draws has a standard error of 0.93 IQR / √n.
            error = 0.93 * (high - low) * np.sqrt(1 / 1000 + 1 / draws)
            assert abs(outcome.boxes[name][2] - median) < 4 * error, (outcome.name, name)


def test_every_fishlife_species_gives_a_model_or_a_reason(peer_data):
    library = read_library(peer_data / "species" / "FishBase.rda")
    outcomes = compare(library, steepness=0.7).outcomes
    assert len(outcomes) == 2161
    for outcome in outcomes:
        traits = outcome.taxon.values
        impossible = (
            traits["maximum_age"] <= 1
            or traits["maturity_age"] > traits["maximum_age"]
            or traits["maturity_length"] >= traits["asymptotic_length"]
            # FishLife predicts 544 g for a Spanish mackerel of 269 cm.
            or traits["asymptotic_weight"] < 6e-5 * traits["asymptotic_length"] ** 3
        )
        assert bool(outcome.problem) == impossible, outcome
        assert impossible or min(outcome.values.values()) > 0, outcome
    assert sum(bool(library.resolve(name)[0].borrowed_from) for name in gulf_names()) == 8


def test_the_f_limit_is_near_natural_mortality_across_fishlife(peer_data):
    """SPR falls with F, so the limit lies in the range where SPR is 40% between its ends."""
    spr = []
    for taxon in read_library(peer_data / "species" / "FishBase.rda").species:
        with suppress(InputError):
            stock = stock_for(taxon)
            case = Case.of(stock, Scenario("a", {"gear_length": stock.values["maturity_length"]}))
            fishing = {"fishing_mortality": np.array([0.4, 2]) * stock.values["natural_mortality"]}
            spr.append(*evaluate(case, ["spawning_potential_ratio"], fishing).values())
    light, heavy = np.transpose(spr)
    assert len(spr) > 2100
    assert np.mean((light >= 0.4) & (heavy <= 0.4)) >= 0.95
