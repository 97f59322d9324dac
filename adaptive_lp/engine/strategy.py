"""Chooses what an engine does before its main loop, and sees it through to a verdict."""

import numpy as np

from adaptive_lp._native import Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.first_phase import find_plan
from adaptive_lp.engine.overseer import Overseer, Restart
from adaptive_lp.engine.record import Record, Verdict
from adaptive_lp.engine.watch import WORK_SHARE, Stop, Watch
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


def reach_verdict(
    engine: Engine,
    watch: Watch,
    record: Record,
    start: Floats,
    potentials: Floats | None = None,
    may_guess: bool = False,
) -> Verdict:
    """With `potentials`, the engine holds the empty support, and one is grown to fit them."""
    try:
        engine.begin(watch, record, start)
        if engine.method != "auto" and not engine.plan.is_feasible():
            if not find_plan(engine, start):
                return engine.conclude(Status.INFEASIBLE)
        engine.overseer = Overseer(engine).look if may_guess else None
        status = _optimise(engine, potentials)
    except Stop as stop:
        status = stop.status
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    finally:
        engine.overseer, engine.work_share = None, WORK_SHARE
    return engine.conclude(status)


def _optimise(engine: Engine, potentials: Floats | None) -> Status:
    while True:
        try:
            if potentials is not None and not engine.grow_support(potentials):
                return Status.INFEASIBLE
            return engine.optimise()
        except Restart as restart:
            if engine.plan.is_feasible():
                engine.record.offer_plan(engine.plan.columns())
            engine.set_support(engine.form.empty_support())
            engine.begin(engine.watch, engine.record, restart.x)
            potentials = restart.potentials
