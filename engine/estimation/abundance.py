"""The size of a closed population, from marking and recapture or from removal."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

Z95 = 1.959964
_TAILS = (0.025, 0.975)


class Abundance(NamedTuple):
    fish: float
    # Its 95% confidence interval.
    interval: tuple[float, float] | None = None
    standard_error: float | None = None

    def times(self, factor: float) -> "Abundance":
        interval, error = self.interval, self.standard_error
        return Abundance(
            self.fish * factor,
            interval and (interval[0] * factor, interval[1] * factor),
            error and error * factor,
        )


def chapman(marked: float, caught: float, recaptured: float) -> Abundance:
    """N = (M + 1)(C + 1) / (R + 1) − 1 (Chapman 1951). It needs a recapture.

    The interval is M over the exact binomial limits of the marked share R / C.
    """
    from scipy.special import betaincinv

    fish, unmarked = (marked + 1) * (caught + 1) / (recaptured + 1) - 1, caught - recaptured
    least_share = float(betaincinv(recaptured, unmarked + 1, _TAILS[0]))
    most_share = float(betaincinv(recaptured + 1, unmarked, _TAILS[1])) if unmarked else 1.0
    return Abundance(fish, (max(marked / most_share, marked + unmarked), marked / least_share))


def schnabel(
    at_large: Sequence[float], caught: Sequence[float], recaptured: Sequence[float]
) -> Abundance:
    """N = Σ C M / (Σ R + 1), with M the marked fish at large before each sample (Ricker 1975).

    The interval is Σ C M over the exact Poisson limits of Σ R. It needs a recapture.
    """
    from scipy.special import gammaincinv

    product, total = sum(m * c for m, c in zip(at_large, caught, strict=True)), sum(recaptured)
    fewest, most = map(float, gammaincinv([total, total + 1], _TAILS))
    return Abundance(product / (total + 1), (product / most, product / fewest))


def is_depleted(catches: Sequence[float]) -> bool:
    """Whether the catches fall on the whole. Otherwise they set no upper limit (Seber 1982)."""
    return sum((len(catches) - 1 - 2 * place) * each for place, each in enumerate(catches)) > 0


def carle_strub(catches: Sequence[float]) -> Abundance:
    """The least N ≥ T with (N + 1) / (N − T + 1) · Π (kN − X − T + 1 + j) / (kN − X + 2 + j) ≤ 1.

    Of k passes, T is the total catch, X = Σ (k − i) Cᵢ and j runs from 0 to k − 1 (Carle and Strub
    1978, with a uniform prior). With p = T / (kN − X) and q = 1 − p, the variance is Zippin's:
    N (1 − qᵏ) qᵏ / ((1 − qᵏ)² − (kp)² qᵏ⁻¹). The catches must fall on the whole.
    """
    k, total = len(catches), round(sum(catches))
    x = round(sum((k - number) * each for number, each in enumerate(catches, 1)))

    def is_past_the_peak(n: int) -> bool:
        above = (n + 1) * math.prod(k * n - x - total + 1 + j for j in range(k))
        return above <= (n - total + 1) * math.prod(k * n - x + 2 + j for j in range(k))

    fish = total + bisect_left(range(total, 2**62), True, key=is_past_the_peak)
    p = total / (k * fish - x)
    missed = (1 - p) ** k
    information = (1 - missed) ** 2 - (k * p) ** 2 * (1 - p) ** (k - 1)
    if information <= 0:
        return Abundance(float(fish))
    error = math.sqrt(fish * (1 - missed) * missed / information)
    interval = float(max(total, fish - Z95 * error)), fish + Z95 * error
    return Abundance(float(fish), interval, error)
