"""Timed solves, each with its answer checked."""

import math
import time
from dataclasses import dataclass

import clp_peer
import highs_peer
from checker import WrongAnswer, check_result
from highs_peer import Answer

import adaptive_lp

TIME_LIMIT = 120.0
# A quick solve is repeated, and its best time counts.
MOST_RUNS = 5
ENOUGH_SECONDS = 0.15


@dataclass(frozen=True)
class Race:
    """One problem under each solver. `clp` is None where Clp is absent or fails."""

    name: str
    ours: Answer
    highs: Answer
    clp: Answer | None


def fastest(run):
    """The quickest of a few calls of `run`, which returns something with a `time`."""
    runs = [run()]
    while len(runs) < MOST_RUNS and sum(each.time for each in runs) < ENOUGH_SECONDS:
        runs.append(run())
    return min(runs, key=lambda each: each.time)


def timed(solve, *arguments, **options):
    """The result of `solve`, with the time of the whole call in place of its own figure."""
    began = time.perf_counter()
    result = solve(*arguments, **options)
    result.time = time.perf_counter() - began
    return result


def ours(report, name, problem, optimum=None, **options):
    options = {"time_limit": TIME_LIMIT, **options}
    result = fastest(lambda: timed(adaptive_lp.solve, problem, **options))
    confirm(report, name, problem, result, optimum, options.get("relative_epsilon", 0.0))
    return result


def confirm(report, name, problem, result, optimum=None, relative_epsilon=0.0):
    """Records a fault unless the result is proven, and its objective is the known optimum."""
    try:
        check_result(problem, result, relative_epsilon=relative_epsilon)
    except WrongAnswer as reason:
        report.fault(f"{name}: {reason}")
    else:
        if result.status not in ("optimal", "epsilon_optimal"):
            report.fault(f"{name}: {result.status}")
        elif optimum is not None and not agree(result.objective, optimum):
            report.fault(f"{name}: the objective is {result.objective}, not {optimum}")


def agree(objective, optimum):
    return objective is not None and math.isclose(objective, optimum, rel_tol=1e-6, abs_tol=1e-6)


def highs(problem, better_presolve=False):
    """HiGHS by default, or with the better of presolve on and off."""
    if not better_presolve:
        return fastest(lambda: highs_peer.solve(problem, time_limit=TIME_LIMIT))
    off = fastest(lambda: highs_peer.solve(problem, time_limit=TIME_LIMIT, presolve="off"))
    on = fastest(lambda: highs_peer.solve(problem, time_limit=1.5 * off.time))
    return on if on.status == "optimal" and on.time < off.time else off


def race(report, name, problem, optimum=None, better_presolve=False):
    peer = highs(problem, better_presolve)
    if peer.status != "optimal":
        report.fault(f"{name}: HiGHS ends with {peer.status}")
    result = ours(report, name, problem, peer.objective if optimum is None else optimum)
    clp = fastest(lambda: clp_peer.solve(problem, TIME_LIMIT)) if clp_peer.INSTALLED else None
    if clp and peer.objective is not None and not agree(clp.objective, peer.objective):
        report.note(f"Clp is left out on {name}: it gives {clp.status}, {clp.objective}.")
        clp = None
    return Race(
        name, Answer(result.status, result.objective, result.iterations, result.time), peer, clp
    )
