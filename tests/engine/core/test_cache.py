from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

import numpy as np
import pytest
from msgspec.structs import replace

from engine.core.cache import cached, clear_caches
from engine.core.errors import Cancelled
from engine.core.project import Cover
from tests.stocks import example


@dataclass(frozen=True)
class Counts:
    fish: np.ndarray
    plus_group: bool = False


def test_every_argument_but_the_progress_is_in_the_key():
    @cached(4)
    def result(counts, stock, progress=None):
        return object()

    stock, fish = example("salmon"), np.array([1.0, np.nan])
    first = result(Counts(fish), stock)
    assert result(Counts(fish.copy()), replace(stock, cover=Cover("A title")), print) is first
    assert result(Counts(fish, True), stock) is not first
    assert result(Counts(2 * fish), stock) is not first
    assert result(Counts(fish), replace(stock, name="Other")) is not first
    assert result.known(Counts(fish), stock) is first
    clear_caches()
    assert result.known(Counts(fish), stock) is None


def test_cancelled_work_pushes_out_no_result():
    @cached(1)
    def result(number):
        if number < 0:
            raise Cancelled
        return [number]

    first = result(1)
    with pytest.raises(Cancelled):
        result(-1)
    assert result(1) is first
    assert result(2) and result.known(1) is None


def test_a_second_thread_waits_for_the_first():
    started, waiting, calls = Event(), Event(), []

    @cached(1)
    def result(progress):
        calls.append(started.set())
        return waiting.wait(30)

    with ThreadPoolExecutor(2) as pool:
        first = pool.submit(result, print)
        started.wait(30)
        second = pool.submit(result, lambda _: waiting.set())
    assert (first.result(), second.result(), len(calls)) == (True, True, 1)
