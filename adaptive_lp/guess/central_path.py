"""Takes interior steps until they show which bounds are active, or prove a gap within ε."""

import contextlib
import functools
import math

import numpy as np

from adaptive_lp.core.native import Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import fallback, offers
from adaptive_lp.guess.close_start import begin_close
from adaptive_lp.guess.crossover import Guess
from adaptive_lp.guess.interior_offers import InteriorOffers
from adaptive_lp.guess.rough_guess import RoughGuess
from adaptive_lp.interior.barrier import Barrier
from adaptive_lp.interior.layout import Layout
from adaptive_lp.interior.newton import Newton
from adaptive_lp.linalg import blas
from adaptive_lp.monitor import Standing, Steps, Stop

MOST_STEPS = 300
STEPS_TO_A_PLAN = 5  # at the least
WARM_UP, NEAR_WARM_UP, POLISHING = 2.0, 5.0, 4.0  # in interior steps
LEAST_WARM_UP, MOST_WARM_UP = 50, 1500  # in first-order steps
CLOSE_GAP = 1e-8  # enough, once few sides are undecided
FEW_UNDECIDED = 10
CLOSED_GAP = 1e-14
DUAL_ERROR, DUAL_SHARE = 1e-8, 1e-13  # from a plan, what may be left: at all, or of the first error
USEFUL_GAP = 1e-3
LARGE_PRODUCTS = 2e7  # smaller factors give the BLAS little that it would share among threads
NO_BOUND = 1e12  # in the engine's units; the steps would start that far out
PATIENCE = 15  # steps in which neither μ nor an error halves
CLOSE_PATIENCE = 8  # the same from a plan, where a failure costs only a fresh start
CRAMPED, DEEPER = 0.1, 30.0  # after so short a first step, the start moves this much further inside
ASTRAY = 1e6  # the growth of μ that shows a problem to have no optimum


def follow_path(
    engine: Engine, layout: Layout, rough: RoughGuess, plan: Floats | None = None
) -> Guess | None:
    """Returns a guess for crossover, or None if the steps come near no optimum.

    They start from a `plan` that seems optimal, if that serves. The engine's support and plan
    are not changed.
    """
    layout.analyse(engine.monitor)
    if layout.pattern is None:
        return None
    monitor = engine.monitor
    with fallback.put_off(monitor, STEPS_TO_A_PLAN * layout.step_work()):
        if plan is None:
            _warm_up(rough, layout.step_work())
        if (barrier := _barrier(engine, layout, rough, plan)) is None:
            return None
        monitor.follow(lambda: Standing(barrier.columns(), barrier.potentials()))
        is_large = layout.pattern.products > LARGE_PRODUCTS
        try:
            with blas.one_thread() if is_large else contextlib.nullcontext():
                guess = _take_steps(engine, barrier, layout, plan is not None)
        except (Stop, KeyboardInterrupt):
            if not offers.proven(engine.best).is_close_enough():
                engine.best.offer_plan(barrier.columns())
                engine.best.offer_potentials(barrier.potentials())
            raise
    if guess is None and plan is not None:
        return follow_path(engine, layout, rough)
    last = rough.standing() if guess is None else Standing(guess.x, barrier.potentials())
    monitor.follow(lambda: last)  # which lets the factors go
    return guess


def _warm_up(rough: RoughGuess, step_work: float) -> None:
    """Takes first-order steps for the work of two interior ones, which as a rule saves four."""
    steps = min(max(WARM_UP * step_work / rough.step_work, LEAST_WARM_UP), MOST_WARM_UP)
    rough.allowance += POLISHING * step_work
    rough.advance(steps, NEAR_WARM_UP * step_work / rough.step_work)


def _barrier(
    engine: Engine, layout: Layout, rough: RoughGuess, plan: Floats | None
) -> Barrier | None:
    """Returns the first point, or None if there is no room for the factors or no side at all."""
    form, scaled = engine.form, engine.scaled
    units = scaled.units * scaled.value_scale
    lower, upper = form.lower / units, form.upper / units
    lower[(lower < -NO_BOUND) & (upper > -NO_BOUND)] = -math.inf
    upper[(upper > NO_BOUND) & (lower < NO_BOUND)] = math.inf
    try:
        barrier = Barrier(Newton(layout, scaled), lower, upper, layout.correctors())
    except MemoryError:
        return None
    if barrier.sides == 0:
        return None
    if plan is not None:
        begin_close(barrier, plan)
    elif rough.has_diverged:
        barrier.begin_near(form.default_start(), np.zeros(form.rows))
    else:
        barrier.begin_near(rough.method.x, rough.method.potentials)
    return barrier


def _take_steps(engine: Engine, barrier: Barrier, layout: Layout, is_close: bool) -> Guess | None:
    monitor = engine.monitor
    is_wanted = engine.best.is_loose or monitor.is_limited
    early = InteriorOffers(engine, barrier, layout) if is_wanted else None
    marks, last_gain = [math.inf] * 3, 0
    least_mu, patience = barrier.mu, CLOSE_PATIENCE if is_close else PATIENCE
    allowed = max(DUAL_ERROR, DUAL_SHARE * barrier.dual_error) if is_close else math.inf
    for step in range(MOST_STEPS):
        monitor.work += layout.step_work()
        with monitor.taking_steps(functools.partial(_measure, engine, barrier, step)):
            monitor.log_steps()
            monitor.check_clock()
            barrier.step(monitor)
        length = min(barrier.direction.primal_step, barrier.direction.dual_step)
        if step == 0 and length < CRAMPED and not is_close:
            barrier.begin_near(barrier.columns(), barrier.potentials(), DEEPER)
            least_mu = barrier.mu
        least_mu = min(least_mu, barrier.mu)
        if not 0.0 < barrier.mu < ASTRAY * least_mu:
            break
        if early is not None:
            early.after_step()
        gap = barrier.mu * barrier.sides / (1.0 + abs(barrier.objective))
        # From a plan, μ is small at the outset, and so may end before the dual error does.
        lags = barrier.dual_error > allowed and gap > CLOSED_GAP
        if gap < (CLOSE_GAP if barrier.undecided <= FEW_UNDECIDED else CLOSED_GAP) and not lags:
            break
        for k, figure in enumerate((barrier.mu, barrier.primal_error, barrier.dual_error)):
            if figure < 0.5 * marks[k]:
                marks[k], last_gain = figure, step
        if step > last_gain + (patience if gap > CLOSE_GAP else 2):
            break
    if monitor.note is not None:
        monitor.note(f"took {step + 1} interior steps")
    if not abs(barrier.objective - barrier.bound) < USEFUL_GAP * (1.0 + abs(barrier.objective)):
        return None
    if barrier.dual_error > 100.0 * allowed:
        return None
    return Guess(barrier.columns(), barrier.potentials(), barrier.leanings)


def _measure(engine: Engine, barrier: Barrier, steps: int) -> Steps:
    unit, offset = engine.scaled.cost_scale * engine.scaled.value_scale, engine.form.offset
    primal, dual = barrier.objective * unit + offset, barrier.bound * unit + offset
    return Steps("interior", steps, primal, dual, max(barrier.primal_error, barrier.dual_error))
