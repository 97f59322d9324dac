"""Chooses what an engine does before its main loop, and sees it through to a verdict."""

import numpy as np

from adaptive_lp._native import Floats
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


def reach_verdict(engine: Engine, watch: Watch, record: Record, start: Floats) -> Verdict:
    engine.begin(watch, record, start)
    try:
        if engine.method != "auto" and not engine.plan.is_feasible():
            if not find_plan(engine, start):
                return engine.conclude(Status.INFEASIBLE)
        status = engine.optimise()
    except Stop as stop:
        status = stop.status
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    return engine.conclude(status)
