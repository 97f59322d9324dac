"""Chooses what an engine does before its main loop, and sees it through to a verdict."""

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.core.native import Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.first_phase import find_plan
from adaptive_lp.engine.monitor import Monitor, Stop
from adaptive_lp.guess.growth import Growth
from adaptive_lp.guess.trigger import GuessTrigger, Restart
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.result import Status


def reach_verdict(
    engine: Engine,
    monitor: Monitor,
    best: BestKnown,
    start: Floats,
    potentials: Floats | None = None,
    may_guess: bool = False,
) -> Verdict:
    """With `potentials`, the engine holds the empty support, and one is grown to fit them."""
    try:
        engine.begin(monitor, best, start)
        if engine.method != "auto" and not engine.plan.is_feasible():
            if not find_plan(engine, start):
                return engine.conclude(Status.INFEASIBLE)
        engine.after_work_share = GuessTrigger(engine).look if may_guess else None
        status = _optimise(engine, potentials)
    except Stop as stop:
        status = stop.status
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    finally:
        engine.after_work_share, engine.work_share = None, WORK_SHARE
    return engine.conclude(status)


def _optimise(engine: Engine, potentials: Floats | None) -> Status:
    while True:
        try:
            if potentials is not None and not _grow_support(engine, potentials):
                return Status.INFEASIBLE
            return engine.optimise()
        except Restart as restart:
            if engine.plan.is_feasible():
                engine.best.offer_plan(engine.plan.columns())
            engine.set_support(engine.form.empty_support())
            engine.begin(engine.monitor, engine.best, restart.x)
            potentials = restart.potentials


def _grow_support(engine: Engine, potentials: Floats) -> bool:
    """From the empty support to one that fits the potentials, and on. False if infeasible."""
    engine.run(Growth(engine.support, engine.support_loop, potentials))
    engine.is_warm = True
    engine.support.ensure_factors(False)
    return engine.improve_support(is_first=False, may_box=False)
