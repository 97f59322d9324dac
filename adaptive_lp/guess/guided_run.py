"""Chooses what an engine does before its main loop, and sees it through to a verdict."""

import functools

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.core.native import Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.engine.first_phase import find_plan
from adaptive_lp.guess.central_path import follow_path
from adaptive_lp.guess.crossover import Guess, crossover
from adaptive_lp.guess.fallback import with_fallback
from adaptive_lp.guess.growth import Growth
from adaptive_lp.guess.interior_choice import InteriorChoice
from adaptive_lp.guess.trial import Trial
from adaptive_lp.guess.trigger import GuessTrigger, InteriorIsDue, RestartFromGuess
from adaptive_lp.monitor import Monitor, Stop
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.result import Status


def reach_verdict(
    engine: Engine,
    monitor: Monitor,
    best: BestKnown,
    start: Floats,
    guess: Guess | None = None,
    choice: InteriorChoice | None = None,
) -> Verdict:
    """Runs an engine from `start` until it has a verdict or is stopped.

    A `guess` replaces the engine's support. With a `choice`, a solve that proves long may also
    compute a guess by first-order or interior steps.
    """
    try:
        engine.begin(monitor, best, start)
        if engine.method != "auto" and not engine.plan.is_feasible():
            if not find_plan(engine, start):
                return engine.conclude(Status.INFEASIBLE)
        if choice is not None and monitor.is_limited:
            solve = functools.partial(_optimise, engine, guess, choice)
            status = with_fallback(best, monitor, solve, is_cold=not engine.is_warm)
        else:
            status = _optimise(engine, guess, choice)
    except Stop as stop:
        status = stop.status
    except KeyboardInterrupt:
        status = Status.INTERRUPTED
    finally:
        engine.after_work_share, engine.work_share = None, WORK_SHARE
    return engine.conclude(status)


def _optimise(engine: Engine, guess: Guess | None, choice: InteriorChoice | None) -> Status:
    if choice is not None and engine.monitor.listener is None:
        engine.after_work_share = GuessTrigger(engine, choice, guess is not None).look
    if guess is not None and guess.is_on_trial and choice is not None and not choice.is_due:
        Trial(guess, choice).watch(engine, guess)
    while True:
        try:
            if choice is not None and choice.is_due:
                choice.is_due = choice.is_open = False
                rough = choice.rough_guess(engine.best)
                if found := follow_path(engine, choice.layout, rough, choice.plan):
                    guess, engine.after_work_share = found, None
            if guess is not None and not _take(engine, guess):
                return Status.INFEASIBLE
            return engine.optimise()
        except RestartFromGuess as restart:
            guess = restart.guess
            engine.set_support(engine.form.empty_support())
        except InteriorIsDue:
            if choice is None or choice.yields:  # with none, the engine solves only a part
                raise
            guess = None
        if engine.plan.is_feasible():
            engine.best.offer_plan(engine.plan.columns())
        if guess is not None:
            engine.begin(engine.monitor, engine.best, guess.x)


def _take(engine: Engine, guess: Guess) -> bool:
    """Builds the engine's support from a guess. Returns False if infeasibility is proven.

    For a rough guess, the engine must have the empty support.
    """
    if guess.basis is not None:
        engine.set_support(guess.basis)
        engine.begin(engine.monitor, engine.best, engine.best.audit.clipped(guess.x))
        return True
    if not guess.is_rough or guess.potentials is None:
        return crossover(engine, guess)
    engine.run(Growth(engine.support, engine.support_loop, guess.potentials))
    engine.is_warm = True
    engine.support.ensure_factors(False)
    return engine.improve_support(is_first=False, may_box=False)
