"""Runs both routes of an LP at once: the engine alone, and interior steps on a second thread.

The route that finishes with less counted work wins, whichever came first by the clock. The other
is stopped once its count has passed the winner's. So the same input gives the same answer.
"""

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.guess import offers
from adaptive_lp.monitor import STOPPED, Monitor
from adaptive_lp.options import thread_count
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.result import Status

WORTH_A_RACE = 10_000  # nonzeros
POLL = 0.02  # seconds from one look at the clock to the next, while waiting for the other thread
_UNFINISHED = (*STOPPED, Status.NUMERICAL_ERROR)

State = TypeVar("State")


def may_race(form: Form, monitor: Monitor) -> bool:
    options = monitor.options
    if options.threads == 1 or monitor.is_inner or monitor.listener is not None:
        return False
    is_open = options.method == "auto" and options.interior == "auto"
    return is_open and thread_count(options) > 1 and len(form.values) >= WORTH_A_RACE


def race(
    best: BestKnown, monitor: Monitor, solve: Callable[[BestKnown, Monitor], tuple[Verdict, State]]
) -> tuple[Verdict, State]:
    """Returns what `solve` gave for the winning route. `best` takes that route's finds."""
    options, rival = monitor.options, monitor.for_other_thread(interior=True)
    bests = _copy(best), _copy(best)

    def run(known: BestKnown, own: Monitor, other: Monitor) -> tuple[Verdict, State]:
        with np.errstate(all="ignore"):
            outcome = solve(known, own)
        if outcome[0].status not in _UNFINISHED:
            other.most_work = own.work
        return outcome

    monitor.options = options.replace(interior=False)
    try:
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(run, bests[1], rival, monitor)
            try:
                first = run(bests[0], monitor, rival)
                is_interrupted = _wait_for(future, monitor, first[0].status)
            finally:
                rival.most_work = -math.inf
        outcomes = first, future.result()
    finally:
        monitor.options, monitor.most_work = options, math.inf
    works = [
        math.inf if verdict.status in _UNFINISHED else own.work
        for (verdict, _), own in zip(outcomes, (monitor, rival), strict=True)
    ]
    winner = int(works[1] < works[0])
    verdict, state = outcomes[winner]
    if winner:
        monitor.iterations, monitor.work = rival.iterations, rival.work
    if works[winner] == math.inf:
        _take(best, bests[1])
        verdict.status = Status.INTERRUPTED if is_interrupted else verdict.status
    elif monitor.note is not None:
        monitor.note(f"the route {'with' if winner else 'without'} interior steps won")
    _take(best, bests[winner])
    if verdict.best is bests[winner] and verdict.status is not Status.OPTIMAL:
        verdict.best = best
    return verdict, state


def _wait_for(future: "Future[tuple[Verdict, State]]", monitor: Monitor, status: Status) -> bool:
    """Serves the watch until the other route ends. Returns True if the user stopped the solve."""
    try:
        while status is not Status.INTERRUPTED and not (monitor.watch and monitor.watch.poll()):
            if wait([future], POLL).done:
                return False
    except KeyboardInterrupt:
        pass
    return True


def _copy(best: BestKnown) -> BestKnown:
    """Returns a copy for one route, so that the loser's finds cannot change the answer."""
    copy = BestKnown(best.form, best.options)
    copy.tolerance, copy.is_provisional = best.tolerance, best.is_provisional
    copy.audit.least_reach = best.audit.least_reach
    copy.take_from(best)
    if best.original is not None:
        copy.original = _copy(best.original[0]), best.original[1]
    return copy


def _take(best: BestKnown, other: BestKnown) -> None:
    best.take_from(other)
    if best.original is not None:
        offers.proven(best).take_from(offers.proven(other))
