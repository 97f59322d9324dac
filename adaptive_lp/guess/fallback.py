"""Finds a plan and a finite bound for a solve that a limit will cut short.

It works beside the solve, whose own steps stay as they would be without a limit.
"""

import math
from collections.abc import Callable

import numpy as np

from adaptive_lp.guess import offers, polishing, stepping
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.monitor import Monitor, Standing, Stop
from adaptive_lp.proof.best_known import BestKnown
from adaptive_lp.result import Status

FIRST_ALARM, LAST_ALARM = 0.6, 0.85  # as shares of the time limit
SLICE = 0.15  # of the time limit, that is taken from a solve which may yet finish
SHORTFALL = 4.0  # a solve will finish if this many times the work foreseen is in reach
LEAST_STEPS = 60  # first-order steps that may follow an iteration limit, beside the work before it


def with_fallback(best: BestKnown, monitor: Monitor, solve: Callable[[], Status]) -> Status:
    """Calls `solve`, and offers `best` a plan and a bound if a limit is to stop it."""
    if not monitor.is_limited:
        return solve()
    _set_alarm(best, monitor)
    try:
        try:
            status = solve()
        except Stop as stop:
            status = stop.status
        monitor.alarm = None
        if status is Status.ITERATION_LIMIT:
            _after_iteration_limit(best, monitor)
        return status
    finally:
        monitor.alarm = monitor.standing = None


def _set_alarm(best: BestKnown, monitor: Monitor) -> None:
    if (limit := monitor.time_limit) is not None:
        monitor.alarm, monitor.alarm_time = lambda: _at_alarm(best, monitor), FIRST_ALARM * limit


def _after_iteration_limit(best: BestKnown, monitor: Monitor) -> None:
    """Spends at most as much work again as the solve took, without changing its support."""
    began = monitor.work
    allowed = began + LEAST_STEPS * stepping.step_work(best.form)
    _search(best, monitor, _standing(best, monitor), lambda: (monitor.work - began) / allowed)


def _at_alarm(best: BestKnown, monitor: Monitor) -> None:
    limit, began = monitor.time_limit or 0.0, monitor.elapsed()
    standing = _standing(best, monitor)
    in_reach = monitor.work * (limit - began) / began
    if SHORTFALL * standing.foreseen > in_reach:
        may_finish = standing.foreseen < in_reach and began < LAST_ALARM * limit
        allowed = SLICE * limit if may_finish else limit - began
        _search(best, monitor, standing, lambda: (monitor.elapsed() - began) / allowed)
    now = monitor.elapsed()
    if not _has_both(best):
        _set_alarm(best, monitor)
        monitor.alarm_time = max(LAST_ALARM * limit, now + 0.25 * (limit - now))


def _standing(best: BestKnown, monitor: Monitor) -> Standing:
    if monitor.standing is not None:
        standing = monitor.standing()
        if np.isfinite(standing.x).all() and np.isfinite(standing.potentials).all():
            return standing
    return Standing(stepping.cheapest_corner(best.form), np.zeros(best.form.rows), is_rough=True)


def _has_both(best: BestKnown) -> bool:
    return offers.proven(best).is_strict and offers.proven(best).bound > -math.inf


def _search(
    best: BestKnown, monitor: Monitor, standing: Standing, used: Callable[[], float]
) -> None:
    """`used` gives the share of the allowed time or work that is gone."""
    form, known = best.form, offers.proven(best)
    x, potentials = best.audit.clipped(standing.x), standing.potentials.copy()
    if known.bound == -math.inf:
        if not polishing.polish_potentials(best, potentials, monitor, lambda: used() < 0.2):
            offers.offer_potentials(best, np.zeros(form.rows))
    if not known.is_strict:
        polishing.repair_plan(best, stepping.cheapest_corner(form), monitor)
        if standing.is_rough:
            method = FirstOrder(form, x, potentials, 0.0)
            while used() < 0.3 and stepping.take_steps(method, form, 10, monitor):
                x = method.x.copy()
        polishing.polish_plan(best, x, monitor, lambda: used() < 1.0, -math.inf)
    if known.bound == -math.inf:
        polishing.polish_potentials(best, potentials, monitor, lambda: used() < 1.0)
