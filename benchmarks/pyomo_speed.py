"""Times all of Pyomo's `solve()` beside other solvers: on transport models, and on a tiny knapsack.

python benchmarks/pyomo_speed.py [--million]
"""

import argparse
import gc
import math
import shutil
import statistics
import time

import numpy as np
import pyomo.environ as pyo

import pyomo_plugin  # noqa: F401  (registers "adaptive")

PEERS = ("highs", "appsi_highs")
PROGRAMS = {"glpk": "glpsol", "cbc": "cbc"}
# Plants, markets, and how many models of that size are timed.
SIZES = ((100, 500, 3), (5, 8, 60))
TARGET = 0.5


def transport_model(plants: int, markets: int, seed: int = 0) -> pyo.ConcreteModel:
    rng = np.random.default_rng(seed)
    freight = rng.uniform(1, 10, (plants, markets)).tolist()
    demand = rng.uniform(10, 50, markets)
    shares = rng.uniform(1, 2, plants)
    supply = (1.2 * demand.sum() * shares / shares.sum()).tolist()
    m = pyo.ConcreteModel()
    m.plants, m.markets = pyo.RangeSet(0, plants - 1), pyo.RangeSet(0, markets - 1)
    m.demand = pyo.Param(m.markets, initialize=dict(enumerate(demand.tolist())), mutable=True)
    m.ship = pyo.Var(m.plants, m.markets, domain=pyo.NonNegativeReals)
    m.cost = pyo.Objective(expr=sum(freight[i][j] * x for (i, j), x in m.ship.items()))
    m.leaves = pyo.Constraint(
        m.plants, rule=lambda m, i: sum(m.ship[i, j] for j in m.markets) <= supply[i]
    )
    m.arrives = pyo.Constraint(
        m.markets, rule=lambda m, j: sum(m.ship[i, j] for i in m.plants) >= m.demand[j]
    )
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def solve_twice(name: str, model: pyo.ConcreteModel) -> list[tuple[float, float]]:
    """The seconds and the optimum of a first solve, and of one after a demand has grown."""
    solver, runs = pyo.SolverFactory(name), []
    for _ in range(2):
        began = time.perf_counter()
        results = solver.solve(model)
        seconds = time.perf_counter() - began
        pyo.assert_optimal_termination(results)
        if len(model.dual) != len(model.leaves) + len(model.arrives):
            raise RuntimeError(f"{name} loaded {len(model.dual)} duals")
        runs.append((seconds, pyo.value(model.cost)))
        model.demand[0] = 1.5 * model.demand[0].value
    return runs


def measure(sizes=SIZES) -> list[tuple[str, float, float]]:
    """For each case: its label, our median seconds, and those of the faster peer."""
    names = ("adaptive", *PEERS)
    for name in names:  # a first use imports modules
        solve_twice(name, transport_model(3, 8))
    table = []
    for plants, markets, repeats in sizes:
        runs = {name: [] for name in names}
        gc.collect()
        for seed in range(repeats):
            for name in names:
                runs[name].append(solve_twice(name, transport_model(plants, markets, seed)))
        for turn, case in enumerate(("first solve", "after one parameter changes")):
            for peer in PEERS:
                for ours, theirs in zip(runs["adaptive"], runs[peer], strict=True):
                    if not math.isclose(ours[turn][1], theirs[turn][1], rel_tol=1e-7):
                        raise RuntimeError(f"our optimum is {ours[turn][1]}, not {theirs[turn][1]}")
            ours, *theirs = (statistics.median(run[turn][0] for run in runs[n]) for n in names)
            table.append((f"Pyomo transport {plants} × {markets}, {case}", ours, min(theirs)))
    return table


def knapsack_model(seed: int, items: int = 10) -> pyo.ConcreteModel:
    worth, weight = np.random.default_rng(seed).integers(10, 100, (2, items)).tolist()
    m = pyo.ConcreteModel()
    m.take = pyo.Var(range(items), domain=pyo.Binary)
    m.worth = pyo.Objective(expr=sum(worth[j] * m.take[j] for j in m.take), sense=pyo.maximize)
    m.fits = pyo.Constraint(expr=sum(weight[j] * m.take[j] for j in m.take) <= sum(weight) // 2)
    return m


def measure_knapsack(repeats: int = 60) -> tuple[str, float, float]:
    """The fixed cost of an integer solve, beside the fastest of the peers that are installed."""
    names = ("adaptive", *PEERS, *(name for name, tool in PROGRAMS.items() if shutil.which(tool)))
    seconds = {name: [] for name in names}
    for seed in range(repeats + 1):
        optima = set()
        for name in names:
            model, solver = knapsack_model(seed), pyo.SolverFactory(name)
            began = time.perf_counter()
            solver.solve(model)
            seconds[name].append(time.perf_counter() - began)
            optima.add(round(model.worth()))
        if len(optima) > 1:
            raise RuntimeError(f"the solvers' optima differ: {optima}")
    ours, *theirs = (statistics.median(seconds[name][1:]) for name in names)  # the first imports
    return "Pyomo knapsack of 10 items", ours, min(theirs)


def solve_a_million() -> None:
    began = time.perf_counter()
    model = transport_model(500, 2000)
    print(f"{len(model.ship):,} variables; Pyomo built them in {time.perf_counter() - began:.1f} s")
    for case, (seconds, cost) in zip(
        ("first", "second"), solve_twice("adaptive", model), strict=True
    ):
        print(f"{case} solve: {seconds:.2f} s, optimum {cost:.6f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--million", action="store_true", help="solve a million variables instead")
    if parser.parse_args().million:
        solve_a_million()
        return
    print(f"{'':56}{'ours, ms':>10}{'peer, ms':>10}{'ratio':>7}   target {TARGET}")
    for label, ours, peer in [*measure(), measure_knapsack()]:
        verdict = "met" if ours <= TARGET * peer else "missed"
        print(f"{label:56}{1e3 * ours:10.2f}{1e3 * peer:10.2f}{ours / peer:7.2f}   {verdict}")


if __name__ == "__main__":
    main()
