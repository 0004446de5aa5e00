"""The values of a rule that are worth trying, and short enough to write into a regulation."""

import numpy as np

from engine.analysis.outputs import evaluate, harm_output
from engine.core.quantities import SIZES
from engine.core.units import Units
from engine.fishery.bag_limit import share_kept
from engine.fishery.bag_rules import LARGEST_BAG, creel_in_use
from engine.numerics.arrays import Array
from engine.stocks.case import Case

# In hundredths: two digits, and a half where a whole step would be over 3%.
_LEADING_DIGITS = (*range(100, 300, 5), *range(300, 1000, 10))
_ROUND_RATES = np.array([0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10])
_SMALL_FISH_CM = 12
# A bag limit that keeps more than this share is hardly one.
_NEARLY_ALL = 0.95
_FEWEST, _MOST = 3, 10


def hardest_fishing(case: Case, lever: str, second: str) -> float:
    """The end of a lever's range. For an F it is a round rate that suits the stock's pace."""
    usual = case.rules[lever].explored[1]
    if not case.rules[lever].instantaneous:
        return usual
    rates, harm = np.r_[0, np.geomspace(1e-3, 10, 33)], harm_output(case.model)
    left = evaluate(case, [harm], {lever: rates, **({second: 0.0} if second else {})})[harm]
    if not left[-1] < left[0]:
        return usual
    half_harm = rates[np.argmax(left <= (left[0] + left[-1]) / 2)]
    # Under a high minimum length, yield goes on rising far past the rate that does half the harm.
    wanted = min(11 * half_harm, max(5, 3 * half_harm), _ROUND_RATES[-1])
    return float(_ROUND_RATES[np.searchsorted(_ROUND_RATES, wanted)])


def efforts(case: Case, lever: str, second: str) -> Array:
    """From 0 to the hardest fishing, in even ratios, so that a small rate is found as well."""
    top = 0.99 if case.rules[lever].proportion else hardest_fishing(case, lever, second)
    power = int(np.floor(np.log10(top)))
    values = np.array(
        [
            float(f"{digits}e{p - 2}")
            for p in range(power - 3, power + 1)
            for digits in _LEADING_DIGITS
        ]
    )
    return np.append(0, values[values <= top])


def second_span(case: Case, second: str) -> tuple[float, float]:
    """A minimum length may not pass the limits that the scenario sets above it."""
    low, high = case.rules[second].explored
    if second == "min_length":
        above = min(case.values.get(name, np.inf) for name in ("slot_lower", "max_length"))
        high = min(high, 0.999 * float(above))
    return min(low, high / 2), high


def minimum_lengths(case: Case) -> Array:
    """In cm, and round in the user's unit. The first spares no fish that the model catches."""
    low, high = second_span(case, "min_length")
    longest = case.rules["min_length"].explored[1]
    # Millimetres take the steps of centimetres.
    unit = max(SIZES[Units.of(case.stock).length], 1)
    fine = unit * (0.5 if longest >= _SMALL_FISH_CM else 0.1)
    fish, first = case.model.lengths(np.ones(case.model.size)), 0.0
    if fish is not None and (fish.lower == fish.upper).all():
        # A limit takes or spares a whole age, so only the gaps between ages are different rules.
        ages = np.unique(fish.lower)
        lengths = np.round((ages[:-1] + ages[1:]) / 2 / fine) * fine
        lengths = lengths[(lengths > ages[:-1] + 1e-6) & (lengths < ages[1:] - 1e-6)]
    else:
        step = unit if longest >= 40 * unit else fine
        lengths = step * np.arange(1, high / step)
        if fish is not None and not case.values.given("gear_length"):
            # Smaller fish are out of the model's sight, so it cannot show that they may be kept.
            first = step * np.floor(min(fish.lower.min(), high) / step + 1e-9)
    return np.append(first, lengths[(lengths > max(low, first)) & (lengths < high)]).round(6)


def bag_limits(case: Case) -> Array:
    """From 1 to where a limit hardly bites, in round steps, and the scenario's own."""
    if creel := creel_in_use(case.values):
        top = min(np.ceil(max(creel.fish)), LARGEST_BAG)
    else:
        tried = np.unique(np.geomspace(_FEWEST, LARGEST_BAG, 60).round())
        kept = share_kept(case.values.changed({"bag_limit": tried}))
        top = min(tried[kept >= _NEARLY_ALL], default=LARGEST_BAG)
    rounds = np.r_[1:7, 8, 10, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500, 750]
    limits = np.arange(1, top + 1) if top <= _MOST else np.append(rounds[rounds < top], top)
    return np.union1d(limits, case.values.get("bag_limit", 1))
