"""Decide which power plants run in each hour, and price the electricity.

python examples/power_plants.py

An hour's price is the dual of its demand, in the LP that is left when the plants' states are fixed.
It comes with the solve.
"""

from typing import NamedTuple

import pyomo.environ as pyo

import pyomo_plugin  # noqa: F401  (registers "adaptive"; optional once the package is installed)


class Plant(NamedTuple):
    least: float  # MW, while it runs
    most: float
    fuel_cost: float  # a MWh
    start_cost: float
    least_hours: int  # for which it runs, once started


PLANTS = {
    "lignite": Plant(150, 400, 22, 9000, 6),
    "coal": Plant(100, 300, 31, 4000, 4),
    "gas": Plant(60, 250, 48, 1200, 2),
    "oil": Plant(10, 120, 95, 150, 1),
}
DEMAND = [330, 310, 360, 520, 690, 830, 870, 790, 730, 980, 890, 560]  # MW, from 4 o'clock on
HOURS = range(4, 4 + len(DEMAND))


def build_model():
    model, names = pyo.ConcreteModel(), list(PLANTS)
    model.runs = pyo.Var(names, HOURS, domain=pyo.Binary)
    model.starts = pyo.Var(names, HOURS, domain=pyo.Binary)
    model.output = pyo.Var(names, HOURS, domain=pyo.NonNegativeReals)
    model.rules = pyo.ConstraintList()
    for name, plant in PLANTS.items():
        for hour in HOURS:
            runs = model.runs[name, hour]
            ran = model.runs[name, hour - 1] if hour - 1 in HOURS else 0
            lately = [past for past in HOURS if hour - plant.least_hours < past <= hour]
            model.rules.add(model.output[name, hour] >= plant.least * runs)
            model.rules.add(model.output[name, hour] <= plant.most * runs)
            model.rules.add(model.starts[name, hour] >= runs - ran)
            model.rules.add(sum(model.starts[name, past] for past in lately) <= runs)

    @model.Constraint(HOURS)
    def demand(model, hour):
        return sum(model.output[name, hour] for name in PLANTS) == DEMAND[HOURS.index(hour)]

    model.cost = pyo.Objective(
        expr=sum(
            PLANTS[name].fuel_cost * output + PLANTS[name].start_cost * model.starts[name, hour]
            for (name, hour), output in model.output.items()
        )
    )
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def main():
    model = build_model()
    pyo.assert_optimal_termination(pyo.SolverFactory("adaptive").solve(model))
    print(f"cost {model.cost():.0f}")
    print("hour", *(f"{name:>8}" for name in (*PLANTS, "price")))
    for hour in HOURS:
        outputs = (
            f"{model.output[name, hour].value:8.0f}"
            if model.runs[name, hour].value == 1
            else " " * 8
            for name in PLANTS
        )
        print(f"{hour:4}", *outputs, f"{model.dual[model.demand[hour]]:8.2f}")


if __name__ == "__main__":
    main()
