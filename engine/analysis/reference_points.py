"""Reference points along one rule, the lever. A point that does not exist is NaN.

A scan brackets each point. For one stock the number of batches sets the time, so each round narrows
all brackets in one. For many draws the number of trials does, so each point gets its own search.
"""

from collections.abc import Callable, Iterable

import numpy as np

from engine.analysis.outputs import Outputs, evaluate
from engine.core.progress import Progress, part, silent
from engine.core.values import Changes
from engine.numerics.arrays import Array, allowing_nan
from engine.stocks.case import Case

# Each point, and the curve on which it lies.
CURVE_OF = {
    "f_msy": "equilibrium_yield",
    "f_max": "yield_per_recruit",
    "f_01": "yield_per_recruit",
    "f_spr": "spawning_potential_ratio",
    "f_crash": "persistence",
}
_PEAKS = ("f_msy", "f_max", "f_01")
_CURVES = tuple(dict.fromkeys(CURVE_OF.values()))
_ZOOM, _ROUNDS = np.linspace(0, 1, 9), 8


def _first_scan(case: Case, lever: str, stride: int = 1) -> Array:
    """Its second value is tiny, to give the slope at the origin."""
    rule, top = case.rules[lever], case.rules[lever].explored[1]
    if rule.proportion:
        most = np.r_[np.geomspace(1e-3, 0.1, 9)[:-1], np.linspace(0.1, 0.95, 18)]
        rest = np.r_[most[::stride], 0.99, 0.999, 1 - 1e-6, 1 - 1e-12]
    else:
        every = np.geomspace(1e-3 * top, min(10 * top, rule.maximum), 34)
        rest = np.union1d(every[::stride], every[-2:])
    return np.asarray(np.r_[0, 1e-8 * top, rest])


def _pick(values: Array, index: Array) -> Array:
    inside = np.clip(index, 0, values.shape[-1] - 1)
    return np.take_along_axis(values, inside[..., None], -1)[..., 0]


def _target(point: str, curve: Array, levels: Array, slope: Array, spr_limit: float) -> Array:
    """What to maximise, or what should fall through 0."""
    # Yield less a tenth of its first slope peaks where the slope has fallen to that tenth.
    less = {"f_01": 0.1 * slope * levels, "f_spr": spr_limit, "f_crash": 1}
    return np.asarray(curve - less.get(point, 0))


def _place(point: str, values: Array) -> Array:
    """That of the peak, or the first past the root."""
    ranked = np.nan_to_num(values, nan=-np.inf) if point in _PEAKS else values <= 0
    if point == "f_01":  # The first peak counts, even if yield turns up again near collapse.
        falling = ranked[..., 1:] < ranked[..., :-1] - 1e-10 * np.abs(ranked[..., :-1])
        ranked[..., 1:][np.logical_or.accumulate(falling, axis=-1)] = -np.inf
    return np.asarray(ranked.argmax(-1))


def _exists(point: str, values: Array, place: Array) -> Array:
    before, at, after = (_pick(values, place + side) for side in (-1, 0, 1))
    if point in _PEAKS:
        return np.asarray((place > 1) & (after < at - 1e-10 * np.abs(at)) & np.isfinite(before))
    return np.asarray((place > 0) & (before > 0))


def _first_slope(found: dict[str, Array], scan: Array) -> Array:
    return np.asarray(np.diff(found["yield_per_recruit"][..., :2]) / scan[1])


def _between(point: str, levels: Array, values: Array) -> float:
    """By a parabola through the three values at a peak, or a line through the two at a root."""
    place = _place(point, values)
    before, at, after = (_pick(values, place + side) for side in (-1, 0, 1))
    shift = (
        (before - after) / (2 * (before - 2 * at + after))
        if point in _PEAKS
        else at / (before - at)
    )
    return float(levels[place] + np.clip(np.nan_to_num(shift), -1, 0.5) * (levels[1] - levels[0]))


@allowing_nan
def reference_points(
    case: Case, lever: str, spr_limit: float, progress: Progress = silent, rough: bool = False
) -> dict[str, float]:
    """The five points, in the lever's units, and `msy`. `rough` ones are good to about 0.3%."""
    scan = _first_scan(case, lever)
    found = evaluate(case, _CURVES, {lever: scan}, part(progress, 0, _ROUNDS + 1))
    slope = _first_slope(found, scan)
    values = {p: _target(p, found[name], scan, slope, spr_limit) for p, name in CURVE_OF.items()}
    levels = {p: scan for p, each in values.items() if _exists(p, each, _place(p, each))}
    for done in range(1, (1 if rough else _ROUNDS) + 1):
        for point, old in levels.items():
            place = _place(point, values[point])
            low, high = _pick(old, place - 1), _pick(old, place + (point in _PEAKS))
            levels[point] = low + (high - low) * _ZOOM
        # The equilibrium is costly, and hardest near collapse, so only its own point seeks it.
        for points in ([p for p in levels if (p == "f_msy") == own] for own in (True, False)):
            if not points:
                continue
            tried = {lever: np.concatenate([levels[point] for point in points])}
            names = dict.fromkeys(CURVE_OF[point] for point in points)
            found = evaluate(case, names, tried, part(progress, done, _ROUNDS + 1))
            for index, point in enumerate(points):
                curve = found[CURVE_OF[point]].reshape(len(points), -1)[index]
                values[point] = _target(point, curve, levels[point], slope, spr_limit)
    named = {p: _between(p, levels[p], values[p]) if p in levels else np.nan for p in CURVE_OF}
    return named | {"msy": float(np.nanmax(values["f_msy"])) if "f_msy" in levels else np.nan}


def _searched(
    point: str, target: Callable[[Array, Array], Array], bracket: list[Array], members: Array
) -> tuple[Array, Array]:
    """Where it lies, and the target there. Members drop out as they are settled."""
    from scipy.optimize.elementwise import find_minimum, find_root

    def falling(levels: Array, some: Array) -> Array:
        return -np.nan_to_num(target(levels, some), nan=-1e300)

    close = {"xrtol": 1e-6}
    if point in _PEAKS:
        found = find_minimum(falling, bracket, args=(members,), tolerances=close)
    else:
        found = find_root(falling, bracket[:2], args=(members,), tolerances=close)
    return np.where(found.success, found.x, np.nan), -found.f_x


@allowing_nan
def reference_points_of_draws(
    case: Case, lever: str, spr_limit: float, draws: Changes, progress: Progress = silent
) -> dict[str, Array]:
    """As `reference_points`, for a row of draws."""

    model, scan = case.model.changed(draws), _first_scan(case, lever, stride=3)
    everyone = np.arange(model.batch[0])

    def curves(levels: Array, names: Iterable[str], some: Array = everyone) -> dict[str, Array]:
        """The one model keeps what no rule changes, which outweighs dropping a few members."""
        progress(0)
        if 4 * len(some) < len(everyone):
            chosen = np.isin(everyone, some)
            found = Outputs(model.rebuilt(model.values.where(chosen)).changed({lever: levels}))
            return {name: found[name] for name in names}
        every = np.zeros(len(everyone))
        every[some] = levels
        found = Outputs(model.changed({lever: every}))
        return {name: found[name][some] for name in names}

    rows = [curves(level, _CURVES) for level in scan]
    found = {name: np.stack([row[name] for row in rows], axis=-1) for name in _CURVES}
    slope = _first_slope(found, scan)
    named = {name: np.full(len(everyone), np.nan) for name in (*CURVE_OF, "msy")}
    for point, name in CURVE_OF.items():
        scanned = _target(point, found[name], scan, slope, spr_limit)
        place = _place(point, scanned)
        members = everyone[_exists(point, scanned, place)]

        def target(
            levels: Array, some: Array, point: str = point, scanned: Array = scanned
        ) -> Array:
            if np.isin(levels, scan).all():
                return np.asarray(scanned[some, np.searchsorted(scan, levels)])
            (curve,) = curves(levels, [CURVE_OF[point]], some).values()
            return _target(point, curve, levels, slope[some, 0], spr_limit)

        if len(members):
            bracket = [scan.take(place[members] + side, mode="clip") for side in (-1, 0, 1)]
            named[point][members], height = _searched(point, target, bracket, members)
            if point == "f_msy":
                named["msy"][members] = height
    return named
