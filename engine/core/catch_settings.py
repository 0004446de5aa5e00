"""The settings of a fit to catches that choose its method, its reference points and its advice."""

from engine.core.parameters import Parameter
from engine.core.project import Stock
from engine.core.setting_kinds import choice, optional, quantity

CALIBRATED, MODEL_ALONE = "calibrated", "model"


# Whose definition of "overfished" applies, and its level. Levels are multiples of B_MSY.
_FRAMEWORKS = {
    "kobe": ("Tuna commissions (Kobe plot)", 1.0),
    "fao": ("FAO", 0.8),
    "us": ("United States", 0.5),
    "ices": ("ICES", 0.5),
}
_ADVICE_LEVELS = {"advice_trigger": 0.5, "advice_limit": 0.3}
# Each level → the setting that gives it in tonnes.
LEVELS = {
    "overfished_level": "overfished_biomass",
    "advice_trigger": "official_b_trigger",
    "advice_limit": "official_b_lim",
}


def is_calibrated(stock: Stock) -> bool:
    return stock.settings.get("catch_method") == CALIBRATED


def framework_key(stock: Stock) -> str:
    return str(stock.settings.get("status_framework") or "kobe")


def usual_level(stock: Stock, name: str) -> float:
    """The framework's own value. ICES judges a stock by the trigger, wherever that is put."""
    if name in _ADVICE_LEVELS:
        return _ADVICE_LEVELS[name]
    framework = framework_key(stock)
    return level(stock, "advice_trigger") if framework == "ices" else _FRAMEWORKS[framework][1]


def level(stock: Stock, name: str) -> float:
    given = stock.settings.get(name)
    return usual_level(stock, name) if given is None else float(given)


def _level(name: str, label: str, help: str) -> Parameter:
    return quantity(name, label, help, unit="× B_MSY", maximum=2, above_minimum=True, blank="usual")


def _typed(name: str, label: str, help: str, unit: str = "tonnes") -> Parameter:
    help += " For a fit to catches it must be on that fit's own scale."
    return optional(name, label, help, "not given", unit)


CATCH_SETTINGS = (
    Parameter(
        "catch_method",
        "Method",
        "",
        "The calibrated method corrects the model by what fully assessed stocks show. The model "
        "alone can be compared with JABBA or SPiCT, but often makes a stock look too healthy.",
        # A file that names no method was fitted by the model alone. New stocks name theirs.
        MODEL_ALONE,
        choices=((CALIBRATED, "Calibrated"), (MODEL_ALONE, "Model alone")),
    ),
    choice(
        "status_framework",
        "“Overfished” as defined by",
        "The tuna commissions call a stock overfished below B_MSY, FAO below 0.8 B_MSY, the United "
        "States below a minimum stock size, and ICES judges it by MSY Btrigger and Blim.",
        *((key, owner) for key, (owner, _) in _FRAMEWORKS.items()),
    ),
    _level("overfished_level", "Overfished below", "The biomass below which it is overfished."),
    _level("advice_trigger", "Trigger", "Below this biomass, the advised F falls in proportion."),
    _level("advice_limit", "Limit", "The biomass that the stock should stay above."),
    quantity(
        "advice_percentile",
        "Percentile of the catch",
        "The advice starts from this percentile of the catch at F_MSY. ICES takes the 35th for "
        "production models; 50 leaves no buffer for uncertainty.",
        35.0,
        minimum=1,
        maximum=99,
    ),
    quantity(
        "advice_max_rise",
        "Largest rise in catch",
        "The advice is at most this share above the mean of the last three catches: 0.2 or 20%.",
        0.2,
        maximum=10,
        is_share=True,
    ),
    _typed("overfished_biomass", "Overfished below, in tonnes", "It replaces the multiple."),
    _typed("official_b_trigger", "Trigger in tonnes", "It replaces the multiple of B_MSY."),
    _typed("official_b_lim", "Limit in tonnes", "It replaces the multiple of B_MSY."),
    _typed("official_f_msy", "Agreed F_MSY", "It replaces the estimated F_MSY.", "per year"),
)
