"""Time beside HiGHS and Clp."""

import gzip
import statistics
import tempfile
import time
from pathlib import Path
from types import SimpleNamespace

import generators
import highs_peer
import numpy as np
import public_problems
import timing
from report import TIME_SHIFT, count, mean, ratio, seconds, size

import adaptive_lp

BETTER_HIGHS = "HiGHS, presolve on or off"


def netlib(report):
    """Time and iterations on each Netlib problem."""
    races = _public_races(report, "netlib")
    _mean_target(report, "netlib", "HiGHS", races, 0.5)
    ours, _, clp = (mean(each, TIME_SHIFT) for each in _times(races))
    if clp is not None:
        report.target("netlib, mean", "Clp", ours, clp, 0.6)
    ours, highs, clp = (None if None in each else sum(each) for each in _times(races))
    report.target("netlib, total", "HiGHS", ours, highs, 1.5, clp)
    if report.profile_path:
        _draw_profile(races, report.profile_path)


def large(report):
    """Large and very sparse public problems."""
    _mean_target(report, "large", "HiGHS", _public_races(report, "large"), 1.0)


def wide(report):
    """Public problems with far more columns than rows."""
    races = _public_races(report, "wide", better_presolve=True)
    _mean_target(report, "wide", BETTER_HIGHS, races, 0.5)


def dense(report):
    """Dense random problems with few rows."""
    problems = [generators.dense_wide(10, 100_000), generators.dense_wide(50, 20_000)]
    problems.append(generators.knapsack(6, 200_000))
    races = [timing.race(report, f"dense {size(p)}", p, better_presolve=True) for p in problems]
    _print_races(report, "dense", races)
    for race, ours, highs, clp in zip(races, *_times(races), strict=True):
        report.target(race.name, BETTER_HIGHS, ours, highs, 0.5, clp)


def families(report):
    """Generated problems of the kinds that people solve."""
    problems = {
        "transport": generators.transport(100, 1000, seed=7),
        "assignment": generators.assignment(300, seed=7),
        "planning": generators.planning(100, 100, seed=7),
        "covering": generators.covering(400, 4000, seed=7),
        "packing": generators.packing(400, 4000, seed=7),
        "L1 regression": generators.l1_regression(3000, 30, seed=7),
    }
    races = [timing.race(report, f"{name}, {size(p)}", p) for name, p in problems.items()]
    _print_races(report, "families", races)


def pyomo(report):
    """All of `solve()` on a Pyomo transport model, from cold and after a change."""
    import pyomo_speed

    for label, ours, peer in pyomo_speed.measure():
        report.target(label, "highs or appsi_highs", ours, peer, 0.5)


def again(report):
    """A kept solver after a small change of bounds."""
    problem, rng = generators.dense_wide(20, 200), np.random.default_rng(0)
    shifts = rng.normal(0, 0.05, (500, 20))
    bounds = [(problem.row_lower + shift, problem.row_upper + shift) for shift in shifts]
    ours, peer = follow_row_bounds(report, "solving again", problem, bounds)
    work = f"`Solver` again, {size(problem)}, median"
    report.target(work, "highspy, warm", statistics.median(ours), statistics.median(peer), 1.0)


def reading(report):
    """Reading every public problem, as plain MPS and as the LP file that HiGHS makes of it."""
    times = {"MPS": [], "LP": []}
    with tempfile.TemporaryDirectory() as folder:
        for entry in public_problems.listed("netlib", "wide", "large"):
            mps = unpacked(entry, folder)
            for form, path in {"MPS": mps, "LP": _as_lp_file(mps)}.items():
                mine, theirs = _reading(_our_read, path), _reading(_highs_read, path)
                if mine.counts != theirs.counts:
                    report.fault(f"{path.name}: we read {mine.counts}, HiGHS {theirs.counts}")
                times[form].append((mine.time, theirs.time))
                path.unlink()
    for form, pairs in times.items():
        ours, peer = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
        means = mean(ours, TIME_SHIFT), mean(peer, TIME_SHIFT)
        report.target(f"reading {form}, mean", "HiGHS", *means, 2)
        report.target(f"reading {form}, total", "HiGHS", sum(ours), sum(peer), 2)


def follow_row_bounds(report, name, problem, bounds):
    """Our times and highspy's to change the row bounds, solve again and fetch the plan.

    Each change is timed in three runs of the whole sequence. Its best time counts, so that the
    worst change is the solver's and not the operating system's.
    """
    rows = np.arange(problem.shape[0], dtype=np.int32)
    ours, peer = np.empty((2, 3, len(bounds)))
    for run in range(3):
        solver, results = adaptive_lp.Solver(problem), []
        solver.solve()
        for k, (lower, upper) in enumerate(bounds):
            began = time.perf_counter()
            solver.update(row_lower=lower, row_upper=upper)
            results.append(solver.solve())
            ours[run, k] = time.perf_counter() - began
        highs, optima = highs_peer.load(problem), []
        highs.run()
        for k, (lower, upper) in enumerate(bounds):
            began = time.perf_counter()
            highs.changeRowsBounds(len(rows), rows, lower, upper)
            highs.run()
            highs.getSolution()
            peer[run, k] = time.perf_counter() - began
            optima.append(highs.getObjectiveValue())
    for (lower, upper), result, optimum in zip(bounds, results, optima, strict=True):
        changed = problem.replace(row_lower=lower, row_upper=upper)
        timing.confirm(report, name, changed, result, optimum)
    return ours.min(axis=0), peer.min(axis=0)


def unpacked(entry, folder):
    path = Path(folder, f"{entry.name}.mps")
    path.write_bytes(gzip.decompress(entry.path.read_bytes()))
    return path


def _as_lp_file(mps):
    """With made-up names, since HiGHS writes some that it cannot read."""
    highs = highs_peer.load(adaptive_lp.read(mps, relax_integrality=True))
    highs.writeModel(str(mps.with_suffix(".lp")))
    return mps.with_suffix(".lp")


def _reading(read, path):
    def run():
        began = time.perf_counter()
        return SimpleNamespace(counts=read(path), time=time.perf_counter() - began)

    return timing.fastest(run)


def _our_read(path):
    return adaptive_lp.read(path, relax_integrality=True).shape


def _highs_read(path):
    highs = highs_peer.empty()
    highs.readModel(str(path))
    return highs.getNumRow(), highs.getNumCol()


def _public_races(report, group, better_presolve=False):
    races = [
        timing.race(report, entry.name, entry.read(), entry.objective, better_presolve)
        for entry in public_problems.listed(group)
    ]
    _print_races(report, group, races)
    return races


def _times(races):
    """Our times, HiGHS's and Clp's."""
    answers = zip(*((race.ours, race.highs, race.clp) for race in races), strict=True)
    return [[answer and answer.time for answer in column] for column in answers]


def _mean_target(report, group, peer_name, races, limit):
    ours, highs, clp = (mean(each, TIME_SHIFT) for each in _times(races))
    report.target(f"{group}, mean", peer_name, ours, highs, limit, clp)


def _print_races(report, title, races):
    header = ["problem", "ours", "HiGHS", "Clp", "÷ HiGHS", "÷ Clp"]
    header += ["our iterations", "HiGHS's", "Clp's"]
    rows = [
        [race.name, *map(seconds, (ours, highs, clp)), ratio(ours, highs), ratio(ours, clp)]
        + [count(answer and answer.iterations) for answer in (race.ours, race.highs, race.clp)]
        for race, ours, highs, clp in zip(races, *_times(races), strict=True)
    ]
    losses = [race for race in races if race.ours.time > race.highs.time]
    losses.sort(key=lambda race: race.highs.time / race.ours.time)
    named = ", ".join(f"{race.name} ({ratio(race.ours.time, race.highs.time)})" for race in losses)
    report.table(title, header, rows, named and f"Slower than HiGHS on {len(losses)}: {named}.")


def _draw_profile(races, path):
    """For each solver, the share of problems that it solves within a factor of the best time."""
    from matplotlib.figure import Figure

    columns = zip(["adaptive-lp", "HiGHS", "Clp"], _times(races), strict=True)
    times = {name: np.array([t or np.inf for t in each]) for name, each in columns if any(each)}
    times["adaptive-lp"][[race.ours.status != "optimal" for race in races]] = np.inf
    best = np.min(list(times.values()), axis=0)
    factors = np.geomspace(1, 16, 400)
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    ax = figure.add_subplot(xscale="log", xlim=(1, 16), ylim=(0, 101))
    for (name, each), style in zip(times.items(), ["-", "--", ":"], strict=False):
        ax.plot(factors, 100 * (each / best <= factors[:, None]).mean(axis=1), style, label=name)
    ax.set_xticks([1, 2, 4, 8, 16], ["1×", "2×", "4×", "8×", "16×"])
    ax.minorticks_off()
    ax.set(xlabel="time, relative to the fastest solver", ylabel="Netlib problems solved (%)")
    ax.legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=90)
