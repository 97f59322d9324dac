"""Solves so short that the fixed cost of a call decides."""

import runpy
import time
from pathlib import Path

import generators
import highs_peer
import numpy as np
import timing
from report import size

from adaptive_lp import Problem, Solver, solve

RUNS = 3


def tiny(report):
    """A 5 × 6 problem, from arrays to the plan."""
    given = generators.transport(2, 3)
    A, ours, peer = given.A.toarray(), [], []
    for _ in range(300):
        began = time.perf_counter()
        result = solve(Problem(given.c, A, "min", given.row_lower, given.row_upper))
        middle = time.perf_counter()
        highs = highs_peer.load(given)
        highs.run()
        highs.getSolution()
        peer.append(time.perf_counter() - middle)
        ours.append(middle - began)
    timing.confirm(report, "tiny", given, result, highs.getObjectiveValue())
    report.target(f"{size(given)} from arrays, median", "highspy", *map(np.median, (ours, peer)), 1)


def pendulum(report):
    """The ticks of examples/pendulum.py, where the matrix changes too."""
    example = runpy.run_path(str(Path(__file__).resolve().parents[1] / "examples" / "pendulum.py"))
    controller, problems = example["Controller"](), []

    def force(state):
        applied = controller.force(state)
        problems.append(controller.solver.problem)
        return applied

    example["simulate"](force)
    ours, results = zip(*(_our_ticks(problems) for _ in range(RUNS)), strict=True)
    peer, optima = zip(*(_highs_ticks(problems) for _ in range(RUNS)), strict=True)
    for problem, result, optimum in zip(problems, results[0], optima[0], strict=True):
        timing.confirm(report, "pendulum", problem, result, optimum)
    medians = (np.median(np.min(each, axis=0)) for each in (ours, peer))
    work = f"pendulum tick, {size(problems[0])}, median"
    report.target(work, "highspy, given its last basis", *medians, 0.5)


def _our_ticks(problems):
    solver, spans, results = Solver(problems[0]), [], []
    for problem in problems:
        A = problem.A.toarray()
        began = time.perf_counter()
        solver.update(A=A, row_lower=problem.row_lower, row_upper=problem.row_upper)
        results.append(solver.solve())
        spans.append(time.perf_counter() - began)
    return spans, results


def _highs_ticks(problems):
    highs, basis, spans, optima = highs_peer.empty(), None, [], []
    for problem in problems:
        began = time.perf_counter()
        highs_peer.pass_problem(highs, problem)
        if basis is not None:
            highs.setBasis(basis)
        highs.run()
        highs.getSolution()
        basis = highs.getBasis()
        spans.append(time.perf_counter() - began)
        optima.append(highs.getObjectiveValue())
    return spans, optima
