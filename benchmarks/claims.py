"""What the adaptive method is said to offer, measured."""

import runpy
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import generators
import highs_peer
import numpy as np
import public_problems
import scipy.sparse as sparse
import timing
from report import ITERATION_SHIFT, count, mean, ratio, seconds, size, times
from speed import follow_row_bounds

from adaptive_lp import Problem, Solver, Status, solve, solve_many

SMALL_NONZEROS = 10_000
CLASSIC_SECONDS = 2.0


def gap(report):
    """Stopping at a proven gap of 1%, beside our own exact solve."""
    problems = {
        "packing 600 × 6,000": generators.packing(600, 6000),
        "covering 600 × 6,000": generators.covering(600, 6000),
    } | {entry.name: entry.read() for entry in public_problems.listed("wide")}
    rows, pairs = [], []
    for name, problem in problems.items():
        exact = timing.ours(report, name, problem)
        early = timing.ours(report, f"{name} to 1%", problem, relative_epsilon=0.01)
        proven = early.suboptimality / max(1.0, abs(early.objective or 0.0))
        pairs.append((early.time, exact.time))
        rows.append([name, *map(seconds, pairs[-1]), ratio(*pairs[-1]), f"{proven:.2%}"])
    report.table("gap", ["problem", "to 1%", "exact", "ratio", "proven gap"], rows)
    report.target("a 1% gap, mean", "our exact solve", *map(mean, zip(*pairs, strict=True)), 0.5)


def guesses(report):
    """Iterations from the optimal plan, with its support too, and from a guess 5% off."""
    groups = {name: {name: problem} for name, problem in _generated().items()}
    if netlib := _small_netlib():
        groups[f"{len(netlib)} small Netlib problems"] = netlib
    rows = []
    for title, problems in groups.items():
        counts = np.array([_iterations_from_guesses(report, *item) for item in problems.items()])
        cold, plan, both, near = (mean(column, ITERATION_SHIFT) for column in counts.T.tolist())
        shares = (f"{count(abs(each))} ({ratio(abs(each), cold)})" for each in (plan, both, near))
        rows.append([title, count(cold), *shares])
    header = ["problem", "cold", "optimal x", "x and support", "x, each entry up to 5% off"]
    report.table("guesses", header, rows, "Iterations, and their share of those from cold.")
    work = f"iterations from the optimal x, {title}"
    report.target(work, "ours from cold", plan, cold, 0.6, unit=count)


def poor(report):
    """Time from starts that say nothing about the optimum, beside our time from cold."""
    ratios = {}
    for entry in public_problems.listed("netlib", "wide", "large"):
        problem, rng = entry.read(), np.random.default_rng(0)
        cold = timing.ours(report, entry.name, problem, entry.objective)
        other = solve(problem.replace(c=rng.normal(size=len(problem.c)), offset=0), time_limit=2)
        starts = {
            "zeros": np.zeros(len(problem.c)),
            "random numbers": rng.random(len(problem.c)) * abs(cold.x).max(),
            "a plan for random costs": other.x,
        }
        for kind, start in starts.items():
            if start is not None:
                name = f"{entry.name} from {kind}"
                result = timing.ours(report, name, problem, entry.objective, start=start)
                ratios.setdefault(kind, {})[entry.name] = result.time, cold.time
    rows = []
    for kind, pairs in ratios.items():
        shares = {name: ours / cold for name, (ours, cold) in pairs.items()}
        worst, above = max(shares, key=shares.get), sum(each > 1.5 for each in shares.values())
        rows.append([kind, times(mean(list(shares.values()))), f"{above} of {len(shares)}"])
        report.target(f"start at {kind}, worst: {worst}", "ours from cold", *pairs[worst], 1.5)
    report.table("poor", ["start", "mean ratio to cold", "above 1.5×"], rows)


def control(report):
    """The ticks of examples/control.py."""
    example = runpy.run_path(str(Path(__file__).resolve().parents[1] / "examples" / "control.py"))
    problem = example["steering_problem"](example["START"])
    solver = Solver(problem)

    def feedback(tick, state):
        solver.update(row_lower=-state, row_upper=-state)
        return example["pushes_of"](solver.solve())[0]

    states, _ = example["simulate"](feedback)
    ours, peer = follow_row_bounds(report, "control", problem, [(-x, -x) for x in states])
    for name, pick in ("median", np.median), ("worst", np.max):
        work = f"control tick, {size(problem)}, {name}"
        report.target(work, "highspy, warm", pick(ours), pick(peer), 0.5)


def methods(report):
    """The iterations of each method beside HiGHS's dual simplex, all with presolve off."""
    generated = _generated()
    counts = {name: _iterations_by_method(report, name, p) for name, p in generated.items()}
    rows = [[name, *map(count, each)] for name, each in counts.items()]
    if netlib := _small_netlib():
        counts = {name: _iterations_by_method(report, name, p) for name, p in netlib.items()}
        solved = [each for each in counts.values() if None not in each]
        means = [mean(column, ITERATION_SHIFT) for column in zip(*solved, strict=True)]
        shares = [f"{count(each)} ({ratio(each, means[0])})" for each in means]
        rows.append([f"{len(solved)} of {len(netlib)} small Netlib problems, mean", *shares])
    note = f"Left out: what `classic` does not solve in {CLASSIC_SECONDS:g} s."
    report.table("methods", ["problem", "HiGHS", "auto", "two_phase", "classic"], rows, note)


def canonical(report):
    """Problems with two-sided rows, beside the same problems in canonical form."""
    banded = generators.packing(100, 500)
    problems = {
        "dense": generators.dense_wide(30, 600),
        "sparse": banded.replace(row_lower=0.9 * banded.row_upper, c=banded.c - 1.5),
    }
    rows = []
    for name, problem in problems.items():
        optimum = highs_peer.solve(problem).objective
        for form, posed in ("interval", problem), ("canonical", _canonical_form(problem)):
            row = [f"{name}, {form}", size(posed)]
            for options in ({}, {"presolve": False}, {"method": "classic"}):
                result = timing.ours(report, f"{row[0]}, {options}", posed, optimum, **options)
                row.append(f"{count(result.iterations)} in {seconds(result.time)}")
            rows.append(row)
    header = ["problem", "size", "auto", "auto, presolve off", "classic"]
    report.table("canonical", header, rows, "Iterations and time.")


def threads(report):
    """`solve_many` on two threads beside one."""
    problems = [generators.packing(400, 4000, seed=seed) for seed in range(8)]
    best = {}
    for workers in (1, 2, 1, 2):
        with ThreadPoolExecutor(workers) as executor:
            began = time.perf_counter()
            results = solve_many(problems, executor)
            best[workers] = min(time.perf_counter() - began, best.get(workers, np.inf))
        for problem, result in zip(problems, results, strict=True):
            timing.confirm(report, f"packing on {workers} threads", problem, result)
    row = [f"8 of packing, {size(problems[0])}", *map(seconds, best.values())]
    header = ["problems", "one thread", "two", "speed-up"]
    report.table("threads", header, [[*row, times(best[1] / best[2])]])
    report.target("two threads", "one thread", best[2], best[1], 1 / 1.6)


def _generated():
    return {
        "transport": generators.transport(30, 150),
        "planning": generators.planning(20, 30),
        "covering": generators.covering(100, 1000),
        "packing": generators.packing(100, 1000),
        "L1 regression": generators.l1_regression(400, 20),
        "dense": generators.dense_wide(20, 2000),
    }


def _small_netlib():
    entries = public_problems.listed("netlib")
    return {entry.name: entry.read() for entry in entries if entry.nonzeros < SMALL_NONZEROS}


def _iterations_from_guesses(report, name, problem):
    cold = timing.ours(report, name, problem)
    if cold.x is None:
        return [cold.iterations] * 4
    near = cold.x * np.random.default_rng(0).uniform(0.95, 1.05, len(cold.x))
    counts = [cold.iterations]
    for start, support in (cold.x, None), (cold.x, cold.support), (near, None):
        result = solve(problem, start, support, time_limit=timing.TIME_LIMIT)
        timing.confirm(report, f"{name} from a guess", problem, result, cold.objective)
        counts.append(result.iterations)
    return counts


def _iterations_by_method(report, name, problem):
    peer = highs_peer.solve(problem, presolve="off", solver="simplex")
    counts = [peer.iterations]
    for method in ("auto", "two_phase", "classic"):
        limit = CLASSIC_SECONDS if method == "classic" else timing.TIME_LIMIT
        result = solve(problem, method=method, presolve=False, time_limit=limit)
        if method == "classic" and result.status == Status.TIME_LIMIT:
            counts.append(None)
        else:
            timing.confirm(report, f"{name} by {method}", problem, result, peer.objective)
            counts.append(result.iterations)
    return counts


def _canonical_form(problem):
    """Equalities and x ≥ 0 alone, for a problem with 0 ≤ x ≤ upper and two-sided rows."""
    rows, cols = problem.shape
    inequalities = sparse.vstack([problem.A, -problem.A, sparse.identity(cols)])
    slacks = 2 * rows + cols
    A = sparse.hstack([inequalities, sparse.identity(slacks)])
    right = np.r_[problem.row_upper, -problem.row_lower, problem.col_upper]
    return Problem(np.r_[problem.c, np.zeros(slacks)], A, problem.sense, right, right)
