"""Makes each solve once, keeps a record of it, and judges its answer."""

import functools
import json
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, replace

import integer_cases
from integer_solvers import GAP, SOLVERS, TITLES, Outcome
from timing import fastest

from adaptive_lp import Problem

LIMIT = 20.0  # seconds
HARD_LIMIT = 60.0
TOLERANCE = 1e-6  # relative to max(1, |optimum|)
PEER_TOLERANCE = 1e-5  # for a peer's plan, which may use its own tolerances


class Record:
    """Measurements by solver and by label, in a file if there is a path."""

    VERSION = 1

    def __init__(self, path=None, forgotten=()):
        self.path, self.solvers = path, {}
        if path is not None and path.exists():
            stored = json.loads(path.read_text())
            if not isinstance(stored, dict) or stored.get("version") != self.VERSION:
                raise ValueError(f"{path} is not a record of version {self.VERSION}")
            self.solvers = {s: own for s, own in stored["solvers"].items() if s not in forgotten}

    def get(self, solver, label, measure):
        own = self.solvers.setdefault(solver, {})
        if label not in own:
            print(f"{solver}: {label}", file=sys.stderr)
            own[label] = measure()
            if self.path is not None:
                draft = self.path.with_name(self.path.name + ".new")
                draft.write_text(json.dumps({"version": self.VERSION, "solvers": self.solvers}))
                draft.replace(self.path)
        return own[label]


class Runs:
    def __init__(self, report, record, solvers, limit=None, only=(), jobs=1):
        self.report, self.record, self.solvers = report, record, solvers
        self.given_limit, self.only, self.jobs = limit, only, jobs
        self.peers_faults = set()

    def chosen(self, cases):
        return [c for c in cases if not self.only or any(text in c.name for text in self.only)]

    def public(self, *groups):
        return self.chosen(integer_cases.public(*groups))

    def limit(self, case):
        return self.given_limit or (HARD_LIMIT if case.group == "hard" else LIMIT)

    def label(self, case, variation):
        changes = (f"{name}={value}" for name, value in variation.items())
        return ", ".join([case.name, f"{self.limit(case):g} s", *changes])

    def prepare(self, solves):
        """With several jobs, makes these solves that many at a time, and records them."""
        if self.jobs == 1:
            return
        with ProcessPoolExecutor(self.jobs, multiprocessing.get_context("spawn")) as pool:
            pending = [
                (solver, label, pool.submit(_measure, case, solver, self.limit(case), **variation))
                for case, solver, variation in solves
                if (label := self.label(case, variation)) not in self.record.solvers.get(solver, ())
            ]
            for solver, label, future in pending:
                self.record.get(solver, label, future.result)

    def race(self, cases):
        """Each solver's outcomes. The solvers take turns, so that all meet the same load."""
        self.prepare([(case, solver, {}) for case in cases for solver in self.solvers])
        rows = [{solver: self.outcome(case, solver) for solver in self.solvers} for case in cases]
        for case, row in zip(cases, rows, strict=True):
            if case.optimum is None and {"ours", "highs"} <= row.keys():
                if reason := _contradiction(row["ours"], row["highs"]):
                    self.report.fault(f"{case.name}: {reason}")
        return {solver: [row[solver] for row in rows] for solver in self.solvers}

    def outcome(self, case, solver="ours", **variation):
        """One that is late or wrong is not solved, and one not solved takes the time limit."""
        limit, label = self.limit(case), self.label(case, variation)
        measure = functools.partial(_measure, case, solver, limit, **variation)
        outcome = Outcome(**self.record.get(solver, label, measure))
        if reason := outcome.fault or _error(outcome, case):
            if solver == "ours":
                self.report.fault(f"{label}: {reason}")
            else:
                self.peers_faults.add(f"{TITLES[solver]} on {case.name}: {reason}")
            outcome.status = "wrong"
        if outcome.first_plan is None:
            has_ended = outcome.objective is not None or is_solved(outcome)
            outcome.first_plan = min(outcome.time, limit) if has_ended else limit
        if is_solved(outcome) and outcome.time > limit:
            outcome.status = "time_limit"
        return outcome if is_solved(outcome) else replace(outcome, time=limit)


def is_solved(outcome):
    return outcome.status in ("optimal", "infeasible")


@functools.lru_cache(maxsize=1)
def _load(case):
    return case.load()


@functools.cache
def _warm_up(solver):
    SOLVERS[solver](Problem([5, 4], [[6, 4], [1, 2]], "max", 0, [23, 6], integer=True), LIMIT)


def _measure(case, solver, limit, shuffled=False, **options):
    problem = integer_cases.shuffled(_load(case)) if shuffled else _load(case)
    job = functools.partial(_solve, solver, problem, limit, case.group != "teaching", **options)
    if case.group != "hard":
        return asdict(replace(fastest(job), peak=None))
    # Only a fresh process has a high-water mark of its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
        return asdict(child.submit(job).result())


def _solve(solver, *arguments, **options):
    _warm_up(solver)
    return SOLVERS[solver](*arguments, **options)


def _error(outcome, case):
    """What is wrong with an outcome, given what is known of the case."""
    if outcome.status != "time_limit" and outcome.status != (case.status or "optimal"):
        return f"the status is {outcome.status}"
    if case.status == "infeasible" and outcome.objective is not None:
        return "a plan for an infeasible problem"
    if case.optimum is None:
        return ""
    slack = TOLERANCE * max(1.0, abs(case.optimum))
    if outcome.bound is not None and outcome.sign * (outcome.bound - case.optimum) > slack:
        return f"the bound {outcome.bound} cuts off the optimum {case.optimum}"
    if outcome.objective is not None:
        excess = outcome.sign * (outcome.objective - case.optimum)
        is_short = outcome.status == "optimal" and excess > GAP * abs(outcome.objective) + slack
        if is_short or excess < -slack:
            return f"the objective is {outcome.objective}, and the optimum {case.optimum}"
    return ""


def _contradiction(ours, peer):
    """Where no optimum is known, neither solver's bound may cut off the other's plan."""
    for bound, plan in ((ours.bound, peer.objective), (peer.bound, ours.objective)):
        if None not in (bound, plan):
            if ours.sign * (bound - plan) > PEER_TOLERANCE * max(1.0, abs(plan)):
                return f"we and HiGHS disagree: the bound {bound} cuts off a plan worth {plan}"
    return ""
