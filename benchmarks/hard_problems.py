"""Problems that take a simplex method long, beside the better of HiGHS's two methods."""

import generators
import highs_peer
import numpy as np
import public_problems
import scale
import timing
from report import TIME_SHIFT, mean, mebibytes, ratio, seconds, size, times

import adaptive_lp

BETTER = "HiGHS, simplex or interior"
COLD_SECONDS = 12.0  # without interior steps; a solve that is cut short counts as taking this long


def hard(report):
    """The hard and the energy problems: exactly, to a gap of 1%, and from an interior answer."""
    entries = public_problems.listed("hard", "energy")
    table = [_times(report, entry) for entry in entries]
    header = ["problem", "HiGHS", "ours", "to 1%", "no interior steps", "from x", "from x and u"]
    rows = [[entry.name, *map(seconds, row)] for entry, row in zip(entries, table, strict=True)]
    note = f"The last three are without interior steps, and stop after {COLD_SECONDS:g} s."
    report.table("hard", header, rows, note)
    peer, exact, early, cold, from_x, from_both = (
        mean(column, TIME_SHIFT) for column in zip(*table, strict=True)
    )
    report.target("hard and energy, mean", BETTER, exact, peer, 0.7)
    entry, row = max(zip(entries, table, strict=True), key=lambda pair: pair[1][1] / pair[1][0])
    report.target(f"hard and energy, worst: {entry.name}", BETTER, row[1], row[0], 2.0)
    report.target("hard and energy, a 1% gap", "our exact solve", early, exact, 0.6)
    without = "ours from cold, no interior steps"
    report.target("hard and energy, from HiGHS's interior x", without, from_x, cold, 0.5)
    report.target("the same, with its potentials", without, from_both, cold, 0.2)


def storage(report):
    """A storage and investment model, from 876 hours to 8,760."""
    if not scale.footprint.STATUS.exists():
        return report.note(scale.NO_MEMORY_FIGURES)
    rows, runs = [], []
    for problem in map(generators.storage, (876, 8760)):
        ours, peer = scale.pickled_footprints(report, "storage", problem, "solver=ipm")
        if highs_peer.solve(problem, solver="simplex", time_limit=peer.time).status == "optimal":
            peer = scale.pickled_footprints(report, "storage", problem, "solver=simplex")[1]
        runs.append((ours, peer))
        costs = [*map(seconds, (ours.time, peer.time)), *map(mebibytes, (ours.peak, peer.peak))]
        rows.append([size(problem), *costs, ratio(ours.time, peer.time)])
    header = ["size", "our time", "HiGHS's", "our memory", "HiGHS's", "ratio of times"]
    report.table("storage", header, rows)
    slowdowns = (big.time / small.time for small, big in zip(*runs, strict=True))
    report.target("growth of time, storage", BETTER, *slowdowns, 1.0, unit=times)
    report.target("peak memory, storage", BETTER, ours.peak, peer.peak, 1.5, unit=mebibytes)


def _times(report, entry):
    problem, name = entry.read(), entry.name
    peer, x, potentials = _better_highs(problem)
    exact = timing.ours(report, name, problem, entry.objective)
    early = timing.ours(report, f"{name} to 1%", problem, relative_epsilon=0.01)
    row = [peer, exact.time, early.time]
    for guess in ({}, {"start": x}, {"start": x, "start_potentials": potentials}):
        options = {"interior": False, "time_limit": COLD_SECONDS, **guess}
        result = timing.timed(adaptive_lp.solve, problem, **options)
        if result.status != "time_limit":
            timing.confirm(report, f"{name} from {list(guess)}", problem, result, entry.objective)
        row.append(result.time)
    return row


def _better_highs(problem):
    """Its time, and its interior answer. A method is cut short once it can no longer win."""
    highs = highs_peer.load(problem, solver="ipm", run_crossover="off")
    interior, answer = highs_peer.run(highs), highs.getSolution()
    simplex = highs_peer.solve(problem, solver="simplex", time_limit=1.2 * interior.time)
    best = simplex.time if simplex.status == "optimal" else np.inf
    if best > interior.time:
        crossed = highs_peer.solve(problem, solver="ipm")
        if best == np.inf and crossed.time > 1.5 * interior.time:
            simplex = highs_peer.solve(problem, solver="simplex", time_limit=crossed.time)
            best = simplex.time
        best = min(best, crossed.time)
    return best, np.array(answer.col_value), np.array(answer.row_dual)
