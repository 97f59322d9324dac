"""HiGHS through highspy, silent and on one thread: the tests' oracle and the benchmarks' peer."""

import time
from dataclasses import dataclass

import highspy
import numpy as np

STATUSES = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnbounded: "unbounded",
    highspy.HighsModelStatus.kTimeLimit: "time_limit",
}


@dataclass(frozen=True)
class Answer:
    status: str
    objective: float | None
    iterations: int
    time: float


def empty(**options):
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name}={value!r}")
    return highs


def load(problem, **options):
    """A `highspy.Highs` that holds the problem. The options are HiGHS's own."""
    return pass_problem(empty(**options), problem)


def pass_problem(highs, problem):
    matrix, (rows, cols) = problem.matrix, problem.shape
    sense = highspy.ObjSense.kMaximize if problem.sense == "max" else highspy.ObjSense.kMinimize
    status = highs.passModel(
        *(cols, rows, matrix.nnz, int(highspy.MatrixFormat.kColwise), int(sense), problem.offset),
        *(problem.c, problem.col_lower, problem.col_upper, problem.row_lower, problem.row_upper),
        *(matrix.starts, matrix.indices, matrix.values, np.zeros(cols, np.int32)),
    )
    if status == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS refuses {problem}")
    return highs


def run(highs):
    """Solves what `highs` holds. The time is that of the solve alone."""
    began = time.perf_counter()
    if highs.run() == highspy.HighsStatus.kError:
        # All of HiGHS shares one pool, which Pyomo may have started with more threads.
        highspy.Highs.resetGlobalScheduler(True)
        began = time.perf_counter()
        highs.run()
    seconds = time.perf_counter() - began
    status, info = STATUSES.get(highs.getModelStatus(), "unknown"), highs.getInfo()
    objective = info.objective_function_value if status == "optimal" else None
    return Answer(status, objective, info.simplex_iteration_count, seconds)


def solve(problem, **options):
    return run(load(problem, **options))


def verdict(problem):
    """The status and the optimum, for use as an oracle.

    HiGHS may not tell infeasible from unbounded, so without an optimum a solve with no costs does.
    """
    answer = solve(problem, presolve="off")
    if answer.status == "optimal":
        return answer.status, answer.objective
    status = solve(problem.replace(c=0), presolve="off").status
    if status not in ("optimal", "infeasible"):
        raise RuntimeError(f"HiGHS reaches no verdict on {problem}")
    return "unbounded" if status == "optimal" else "infeasible", None
