"""What a matrix does not say of itself: which cells are births, and how long a step is."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from engine.analysis.eigen import Eigen, Undefined
from engine.core.notation import listed, rounded
from engine.files.reading.reading_options import Ambiguous, Options
from engine.files.reading.unit_words import YEARS
from engine.models.births import doubtful_backward_cells, doubtful_first_cell, likely_births
from engine.numerics.arrays import Array, allowing_nan

# In years, each with its label and its words within a sentence. The first four are buttons.
_NAMED_STEPS = {
    1.0: ("A year", "a year"),
    0.5: ("Half a year", "half a year"),
    0.25: ("A quarter of a year", "a quarter of a year"),
    YEARS["month"]: ("A month", "a month"),
    YEARS["week"]: ("A week", "a week"),
    YEARS["day"]: ("A day", "a day"),
}
STEPS = {years: label for years, (label, _) in _NAMED_STEPS.items()}
STEPS |= {float(years): f"{years} years" for years in (2, 3, 4, 5, 10)}
# Above this size the effect of each answer would take too long to work out.
_MOST_CLASSES_TRIED = 300


def _life_with(matrix: Array, births: Array) -> str:
    if len(matrix) > _MOST_CLASSES_TRIED:
        return ""
    eigen = Eigen(matrix * ~births, matrix * births)
    try:
        offspring, steps = eigen.net_reproductive_rate, eigen.generation_time
    except Undefined as reason:
        return str(reason)
    return (
        f"A newborn leaves {rounded(offspring, digits=3)} offspring (R0), and a generation takes "
        f"{rounded(steps, digits=3)} steps."
    )


@allowing_nan
def chosen_births(matrix: Array, names: Sequence[str], options: Options) -> tuple[Array, list[str]]:
    """The cells that are births, as a mask, and a notice for each kind that was in doubt."""
    births, notices = likely_births(matrix), []
    for option, cells, meaning in (
        ("first_cell", doubtful_first_cell(matrix), "fish that stay in their class"),
        ("backward_cells", doubtful_backward_cells(matrix), "fish that go back a class"),
    ):
        if not cells.any():
            continue
        places = listed(
            [
                f"{rounded(matrix[row, column])} from “{names[column]}” to “{names[row]}” "
                f"(row {row + 1}, column {column + 1})"
                for row, column in np.argwhere(cells)
            ],
            most=4,
        )
        readings = {"survival": births & ~cells, "births": births | cells}
        answer = getattr(options, option)
        if answer is None and options.ask:
            raise Ambiguous(
                f"Is {places} the survival of {meaning}, or births? The growth rate is the same "
                "either way, but fishing advice is not.",
                option,
                list(readings),
                {word: _life_with(matrix, mask) for word, mask in readings.items()},
            )
        if answer is None:
            answer = "births" if births[cells].all() else "survival"
            other = "survival" if answer == "births" else "births"
            notices.append(
                f"In doubt: {places} could be births, or the survival of {meaning}. It is read as "
                f"{answer}. {_life_with(matrix, readings[answer])} With "
                f"--{option.replace('_', '-')} {other}: {_life_with(matrix, readings[other])}"
            )
        else:
            notices.append(f"As you chose, {places} is read as {answer}.")
        births = readings[answer]
    return births, notices


def _change(growth: float, years: float) -> str:
    yearly = float(np.float64(growth) ** (1 / years))
    if yearly > 10:
        return f"The stock grows {rounded(yearly, digits=2)}-fold a year."
    change = rounded(abs(yearly - 1), True, 3)
    if yearly < 1:
        return f"The stock shrinks by {change} a year."
    return f"The stock grows by {change} a year."


@allowing_nan
def chosen_step(matrix: Array, options: Options) -> tuple[float, str]:
    """The length of a step in years, and a notice of where that comes from."""
    if options.step is not None:
        _, length = _NAMED_STEPS.get(options.step, ("", f"{rounded(options.step)} years"))
        return options.step, f"As you chose, one step of the matrix is {length}."
    if not options.ask:
        return 1.0, "One step of the matrix is taken to be a year. If it is not, give --step."
    steps, effects = list(STEPS)[:4], dict[object, str]()
    with suppress(Undefined):
        if len(matrix) <= _MOST_CLASSES_TRIED:
            growth = Eigen(matrix, 0 * matrix).growth_rate
            effects = {years: _change(growth, years) for years in steps}
    question = "How long is one step of this matrix? Other lengths are under “One step is”."
    raise Ambiguous(question, "step", steps, effects)
