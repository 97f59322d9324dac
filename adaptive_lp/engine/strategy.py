"""Chooses what an engine does before its main loop, and sees it through to a verdict."""

import numpy as np

from adaptive_lp._native import Floats
from adaptive_lp.engine import guess
from adaptive_lp.engine.knobs import K
from adaptive_lp.engine.first_order import FirstOrder
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.first_phase import find_plan
from adaptive_lp.engine.record import Record, Verdict
from adaptive_lp.engine.watch import Stop, Watch
from adaptive_lp.linalg.form import Form
from adaptive_lp.result import Status

FAR = 1e8


def default_start(form: Form) -> Floats:
    """The centre of the box, and the value nearest zero where a side is infinite or nearly so."""
    lower, upper = form.lower[: form.cols], form.upper[: form.cols]
    start: Floats = np.minimum(np.maximum(lower, 0.0), upper)
    is_boxed = upper - lower < FAR
    np.add(0.5 * lower, 0.5 * upper, out=start, where=is_boxed)
    return start


def reach_verdict(engine: Engine, watch: Watch, record: Record, start: Floats, potentials: Floats | None = None) -> Verdict:
    engine.begin(watch, record, start)
    try:
        if engine.method != "auto" and not engine.plan.is_feasible():
            if not find_plan(engine, start):
                return engine.conclude(Status.INFEASIBLE)
        if K("force", 0) and potentials is None and not engine.is_warm:
            form = engine.form
            method = FirstOrder(form, guess.cheapest_corner(form), np.zeros(form.rows), 0.0)
            guess.take_steps(method, form, K("force", 0), watch)
            potentials = method.potentials
            engine.plan.begin(method.x)
            engine.plan.hold_pseudoplan_near()
            if K("v",0): print("guess", form.cost@method.x+form.offset, watch.elapsed())
        if potentials is not None and not engine.grow_support(potentials):
            return engine.conclude(Status.INFEASIBLE)
        status = engine.optimise()
    except Stop as stop:
        status = stop.status
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    return engine.conclude(status)
