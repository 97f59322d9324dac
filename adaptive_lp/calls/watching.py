"""Connects the user's `watch` function to a solve, and gives it each snapshot as a `Progress`."""

import contextlib
import math
from collections.abc import Callable

import numpy as np

from adaptive_lp.errors import OptionError
from adaptive_lp.monitor import Monitor
from adaptive_lp.problem import Problem
from adaptive_lp.proof.best_known import BestKnown
from adaptive_lp.result import Progress, Result, Support
from adaptive_lp.watch import Snapshot, Watch


def asks_to_stop(answer: object) -> bool:
    """Whether a callback or a watch returned True. Other values that count as true do not stop."""
    return isinstance(answer, bool | np.bool_) and bool(answer)


def new_watch(problem: Problem, monitor: Monitor, function: Callable[[Progress], object]) -> Watch:
    if not callable(function):
        raise OptionError(f"watch must be a function, not {function!r}")

    def listen(snapshot: Snapshot) -> bool:
        return asks_to_stop(function(_progress(problem, snapshot, monitor.elapsed())))

    return Watch(monitor, listen)


def follow_lp(monitor: Monitor, best: BestKnown) -> None:
    """Has the watch, if there is one, report the better of `best` and the engine's figures."""
    if (watch := monitor.watch) is not None:
        watch.take_snapshot = lambda: Snapshot(
            monitor.iterations,
            0,
            min(best.objective, watch.objective),
            max(best.bound, watch.bound),
        )


def show_result(problem: Problem, watch: Watch, result: Result) -> None:
    """Calls the watch a last time, with the result's figures, unless it asked for a stop."""
    if watch.wants_stop:
        return
    sign = 1.0 if problem.sense == "min" else -1.0
    objective = math.inf if result.objective is None else sign * result.objective
    last = Snapshot(result.iterations, result.nodes, objective, sign * result.bound, result.x)
    with contextlib.suppress(KeyboardInterrupt):  # nothing is left to stop
        watch.listener(last)


def _progress(problem: Problem, snapshot: Snapshot, time: float) -> Progress:
    sign = 1.0 if problem.sense == "min" else -1.0
    has_plan, bound = snapshot.objective < math.inf, min(snapshot.bound, snapshot.objective)
    x = np.full(problem.shape[1], math.nan) if snapshot.x is None else snapshot.x.copy()
    return Progress(
        iteration=int(snapshot.iterations),
        nodes=int(snapshot.nodes),
        time=time,
        phase=2 if has_plan else 1,
        x=x,
        objective=float(sign * snapshot.objective + 0.0) if has_plan else math.nan,
        bound=float(sign * bound + 0.0),
        suboptimality=float(snapshot.objective - bound) if has_plan else math.inf,
        step=0.0,
        pseudoplan=x,
        support=Support(),
    )
