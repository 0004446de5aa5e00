"""The one cache of results, so that the tabs and the reports work nothing out twice."""

import dataclasses
import inspect
import math
from collections.abc import Callable
from functools import update_wrapper
from threading import Lock
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np
from msgspec.structs import replace

from engine.core.notation import marks
from engine.core.progress import silent
from engine.core.project import Cover, Stock

Inputs = ParamSpec("Inputs")
Result = TypeVar("Result")
_caches: list["Cached[..., Any]"] = []


def as_computed(stock: Stock) -> Stock:
    """Without the report's cover, its records and its row of results, on which no fit depends."""
    return replace(stock, cover=Cover(), records=(), summary=None)


def _key_of(value: object) -> object:
    """What equals another value's key exactly where they are the same input.

    Keys are compared, not hashed: stocks hold dicts, and most edits leave their tables alone. An
    object whose fields hold more than its inputs names those in a `cache_key`.
    """
    if hasattr(value, "cache_key"):
        return _key_of(value.cache_key)
    if isinstance(value, Stock):
        return as_computed(value)
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    if isinstance(value, float) and math.isnan(value):
        return "NaN"
    if dataclasses.is_dataclass(value):
        return type(value), *(_key_of(getattr(value, f.name)) for f in dataclasses.fields(value))
    return tuple(map(_key_of, value)) if isinstance(value, tuple | list) else value


@dataclasses.dataclass(eq=False)
class _Entry(Generic[Result]):
    key: object
    lock: Lock = dataclasses.field(default_factory=Lock)
    # Empty until the result is there.
    result: tuple[Result, ...] = ()


class Cached(Generic[Inputs, Result]):
    """A function and its last few results. A thread waits for one that another is working out."""

    def __init__(
        self, function: Callable[Inputs, Result], size: int, reads: Callable[..., object] | None
    ) -> None:
        self._function, self._size, self._reads = function, size, reads
        self._signature = inspect.signature(function)
        self._entries: list[_Entry[Result]] = []
        self._lock = Lock()
        update_wrapper(self, function)
        _caches.append(self)

    def _key(self, *args: Any, **kwargs: Any) -> tuple[object, Callable[[float], None]]:
        bound = self._signature.bind(*args, **kwargs)
        bound.apply_defaults()
        progress = bound.arguments.pop("progress", silent)
        inputs = self._reads(**bound.arguments) if self._reads else [*bound.arguments.values()]
        # Results hold sentences, whose numbers have the user's marks.
        return (marks(), _key_of(inputs)), progress

    def _entry(self, key: object) -> "_Entry[Result] | None":
        return next((each for each in reversed(tuple(self._entries)) if each.key == key), None)

    def known(self, *args: Inputs.args, **kwargs: Inputs.kwargs) -> Result | None:
        """The result, if it needs no work."""
        entry = self._entry(self._key(*args, **kwargs)[0])
        return entry.result[0] if entry and entry.result else None

    def begun(self, *args: Inputs.args, **kwargs: Inputs.kwargs) -> bool:
        """Whether the result is there, or a thread is working it out."""
        return self._entry(self._key(*args, **kwargs)[0]) is not None

    def keep(self, result: Result, /, *args: Inputs.args, **kwargs: Inputs.kwargs) -> Result:
        """Take in a result that another process worked out."""
        entry = _Entry(self._key(*args, **kwargs)[0], result=(result,))
        with self._lock:
            self._entries = [*self._entries, entry][-self._size :]
        return result

    def __call__(self, *args: Inputs.args, **kwargs: Inputs.kwargs) -> Result:
        key, progress = self._key(*args, **kwargs)
        with self._lock:
            entry = self._entry(key) or _Entry(key)
            # What is still in use goes to the back again, and so outlasts what is not.
            self._entries = [*(each for each in self._entries if each is not entry), entry]
        while not entry.lock.acquire(timeout=0.1):
            progress(0)
        try:
            if not entry.result:
                entry.result = (self._function(*args, **kwargs),)
            return entry.result[0]
        finally:
            entry.lock.release()
            with self._lock:
                # Work that was cancelled or refused must not push out a result.
                kept = [each for each in self._entries if each.result or each.lock.locked()]
                self._entries = kept[-self._size :]

    def clear(self) -> None:
        self._entries = []


def cached(
    size: int, reads: Callable[..., object] | None = None
) -> Callable[[Callable[Inputs, Result]], Cached[Inputs, Result]]:
    """Keep a function's last results, under a key made of all its arguments but `progress`.

    Where it reads only a part of them, `reads` takes those arguments and returns that part.
    """
    return lambda function: Cached(function, size, reads)


def clear_caches() -> None:
    for cache in _caches:
        cache.clear()
