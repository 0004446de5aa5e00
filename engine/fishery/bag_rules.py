"""The rules of a bag limit and a closed season, and the creel table that a limit may rest on."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from engine.core.errors import InputError
from engine.core.parameters import Parameter
from engine.core.project import DataTable
from engine.core.tables import numbers
from engine.core.values import Values

BAG, SEASON = "Bag limit", "Closed season"
LARGEST_BAG = 1000
# The rules that cut the fishing. The others only say by how much.
CUTS = ("bag_limit", "closed_effort")
_HAS_SEASONS = "this stock has seasons of its own. Set the share taken in a season to 0 instead."


@dataclass(frozen=True)
class Creel:
    """How many trips caught each number of legal fish."""

    name: str
    fish: tuple[float, ...]
    trips: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class _CatchPerTrip(Parameter):
    """It carries the table that stands in for an empty value, so every model of the case has it."""

    creel: Creel | None = None


_BAG_RULES = (
    _CatchPerTrip(
        "catch_per_trip",
        "Legal fish caught per trip",
        BAG,
        "The mean number that one angler's trip would keep without the limit, counting trips that "
        "catch none. Or leave it empty, and add a creel table on the Data tab.",
        unit="fish",
        above_minimum=True,
        role="rule",
        blank="not known",
    ),
    Parameter(
        "bag_limit",
        "Bag limit",
        BAG,
        "The most fish that one angler may keep on a trip.",
        unit="fish",
        maximum=LARGEST_BAG,
        whole=True,
        role="rule",
        blank="none",
    ),
    Parameter(
        "catch_clumping",
        "Evenness of catches",
        BAG,
        "The negative binomial's k. Below 1, a few trips catch most of the fish, and a limit saves "
        "more. It is mean² / (variance − mean) of the catches per trip.",
        default=1.0,
        symbol="k",
        above_minimum=True,
        role="rule",
    ),
    Parameter(
        "fish_on_at_limit",
        "Anglers who fish on at the limit",
        BAG,
        "The share that goes on fishing with a full bag, and releases the catch. The rest stop.",
        default=1.0,
        maximum=1,
        role="rule",
    ),
)
_SEASON_RULES = (
    Parameter(
        "closed_effort",
        "Effort in the closed season",
        SEASON,
        "The share of today's yearly effort that falls in the time to be closed.",
        default=0.0,
        maximum=1,
        below_maximum=True,
        role="rule",
    ),
    Parameter(
        "season_effort_moved",
        "Of that, moved to the open season",
        SEASON,
        "The share of the closed season's effort that is spent in the open season instead.",
        default=0.5,
        maximum=1,
        role="rule",
    ),
)
_SEASONS_REFUSED = tuple(replace(rule, unavailable=_HAS_SEASONS) for rule in _SEASON_RULES)
BAG_RULES_REFUSED = tuple(
    replace(rule, unavailable="this kind of stock has no fishery of trips and seasons.")
    for rule in (*_BAG_RULES, *_SEASON_RULES)
)
_RELEASE = Parameter(
    "release_mortality",
    "Released fish that die",
    BAG,
    "The share of the fish released over the bag limit that die of it.",
    default=0.0,
    maximum=1,
    role="rule",
)


def bag_rules(has_lengths: bool = False, has_seasons: bool = False) -> Iterator[Parameter]:
    """With lengths, `release_mortality` is among the size limits, and holds for both."""
    yield from _BAG_RULES
    if not has_lengths:
        yield _RELEASE
    yield from _SEASONS_REFUSED if has_seasons else _SEASON_RULES


def _creels(tables: Iterable[DataTable]) -> Iterator[Creel]:
    for table in (each for each in tables if each.kind == "creel"):
        fish, trips = numbers(table, "fish", "trips")
        if fish @ trips > 0:
            made = trips > 0
            yield Creel(table.name, tuple(fish[made].tolist()), tuple(trips[made].tolist()))


def with_creel(rules: dict[str, Parameter], tables: Iterable[DataTable]) -> dict[str, Parameter]:
    """The first creel table in which a fish was caught stands in for the catch per trip."""
    rule, creel = rules["catch_per_trip"], next(_creels(tables), None)
    if creel is None or not isinstance(rule, _CatchPerTrip):
        return rules
    return rules | {rule.name: replace(rule, creel=creel, blank="creel table")}


def creel_of(declared: Mapping[str, Parameter]) -> Creel | None:
    rule = declared.get("catch_per_trip")
    return rule.creel if isinstance(rule, _CatchPerTrip) else None


def creel_in_use(values: Values) -> Creel | None:
    return None if values.given("catch_per_trip") else creel_of(values.declared)


def knows_trips(values: Values) -> bool:
    return values.given("catch_per_trip") or creel_of(values.declared) is not None


def check_bag_limit(values: Values) -> None:
    if values.given("bag_limit") and not knows_trips(values):
        raise InputError(
            "A bag limit needs the legal fish caught per trip, or a creel table in which some "
            "fish were caught.",
            "catch_per_trip",
        )
