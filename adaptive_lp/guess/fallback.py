"""Finds a plan and a finite bound for a solve that a limit will cut short.

It works beside the solve, whose own steps stay as they would be without a limit. It takes at most a
quarter of a time limit, and none before half of that has passed.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.guess import offers, polishing, stepping
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.guess.polishing import Rounds
from adaptive_lp.guess.rough_guess import lacks_equalities
from adaptive_lp.monitor import Monitor, Standing, Stop
from adaptive_lp.proof.best_known import BestKnown
from adaptive_lp.result import Status

FIRST_ALARM, LAST_ALARM = 0.55, 0.85  # as shares of the time limit
FIRST_SLICE = 0.1
# Seconds for a unit of work. Presolve counts none, so the pace seems slower than it is at first.
SLOWEST_PACE = 0.04 / WORK_SHARE
SHORTFALL = 8.0  # a solve will finish if this many times the work foreseen is in reach
COLD_STEPS = 300  # first-order steps that may follow an iteration limit, beside the work before it
SMOOTHING_ROUNDS = 3  # of steps with the costs, which bring a pseudoplan much nearer to a plan


def with_fallback(
    best: BestKnown, monitor: Monitor, solve: Callable[[], Status], is_cold: bool
) -> Status:
    """Calls `solve`, and offers `best` a plan and a bound if a limit is to stop it."""
    if not monitor.is_limited:
        return solve()
    fallback = Fallback(best, monitor)
    if monitor.time_limit is not None:
        monitor.alarm, monitor.alarm_time = fallback.at_alarm, FIRST_ALARM * monitor.time_limit
    try:
        try:
            status = solve()
        except Stop as stop:
            status = stop.status
        monitor.alarm = None
        if status is Status.ITERATION_LIMIT:
            fallback.after_iteration_limit(COLD_STEPS if is_cold else 0)
        return status
    finally:
        monitor.alarm = monitor.standing = None


@contextmanager
def put_off(monitor: Monitor, work: float) -> Iterator[None]:
    """Silences the alarm for a stage that finds plans itself, if this much work is in reach."""
    alarm_time = monitor.alarm_time
    if monitor.alarm is not None and _is_in_reach(monitor, work):
        monitor.alarm_time = math.inf
    try:
        yield
    finally:
        if monitor.alarm_time == math.inf:
            monitor.alarm_time = alarm_time


def _is_in_reach(monitor: Monitor, work: float) -> bool:
    """Whether this much work fits before the time limit, at the pace so far or a usual one."""
    now = monitor.elapsed()
    pace = min(now / max(monitor.work, 1.0), SLOWEST_PACE)
    return work * pace <= (monitor.time_limit or 0.0) - now


class Fallback:
    """The search. It goes on where it paused, unless the solve has since found a better point."""

    def __init__(self, best: BestKnown, monitor: Monitor) -> None:
        self.best, self.monitor, self.known = best, monitor, offers.proven(best)
        self.rounds: Rounds | None = None
        self.was_rough = False

    def after_iteration_limit(self, steps: int) -> None:
        """Spends at most the solve's own work again, and that of these first-order steps."""
        last_work = 2.0 * self.monitor.work + steps * stepping.step_work(self.best.form)
        polishing.run(self._search(self._standing()), self.monitor, last_work)

    def at_alarm(self) -> None:
        monitor, standing = self.monitor, self._standing()
        limit, now = monitor.time_limit or 0.0, monitor.elapsed()
        is_last = now >= LAST_ALARM * limit
        if not _is_in_reach(monitor, SHORTFALL * standing.foreseen):
            if self.rounds is None or (self.was_rough and not standing.is_rough):
                self.rounds, self.was_rough = self._search(standing), standing.is_rough
            for _ in self.rounds:
                if not is_last and monitor.elapsed() > now + FIRST_SLICE * limit:
                    break
        if not is_last:
            monitor.alarm, monitor.alarm_time = self.at_alarm, LAST_ALARM * limit

    def _standing(self) -> Standing:
        if self.monitor.standing is not None:
            standing = self.monitor.standing()
            if np.isfinite(standing.x).all() and np.isfinite(standing.potentials).all():
                return standing._replace(x=standing.x.copy(), potentials=standing.potentials.copy())
        form = self.best.form
        return Standing(stepping.cheapest_corner(form), np.zeros(form.rows), is_rough=True)

    def _search(self, standing: Standing) -> Rounds:
        """Takes turns between the two searches, so that neither can starve the other."""
        for _ in itertools.zip_longest(self._find_bound(standing), self._find_plan(standing)):
            yield

    def _find_bound(self, standing: Standing) -> Rounds:
        best, monitor = self.best, self.monitor
        if self.known.bound > -math.inf or offers.offer_potentials(best, standing.potentials):
            return
        polishing.repair_potentials(best, standing.potentials, monitor)
        rounds = polishing.polish_potentials(best, standing.potentials, monitor)
        # The repair's bound is often weak, so polishing gets a short try even then.
        yield from itertools.islice(
            rounds, SMOOTHING_ROUNDS if self.known.bound > -math.inf else None
        )

    def _find_plan(self, standing: Standing) -> Rounds:
        best, monitor, form = self.best, self.monitor, self.best.form
        if offers.offer_plan(best, standing.x) or self.known.is_strict:
            return
        if lacks_equalities(form) and polishing.repair_plan(best, standing.x, monitor):
            return
        x = best.audit.clipped(standing.x)
        if standing.is_rough:
            polishing.repair_plan(best, np.zeros(form.cols), monitor)
            method = FirstOrder(form, x, standing.potentials, 0.0)
            for _ in range(SMOOTHING_ROUNDS):
                yield
                if stepping.take_steps(method, form, polishing.STEPS_A_ROUND, monitor):
                    x = method.x.copy()
        yield from polishing.polish_plan(best, x, monitor)
