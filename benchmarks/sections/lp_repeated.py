"""Many short solves, where the fixed cost of a call decides."""

import runpy
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from harness.figures import size
from harness.timing import Clock
from peers import highs_peer
from problems import generators

from adaptive_lp import Problem, Solver, solve, solve_many

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
# Each step counts with its best time in this many runs of the whole sequence, so that the worst
# step is the solver's and not the operating system's.
RUNS = 3


def tiny(bench):
    """A 5 × 6 problem, from arrays to the solution."""
    given = generators.transport(2, 3)
    A, ours, peer = given.A.toarray(), Clock(), Clock()
    for _ in range(300):
        with ours:
            result = solve(Problem(given.c, A, "min", given.row_lower, given.row_upper))
        with peer:
            highs = highs_peer.load(given)
            highs.run()
            highs.getSolution()
    bench.confirm("tiny", given, result, highs.getObjectiveValue())
    medians = np.median(ours.spans), np.median(peer.spans)
    bench.report.compare(f"{size(given)} from arrays, median", "highspy", *medians)


def again(bench):
    """A kept solver after a small change of bounds."""
    problem, rng = generators.dense_wide(20, 200), np.random.default_rng(0)
    shifts = rng.normal(0, 0.05, (500, 20))
    bounds = [(problem.row_lower + shift, problem.row_upper + shift) for shift in shifts]
    _follow_row_bounds(bench, "`Solver` again", problem, bounds)


def control(bench):
    """The ticks of examples/control.py."""
    example = runpy.run_path(str(EXAMPLES / "control.py"))
    problem = example["steering_problem"](example["START"])
    solver = Solver(problem)

    def feedback(tick, state):
        solver.update(row_lower=-state, row_upper=-state)
        return example["pushes_of"](solver.solve())[0]

    states, _ = example["simulate"](feedback)
    _follow_row_bounds(bench, "control tick", problem, [(-x, -x) for x in states])


def pendulum(bench):
    """The ticks of examples/pendulum.py, where the matrix changes too."""
    example = runpy.run_path(str(EXAMPLES / "pendulum.py"))
    controller, problems = example["Controller"](), []

    def force(state):
        applied = controller.force(state)
        problems.append(controller.solver.problem)
        return applied

    def our_steps(clock):
        solver = Solver(problems[0])
        for problem in problems:
            A = problem.A.toarray()
            with clock:
                solver.update(A=A, row_lower=problem.row_lower, row_upper=problem.row_upper)
                result = solver.solve()
            yield result

    def highs_steps(clock):
        highs, basis = highs_peer.empty(), None
        for problem in problems:
            with clock:
                highs_peer.pass_problem(highs, problem)
                if basis is not None:
                    highs.setBasis(basis)
                highs.run()
                highs.getSolution()
                basis = highs.getBasis()
            yield highs.getObjectiveValue()

    example["simulate"](force)
    against = "highspy, given its last basis"
    _compare_steps(bench, "pendulum tick", against, problems, our_steps, highs_steps)


def _follow_row_bounds(bench, work, problem, bounds):
    """A step changes the row bounds, solves again and fetches the solution."""

    def our_steps(clock):
        solver = Solver(problem)
        solver.solve()
        for lower, upper in bounds:
            with clock:
                solver.update(row_lower=lower, row_upper=upper)
                result = solver.solve()
            yield result

    def highs_steps(clock):
        highs, rows = highs_peer.load(problem), np.arange(problem.shape[0], dtype=np.int32)
        highs.run()
        for lower, upper in bounds:
            with clock:
                highs.changeRowsBounds(len(rows), rows, lower, upper)
                highs.run()
                highs.getSolution()
            yield highs.getObjectiveValue()

    problems = [problem.replace(row_lower=lower, row_upper=upper) for lower, upper in bounds]
    _compare_steps(bench, work, "highspy, warm", problems, our_steps, highs_steps)


def _compare_steps(bench, work, against, problems, our_steps, highs_steps):
    clocks = Clock(), Clock()
    for _ in range(RUNS):
        results, optima = list(our_steps(clocks[0])), list(highs_steps(clocks[1]))
    for problem, result, optimum in zip(problems, results, optima, strict=True):
        bench.confirm(work, problem, result, optimum)
    best = [np.reshape(clock.spans, (RUNS, -1)).min(axis=0) for clock in clocks]
    for name, pick in ("median", np.median), (f"worst of {len(problems)}", np.max):
        bench.report.compare(f"{work}, {size(problems[0])}, {name}", against, *map(pick, best))


def batch(bench):
    """`solve_many` on two threads beside one."""
    problems = [generators.packing(400, 4000, seed=seed) for seed in range(8)]
    best = {}
    for workers in (1, 2) * RUNS:
        with ThreadPoolExecutor(workers) as executor:
            with Clock() as clock:
                results = solve_many(problems, executor)
            best[workers] = min(clock.time, best.get(workers, np.inf))
        for problem, result in zip(problems, results, strict=True):
            bench.confirm(f"packing on {workers} threads", problem, result)
    work = f"`solve_many` of 8, {size(problems[0])}, on two threads"
    bench.report.compare(work, "one thread", best[2], best[1])


SECTIONS = (tiny, again, control, pendulum, batch)
