"""Ship goods from plants to markets at least cost, with any solver.

python examples/transport.py [adaptive | glpk | cbc | highs]
"""

import argparse

import pyomo.environ as pyo

import pyomo_plugin  # noqa: F401  (registers "adaptive"; optional once the package is installed)

SUPPLY = {"north": 310, "east": 260, "south": 480}
DEMAND = {"harbour": 220, "hills": 170, "plain": 340, "valley": 230}
FREIGHT = {
    "north": {"harbour": 4.1, "hills": 2.3, "plain": 5.2, "valley": 6.4},
    "east": {"harbour": 1.9, "hills": 4.8, "plain": 3.1, "valley": 5.5},
    "south": {"harbour": 6.2, "hills": 5.9, "plain": 4.4, "valley": 2.7},
}


def build_model():
    model = pyo.ConcreteModel()
    model.demand = pyo.Param(list(DEMAND), initialize=DEMAND, mutable=True)
    model.ship = pyo.Var(list(SUPPLY), list(DEMAND), domain=pyo.NonNegativeReals)
    model.cost = pyo.Objective(expr=sum(FREIGHT[p][m] * model.ship[p, m] for p, m in model.ship))

    @model.Constraint(list(SUPPLY))
    def plant(model, p):
        return sum(model.ship[p, m] for m in DEMAND) <= SUPPLY[p]

    @model.Constraint(list(DEMAND))
    def market(model, m):
        return sum(model.ship[p, m] for p in SUPPLY) >= model.demand[m]

    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def main():
    parser = argparse.ArgumentParser(description="Solve a small transport problem.")
    parser.add_argument("solver", nargs="?", default="adaptive", help="a Pyomo solver's name")
    solver = pyo.SolverFactory(parser.parse_args().solver)
    if not solver.available(exception_flag=False):
        parser.error("that solver is not available")

    model = build_model()
    pyo.assert_optimal_termination(solver.solve(model))
    print(f"cost {pyo.value(model.cost):.2f}")
    for (plant, market), amount in model.ship.items():
        if amount.value > 1e-9:
            print(f"{plant:5} to {market:7} {amount.value:6.1f}")
    for market, row in model.market.items():
        print(f"one more unit in {market:7} costs {model.dual[row]:.2f}")

    # The same solver object sees the edit, and goes on from its last answer.
    model.demand["plain"] = 400
    pyo.assert_optimal_termination(solver.solve(model))
    print(f"cost with a demand of 400 in plain {pyo.value(model.cost):.2f}")


if __name__ == "__main__":
    main()
