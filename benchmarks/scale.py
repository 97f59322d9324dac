"""Peak memory, growth with size, and how soon a long solve stops."""

import _thread
import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from types import SimpleNamespace

import footprint
import generators
import public_problems
import timing
from checker import WrongAnswer, check_result
from report import count, mean, mebibytes, ratio, seconds, size, times
from speed import unpacked

import adaptive_lp

NO_MEMORY_FIGURES = "Memory is measured on Linux only."


def memory(report):
    """Peak memory to read and solve the large and the wide problems."""
    if not footprint.STATUS.exists():
        return report.note(NO_MEMORY_FIGURES)
    rows = []
    for group, flags in ("large", []), ("wide", ["presolve=off"]):
        peaks = []
        for entry in public_problems.listed(group):
            with tempfile.TemporaryDirectory() as folder:
                ours, peer = _footprints(report, entry.name, unpacked(entry, folder), *flags)
            peaks.append((ours.peak, peer.peak))
            rows.append([entry.name, *map(mebibytes, peaks[-1]), ratio(*peaks[-1])])
        means = map(mean, zip(*peaks, strict=True))
        report.target(f"peak memory, {group}, mean", "HiGHS", *means, 1.5, unit=mebibytes)
    note = "Above the imports. On the wide problems HiGHS runs with presolve off."
    report.table("memory", ["problem", "ours", "HiGHS", "ratio"], rows, note)


def growth(report):
    """Time and memory at ten times the size."""
    if not footprint.STATUS.exists():
        return report.note(NO_MEMORY_FIGURES)
    pairs = {
        "transport": (generators.transport(100, 500), generators.transport(316, 1582)),
        "planning": (generators.planning(100, 50), generators.planning(100, 500)),
    }
    rows = []
    for name, (small, big) in pairs.items():
        ours, peer = zip(*(pickled_footprints(report, name, p) for p in (small, big)), strict=True)
        for problem, mine, theirs in zip((small, big), ours, peer, strict=True):
            costs = [
                *map(seconds, (mine.time, theirs.time)),
                *map(mebibytes, (mine.peak, theirs.peak)),
            ]
            rows.append([f"{name}, {size(problem)}", count(problem.matrix.nnz), *costs])
        slowdowns = (runs[1].time / runs[0].time for runs in (ours, peer))
        report.target(f"growth of time, {name}", "HiGHS's growth", *slowdowns, 1.0, unit=times)
        swelling = ours[1].peak / ours[0].peak, big.matrix.nnz / small.matrix.nnz
        report.target(f"growth of memory, {name}", "the nonzeros'", *swelling, 1.1, unit=times)
    header = ["problem", "nonzeros", "our time", "HiGHS's", "our memory", "HiGHS's"]
    report.table("growth", header, rows)


def stopping(report):
    """How late a long solve returns after its time limit, and after Ctrl-C."""
    problems = {
        "packing": generators.packing(4000, 20_000),
        "planning": generators.planning(200, 1000),
        "transport": generators.transport(1000, 2000),
    }
    rows = []
    for name, problem in problems.items():
        delays = [
            [_delay(report, name, problem, wait, by_signal) for wait in (0.02, 0.2, 1.0)]
            for by_signal in (False, True)
        ]
        worst = (max(filter(None, each), default=None) for each in delays)
        rows.append([f"{name}, {size(problem)}", *map(seconds, worst)])
    note = "The worst delay of stops after 0.02 s, 0.2 s and 1 s."
    report.table("stopping", ["problem", "after the time limit", "after Ctrl-C"], rows, note)


def _delay(report, name, problem, wait, by_signal):
    """Seconds from the stop to the return, or None if the solve ends first."""
    ctrl_c = threading.Timer(wait, _thread.interrupt_main)
    began = time.perf_counter()
    try:
        if by_signal:
            ctrl_c.start()
        result = adaptive_lp.solve(problem, time_limit=timing.TIME_LIMIT if by_signal else wait)
        ctrl_c.cancel()
    except KeyboardInterrupt:
        return report.fault(f"{name}: Ctrl-C after {wait} s escaped from the solve")
    delay = time.perf_counter() - began - wait
    try:
        check_result(problem, result)
    except WrongAnswer as reason:
        report.fault(f"{name}, stopped after {wait} s: {reason}")
    return delay if delay > 0 else None


def pickled_footprints(report, name, problem, *flags):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.pickle")
        path.write_bytes(pickle.dumps(problem))
        return _footprints(report, name, path, *flags)


def _footprints(report, name, path, *flags):
    """Ours and HiGHS's, each from a fresh process."""
    environment = os.environ | {"PYTHONPATH": str(Path(adaptive_lp.__file__).parents[1])}

    def run(solver):
        command = [sys.executable, footprint.__file__, solver, path, *flags]
        return SimpleNamespace(**json.loads(subprocess.check_output(command, env=environment)))

    ours, peer = timing.fastest(lambda: run("ours")), timing.fastest(lambda: run("highs"))
    if peer.objective is None or not timing.agree(ours.objective, peer.objective):
        report.fault(f"{name}: the objective is {ours.objective}, and HiGHS's {peer.objective}")
    return ours, peer
