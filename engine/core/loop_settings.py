"""The settings of the closed loop, which hold for every scenario."""

from engine.core.parameters import YES_NO, Parameter
from engine.core.setting_kinds import choice, quantity, share, whole

LOOP_SETTINGS = (
    Parameter(
        "loop_start",
        "Runs start from",
        "",
        "Today's stock as the fit to the catches left it, the stock at rest under today's fishing, "
        "or at rest at a stated level. The first that is known is usual.",
        choices=(
            ("status", "The fit to catches"),
            ("today", "The status quo's equilibrium"),
            ("depletion", "A stated level"),
        ),
        blank="today, if known",
    ),
    share(
        "loop_depletion",
        "Stock left today",
        "The share of the unfished stock at which runs start, where no fit says so.",
        0.4,
    ),
    choice(
        "loop_draws",
        "Draw the parameters",
        "Give each run its own parameters, from their ranges or the fit. Otherwise the stored "
        "values are taken as known.",
        *YES_NO,
    ),
    quantity(
        "last_quota",
        "Last quota",
        "The quota in force before year 1, in the unit of the yield. A rule that counts fish "
        "turns it into fish at the mean weight landed.",
        blank="the last catch",
    ),
    quantity(
        "estimate_sd",
        "The survey errs by",
        "The SD of the natural log of the estimated stock, and of its index, around the truth.",
        0.2,
        "SD of log",
        maximum=2,
    ),
    quantity(
        "estimate_correlation",
        "Its errors persist",
        "The correlation of one year's error with the next.",
        0.5,
        "correlation",
        maximum=0.99,
    ),
    quantity(
        "estimate_bias",
        "Estimates are on average",
        "1.3 means that the stock is thought 30% larger than it is. An index has no such bias.",
        1.0,
        "× the truth",
        minimum=0.1,
        maximum=10,
    ),
    quantity(
        "length_sd",
        "Mean length errs by",
        "The SD of the natural log of the measured mean length landed, which the rfb rule reads.",
        0.03,
        "SD of log",
        maximum=1,
    ),
    share(
        "limit_level",
        "Stock limit",
        "The share of the unfished stock that it should stay above. A danger level replaces it.",
        0.2,
        below_1=True,
    ),
    share(
        "accepted_risk",
        "Accepted risk",
        "The largest chance, in any judged year, of being below the limit. ICES accepts 5%. It "
        "judges scenarios; the advised catch of a stock fitted to catches has its own buffer.",
        0.05,
        below_1=True,
    ),
    whole(
        "judge_from",
        "Judge from year",
        "Earlier years show where the stock started more than what the rule does.",
        11,
        2,
        10_000,
    ),
)
