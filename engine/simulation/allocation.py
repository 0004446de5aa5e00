"""How the fleets share the catch now, and how they would share a quota."""

import numpy as np

from engine.analysis.catch import comparable_state
from engine.analysis.per_recruit import lifetime
from engine.core.observations import recent_catch_shares
from engine.fishery.fishery import Fishery
from engine.fishery.fleet_rules import ALLOCATION
from engine.fishery.rules import F
from engine.numerics.arrays import Array, allowing_nan
from engine.simulation.fishing_year import TRACE, FishingYear
from engine.stocks.case import Case


@allowing_nan
def catch_shares(case: Case) -> Array:
    """Of the long-run yield, or of a recruit's where the stock collapses, for all its fleets."""
    model, names = case.model.for_advice().one_area, case.stock.fleets
    state, year = comparable_state(model), FishingYear(model)
    if not state.any():
        state = lifetime(model).presence[0] if model.has_life_cycle else year.unfished
    catches = year.catch_by_fleet(state, np.fmax(model.values[F], TRACE))
    shares = np.zeros(max(1, len(names)))
    places = [names.index(each.name) if each.name else 0 for each in year.fishery.fleets]
    shares[places] = np.nan_to_num(catches / catches.sum())
    return shares


def allocation(case: Case) -> Array | None:
    """The fishing fleets' shares of a quota. None where they keep their shares of F."""
    stock, fleets = case.stock, Fishery(case.values).fleets
    typed = np.array([each.values.number(ALLOCATION) for each in fleets])
    now, usual = recent_catch_shares(stock), np.array([float(each.share) for each in fleets])
    if len(fleets) == 1 or (now is None and np.isnan(typed).all()):
        return None
    if now is None:
        now = catch_shares(case.status_quo if stock.today else case)
    own = now[[stock.fleets.index(each.name) for each in fleets]] * (usual > 0) * np.isnan(typed)
    usual = own if own.any() else usual * np.isnan(typed)
    rest = max(0.0, 1 - float(np.nansum(typed)))
    shares = np.nan_to_num(typed) + (rest * usual / usual.sum() if usual.any() else 0)
    return np.asarray(shares / shares.sum()) if shares.any() else None
