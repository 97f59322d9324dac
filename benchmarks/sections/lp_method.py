"""What the adaptive method is said to offer: an early stop, any start, and few iterations."""

import numpy as np
import scipy.sparse as sparse
from harness.bench import LP_LIMIT
from harness.figures import ITERATION_SHIFT, count, mean, ratio, seconds, size, times
from peers import highs_peer
from problems import generators, operations
from problems.cases import generated_lp, public_lps

from adaptive_lp import Problem, Status, solve

SMALL_NONZEROS = 9_999
CLASSIC_SECONDS = 2.0
LONG_SECONDS = 0.05
EVERYDAY = [
    (generators.transport, 100, 1000),
    (generators.planning, 100, 100),
    (generators.covering, 400, 4000),
    (generators.l1_regression, 3000, 30),
    (generators.storage, 1500),
    (operations.production, 80, 52),
    (operations.multicommodity, 40, 30, 8),
]


def gap(bench):
    """Wide LPs to a proven gap of 1%, beside our own exact solve."""
    kinds = generators.packing, generators.covering
    generated = [generated_lp("generated", make, 600, 6000) for make in kinds]
    _stop_early(bench, "wide, packing and covering", generated + public_lps("wide"))


def interior_start(bench):
    """The hard and energy problems from HiGHS's interior solution, with default options."""
    if not (cases := bench.chosen(public_lps("hard", "energy"))):
        return
    table = [_times_from_interior(bench, case) for case in cases]
    rows = [
        [case.name, seconds(cold), *(ratio(each, cold) for each in warm)]
        for case, (cold, *warm) in zip(cases, table, strict=True)
    ]
    header = ["problem", "cold", "from x", "from x and duals"]
    bench.report.table("interior start", header, rows)
    cold, *warm = zip(*table, strict=True)
    for start, own in zip(header[2:], warm, strict=True):
        title, worst = f"hard and energy {start}", np.argmax(np.divide(own, cold))
        bench.report.compare(f"{title}, mean", "ours from cold", mean(own), mean(cold))
        name = cases[worst].name
        bench.report.compare(f"{title}, worst: {name}", "ours from cold", own[worst], cold[worst])


def guesses(bench):
    """Iterations from the optimum, with its support too, and from a guess 5% off."""
    groups = {name: {name: problem} for name, problem in _generated().items()}
    if netlib := _small_netlib(bench):
        groups[f"{len(netlib)} small Netlib problems"] = netlib
    rows = []
    for title, problems in groups.items():
        counts = np.array([_iterations_from_guesses(bench, *item) for item in problems.items()])
        cold, plan, both, near = (mean(column, ITERATION_SHIFT) for column in counts.T.tolist())
        shares = (f"{count(abs(each))} ({ratio(abs(each), cold)})" for each in (plan, both, near))
        rows.append([title, count(cold), *shares])
    header = ["problem", "cold", "optimal x", "x and support", "x, each entry up to 5% off"]
    bench.report.table("guesses", header, rows, "Iterations, and their share of those from cold.")


def poor(bench):
    """Time from starts that say little about the optimum, beside our time from cold."""
    generated = [generated_lp("generated", *kind, seed=7) for kind in EVERYDAY]
    found = {}
    for case in bench.chosen(public_lps("netlib", "wide", "large") + generated):
        problem = case.load()
        cold = bench.solve(case.name, problem, case.optimum)
        for kind, start in _poor_starts(problem, cold).items():
            if start is not None:
                name = f"{case.name} from {kind}"
                result = bench.solve(name, problem, cold.objective, start=start)
                found.setdefault(kind, {})[case.name] = result.time, cold.time
    rows = []
    for kind, pairs in found.items():
        shares = {name: ours / cold for name, (ours, cold) in pairs.items()}
        long = {name: shares[name] for name, pair in pairs.items() if max(pair) > LONG_SECONDS}
        above = sum(each > 1.5 for each in long.values())
        rows.append([kind, times(mean(list(shares.values()))), f"{above} of {len(long)}"])
        if worst := max(long, key=long.get, default=None):
            title = f"start at {kind}, worst: {worst}"
            bench.report.compare(title, "ours from cold", *pairs[worst])
    header = ["start", "mean ratio to cold", "above 1.5×"]
    note = f"The last column, and the worst, are of the solves over {seconds(LONG_SECONDS)}."
    bench.report.table("poor", header, rows, note)


def methods(bench):
    """The iterations of each method beside HiGHS's dual simplex, all with presolve off."""
    generated = _generated()
    counts = {name: _iterations_by_method(bench, name, p) for name, p in generated.items()}
    rows = [[name, *map(count, each)] for name, each in counts.items()]
    if netlib := _small_netlib(bench):
        counts = {name: _iterations_by_method(bench, name, p) for name, p in netlib.items()}
        solved = [each for each in counts.values() if None not in each]
        means = [mean(column, ITERATION_SHIFT) for column in zip(*solved, strict=True)]
        shares = [f"{count(each)} ({ratio(each, means[0])})" for each in means]
        rows.append([f"{len(solved)} of {len(netlib)} small Netlib problems, mean", *shares])
    note = f"Left out: what `classic` does not solve in {CLASSIC_SECONDS:g} s."
    bench.report.table("methods", ["problem", "HiGHS", "auto", "two_phase", "classic"], rows, note)


def canonical(bench):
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
                result = bench.solve(f"{row[0]}, {options}", posed, optimum, **options)
                row.append(f"{count(result.iterations)} in {seconds(result.time)}")
            rows.append(row)
    header = ["problem", "size", "auto", "auto, presolve off", "classic"]
    bench.report.table("canonical", header, rows, "Iterations and time.")


def _generated():
    return {
        "transport": generators.transport(30, 150),
        "planning": generators.planning(20, 30),
        "covering": generators.covering(100, 1000),
        "packing": generators.packing(100, 1000),
        "L1 regression": generators.l1_regression(400, 20),
        "dense": generators.dense_wide(20, 2000),
    }


def _iterations_from_guesses(bench, name, problem):
    cold = bench.solve(name, problem)
    if cold.x is None:
        return [cold.iterations] * 4
    near = cold.x * np.random.default_rng(0).uniform(0.95, 1.05, len(cold.x))
    counts = [cold.iterations]
    for start, support in (cold.x, None), (cold.x, cold.support), (near, None):
        result = solve(problem, start, support, time_limit=LP_LIMIT)
        bench.confirm(f"{name} from a guess", problem, result, cold.objective)
        counts.append(result.iterations)
    return counts


def _iterations_by_method(bench, name, problem):
    peer = highs_peer.solve(problem, presolve="off", solver="simplex")
    counts = [peer.iterations]
    for method in ("auto", "two_phase", "classic"):
        limit = CLASSIC_SECONDS if method == "classic" else LP_LIMIT
        result = solve(problem, method=method, presolve=False, time_limit=limit)
        if method == "classic" and result.status == Status.TIME_LIMIT:
            counts.append(None)
        else:
            bench.confirm(f"{name} by {method}", problem, result, peer.objective)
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


def _small_netlib(bench):
    cases = bench.chosen(public_lps("netlib", most_nonzeros=SMALL_NONZEROS))
    return {case.name: case.load() for case in cases}


def _stop_early(bench, title, cases):
    rows, pairs = [], []
    for case in bench.chosen(cases):
        problem = case.load()
        exact = bench.solve(case.name, problem, case.optimum)
        early = bench.solve(f"{case.name} to 1%", problem, relative_epsilon=0.01)
        proven = early.suboptimality / max(1.0, abs(early.objective or 0.0))
        pairs.append((early.time, exact.time))
        rows.append([case.name, *map(seconds, pairs[-1]), ratio(*pairs[-1]), f"{proven:.2%}"])
    if pairs:
        header = ["problem", "to 1%", "exact", "ratio", "proven gap"]
        bench.report.table(f"a 1% gap: {title}", header, rows)
        means = (mean(column) for column in zip(*pairs, strict=True))
        bench.report.compare(f"a 1% gap: {title}, mean", "our exact solve", *means)


def _poor_starts(problem, cold):
    rng, cols = np.random.default_rng(0), len(problem.c)

    def plan_for(costs):
        return solve(problem.replace(c=costs), time_limit=1 + 2 * cold.time).x

    return {
        "zeros": np.zeros(cols),
        "random numbers": rng.random(cols) * abs(cold.x).max(),
        "a plan for random costs": plan_for(rng.normal(size=cols)),
        "a plan for costs up to 100% off": plan_for(problem.c * rng.uniform(0, 2, cols)),
        "a plan for costs up to 3% off": plan_for(problem.c * rng.uniform(0.97, 1.03, cols)),
    }


def _times_from_interior(bench, case):
    problem = case.load()
    highs = highs_peer.load(problem, solver="ipm", run_crossover="off", time_limit=LP_LIMIT)
    highs_peer.run(highs)
    x, duals = np.array(highs.getSolution().col_value), np.array(highs.getSolution().row_dual)
    return [
        bench.solve(f"{case.name} from {list(guess)}", problem, case.optimum, **guess).time
        for guess in ({}, {"start": x}, {"start": x, "start_potentials": duals})
    ]


SECTIONS = (gap, interior_start, guesses, poor, methods, canonical)
