"""The status or the advice in words, in the one form that every kind of either takes."""

from dataclasses import dataclass

from engine.core.results import Block, Figure, Offer, Table


@dataclass(frozen=True)
class InWords:
    # The verdict, or the recommendation.
    headline: str = ""
    # The estimates with their intervals, or why that is advised.
    reason: str = ""
    # The advice's first is the one for a report's first page.
    tables: tuple[Table, ...] = ()
    # The places of that table's rows that matter most, the advised one first.
    main_rows: tuple[int, ...] = ()
    # What each option costs whom. It holds only text.
    costs: Table | None = None
    figures: tuple[Figure, ...] = ()
    charts: tuple[Block, ...] = ()
    caveats: tuple[str, ...] = ()
    # The data, limits and settings that it rests on.
    basis: tuple[str, ...] = ()
    method: tuple[str, ...] = ()
    offers: tuple[Offer, ...] = ()
