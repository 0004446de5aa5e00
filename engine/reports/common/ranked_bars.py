"""Bars for the parameters that matter most."""

import numpy as np

from engine.core.results import Axis, Chart, Series
from engine.numerics.arrays import Array

_MOST_BARS = 15


def ranked_bars(
    key: str, title: str, names: list[str], values: list[float] | Array, axis: Axis, note: str = ""
) -> Chart:
    names, values = names[:_MOST_BARS], values[:_MOST_BARS]
    bars = Series(axis.label, np.arange(len(names)), np.array(values, dtype=float), "bars")
    return Chart(
        key, title, Axis("", categories=tuple(names)), axis, (bars,), note=note, horizontal=True
    )
