"""What the results of a bag limit or a closed season leave out."""

from collections.abc import Iterator

from engine.analysis.outputs import is_fished
from engine.core.notation import rounded
from engine.core.results import Caution
from engine.core.tables import complete_rows
from engine.fishery.bag_rules import BAG, creel_in_use, creel_of
from engine.stocks.case import Case

FIXED_SHARE = Caution(
    "The share kept under a bag limit is held at today's catch per trip, though a limit bites "
    "harder as the stock grows. It is assumed that nobody cheats or keeps only the largest fish.",
    weight="remark",
)
_SEASON = Caution(
    "A closed season only cuts the year's effort here: closing the spawning months earns no more "
    "than closing others.",
    weight="remark",
)


def _creel_caveats(case: Case) -> Iterator[str]:
    values, creel = case.values, creel_of(case.declared)
    if creel is None:
        return
    if not creel_in_use(values):
        yield Caution(
            f"The creel table “{creel.name}” is not used, as the catch per trip is given.",
            "catch_per_trip",
            "remark",
        )
        return
    limit, most = values.number("bag_limit"), max(creel.fish)
    if limit >= most:
        yield Caution(
            f"No trip in “{creel.name}” kept more than {rounded(most)} fish, so a limit of "
            f"{rounded(limit)} changes nothing here. A table gathered under a limit says nothing "
            "of a higher one, which may well raise the catch.",
            "bag_limit",
        )
    tables = [table for table in case.stock.tables if table.kind == "creel"]
    if len(tables) > 1:
        yield Caution(f"Of the creel tables, only “{creel.name}” is used.", weight="remark")
    yield from complete_rows(next(table for table in tables if table.name == creel.name))[1]
    if values.raw.get("catch_clumping") is not None:
        yield Caution(
            "The evenness of catches is not used, as the creel table shows it.",
            "catch_clumping",
            "remark",
        )


def bag_caveats(case: Case) -> Iterator[str]:
    values = case.values
    limited, closed = values.given("bag_limit"), bool(values.get("closed_effort", 0))
    dying = values.get("release_mortality", 0)
    if (limited or closed) and not is_fished(case):
        yield Caution(
            f"A bag limit or closed season cuts today's fishing, and “{case.name}” has none. Give "
            "it the fishing as it is without that rule.",
            next((rule.name for rule in case.levers()), ""),
        )
        return
    if limited:
        yield FIXED_SHARE
        yield from _creel_caveats(case)
        if not dying and values["fish_on_at_limit"]:
            yield Caution(
                "All fish over the bag limit survive until you set “Released fish that die”.",
                "release_mortality",
            )
    elif dying and case.rules["release_mortality"].group == BAG:
        yield Caution(
            "No fish are released without a bag limit, so “Released fish that die” has no effect.",
            "release_mortality",
            "remark",
        )
    if closed:
        yield _SEASON
