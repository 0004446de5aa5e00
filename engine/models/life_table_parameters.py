"""The parameters of a life table."""

from collections.abc import Iterator

from engine.parameters import YES_NO, Parameter

_LIFE, _RATES, _SIZES, _TIMING = "Early life and breeding", "Life table", "Sizes", "Timing"

_GENERAL = (
    Parameter(
        "first_year_survival",
        "Survival from egg to the first class",
        _LIFE,
        "The share of eggs alive one year later. It is multiplied into fertility for you.",
        default=0.001,
        symbol="p₀",
        maximum=1,
        above_minimum=True,
        yearly=True,
    ),
    Parameter(
        "share_female",
        "Share of females",
        _LIFE,
        "The share of fish that lay eggs. Use 1 if fecundity already counts daughters only.",
        default=0.5,
        maximum=1,
    ),
    Parameter(
        "share_breeding",
        "Share of mature fish breeding",
        _LIFE,
        "Below 1 where mature fish skip some years.",
        default=1.0,
        maximum=1,
        yearly=True,
    ),
    Parameter(
        "eggs_per_gram",
        "Eggs per gram of female",
        _LIFE,
        "Gives fecundity from weight, for classes whose fecundity you leave empty.",
        unit="eggs per g",
        blank="not used",
    ),
)
_SETTINGS = (
    Parameter(
        "plus_group",
        "Last class holds all older fish",
        _TIMING,
        "With a plus group, survivors of the last class stay in it. Without, they die after it.",
        default="no",
        choices=YES_NO,
        role="setting",
    ),
    Parameter(
        "census",
        "Fish are counted",
        _TIMING,
        "Counting after spawning adds a class of eggs. The growth rate is the same either way.",
        default="before",
        choices=(("before", "Just before spawning"), ("after", "Just after spawning")),
        role="setting",
    ),
    *(
        Parameter(
            f"{cause}_before_spawning",
            f"Share of {cause} mortality before spawning",
            _TIMING,
            f"The share of the year's {cause} mortality that acts between the count and spawning.",
            default=0.0,
            maximum=1,
            role="setting",
        )
        for cause in ("natural", "fishing")
    ),
)


def _class_parameters(number: int, label: str) -> Iterator[Parameter]:
    def by_class(name: str, column: str, group: str, help: str, **rest: object) -> Parameter:
        title = f"{column}: {label}"
        return Parameter(f"{name}_{number}", title, group, help, grid=(label, column), **rest)  # type: ignore[arg-type]

    surviving = "The share that lives through one year without fishing."
    yield by_class("survival", "Survival", _RATES, surviving, default=0.5, maximum=1, yearly=True)
    eggs = "Eggs that one breeding female lays in a year."
    yield by_class("fecundity", "Fecundity", _RATES, eggs, unit="eggs", blank="none", yearly=True)
    mature = "The share of the class that is mature."
    yield by_class("maturity", "Maturity", _RATES, mature, maximum=1, blank="1")
    years = "The years that a fish spends in this class; 1 for an age."
    limits = {"minimum": 1, "maximum": 200, "whole": True, "role": "setting"}
    yield by_class("duration", "Years", _RATES, years, default=1.0, **limits)
    size = {"blank": "unknown", "above_minimum": True}
    yield by_class("weight", "Weight", _SIZES, "The mean weight of one fish.", unit="g", **size)
    yield by_class("length", "Length", _SIZES, "The mean total length.", unit="cm", **size)
    selected = "The share of full fishing mortality that this class suffers."
    yield by_class("selectivity", "Selectivity", _SIZES, selected, maximum=1, blank="1")


def vital_rates(classes: tuple[str, ...]) -> Iterator[Parameter]:
    yield from _GENERAL
    for number, label in enumerate(classes, 1):
        yield from _class_parameters(number, label)
    yield from _SETTINGS
