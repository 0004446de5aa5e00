"""Whole stocks, from their differential equations."""

import numpy as np
from scipy.integrate import solve_ivp

from tests.engine.rules.simulation import Simulation, as_rate, of_any_size, share_taken


class WholeStock(Simulation):
    reports = ()

    def stepper(self, rule):
        landing, dying = of_any_size(rule, self.fishing(rule))

        def change(_, state):
            tonnes = state[:-1]
            return [*tonnes * (self.growth(tonnes) - landing - dying), tonnes @ landing]

        def step(tonnes, _):
            *after, catch = solve_ivp(change, (0, 1), [*tonnes, 0], rtol=1e-9).y[:, -1]
            return np.array(after), np.array([0, catch, 0, 0])

        return step

    def equilibrium(self, rule):
        return self.stepper(rule)(self.balance(sum(of_any_size(rule, self.fishing(rule)))), 0)

    def stock_left(self, rule, fish):
        return fish


class SurplusProduction(WholeStock):
    kind = "surplus_production"

    def __init__(self):
        self.values = {"intrinsic_growth": 0.7, "carrying_capacity": 5000, "catchability": 0.001}

    def fishing(self, rule):
        rate = 0.001 * rule.get("effort", 0) + rule.get("fishing_mortality", 0)
        return np.array([rate + as_rate(share_taken(rule, "biomass"))])

    def growth(self, tonnes):
        return 0.7 * (1 - tonnes / 5000)

    def balance(self, fishing):
        return 5000 * (1 - fishing / 0.7)


class PredatorPrey(WholeStock):
    kind = "predator_prey"

    def __init__(self):
        self.values = {"prey_growth": 0.6, "predation": 0.003, "start_prey": 900}
        self.values |= {"predator_mortality": 0.3, "conversion": 0.0005, "start_predator": 120}

    def fishing(self, rule):
        return np.array([as_rate(share_taken(rule, name)) for name in ("prey", "predator")])

    def growth(self, tonnes):
        return np.array([0.6 - 0.003 * tonnes[1], 0.0005 * tonnes[0] - 0.3])

    def balance(self, fishing):
        return np.array([(0.3 + fishing[1]) / 0.0005, (0.6 - fishing[0]) / 0.003])

    def start(self):
        return np.array([900.0, 120])
