"""What a heading says of its column."""

import re
from dataclasses import dataclass
from functools import lru_cache

from engine.files.reading.headers import in_brackets, without_brackets
from engine.files.reading.stock_data import vocabulary as v
from engine.files.reading.stock_data.roles import Role
from engine.files.reading.unit_words import QUALIFIERS

_RATIO = re.compile(r"\w ?/ ?\w|\bper\b|\bpar\b|\bpor\b", re.IGNORECASE)
_UNITS = QUALIFIERS - {"per", "%", "percent", "pct"} - v.LENGTH - v.OF_A_MEASURE | {"metric"}
_OF_AN_ERROR = v.CV | v.SE | v.ERROR | v.LOWER | v.UPPER | v.LOG
_BESIDE_AN_ERROR = frozenset(("standard", "dev", "ci", "cl", "bound", "limit", "ic", "borne", "%"))
_REMOVED = {Role.DISCARDS: v.DISCARDS, Role.LANDINGS: v.LANDINGS, Role.CATCH: v.CATCH}
_MEASURED = {
    Role.MATURITY: (v.MATURITY, frozenset(("sexual", "sexuelle", "gonad", "status"))),
    Role.LENGTH: (v.LENGTH, v.BIN | v.MIDDLE | v.LOWER | {"limit", "limite"}),
    Role.AGE: (v.AGE, v.BIN),
    Role.WEIGHT: (v.WEIGHT, frozenset[str]()),
}


@dataclass(frozen=True)
class Meaning:
    role: Role | None = None
    # Otherwise the heading has other words too, which might change what it means.
    is_sure: bool = False
    # The words that tell the column from others of its role, such as the name of a fleet.
    name: tuple[str, ...] = ()


def name_words(words: tuple[str, ...]) -> tuple[str, ...]:
    """Without units and small words. A last letter or number stays, as in "Survey A"."""
    return tuple(
        word
        for place, word in enumerate(words)
        if word not in _UNITS | v.FILLING or (word in "abcde" and place == len(words) - 1)
    )


def _is_plain(words: tuple[str, ...], known: frozenset[str]) -> bool:
    return all(word in known or len(word) == 1 or word.isdigit() for word in words)


def _error(words: tuple[str, ...]) -> Meaning | None:
    given = set(words)
    name = tuple(w for w in name_words(words) if w not in _OF_AN_ERROR | _BESIDE_AN_ERROR)
    if given & v.CV or (given & v.LOG and given & (v.SE | v.ERROR)):
        return Meaning(Role.CV, True, name)
    # "std" also stands for "standardised".
    if given & (v.SE - {"std"}) or (given & v.ERROR and given & {"std", "standard", "type"}):
        return Meaning(Role.SE, True, name)
    if given & v.ERROR:
        return Meaning(Role.CV, False, name)
    for role, known in ((Role.LOWER, v.LOWER), (Role.UPPER, v.UPPER)):
        if given & known:
            return Meaning(role, True, tuple(word for word in name if word not in ("90", "95")))
    return None


def _measure(words: tuple[str, ...]) -> Meaning | None:
    given = set(name_words(words))
    for role, (known, beside) in _MEASURED.items():
        others = given - known - beside - v.OF_A_MEASURE
        if given & known and not others:
            return Meaning(role, True)
    if given & (v.MIDDLE | {"bin"}) and given <= v.MIDDLE | v.LOWER | v.BIN | {"point"}:
        return Meaning(Role.LENGTH, True)
    return None


def _time(words: tuple[str, ...]) -> Meaning | None:
    given = set(words) - v.FILLING - v.CATCH - v.LANDINGS - {"sample", "survey", "collection"}
    if given & v.DATE or (given and given <= v.YEAR):
        # "Catch by year" is a catch.
        return None if "by" in words else Meaning(Role.YEAR, True, tuple(given & v.DATE))
    if given and given <= v.MONTH | v.YEAR and not set(words) & v.CATCH:
        return Meaning(Role.MONTH, True)
    return None


def _yearly(words: tuple[str, ...], bracketed: str) -> Meaning | None:
    given, name = set(words), name_words(words)
    removed = next((role for role, known in _REMOVED.items() if given & known), None)
    is_ratio = bool(given & v.PER or _RATIO.search(bracketed)) and not given & v.YEAR
    is_ratio &= not set(v.words_in(bracketed)) & v.YEAR
    if removed is Role.DISCARDS and (is_ratio or given & v.SHARE or "%" in bracketed):
        return Meaning(Role.UNUSED, True)
    if given & v.EFFORT and not is_ratio:
        fleet = tuple(word for word in name if word not in v.EFFORT)
        return Meaning(Role.EFFORT, not given & v.INDEX, fleet)
    if given & v.INDEX or (is_ratio and (removed or given & v.COUNT or given & _UNITS)):
        known = v.INDEX | (v.QUALIFYING - {"weight"}) | v.TOTAL | v.CATCH | v.PER
        return Meaning(Role.INDEX, is_ratio or _is_plain(name, known), name)
    if removed is None:
        return None
    plain = v.CATCH | v.LANDINGS | v.DISCARDS | v.TOTAL | v.YEAR | v.PER | v.OF_A_CATCH
    fleet = tuple(word for word in name if word not in plain)
    fleet += tuple(word for word in v.words_in(bracketed) if word in v.GEARS)
    if given & v.DISCARDS and given & (v.LANDINGS | v.CATCH) and given & {"and", "+", "with"}:
        return Meaning(Role.CATCH, True)
    role = Role.LANDINGS if removed is Role.CATCH and fleet else removed
    return Meaning(role, _is_plain(fleet, v.GEARS | v.QUALIFYING), fleet)


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning:
    """Whatever the table: `assignment` then holds it against the cells and the other columns."""
    bracketed, words = in_brackets(heading), v.words_in(without_brackets(heading))
    given, name = set(words), set(name_words(words))
    in_bracket = tuple(word for word in v.words_in(bracketed) if word in v.CV | v.SE | v.LOG)
    if found := _time(words) or _measure(words) or _error((*words, *in_bracket)):
        return found
    if given & v.ANCILLARY and not given & v.PER:
        is_effort = bool(given & v.EFFORT)
        return Meaning(Role.EFFORT if is_effort else Role.UNUSED, True)
    of_count = v.COUNT | v.CATCH | v.TOTAL | v.AGE | v.LENGTH | v.SEXES
    if name & v.SHARE or (name & v.COUNT and "%" in bracketed):
        return Meaning(Role.RATE, name <= of_count | v.SHARE | {"relative"})
    if name & v.COUNT and name <= of_count and not _RATIO.search(bracketed):
        return Meaning(Role.COUNT, True)
    if found := _yearly(words, bracketed):
        return found
    for role, known in v.GROUPS.items():
        if name & known and name <= known | v.GROUPS[Role.ID] | v.COUNT | v.LANDINGS:
            is_other_id = role is Role.ID and name - known - v.COUNT
            return Meaning(Role.LABEL if is_other_id else role, True)
    if name == {"year", "class"} or given == {"year", "class"}:
        return Meaning(Role.LABEL, True)
    near = next((role for role, (known, _) in _MEASURED.items() if given & known), None)
    return Meaning(near)
