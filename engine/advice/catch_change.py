"""How a catch differs from the status quo's, year by year and in the long run."""

from dataclasses import dataclass

import numpy as np

from engine.numerics.arrays import Array, allowing_nan, defined

# A smaller change rounds to 0%, and counts as none.
NEGLIGIBLE = 0.005


def relative_change(own: float, status_quo: float) -> float | None:
    return defined(np.asarray(own / status_quo - 1)) if status_quo > 0 else None


def _lasting_from(holds: Array) -> int | None:
    """The year, counted from 1, from which it holds to the end."""
    return int(np.flatnonzero(np.r_[True, ~holds])[-1]) + 1 if holds[-1] else None


@dataclass(frozen=True)
class CatchChange:
    """Changes are shares of the status quo's catch, and None where that is nothing."""

    # The catch over the status quo's, for years 1, 2, …
    ratio: Array
    first_year: float | None
    # It is the long run's where that is lower than any of these years'.
    worst_year: float | None
    long_run: float | None
    # The years from which the yearly catch, and the sum of all catches so far, stay at the status
    # quo's or above. None where that is in none of these years, or there is no loss.
    back_in: int | None
    made_up_in: int | None
    # Whether the long run brings no gain from which a loss could ever be made up.
    never_made_up: bool

    @property
    def has_loss(self) -> bool:
        return (self.worst_year or 0) <= -NEGLIGIBLE

    @property
    def lasting_loss(self) -> bool:
        return (self.long_run or 0) <= -NEGLIGIBLE

    @classmethod
    @allowing_nan
    def of(cls, own: Array, status_quo: Array) -> "CatchChange":
        """Each holds the catches of years 1, 2, …, and last that of the long run, or NaN."""
        ratio = np.where(status_quo > 0, own / status_quo, np.nan)
        long_run, worst = defined(ratio[-1] - 1), defined(np.fmin.reduce(ratio) - 1)
        gain = (own - status_quo)[:-1]
        back = _lasting_from(~(ratio[:-1] <= 1 - NEGLIGIBLE))
        made_up = _lasting_from(gain.cumsum() >= 0)
        loses, lasts = ((change or 0) <= -NEGLIGIBLE for change in (worst, long_run))
        no_gain = made_up is None and long_run is not None and long_run < 1e-9
        return cls(
            ratio[:-1],
            defined(ratio[0] - 1),
            worst,
            long_run,
            back if loses and not lasts else None,
            made_up if loses and not lasts else None,
            loses and (lasts or no_gain),
        )
