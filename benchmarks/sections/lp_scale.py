"""Peak memory, growth with size, long chains of equations, and how soon a long solve stops."""

import _thread
import itertools
import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

from harness import checks, footprint
from harness.bench import LP_LIMIT
from harness.figures import (
    count,
    mean,
    mebibytes,
    ratio,
    seconds,
    size,
    times,
)
from harness.timing import Clock, fastest
from peers import highs_peer
from problems import generators, public_problems
from problems.chains import KINDS

import adaptive_lp

NO_MEMORY_FIGURES = "Memory is measured on Linux only."
CHAIN_SECONDS = 2.0  # that HiGHS gets at least
BETTER = "HiGHS, simplex or interior"


def memory(bench):
    """Peak memory to read and solve the large and the wide problems."""
    if not footprint.STATUS.exists():
        return bench.report.note(NO_MEMORY_FIGURES)
    rows = []
    for group, flags in ("large", []), ("wide", ["presolve=off"]):
        peaks = []
        for entry in bench.chosen(public_problems.listed(group)):
            with tempfile.TemporaryDirectory() as folder:
                ours, peer = _footprints(bench, entry.name, entry.unpacked(folder), *flags)
            peaks.append((ours.peak, peer.peak))
            rows.append([entry.name, *map(mebibytes, peaks[-1]), ratio(*peaks[-1])])
        if peaks:
            means = map(mean, zip(*peaks, strict=True))
            bench.report.compare(f"peak memory, {group}, mean", "HiGHS", *means, mebibytes)
    note = "Above the imports. On the wide problems HiGHS runs with presolve off."
    bench.report.table("memory", ["problem", "ours", "HiGHS", "ratio"], rows, note)


def growth(bench):
    """Time and memory at ten times the size."""
    if not footprint.STATUS.exists():
        return bench.report.note(NO_MEMORY_FIGURES)
    pairs = {
        "transport": (generators.transport(100, 500), generators.transport(316, 1582)),
        "planning": (generators.planning(100, 50), generators.planning(100, 500)),
    }
    rows = []
    for name, (small, big) in pairs.items():
        ours, peer = zip(*(_pickled_footprints(bench, name, p) for p in (small, big)), strict=True)
        for problem, mine, theirs in zip((small, big), ours, peer, strict=True):
            costs = [
                *map(seconds, (mine.time, theirs.time)),
                *map(mebibytes, (mine.peak, theirs.peak)),
            ]
            rows.append([f"{name}, {size(problem)}", count(problem.matrix.nnz), *costs])
        slowdowns = (runs[1].time / runs[0].time for runs in (ours, peer))
        bench.report.compare(f"growth of time, {name}", "HiGHS's growth", *slowdowns, unit=times)
        swelling = ours[1].peak / ours[0].peak, big.matrix.nnz / small.matrix.nnz
        bench.report.compare(f"growth of memory, {name}", "the nonzeros'", *swelling, unit=times)
    header = ["problem", "nonzeros", "our time", "HiGHS's", "our memory", "HiGHS's"]
    bench.report.table("growth", header, rows)


def storage(bench):
    """A storage and investment model, from 876 hours to 8,760."""
    if not footprint.STATUS.exists():
        return bench.report.note(NO_MEMORY_FIGURES)
    rows, runs = [], []
    for problem in map(generators.storage, (876, 8760)):
        ours, peer = _pickled_footprints(bench, "storage", problem, "solver=ipm")
        if highs_peer.solve(problem, solver="simplex", time_limit=peer.time).status == "optimal":
            peer = _pickled_footprints(bench, "storage", problem, "solver=simplex")[1]
        runs.append((ours, peer))
        costs = [*map(seconds, (ours.time, peer.time)), *map(mebibytes, (ours.peak, peer.peak))]
        rows.append([size(problem), *costs, ratio(ours.time, peer.time)])
    header = ["size", "our time", "HiGHS's", "our memory", "HiGHS's", "ratio of times"]
    bench.report.table("storage", header, rows)
    slowdowns = (big.time / small.time for small, big in zip(*runs, strict=True))
    bench.report.compare("growth of time, storage", BETTER, *slowdowns, unit=times)
    bench.report.compare("peak memory, storage", BETTER, ours.peak, peer.peak, unit=mebibytes)


def chains(bench):
    """Chains of 1,000 to 100,000 equations, with bounded and with free states."""
    rows = []
    for equations in (1000, 10_000, 100_000):
        pairs = {}
        for make, states in itertools.product(KINDS, ("bounded", "free")):
            name = f"{make.__name__}, {states}, {equations:,}"
            is_chosen = bench.chosen([SimpleNamespace(name=name)])
            if is_chosen and not ("plate" in name and equations > 10_000):  # a plate is no band
                problem = make(equations, states == "bounded", seed=7)
                ours, peer, is_cut = _chain_times(bench, name, problem)
                pairs[name], signs = (ours, peer), (">", "<") if is_cut else ("", "")
                cells = signs[0] + seconds(peer), signs[1] + ratio(ours, peer)
                rows.append([name, seconds(ours), *cells])
        if pairs:
            means = map(mean, zip(*pairs.values(), strict=True))
            bench.report.compare(f"chains of {equations:,} equations, mean", "HiGHS", *means)
    note = f"HiGHS is stopped after {CHAIN_SECONDS:g} s, or 1.5 times our time if that is more."
    bench.report.table("chains", ["problem", "ours", "HiGHS", "ratio"], rows, note)


def _chain_times(bench, name, problem):
    """Our time, HiGHS's, and whether HiGHS ended without an optimum."""
    ours = bench.solve(name, problem)
    limit = max(CHAIN_SECONDS, 1.5 * ours.time)
    peer = fastest(lambda: highs_peer.solve(problem, time_limit=limit))
    bench.confirm(name, problem, ours, peer.objective)
    return ours.time, peer.time, peer.status != "optimal"


def stopping(bench):
    """How late a long solve returns after its time limit, and after Ctrl-C."""
    problems = {
        "packing": generators.packing(4000, 20_000),
        "planning": generators.planning(200, 1000),
        "transport": generators.transport(1000, 2000),
    }
    rows = []
    for name, problem in problems.items():
        delays = [
            [_delay(bench, name, problem, wait, by_signal) for wait in (0.02, 0.2, 1.0)]
            for by_signal in (False, True)
        ]
        worst = (max(filter(None, each), default=None) for each in delays)
        rows.append([f"{name}, {size(problem)}", *map(seconds, worst)])
    note = "The worst delay of stops after 0.02 s, 0.2 s and 1 s."
    bench.report.table("stopping", ["problem", "after the time limit", "after Ctrl-C"], rows, note)


def _delay(bench, name, problem, wait, by_signal):
    """Seconds from the stop to the return, or None if the solve ends first."""
    ctrl_c = threading.Timer(wait, _thread.interrupt_main)
    try:
        with Clock() as clock:
            if by_signal:
                ctrl_c.start()
            result = adaptive_lp.solve(problem, time_limit=LP_LIMIT if by_signal else wait)
        ctrl_c.cancel()
    except KeyboardInterrupt:
        return bench.report.fault(f"{name}: Ctrl-C after {wait} s escaped from the solve")
    delay = clock.time - wait
    if reason := checks.lp_fault(problem, result):
        bench.report.fault(f"{name}, stopped after {wait} s: {reason}")
    return delay if delay > 0 else None


def _pickled_footprints(bench, name, problem, *flags):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.pickle")
        path.write_bytes(pickle.dumps(problem))
        return _footprints(bench, name, path, *flags)


def _footprints(bench, name, path, *flags):
    """Ours and HiGHS's, each from a fresh process."""
    roots = (str(Path(module.__file__).parents[1]) for module in (adaptive_lp, footprint))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(roots)}

    def run(solver):
        command = [sys.executable, "-m", footprint.__name__, solver, path, *flags]
        return SimpleNamespace(**json.loads(subprocess.check_output(command, env=environment)))

    ours, peer = fastest(lambda: run("ours")), fastest(lambda: run("highs"))
    if not checks.agree(ours.objective, peer.objective):
        bench.report.fault(
            f"{name}: the objective is {ours.objective}, and HiGHS's {peer.objective}"
        )
    return ours, peer


SECTIONS = (memory, growth, storage, chains, stopping)
