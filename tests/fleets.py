"""A walleye with two sexes, fished by anglers and nets."""

from msgspec.structs import replace

from engine.core.project import Scenario, Today
from engine.stocks.edits import checked, new_stock

WALLEYE = {
    "asymptotic_length": 68,
    "growth_rate": 0.25,
    "t0": -0.8,
    "maximum_age": 20,
    "natural_mortality": 0.27,
    "weight_a": 0.006,
    "weight_b": 3.15,
    "steepness": 0.75,
    "maturity_length": 46,
    "maturity_length_95": 53,
}
SEXES = {"growth_cv": 0.1, "male_asymptotic_length": 56, "male_growth_rate": 0.33}
ANGLERS = {
    "fishing_mortality": 0.25,
    "gear_length": 30.0,
    "min_length": 38.0,
    "release_mortality": 0.1,
}
NETS = {"Nets:fishing_mortality": 0.1, "Nets:gear_length": 45.0}


def walleye(fleets=("Anglers", "Nets"), **values):
    stock = new_stock("life_history", "Walleye", values=WALLEYE | SEXES | values)
    return replace(stock, fleets=fleets)


def with_status_quo(stock, rules=ANGLERS | NETS, **options):
    """Each option is given by its name and its changes."""
    own = [Scenario(name, changes, option=True) for name, changes in options.items()]
    scenarios = (Scenario("Status quo", dict(rules)), *own)
    return checked(replace(stock, scenarios=scenarios, today=Today(scenario="Status quo")))
