"""The registry of kinds of stock."""

from engine.model import Model
from engine.models.life_history import LifeHistory
from engine.models.life_table import LifeTable
from engine.models.matrix import StageMatrix

KINDS: dict[str, type[Model]] = {
    kind.key: kind
    for kind in (
        StageMatrix,
        LifeTable,
        LifeHistory,
    )
}
