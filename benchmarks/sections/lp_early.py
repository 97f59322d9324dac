"""Ordinary LPs: stopping at a gap, what a time limit leaves, and the choice of route."""

import functools
import math

import numpy as np
from harness import checks
from harness.figures import mean, percent, seconds, times
from harness.timing import fastest, timed
from problems import generators, operations
from problems.cases import generated_lp, public_lps

from adaptive_lp import solve

MANY_ITERATIONS = 2000
HOPELESS = 2.0  # a route that takes this many times as long as the default is cut short
RUNS = 3  # of each point in the picture, of which the best counts
GAPS = 0.5, 0.2, 0.1, 0.05, 0.02, 0.01, 3e-3, 1e-3, 1e-4


def early(bench):
    """Ordinary LPs to gaps of 5% and 1%, and with half the time that the exact solve needs."""
    if not (cases := _ordinary(bench)):
        return
    rows, found = [], []
    for case in cases:
        problem = case.load()
        exact = bench.solve(case.name, problem, case.optimum)
        shares = [_to_gap(bench, case.name, problem, exact, gap) for gap in (0.05, 0.01)]
        cut = timed(solve, problem, time_limit=0.5 * exact.time)
        if reason := checks.lp_fault(problem, cut) or _passes_optimum(problem, cut, exact):
            bench.report.fault(f"{case.name} in half the time: {reason}")
        found.append((*shares, _gap(cut)))
        left = percent(_gap(cut)) if _gap(cut) < 100 else f"{_gap(cut):.0e}"
        rows.append([case.name, seconds(exact.time), *map(times, shares), left])
    header = ["problem", "exact", "to 5%", "to 1%", "gap at half the time"]
    bench.report.table("stopping early", header, rows)
    groups = {
        "all": [True] * len(cases),
        "set aside": [case.is_set_aside for case in cases],
        "hard and energy": [case.group in ("hard", "energy") for case in cases],
    }
    rows = [_summary(name, np.array(found)[flags]) for name, flags in groups.items() if any(flags)]
    header = ["problems", "5%, mean", "worst", "1%, mean", "worst", "plan and bound", "median gap"]
    bench.report.table("stopping early, in all", header, rows)


def routes(bench):
    """Ordinary LPs with default options and with two threads, beside the better fixed route."""
    more = [
        generated_lp("generated", generators.planning, 100, 1000),
        generated_lp("generated", operations.multicommodity, 60, 40, 11),
    ]
    rows, shares = [], []
    for case in _ordinary(bench) + bench.chosen(more):
        problem = case.load()
        usual, raced = (bench.solve(case.name, problem, case.optimum, threads=n) for n in (1, 2))
        limited = functools.partial(timed, solve, problem, time_limit=HOPELESS * usual.time)
        fixed = [fastest(functools.partial(limited, interior=wish)).time for wish in (True, False)]
        shares.append([usual.time / min(fixed), raced.time / min(fixed)])
        rows.append([case.name, *map(seconds, fixed), *map(times, shares[-1])])
    if rows:
        rows.append(["mean", "", "", *(times(mean(each)) for each in np.transpose(shares))])
        rows.append(["worst", "", "", *map(times, np.max(shares, axis=0))])
        header = ["problem", "interior", "not interior", "default", "two threads"]
        note = f"A fixed route stops at {HOPELESS:g} times the default's time."
        bench.report.table("routes", header, rows, note)


def closing(bench):
    """The time to each gap on three generated models. With --pictures, draws it."""
    problems = {
        "production plan, 80 products × 52 weeks": operations.production(80, 52),
        "storage and investment, 4,000 hours": generators.storage(4000),
        "multicommodity flow": operations.multicommodity(60, 40, 11),
    }
    curves = {}
    for name, problem in problems.items():
        exact = min((bench.solve(name, problem) for _ in range(RUNS)), key=lambda each: each.time)
        curves[name] = [
            min(_to_gap(bench, name, problem, exact, gap) for _ in range(RUNS)) for gap in GAPS
        ]
    rows = [[name, *map(times, shares)] for name, shares in curves.items()]
    bench.report.table("the closing gap", ["problem", *map(percent, GAPS)], rows)
    if bench.report.pictures is not None:
        _draw(curves, bench.report.pictures / "gap.png")


def _draw(curves, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 3.6), layout="constrained")
    ax = figure.add_subplot(yscale="log", xlim=(0, 120))
    for (name, shares), style in zip(curves.items(), ["o-", "s--", "^:"], strict=True):
        ax.plot(100 * np.array(shares), GAPS, style, markersize=4, label=name)
    ax.set_yticks([0.5, 0.1, 0.01, 1e-3, 1e-4], ["50%", "10%", "1%", "0.1%", "0.01%"])
    ax.minorticks_off()
    ax.set(xlabel="time, as a share of the exact solve's (%)", ylabel="gap asked for")
    figure.legend(loc="outside lower center", frameon=False)
    figure.savefig(path, dpi=90)


def _ordinary(bench):
    """Large, hard and energy LPs, Netlib's longer ones, and generated production plans."""
    plans = [
        generated_lp("generated", operations.production, 80, 52),
        generated_lp("generated", operations.production, 160, 104),
        generated_lp("generated", operations.production, 200, 40, 20, False),
        generated_lp("generated", generators.planning, 100, 100),
        generated_lp("generated", generators.planning, 150, 104),
    ]
    netlib = [case for case in bench.chosen(public_lps("netlib")) if _is_long(case)]
    return bench.chosen(public_lps("large", "hard", "energy") + plans) + netlib


def _is_long(case):
    result = solve(case.load(), interior=False, iteration_limit=MANY_ITERATIONS)
    return result.status == "iteration_limit"


def _to_gap(bench, name, problem, exact, gap):
    """The time to a proven gap, as a share of the exact solve's."""
    result = bench.solve(f"{name} to {gap:g}", problem, relative_epsilon=gap)
    if reason := _passes_optimum(problem, result, exact):
        bench.report.fault(f"{name} to {gap:g}: {reason}")
    return result.time / exact.time


def _passes_optimum(problem, result, exact):
    sign = 1 if problem.sense == "min" else -1
    if sign * (result.bound - exact.objective) > 1e-6 * max(1, abs(exact.objective)):
        return f"the bound {result.bound} passes the optimum {exact.objective}"
    return None


def _gap(result):
    return math.inf if result.x is None else result.suboptimality / max(1, abs(result.objective))


def _summary(name, found):
    *shares, gaps = found.T
    figures = [times(figure(each)) for each in shares for figure in (mean, max)]
    finite = gaps[gaps < math.inf]
    median = percent(np.median(finite)) if len(finite) else "–"
    return [f"{name}, {len(found)}", *figures, f"{len(finite)} of {len(found)}", median]


SECTIONS = (early, routes, closing)
