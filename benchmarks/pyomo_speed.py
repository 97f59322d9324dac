"""Times all of Pyomo's `solve()` on a transport model, duals loaded, beside HiGHS's two interfaces.

python benchmarks/pyomo_speed.py [--million]
"""

import argparse
import gc
import math
import statistics
import time

import numpy as np
import pyomo.environ as pyo

import pyomo_plugin  # noqa: F401  (registers "adaptive")

PEERS = ("highs", "appsi_highs")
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
    for label, ours, peer in measure():
        verdict = "met" if ours <= TARGET * peer else "missed"
        print(f"{label:56}{1e3 * ours:10.2f}{1e3 * peer:10.2f}{ours / peer:7.2f}   {verdict}")


if __name__ == "__main__":
    main()
