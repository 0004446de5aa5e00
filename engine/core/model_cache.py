"""What models of one stock under different rules have in common, so that it is computed once."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, Protocol, TypeVar

Known = TypeVar("Known")


def remembered(store: dict[Hashable, Any], key: Hashable, compute: Callable[[], Known]) -> Known:
    if key not in store:
        store[key] = compute()
    found: Known = store[key]
    return found


@dataclass
class ModelCache:
    """Nothing here may refer to a model that holds it: such a cycle keeps a batch in memory."""

    # What follows from the stock's own values alone. The unfished model shares this part only.
    own: dict[Hashable, Any] = field(default_factory=dict)
    # The unfished model, and what is known of it.
    unfished: dict[Hashable, Any] = field(default_factory=dict)
    # By the choices that make them: the kin of the stock's other forms.
    forms: dict[Hashable, Any] = field(default_factory=dict)


class _HasCache(Protocol):
    cache: ModelCache


class stock_property(Generic[Known]):
    """A cached property that no rule changes."""

    def __init__(self, compute: Callable[[Any], Known]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, model: _HasCache, owner: type | None = None) -> Known:
        name = self._compute.__name__
        found = remembered(model.cache.own, name, lambda: self._compute(model))
        vars(model)[name] = found
        return found
