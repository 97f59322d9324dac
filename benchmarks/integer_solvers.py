"""One timed solve of an integer program by each solver, to the same gap and on one thread."""

import importlib.util
import math
import re
import shutil
import subprocess
import tempfile
import time
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from unittest import mock

import highs_peer
from checker import WrongAnswer, check_discrete_result
from footprint import STATUS, memory

import adaptive_lp
from adaptive_lp.integer import branch_and_cut
from adaptive_lp.integer.cuts.rounds import SEPARATORS
from adaptive_lp.integer.heuristics.schedule import HEURISTICS

GAP = 1e-4


def _without_entry(table, name):
    return mock.patch.dict(table, {key: table[key] for key in table if key != name}, clear=True)


def _without_step(name):
    return mock.patch.object(branch_and_cut.BranchAndCut, name, lambda *_: None)


# How to switch each part off.
PARTS = {
    **{f"cuts: {name}": partial(_without_entry, SEPARATORS, name) for name in SEPARATORS},
    **{f"heuristic: {name}": partial(_without_entry, HEURISTICS, name) for name in HEURISTICS},
    "probing": partial(mock.patch.multiple, branch_and_cut, PROBING_WORK=0, PROBING_PASSES=0),
    "symmetry": partial(_without_step, "break_symmetry"),
    "the brief first search": partial(_without_step, "try_briefly"),
    "restarts": partial(_without_step, "may_restart"),
}


@dataclass
class Outcome:
    """Attributes:
    status: "optimal" for any plan proven to be within the gap.
    sign: 1 if the problem minimises, and −1 if it maximises.
    objective, bound: None where there is no finite one.
    first_plan: the seconds until there was a plan, if that was watched for.
    peak: the process's most memory in bytes, above that at the start of the solve.
    fault: what the checker has against the answer.
    """

    status: str
    time: float
    nodes: int
    sign: int
    objective: float | None
    bound: float | None
    first_plan: float | None = None
    peak: int | None = None
    fault: str = ""

    @property
    def gap(self):
        if self.objective is None or self.bound is None:
            return math.inf
        return abs(self.objective - self.bound) / max(abs(self.objective), 1e-9)


class Watch:
    """The clock and the memory of one solve."""

    def __init__(self, problem):
        self.sign, self.first_plan = 1 if problem.sense == "min" else -1, None
        self.resting = memory("VmRSS") if STATUS.exists() else None
        self.start()

    def start(self):
        self.began = time.perf_counter()

    def see_plan(self, *_):
        self.first_plan = self.first_plan or time.perf_counter() - self.began

    def outcome(self, status, nodes, objective, bound, seconds=None):
        seconds = time.perf_counter() - self.began if seconds is None else seconds
        values = [None if v is None or abs(v) >= 1e19 else float(v) for v in (objective, bound)]
        peak = self.resting and memory("VmHWM") - self.resting
        return Outcome(status, seconds, int(nodes), self.sign, *values, self.first_plan, peak)


def ours(problem, limit, watches_plans=False, without=None, **options):
    def callback(progress):
        if progress.phase == 2:
            watch.see_plan()

    options |= {
        "time_limit": limit,
        "mip_gap": GAP,
        "callback": callback if watches_plans else None,
    }
    with PARTS[without]() if without else nullcontext():
        watch = Watch(problem)
        result = adaptive_lp.solve(problem, **options)
        status = str(result.status).removeprefix("epsilon_")
        outcome = watch.outcome(status, result.nodes, result.objective, result.bound)
    try:
        check_discrete_result(problem, result)
    except WrongAnswer as reason:
        outcome.fault = str(reason)
    return outcome


def highs(problem, limit, watches_plans=False):
    watch = Watch(problem)
    solver = highs_peer.load(problem, time_limit=float(limit), mip_rel_gap=GAP)
    if watches_plans:
        solver.cbMipImprovingSolution.subscribe(watch.see_plan)
    watch.start()
    answer, info = highs_peer.run(solver), solver.getInfo()
    objective = info.objective_function_value if info.primal_solution_status == 2 else None
    nodes = max(info.mip_node_count, 0)
    return watch.outcome(answer.status, nodes, objective, info.mip_dual_bound, answer.time)


def cbc(problem, limit, watches_plans=False):
    """The time is CBC's own figure for the solve, which it rounds to 10 ms."""
    watch = Watch(problem)
    watch.resting = None  # the memory is another process's
    with _as_minimising_file(problem) as path:
        settings = ["-timeMode", "elapsed", "-ratio", str(GAP), "-seconds", str(limit)]
        command = ["cbc", path, *settings, "-solve", "-quit"]
        try:
            log = subprocess.run(command, capture_output=True, text=True, timeout=2 * limit + 5)
        except subprocess.TimeoutExpired:
            return watch.outcome("time_limit", 0, None, None, limit)

    def figure(label, factor=1):
        found = re.search(rf"{label}:\s+(-?\d\S*)", log.stdout)
        return found and factor * float(found[1])

    endings = {
        "optimal": "Result - Optimal",
        "time_limit": "Result - Stopped on time",
        "infeasible": "(Result - .*|Problem is |Pre-processing says )infeasible",
    }
    status = next((s for s, text in endings.items() if re.search(text, log.stdout)), "unknown")
    objective, bound = figure("Objective value", watch.sign), figure("Lower bound", watch.sign)
    bound = objective if bound is None and status == "optimal" else bound
    seconds = figure(r"\(Wallclock seconds\)")  # the first of the two leaves out the reading
    return watch.outcome(status, figure("Enumerated nodes") or 0, objective, bound, seconds)


def scip(problem, limit, watches_plans=False):
    import pyscipopt

    watch, model = Watch(problem), pyscipopt.Model()
    model.hideOutput()
    with _as_minimising_file(problem) as path:
        model.readProblem(path)
    model.setParams({"limits/time": limit, "limits/gap": GAP})
    watch.start()
    model.optimize()
    status = {"gaplimit": "optimal", "timelimit": "time_limit"}.get(*[model.getStatus()] * 2)
    values = (watch.sign * value for value in (model.getPrimalbound(), model.getDualbound()))
    return watch.outcome(status, model.getNTotalNodes(), *values)


@contextmanager
def _as_minimising_file(problem):
    sign = 1 if problem.sense == "min" else -1
    plain = problem.replace(
        c=sign * problem.c,
        offset=sign * problem.offset,
        sense="min",
        row_names=None,
        col_names=None,
    )
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder) / "problem.mps")
        adaptive_lp.write(plain, path)
        yield path


SOLVERS = {"ours": ours, "highs": highs, "cbc": cbc, "scip": scip}
TITLES = {"ours": "adaptive-lp", "highs": "HiGHS", "cbc": "CBC", "scip": "SCIP"}


def installed():
    found = {"cbc": shutil.which("cbc"), "scip": importlib.util.find_spec("pyscipopt")}
    return [name for name in SOLVERS if found.get(name, True)]
