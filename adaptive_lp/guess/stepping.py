"""Runs first-order steps under the clock, and counts their work."""

import numpy as np

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import FAR
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.linalg import kernels
from adaptive_lp.monitor import Monitor, Steps


def step_work(form: Form) -> float:
    """The work of one first-order step, in the units of the engine's count."""
    return 1.0 + len(form.values) + 8.0 * (form.rows + form.cols)


def cheapest_corner(form: Form) -> Floats:
    """Returns each column's cheaper bound, or its value nearest zero if that bound is far."""
    lower, upper = form.lower[: form.cols], form.upper[: form.cols]
    favoured = np.where(form.cost < 0.0, upper, lower)
    corner: Floats = np.where(np.abs(favoured) < 1e6, favoured, np.clip(0.0, lower, upper))
    return corner


def take_steps(
    method: FirstOrder, form: Form, steps: int, monitor: Monitor, earlier: int = 0
) -> bool:
    """Takes this many steps, and returns False if they have diverged.

    The log counts on from the `earlier` steps that were taken on other working sets.
    """
    share = max(1, int(WORK_SHARE / step_work(form)))
    with monitor.taking_steps(lambda: _measure(method, form, earlier)):
        for done in range(0, steps, share):
            monitor.check_clock()
            monitor.log_steps()
            method.run(min(share, steps - done))
    monitor.work += steps * step_work(form)
    return bool(np.isfinite(method.x).all() and np.isfinite(method.potentials).all())


def _measure(method: FirstOrder, form: Form, earlier: int) -> Steps:
    """The error is the largest relative miss of a row, or estimate that points to no bound."""
    activity, priced = np.zeros(form.rows), np.empty(form.cols)
    kernels.combine_lines(form.starts, form.indices, form.values, method.x, activity)
    kernels.dot_lines(form.starts, form.indices, form.values, method.potentials, priced)
    estimates = np.concatenate((form.cost - priced, method.potentials))
    ends = np.where(estimates > 0.0, form.lower, form.upper)
    is_far = np.abs(ends) >= FAR
    sides = np.clip(activity, form.lower[form.cols :], form.upper[form.cols :])
    misses = np.abs(activity - sides) / (1.0 + np.abs(sides))
    wrong = np.abs(estimates * is_far)[: form.cols] / (1.0 + np.abs(form.cost))
    primal = float((form.cost * method.x).sum()) + form.offset
    dual = float((estimates * np.where(is_far, 0.0, ends)).sum()) + form.offset
    error = float(max(misses.max(initial=0.0), wrong.max(initial=0.0)))
    return Steps("first-order", earlier + method.steps, primal, dual, error)
