"""Stores what a user could store. Run it with a release installed, and name the folder to fill."""

import contextlib
import json
import pickle
import sys
from pathlib import Path

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory

import adaptive_lp as lp
import pyomo_plugin
from adaptive_lp import cli, plot

INF = float("inf")


def problem():
    A = [[0, 3, 2, 0], [2, 0, 2, 1e-17], [1, 3, 4, 1]]
    sides = [7, 10, -INF], [16, 16, 28], [0, 0, 0, -1], [6, 2, 8, INF]
    names = ["oven", "größe", "lab time"], ["a", "b$", "c[1,2]", "d"]
    return lp.Problem([1, 5, 9, -1], A, "max", *sides, 2.5, *names)


def model():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(["a", "b c"], bounds=(0, 10))
    m.cap = pyo.Constraint(expr=(2, m.x["a"] + m.x["b c"], 12))
    m.profit = pyo.Objective(expr=m.x["a"] + 2 * m.x["b c"], sense=pyo.maximize)
    return m


def array_objects():
    given, history = problem(), plot.History()
    crossed = given.replace(col_upper=[6, 2, 1, INF], row_lower=[9, 10, -INF])
    solver = lp.Solver(given, time_limit=30)
    result = solver.solve()
    lp.solve(lp.Problem([1, 2], [[1, 1]], "max", 0, 12, 0, 10), callback=history)
    report = lp.sensitivity_report(given, result)
    return {
        "problem": given,
        "matrix": given.matrix,
        "options": lp.Options(epsilon=0.5, method="two_phase", iteration_limit=7),
        "result": result,
        "infeasible_result": lp.solve(crossed),
        "support": result.support,
        "status": result.status,
        "solver": solver,
        "history": history,
        "progress": history.steps[-1],
        "ranging": lp.ranging(given, result),
        "sensitivity": report,
        "table": report.variables,
        "conflict": lp.find_conflict(crossed),
        "explanation": lp.explain_infeasibility(crossed),
        "errors": [
            e("why") for e in (lp.InputError, lp.ProblemError, lp.OptionError, lp.FormatError)
        ],
    }


def pyomo_objects(folder):
    solved, classic = model(), pyo.SolverFactory("adaptive", options={"time_limit": 30})
    results = classic.solve(solved)
    (folder / "support.json").write_text(json.dumps(classic.support()) + "\n")
    persistent = SolverFactory("adaptive")
    persistent.solve(model())
    return {
        "classic": classic,
        "classic_results": results,
        "unloaded_results": classic.solve(model(), load_solutions=False),
        "solved_model": solved,
        "persistent": persistent,
        "model_error": pyomo_plugin.ModelError("why"),
    }


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, item in (array_objects() | pyomo_objects(folder)).items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(item))
    lp.write(problem(), folder / "problem.mps")
    with open(folder / "answer.json", "w") as file, contextlib.redirect_stdout(file):
        cli.main([str(folder / "problem.mps"), "--json", "--sensitivity"])


if __name__ == "__main__":
    main(Path(sys.argv[1]))
