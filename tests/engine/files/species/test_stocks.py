import msgspec
import pytest

from engine.errors import InputError
from engine.files.species.stocks import stock_for
from engine.files.species.store import read_library
from engine.project import Spread, Stock
from tests.species_samples import TABLE, fishlife, written


def taxon(folder, content, name):
    suffix = ".csv" if isinstance(content, str) else ".rda"
    return read_library(written(folder, f"fish{suffix}", content)).resolve(name)[0]


def test_a_stock_carries_its_sources_and_covariance(tmp_path):
    cod = taxon(tmp_path, fishlife(), "Gadus morhua")
    stock = msgspec.json.decode(msgspec.json.encode(stock_for(cod, 0.7, 20)), type=Stock)
    assert (stock.name, stock.species) == ("Atlantic cod", "Gadus morhua")
    assert stock.joint == cod.joint
    assert {stock.sources[name] for name in cod.values} == {"FishLife prediction (fish.rda)"}
    assert stock.values["weight_a"] is None
    assert "b = 3" in stock.notes
    assert not stock.spreads
    assert "steepness" not in stock.values


def test_a_borrowed_prediction_is_recorded(tmp_path):
    stock = stock_for(taxon(tmp_path, fishlife(), "Gadus ogac"))
    assert "genus Gadus" in stock.sources["maximum_age"]
    assert "Gadus ogac is not in the library" in stock.notes


def test_steepness_and_ranges_are_marked_as_assumed(tmp_path):
    stock = stock_for(taxon(tmp_path, TABLE.replace("3.398", ""), "red snapper"), 0.7, 20)
    assert (stock.values["steepness"], stock.sources["steepness"]) == (0.7, "Assumed")
    assert stock.spreads["growth_rate"] == Spread("percent", 0.2, note="Assumed")
    assert stock.sources["growth_rate"] == "fish.csv, row 2"


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("0.1692", "", "Growth coefficient needs a value"),
        ("41.33", "", "Give the length at maturity"),
        ("0.009013,3.1267", ",", "Give the weight factor"),
        ("15.85", "3", "beyond the maximum age"),
        ("0.009013", "9.013", "which no fish does"),
    ],
)
def test_a_gap_or_a_wrong_trait_is_a_reason_never_a_default(tmp_path, old, new, reason):
    with pytest.raises(InputError, match=f"fish.csv, row 2: .*{reason}"):
        stock_for(taxon(tmp_path, TABLE.replace(old, new), "red snapper"))
