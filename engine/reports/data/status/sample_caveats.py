"""What makes any sample's answer unsafe, and how its intervals are written."""

from collections.abc import Iterable, Iterator

from engine.core.notation import rounded
from engine.core.project import DataTable
from engine.core.results import Caution
from engine.estimation.status.samples import species_count


def brief(value: float, percent: bool = False) -> str:
    """To two digits, which is all that a sample can tell."""
    return rounded(value, percent, 3 if percent else 2)


def with_interval(value: float, limits: Iterable[float], percent: bool = False) -> str:
    return "{} ({} to {})".format(*(brief(each, percent) for each in (value, *limits)))


def mixed_species(table: DataTable) -> Iterator[str]:
    if (count := species_count(table)) > 1:
        yield Caution(
            f"Table “{table.name}” mixes {count} species. Keep one, under the table.",
            weight="unsafe",
        )
