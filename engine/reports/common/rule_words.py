"""A scenario's rule in a line, for a reader who has only its name."""

from collections.abc import Iterator

from engine.core.notation import listed, rounded
from engine.core.parameters import Parameter
from engine.core.units import Units
from engine.fishery.control_parameters import RULE
from engine.fishery.reserve_rules import SHARE
from engine.stocks.case import Case

_MOST_NAMED = 2
# The rules that a manager decides, as against facts of the gear or the fish.
_PHRASES = {
    "fishing_mortality": "F of {}",
    "min_length": "minimum length {}",
    "max_length": "maximum length {}",
    "bag_limit": "bag limit of {}",
    "closed_effort": "closed for {} of the effort",
    SHARE: "{} of the habitat closed",
}
# A sentence may be read alone, so it spells out what a cell shortens.
_IN_A_SENTENCE = _PHRASES | {"fishing_mortality": "a fishing mortality (F) of {}"}
_STICKS = {
    "hockey_stick": "a hockey-stick rule",
    "ices_msy": "the ICES MSY rule",
    "forty_ten": "the 40-10 rule",
}
_UNSET = {
    "constant_catch": "the last quota, held",
    "index_target": "an index target",
    "escapement": "an escapement goal",
    "rfb": "the ICES rfb rule",
    **{word: f"{name}, aiming at the F of MSY" for word, name in _STICKS.items()},
}
_CONTROLS = {
    "constant_catch": ("quota", "a quota of {}"),
    "index_target": ("quota", "an index target, with a full quota of {}"),
    "escapement": ("escapement", "an escapement goal of {}"),
    **{word: ("target_f", f"{name}, with a target F of {{}}") for word, name in _STICKS.items()},
}


def _amount(case: Case, rule: Parameter) -> str:
    value = case.values.number(rule.name)
    if rule.proportion:
        return rounded(value, True)
    return Units.of(case.stock).text(value, "" if rule.instantaneous else rule.unit)


def _control(case: Case) -> str:
    word = case.values.word(RULE)
    name, phrase = _CONTROLS.get(word, ("", ""))
    given = name and case.values.given(name)
    return phrase.format(_amount(case, case.rules[name])) if given else _UNSET[word]


def _efforts(case: Case, rules: list[Parameter]) -> Iterator[str]:
    """Classes of which the same share is taken are named together."""
    taken: dict[str, list[str]] = {}
    for rule in rules:
        if rule.proportion and (of := rule.label.partition(": ")[2]):
            taken.setdefault(_amount(case, rule), []).append(of)
        else:
            yield f"{rule.label[0].lower()}{rule.label[1:]} of {_amount(case, rule)}"
    yield from (f"a harvest of {share} ({'; '.join(of)})" for share, of in taken.items())


def _phrases(case: Case, wording: dict[str, str]) -> Iterator[str]:
    assert case.scenario is not None
    held = [case.declared[name] for name, v in case.scenario.values.items() if v is not None]
    if case.has_control_rule:
        yield _control(case)
        held = [rule for rule in held if rule.name != case.varied_rule()]
    efforts = [rule for rule in held if rule.effort and rule.name not in _PHRASES]
    yield from _efforts(case, efforts[:_MOST_NAMED])
    if len(efforts) > _MOST_NAMED:
        yield "fishing of other classes or seasons"
    for name, phrase in wording.items():
        if case.rules.get(name) in held and case.values.number(name):
            yield phrase.format(_amount(case, case.rules[name]))
    if case.values.given("slot_lower") and case.values.given("slot_upper"):
        ends = (_amount(case, case.rules[name]) for name in ("slot_lower", "slot_upper"))
        yield "release from {} to {}".format(*ends)
    if changed := [f"“{each.label}”" for each in held if each.name in case.parameters]:
        yield f"a change to {listed(changed, _MOST_NAMED)}"
    if case.scenario.schedule:
        yield "on a schedule by year"


def rule_in_words(case: Case, opening: bool = True) -> str:
    """With `opening`, it starts a sentence or a cell."""
    wording = _PHRASES if opening else _IN_A_SENTENCE
    text = ", ".join(_phrases(case, wording) if case.scenario else ()) or "no rule is set"
    return text[0].upper() + text[1:] if opening else text
