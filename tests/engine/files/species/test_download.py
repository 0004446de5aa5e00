import pytest

from engine.errors import Cancelled, InputError
from engine.files.species.download import download_library
from engine.files.species.store import installed_library
from tests.species_samples import blob_hash, fishlife, served


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


def test_a_download_is_checked_and_installed():
    shares = []
    with served(fishlife()) as url:
        library = download_library(shares.append, url, blob_hash(fishlife()))
    assert library.summary == "4 species from FishLife (FishBase_and_RAM.rda)"
    assert installed_library().taxa == library.taxa
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_the_checksum_is_gits():
    # `echo 'test content' | git hash-object --stdin`; the content then fails as an R file.
    with served(b"test content\n") as url, pytest.raises(InputError, match="not an R data file"):
        download_library(url=url, expected_hash="d670460b4b4aece5915caf5c68d12f560a9fe3e4")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ({"content": fishlife(traits=8)}, "checksum differs"),
        ({"content": b"", "status": 404}, "answered 404"),
        ({"content": fishlife()[:99], "claimed_size": 5000}, "broke off"),
    ],
    ids=["other file", "gone", "cut short"],
)
def test_failure_leads_to_choosing_the_file(answer, cause):
    with served(**answer) as url, pytest.raises(InputError, match=f"{cause}.*choose the file"):
        download_library(url=url, expected_hash=blob_hash(fishlife()))
    assert installed_library() is None


def test_a_cancelled_download_installs_nothing():
    def cancel(share):
        if share > 0:
            raise Cancelled

    with served(fishlife()) as url, pytest.raises(Cancelled):
        download_library(cancel, url, blob_hash(fishlife()))
    assert installed_library() is None
