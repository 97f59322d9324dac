"""Feasibility polishing: makes a plan of a guess, or a proof of its potentials, by first-order steps.

Without the costs the steps converge far sooner than with them, and they end near where they began.
The same holds for the potentials once every finite bound is zero (Applegate and others, 2025). A
greedy repair is tried first, as it costs only a few steps.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from adaptive_lp.core.native import Floats
from adaptive_lp.guess import offers, stepping
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.guess.repair import Repair
from adaptive_lp.monitor import Monitor
from adaptive_lp.proof.best_known import BestKnown

STEPS_A_ROUND = 15
REPAIR_STEPS = 4  # the work of a greedy repair and its check, in first-order steps


def repair_plan(best: BestKnown, x: Floats, monitor: Monitor) -> bool:
    """Offers the greedy repair of `x`, and returns whether that is a plan."""
    monitor.work += REPAIR_STEPS * stepping.step_work(best.form)
    plan = Repair(best.form).plan(best.audit.clipped(x))
    return plan is not None and offers.offer_plan(best, plan)


def polish_plan(
    best: BestKnown,
    x: Floats,
    monitor: Monitor,
    may_go_on: Callable[[], bool],
    goal: float = math.inf,
) -> bool:
    """Offers a plan near `x`, and returns whether it found one.

    A greedy repair is enough if its objective reaches the `goal`.
    """
    form = best.form
    if (is_found := repair_plan(best, x, monitor)) and offers.proven(best).objective <= goal:
        return True
    costless = replace(form, cost=np.zeros(form.cols))
    method = FirstOrder(costless, best.audit.clipped(x), np.zeros(form.rows), 1.0)
    while may_go_on() and _take_round(method, monitor):
        if offers.offer_plan(best, method.x):
            return True
    return is_found


def polish_potentials(
    best: BestKnown,
    potentials: Floats,
    monitor: Monitor,
    may_go_on: Callable[[], bool],
    goal: float = math.inf,
) -> bool:
    """Offers potentials near these, and returns whether any of them prove a finite bound.

    A greedy repair is enough if its bound reaches the `goal`.
    """
    form = best.form
    if offers.offer_potentials(best, potentials):
        return True
    monitor.work += REPAIR_STEPS * stepping.step_work(form)
    repaired = Repair(form).potentials(potentials)
    is_found = repaired is not None and offers.offer_potentials(best, repaired)
    if is_found and offers.proven(best).bound >= goal:
        return True
    lower, upper = (np.where(np.isinf(ends), ends, 0.0) for ends in (form.lower, form.upper))
    cone = replace(form, lower=lower, upper=upper)
    method = FirstOrder(cone, np.zeros(form.cols), potentials, 1.0)
    while may_go_on() and _take_round(method, monitor):
        if offers.offer_potentials(best, method.potentials.copy()):
            return True
    return is_found


def _take_round(method: FirstOrder, monitor: Monitor) -> bool:
    """Returns False if the steps have diverged."""
    monitor.check_clock()
    method.run(STEPS_A_ROUND)
    monitor.work += (STEPS_A_ROUND + 2) * stepping.step_work(method.form)
    return math.isfinite(method.residual)
