"""From a case to its ensemble: the checks of its table, and the fits that are kept."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from typing import Generic, TypeVar

import numpy as np
from msgspec.msgpack import encode

from engine.core import settings
from engine.core.catch_settings import is_calibrated
from engine.core.errors import InputError
from engine.core.memory import forget_with_the_rest
from engine.core.notation import listed
from engine.core.observations import catch_series, catch_tables, index_columns
from engine.core.progress import Progress, part, silent
from engine.core.project import DataTable, Stock
from engine.core.ranges import by_name
from engine.estimation.status.best_fit import BestFit, best_fit
from engine.estimation.status.calibrated import calibrated
from engine.estimation.status.ensemble import Ensemble, LastYear, fit_model
from engine.estimation.status.history import Records
from engine.estimation.status.indices import Index
from engine.estimation.status.retrospective import (
    FEWEST_VALUES,
    Retrospective,
    refit_draws,
    retrospective,
)
from engine.estimation.status.unknowns import Unknowns
from engine.stocks.case import Case

Result = TypeVar("Result")
_MOST_YEARS = 300


def records_of(table: DataTable, stock: Stock) -> Records:
    series = catch_series(table)
    if not series.catch.any():
        raise InputError("Every catch is 0, so the catches cannot tell the size of the stock.")
    if len(series.years) > _MOST_YEARS:
        raise InputError(f"A catch history takes at most {_MOST_YEARS} years.")
    chosen = by_name(settings.setting(stock, "index_follows"))
    if unknown := chosen.keys() - {"", *(name.casefold() for name in index_columns(table))}:
        raise InputError(
            f"There is no index “{min(unknown)}”. The indices are: "
            f"{listed(list(index_columns(table)) or ['none'])}.",
            "index_follows",
        )
    indices = []
    for name, values in series.indices.items():
        if (count := np.isfinite(values).sum()) < FEWEST_VALUES:
            raise InputError(
                f"An index needs at least {FEWEST_VALUES} values, and “{name}” has {count}. Add "
                "more, or switch it off."
            )
        follows = chosen.get(name.casefold()) or table.index_follows.get(name) or chosen.get("")
        indices.append(Index(name, values, follows == "spawners", series.log_sds.get(name)))
    return Records(series.years, series.catch, tuple(indices))


@dataclass
class _Slot(Generic[Result]):
    lock: Lock = field(default_factory=Lock)
    result: Result | None = None


class _Kept(Generic[Result]):
    """The last few results. A thread that asks for one that is under way waits for it."""

    def __init__(self) -> None:
        self._slots: OrderedDict[Hashable, _Slot[Result]] = OrderedDict()
        self._lock = Lock()
        forget_with_the_rest(self._slots.clear)

    def ready(self, key: Hashable) -> Result | None:
        slot = self._slots.get(key)
        return slot.result if slot else None

    def get(self, key: Hashable, work: Callable[[], Result], progress: Progress) -> Result:
        with self._lock:
            slot = self._slots.setdefault(key, _Slot())
            self._slots.move_to_end(key)
            while len(self._slots) > 8:
                self._slots.popitem(last=False)
        while not slot.lock.acquire(timeout=0.1):
            progress(0)
        try:
            if slot.result is None:
                slot.result = work()
            return slot.result
        finally:
            slot.lock.release()


_ensembles, _retrospectives, _best = _Kept[Ensemble](), _Kept[Retrospective](), _Kept[BestFit]()
_without_each = _Kept[dict[str, LastYear]]()


@dataclass(frozen=True)
class CatchFit:
    """All that a fit to catches rests on. Making one is quick, and refuses what cannot be fitted.

    The stock's stored size, its starting population and how hard the scenario fishes are no part
    of it, so changing them costs no new fit.
    """

    table: DataTable
    records: Records
    unknowns: Unknowns
    draws: int
    seed: int

    @classmethod
    def of(cls, case: Case, other_method: bool = False) -> "CatchFit":
        if not (tables := catch_tables(case.stock)):
            raise InputError("This stock has no table of catches by year.")
        records = records_of(tables[0], case.stock)
        unknowns = Unknowns.of(case, records.catch, is_calibrated(case.stock) != other_method)
        if not (records.indices or unknowns.depletion_now or unknowns.calibrated):
            raise InputError(
                "Catches alone cannot tell how much is left. Add an index to the table, or give a "
                "range under “Stock left today”.",
                "depletion_now",
            )
        counts = (settings.count(case.stock, name) for name in ("status_draws", "seed"))
        return cls(tables[0], records, unknowns, *counts)

    @property
    def _key(self) -> bytes:
        records, design = self.records, self.unknowns.design
        raw, declared = design.case.values.raw, design.case.declared
        return encode(
            [
                design.case.stock.kind,
                design.case.stock.layout,
                {name: value for name, value in raw.items() if value != declared[name].default},
                design.spreads,
                design.joint,
                vars(self.unknowns) | {"design": None},
                [records.years.tobytes(), records.catch.tobytes(), self.draws, self.seed],
                [
                    (each.name, each.follows_spawners, each.values.tobytes(), each.log_sd)
                    for each in records.indices
                ],
            ],
            order="deterministic",
            enc_hook=lambda value: np.asarray(value).tolist(),
        )

    def ready(self) -> Ensemble | None:
        """The model's ensemble, if it has been fitted already."""
        return _ensembles.ready(self._key)

    def before_calibration(self, progress: Progress = silent) -> Ensemble:
        def fit() -> Ensemble:
            return fit_model(self.records, self.unknowns, self.draws, self.seed, progress)

        return _ensembles.get(self._key, fit, progress)

    def ensemble(self, progress: Progress = silent) -> Ensemble:
        return calibrated(self.before_calibration(progress), self.seed)

    @property
    def left_out_in_turn(self) -> list[str]:
        names = [index.name for index in self.records.indices]
        return names if len(names) > 1 else []

    def without_each_index(self, progress: Progress = silent) -> dict[str, LastYear]:
        def refit() -> dict[str, LastYear]:
            names, draws, found = self.left_out_in_turn, refit_draws(self.draws), {}
            for place, name in enumerate(names):
                records, step = self.records.without_index(name), part(progress, place, len(names))
                fit = fit_model(records, self.unknowns, draws, self.seed, step, insist=False)
                found[name] = calibrated(fit, self.seed).last_year
            return found

        return _without_each.get(self._key, refit, progress)

    def retrospective(self, years: int, progress: Progress = silent) -> Retrospective:
        def refit() -> Retrospective:
            return retrospective(self.ensemble(), years, self.draws, self.seed, progress)

        return _retrospectives.get((self._key, years), refit, progress)

    def best(self, progress: Progress = silent) -> BestFit | None:
        """None without an index, or where steady recruitment cannot have produced the catches."""

        def fit() -> BestFit:
            return best_fit(self.records, self.unknowns, progress)

        try:
            return _best.get(self._key, fit, progress) if self.records.indices else None
        except InputError:
            return None


def ensemble_of(case: Case, progress: Progress = silent) -> Ensemble:
    """Fitted to the stock's table of catches, under the scenario's gear and size limits."""
    return CatchFit.of(case).ensemble(progress)
