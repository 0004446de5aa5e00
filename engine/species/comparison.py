"""Damping ratio, generation time and resilience of many species, on all cores."""

import multiprocessing
import os
import threading
from collections.abc import Sequence
from concurrent.futures import Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass, field, replace
from multiprocessing.synchronize import Event

import numpy as np
from threadpoolctl import threadpool_limits

from engine.analysis.outputs import evaluate
from engine.analysis.uncertainty import simulate
from engine.core.errors import Cancelled, InputError
from engine.core.input_limits import MAX_DRAWS
from engine.core.parameters import Parameter
from engine.core.progress import Progress, part, silent
from engine.core.settings import SETTINGS
from engine.numerics.arrays import Array, defined
from engine.species.library import Library
from engine.species.stocks import as_in_the_paper, stock_to_compare
from engine.species.taxa import TRAITS, Taxon
from engine.stocks.case import Case

METRICS = ("damping_ratio", "generation_time", "resilience")

DRAWS = Parameter(
    "draws",
    "Draws",
    "Comparison",
    "How many sets of traits to draw for each species. With 0 there are no ranges.",
    default=1000,
    maximum=MAX_DRAWS,
    whole=True,
)
SEED = SETTINGS["seed"]
STEEPNESS = replace(
    TRAITS["steepness"],
    help="The share of unfished recruitment left when spawners fall to a fifth; often 0.6 to 0.9. "
    "It is used only for species that have neither it nor MASPS.",
)
TRAIT_RANGE = Parameter(
    "trait_range",
    "Range of traits",
    "Comparison",
    "How far each trait may be from its value, for species from a table, which have no covariance.",
    unit="± %",
    maximum=100,
    above_minimum=True,
    below_maximum=True,
    blank="none",
)

# Windows cannot wait on more.
_MOST_WORKERS = 61


@dataclass(frozen=True)
class Settings:
    draws: int
    seed: int
    steepness: float | None
    trait_range: float | None


@dataclass(frozen=True)
class Outcome:
    """One species. With a `problem` it has no results, and with an unknown name no `taxon`."""

    name: str
    taxon: Taxon | None = None
    # How the name was read, if not as typed.
    reading: str = ""
    problem: str = ""
    values: dict[str, float | None] = field(default_factory=dict)
    # Low whisker, three quartiles and high whisker, for each metric that has draws.
    boxes: dict[str, tuple[float, ...]] = field(default_factory=dict)
    drawn: bool = False
    mended: int = 0
    failed_draws: int = 0


@dataclass(frozen=True)
class Comparison:
    outcomes: tuple[Outcome, ...]
    settings: Settings
    library: str
    notices: tuple[str, ...]


def compare(
    library: Library,
    names: Sequence[str | Taxon] = (),
    draws: int = 0,
    seed: int = 1,
    progress: Progress = silent,
    workers: int | None = None,
    *,
    steepness: float | None = None,
    trait_range: float | None = None,
) -> Comparison:
    """Compare the named species, or all. `trait_range` is in percent.

    Every species starts from the same seed, so its result depends neither on the others nor on the
    number of `workers`. By default all cores are used if the job is long enough to gain by it.
    """
    settings = Settings(draws, seed, steepness, trait_range)
    for parameter in (DRAWS, SEED, STEEPNESS, TRAIT_RANGE):
        parameter.check(getattr(settings, parameter.name))
    if draws == 1:
        raise InputError("Draws must be 0, for no ranges, or at least 2.", "draws")
    asked = [_identify(library, name) for name in names or library.species]
    if not any(outcome.taxon for outcome in asked):
        raise InputError(" ".join(it.problem for it in asked) or "The library has no species.")

    if workers != 1 and (workers or _worth_a_pool(asked, draws)):
        outcomes = _in_pool(asked, settings, workers or _cores(), progress)
    else:
        outcomes = _in_turn(asked, settings, progress)
    return Comparison(tuple(outcomes), settings, library.summary, tuple(library.notices))


def _identify(library: Library, name: str | Taxon) -> Outcome:
    if isinstance(name, Taxon):
        return Outcome(name.name, as_in_the_paper(name))
    try:
        taxon, reading = library.resolve(name)
    except InputError as error:
        return Outcome(name, problem=str(error))
    return Outcome(taxon.name, as_in_the_paper(taxon), reading)


def _analyse(asked: Outcome, settings: Settings, progress: Progress) -> Outcome:
    progress(0.0)
    if asked.taxon is None:
        return asked
    try:
        stock = stock_to_compare(asked.taxon, settings.steepness, settings.trait_range)
        case = Case.of(stock)
        values = {name: defined(value) for name, value in evaluate(case, METRICS).items()}
        if not (settings.draws and (stock.joint or stock.spreads)):
            return replace(asked, values=values)
        wanted = [name for name in METRICS if values[name] is not None]
        sample = simulate(case, wanted, settings.draws, settings.seed, progress)
    except (InputError, ArithmeticError, ValueError) as error:
        return replace(asked, problem=str(error))
    finite = {name: np.isfinite(sample.outputs[name]) for name in wanted}
    boxes = {name: _box(sample.outputs[name][ok]) for name, ok in finite.items() if ok.any()}
    failed = max((int((~ok).sum()) for ok in finite.values()), default=0)
    return replace(
        asked, values=values, boxes=boxes, drawn=True, mended=sample.mended, failed_draws=failed
    )


def _box(draws: Array) -> tuple[float, ...]:
    """Whiskers reach the furthest draws within 1.5 box lengths of the box."""
    low, median, high = np.quantile(draws, (0.25, 0.5, 0.75))
    near = draws[(draws >= low - 1.5 * (high - low)) & (draws <= high + 1.5 * (high - low))]
    return tuple(map(float, (near.min(initial=low), low, median, high, near.max(initial=high))))


def _in_turn(asked: Sequence[Outcome], settings: Settings, progress: Progress) -> list[Outcome]:
    with threadpool_limits(1):
        return [
            _analyse(outcome, settings, part(progress, index, len(asked)))
            for index, outcome in enumerate(asked)
        ]


def _worth_a_pool(asked: Sequence[Outcome], draws: int) -> bool:
    """Starting workers takes a second. A long-lived species gets one even so, because its draws
    go a long time between reports of progress, and here they could not be cancelled."""
    ages = [it.taxon.values.get("maximum_age", 0) for it in asked if it.taxon]
    seconds = [1e-3 + draws * (2e-5 + 4e-7 * age * age) for age in ages]
    return max(seconds) > 0.4 or (sum(seconds) > 4 and _cores() > 1)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_pool(
    asked: Sequence[Outcome], settings: Settings, workers: int, progress: Progress
) -> list[Outcome]:
    # Forking a process that runs Qt's threads is unsafe.
    context = multiprocessing.get_context("spawn")
    stop = context.Event()
    workers = min(workers, len(asked), _MOST_WORKERS)
    size = max(1, len(asked) // (50 * workers))
    batches = [asked[start : start + size] for start in range(0, len(asked), size)]
    pool = ProcessPoolExecutor(workers, context, _start_worker, (stop,))
    futures: list[Future[list[Outcome]]] = []
    try:
        with suppress(BrokenProcessPool, OSError):
            futures.extend(pool.submit(_work, batch, settings) for batch in batches)
        while waiting := wait(futures, timeout=0.1).not_done:
            progress((len(futures) - len(waiting)) / len(batches))
    finally:
        stop.set()
        # Waiting here for the workers to end would hold up a cancellation.
        threading.Thread(target=pool.shutdown, kwargs={"cancel_futures": True}).start()
    outcomes: list[Outcome] = []
    for index, batch in enumerate(batches):
        if index < len(futures) and not isinstance(futures[index].exception(), BrokenProcessPool):
            outcomes += futures[index].result()
        else:  # Workers could not start, or were killed: slower is better than no result.
            outcomes += _in_turn(batch, settings, part(progress, index, len(batches)))
    return outcomes


_stop: Event | None = None


def _start_worker(stop: Event) -> None:
    global _stop
    _stop = stop


def _work(batch: Sequence[Outcome], settings: Settings) -> list[Outcome]:
    def check(_share: float) -> None:
        if _stop and _stop.is_set():
            raise Cancelled

    return _in_turn(batch, settings, check)
