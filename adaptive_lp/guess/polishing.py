"""Feasibility polishing: first-order steps that make a guess a plan, or its potentials a proof.

Without the costs the steps converge far sooner than with them, and they end near where they began.
The same holds for the potentials once every finite bound is zero (Applegate and others, 2025). A
greedy repair costs only a few steps, but fails more often and ends further off.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from adaptive_lp.core.native import Floats
from adaptive_lp.guess import offers, stepping
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.guess.repair import Repair
from adaptive_lp.monitor import Monitor
from adaptive_lp.proof.best_known import BestKnown

STEPS_A_ROUND = 15
REPAIR_STEPS = 10  # the work of a greedy repair and its check, in first-order steps

Rounds = Iterator[None]  # yields before each round of steps, so that its caller sets the pace


def repair_plan(best: BestKnown, x: Floats, monitor: Monitor) -> bool:
    """Offers the greedy repair of `x`, and returns whether that is a plan."""
    monitor.work += REPAIR_STEPS * stepping.step_work(best.form)
    plan = Repair(best.form).plan(best.audit.clipped(x))
    return plan is not None and offers.offer_plan(best, plan)


def repair_potentials(best: BestKnown, potentials: Floats, monitor: Monitor) -> None:
    """Offers the greedy repair of the potentials."""
    monitor.work += REPAIR_STEPS * stepping.step_work(best.form)
    if (repaired := Repair(best.form).potentials(potentials)) is not None:
        offers.offer_potentials(best, repaired)


def polish_plan(best: BestKnown, x: Floats, monitor: Monitor) -> Rounds:
    """Ends once it has offered a plan near `x`."""
    yield
    costless = replace(best.form, cost=np.zeros(best.form.cols))
    method = FirstOrder(costless, best.audit.clipped(x), np.zeros(costless.rows), 1.0)
    while _take_round(method, monitor) and not offers.offer_plan(best, method.x):
        yield


def polish_potentials(best: BestKnown, potentials: Floats, monitor: Monitor) -> Rounds:
    """Ends once it has offered potentials near these that prove a finite bound."""
    form = best.form
    if offers.offer_potentials(best, potentials.copy()):
        return
    yield
    lower, upper = (np.where(np.isinf(ends), ends, 0.0) for ends in (form.lower, form.upper))
    cone = replace(form, lower=lower, upper=upper)
    method = FirstOrder(cone, np.zeros(form.cols), potentials, 1.0)
    while _take_round(method, monitor):
        if offers.offer_potentials(best, method.potentials.copy()):
            return
        yield


def run(rounds: Rounds, monitor: Monitor, last_work: float) -> None:
    """Takes rounds until they end, or the monitor's count of work reaches `last_work`."""
    for _ in rounds:
        if monitor.work >= last_work:
            return


def _take_round(method: FirstOrder, monitor: Monitor) -> bool:
    """Returns False if the steps have diverged."""
    monitor.check_clock()
    method.run(STEPS_A_ROUND)
    monitor.work += (STEPS_A_ROUND + 2) * stepping.step_work(method.form)
    return math.isfinite(method.residual)
