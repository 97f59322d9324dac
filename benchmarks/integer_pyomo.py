"""All of Pyomo's `solve()` on small integer models."""

import shutil
import statistics
import time

import numpy as np
import pyomo.environ as pyo
from integer_solvers import GAP
from pyomo_speed import PROGRAMS, knapsack_model

GAP_OPTIONS = {"adaptive": "mip_gap", "glpk": "mipgap", "cbc": "ratio", "highs": "mip_rel_gap"}


def facility_model(seed, sites=20, customers=50):
    rng = np.random.default_rng(seed)
    distance = np.linalg.norm(rng.random((sites, 1, 2)) - rng.random((1, customers, 2)), axis=2)
    freight, rent = (100 * distance).round().tolist(), rng.integers(100, 200, sites).tolist()
    m = pyo.ConcreteModel()
    m.sites, m.customers = pyo.RangeSet(0, sites - 1), pyo.RangeSet(0, customers - 1)
    m.open = pyo.Var(m.sites, domain=pyo.Binary)
    m.serve = pyo.Var(m.sites, m.customers, bounds=(0, 1))
    m.cost = pyo.Objective(
        expr=sum(rent[i] * m.open[i] for i in m.sites)
        + sum(freight[i][j] * x for (i, j), x in m.serve.items())
    )
    m.served = pyo.Constraint(m.customers, rule=lambda m, j: sum(m.serve[:, j]) == 1)
    m.if_open = pyo.Constraint(
        m.sites, m.customers, rule=lambda m, i, j: m.serve[i, j] <= m.open[i]
    )
    return m


# How to make each model, and how many seeds of it are timed.
MODELS = {
    "10-item knapsack": (knapsack_model, 30),
    "20 × 50 facility location": (facility_model, 9),
}


def installed():
    return [name for name in GAP_OPTIONS if name not in PROGRAMS or shutil.which(PROGRAMS[name])]


def measure(title, name):
    """The median seconds over the seeds, and the optimum for each."""
    (make, seeds), seconds, optima = MODELS[title], [], []
    for seed in range(seeds + 1):
        model, solver = make(seed), pyo.SolverFactory(name)
        began = time.perf_counter()
        results = solver.solve(model, options={GAP_OPTIONS[name]: GAP})
        seconds.append(time.perf_counter() - began)
        pyo.assert_optimal_termination(results)
        optima.append(pyo.value(next(model.component_data_objects(pyo.Objective))))
    return {"time": statistics.median(seconds[1:]), "optima": optima}  # the first solve imports
