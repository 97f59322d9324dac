"""Decides, from the work that a solve is taking, whether to compute a guess.

Work is counted in first-order steps. What is left is foreseen as the number of entries that are
still wrong, up to the largest size of a support, times the recent work of an iteration. That falls
short of the truth by a factor of five or so, and the thresholds allow for it.
"""

import numpy as np

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.core.native import Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import stepping
from adaptive_lp.guess.first_order import FirstOrder

LEAST_LOOK = 2e5  # in the engine's own count, so that looking costs little
WORTH_A_GUESS = 200
WORTH_A_TRY = 20
WARM_GRACE = 300  # the work that a support which was given or kept may take undisturbed
FIRST_STEPS = 600
GROWTH = 4  # of the steps, from one guess to the next
MOST_GUESSES = 3
STEPS_A_ROUND = 50
USEFUL_GAP = 0.02  # a rougher guess saves nothing
FINE_GAP = 1e-3  # no second guess follows one this good
CHEAP_PACE = 0.1  # where an iteration takes less than this, a fine guess is not refined


class Restart(Exception):
    """Asks for a new start from a guess."""

    def __init__(self, x: Floats, potentials: Floats) -> None:
        self.x, self.potentials = x, potentials


class GuessTrigger:
    def __init__(self, engine: Engine) -> None:
        self.engine, self.form = engine, engine.form
        self.step_work = stepping.step_work(engine.form)
        self.method: FirstOrder | None = None
        self.guesses = self.steps = 0
        self.gap_to_beat = USEFUL_GAP
        # Without equalities a guess is easily made a plan, so a few steps may reach ε.
        form = engine.form
        self.may_stop = engine.best.is_loose and bool(
            (form.lower[form.cols :] < form.upper[form.cols :]).all()
        )
        self.worth = WORTH_A_TRY if self.may_stop else WORTH_A_GUESS
        self.work = self.work_at_guess = engine.support.factors.work
        self.iterations = engine.support.iterations
        self.grace = WARM_GRACE if engine.is_warm else 0
        self.interval = max(0.2 * self.worth * self.step_work, LEAST_LOOK)
        engine.work_share = min(self.interval, WORK_SHARE)

    def look(self) -> None:
        support = self.engine.support
        work, iterations = support.factors.work, support.iterations
        if self.guesses == MOST_GUESSES or work - self.work < self.interval:
            return
        pace = (work - self.work) / self.step_work / max(iterations - self.iterations, 1)
        self.work, self.iterations = work, iterations
        wrong = support.count_violations() + support.count_wrong_signs()
        foreseen = pace * min(wrong, self.form.rows, self.form.cols)
        spent = (work - self.work_at_guess) / self.step_work
        worth = max(self.worth, 0.5 * self.steps)
        # A later guess waits until the work since the last is as much as it will cost.
        if foreseen >= worth and spent >= max(self.grace, GROWTH * self.steps):
            self.guess(GROWTH * self.steps or FIRST_STEPS, pace)

    def guess(self, steps: int, pace: float) -> None:
        form, best = self.form, self.engine.best
        if self.method is None:
            self.method = FirstOrder(form, stepping.cheapest_corner(form), np.zeros(form.rows), 0.0)
        method = self.method
        self.guesses += 1
        self.work_at_guess = self.work
        fine_rounds = 0
        while self.steps < steps or (self.steps < 4 * steps and best.is_near()):
            if not stepping.take_steps(method, form, STEPS_A_ROUND, self.engine.monitor):
                self.guesses = MOST_GUESSES
                return
            self.steps += STEPS_A_ROUND
            if self.may_stop:
                stepping.offer_guess(best, method.x, method.potentials)
            elif pace < CHEAP_PACE:
                fine_rounds = fine_rounds + 1 if method.relative_gap() < FINE_GAP else 0
                if fine_rounds == 2:  # one may be the gap's sign changing
                    break
        gap = method.relative_gap()
        if gap < self.gap_to_beat:
            self.gap_to_beat = 0.1 * gap
            if gap < FINE_GAP:
                self.guesses = MOST_GUESSES
            raise Restart(method.x, method.potentials)
