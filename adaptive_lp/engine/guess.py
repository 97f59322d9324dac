"""The computed guess: first-order steps, and what they prove on the way."""

import numpy as np

from adaptive_lp._native import Floats
from adaptive_lp.engine.first_order import FirstOrder
from adaptive_lp.engine.record import Record
from adaptive_lp.engine.repair import Repair
from adaptive_lp.engine.watch import WORK_SHARE, Stop, Watch
from adaptive_lp.linalg.form import Form
from adaptive_lp.result import Status


def step_work(form: Form) -> float:
    """The work of one first-order step, in the units of the engine's count."""
    return 1.0 * len(form.values) + 8.0 * (form.rows + form.cols)


def cheapest_corner(form: Form) -> Floats:
    """Each column at the bound that its cost favours if that is near, and else nearest zero."""
    lower, upper = form.lower[: form.cols], form.upper[: form.cols]
    favoured = np.where(form.cost < 0.0, upper, lower)
    corner: Floats = np.where(np.abs(favoured) < 1e6, favoured, np.clip(0.0, lower, upper))
    return corner


def take_steps(method: FirstOrder, form: Form, steps: int, watch: Watch) -> bool:
    """False if the steps have run off to infinity."""
    share = max(1, int(WORK_SHARE / step_work(form)))
    for done in range(0, steps, share):
        watch.check_clock()
        if watch.log is not None and watch.is_log_due():
            watch.log(None, -np.inf)
        method.run(min(share, steps - done))
    return bool(np.isfinite(method.x).all() and np.isfinite(method.potentials).all())


def offer_guess(record: Record, x: Floats, potentials: Floats) -> None:
    """Offers the plan and the bound nearest a guess, and stops if they are close enough."""
    repair = Repair(record.form)
    plan = repair.plan(x)
    if plan is not None:
        record.offer_plan(plan)
    proof = repair.potentials(potentials)
    if proof is not None:
        record.offer_potentials(proof)
    if record.is_close_enough():
        record.settle()
    if record.is_close_enough():
        raise Stop(Status.EPSILON_OPTIMAL)
