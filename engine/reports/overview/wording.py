"""The advice in words, in the form that each kind of advice takes."""

from dataclasses import dataclass

from engine.core.results import Block, Figure, Offer, Table


@dataclass(frozen=True)
class AdviceInWords:
    recommendation: str
    reason: str = ""
    # The first is the one for a report's first page.
    tables: tuple[Table, ...] = ()
    # The places of that table's rows that matter most, the advised one first.
    main_rows: tuple[int, ...] = ()
    # What each option costs whom. It holds only text.
    costs: Table | None = None
    figures: tuple[Figure, ...] = ()
    charts: tuple[Block, ...] = ()
    caveats: tuple[str, ...] = ()
    # The limits and settings that the advice was held to.
    basis: tuple[str, ...] = ()
    method: tuple[str, ...] = ()
    offers: tuple[Offer, ...] = ()


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
