"""Intervals for the stable distribution, reproductive value and elasticities."""

from collections.abc import Iterator

import numpy as np

from engine.analysis.by_class import by_class
from engine.analysis.outputs import Outputs, has
from engine.analysis.uncertainty import MonteCarloSample, percentiles
from engine.core.progress import Progress
from engine.core.results import Axis, Chart
from engine.core.values import Changes
from engine.numerics.arrays import Array
from engine.reports.biology.structure import chart_by_class
from engine.reports.common.long_run import LongRun, attempt

_EFFECT = Axis("Effect on growth (elasticity)")
_PER_CENT = "The % by which the stock's growth rate rises if a class's {} is 1% higher."
# Each one's title, axis and meaning.
_CHARTS = {
    "stable": (
        "Stable distribution",
        Axis("Share of the stock", percent=True),
        "The mix that the stock tends to.",
    ),
    "value": (
        "Reproductive value",
        Axis("Reproductive value"),
        "What one fish adds to the future stock, against one of the first class.",
    ),
    "elasticity": (
        "Which classes matter most",
        _EFFECT,
        "The share of the stock's growth rate that passes through each, at the year's start.",
    ),
    "survival": ("Whose survival matters most", _EFFECT, _PER_CENT.format("survival")),
    "fertility": ("Whose fertility matters most", _EFFECT, _PER_CENT.format("fertility")),
}
_NOTE = "The median, and nine draws in ten of those that have the class."


def _drawn(run: LongRun, changes: Changes) -> dict[str, Array]:
    """By the stock's own classes: a draw can live longer or less long."""
    model = run.model.changed(changes)
    found = by_class(Outputs(model))
    total, births = found.pop("elasticity"), found.pop("fertility")
    if len(model.seasons) > 1:
        found["elasticity"] = total
    else:
        found |= {"survival": np.maximum(total - births, 0), "fertility": births}
    places = {label: place for place, label in enumerate(model.labels)}
    columns = np.array([places.get(label, -1) for label in run.model.labels])
    absent = (columns < 0) | ((found["stable"] == 0) & (found["value"] == 0))[:, columns]
    # Half the digits are plenty for a percentile, and there may be millions.
    return {k: np.where(absent, np.nan, v[:, columns]).astype(np.float32) for k, v in found.items()}


def class_intervals(
    run: LongRun, sample: MonteCarloSample, progress: Progress, workers: int
) -> Iterator[Chart]:
    model = run.model
    if not has(model, "generation_time") or attempt(lambda: run.eigen.stable_distribution)[1]:
        return
    needs_matrices = not (model.renewal or model.shortcuts().vectors())
    at_once = 400_000 // model.size**2 if needs_matrices else 60_000 // model.size
    parts = sample.over_draws(lambda changes, _: _drawn(run, changes), at_once, progress, workers)
    for key in parts[0]:
        draws = np.concatenate([each[key] for each in parts])
        found = np.array([percentiles(column, (5, 50, 95)) for column in draws.T], float).T
        title, axis, meaning = _CHARTS[key]
        yield chart_by_class(run, key, title, axis, found[1], f"{meaning} {_NOTE}", found[::2])
