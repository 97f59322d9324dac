"""Decides, from the work that a solve is taking, whether to compute a guess, and which.

What is left is foreseen as the number of entries that are still wrong, up to the largest size of a
support, times the recent work of an iteration. That falls short of the truth by a factor of five or
so, and the thresholds allow for it. They count work in first-order steps.
"""

import math

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import stepping
from adaptive_lp.guess.crossover import Guess
from adaptive_lp.guess.engine_offers import EngineOffers
from adaptive_lp.guess.interior_choice import SHORTFALL, InteriorChoice
from adaptive_lp.guess.rough_guess import lacks_equalities
from adaptive_lp.monitor import Standing

LEAST_LOOK = 2e5  # in the engine's own count, so that looking costs little
WORTH_A_GUESS = 200
LOOK = 10  # the work before the first forecast
SLOWING = 4
TRY_SHARE = 0.08  # of the engine's expected work, that first-order steps may take for the sake of ε
WORTH_A_TRY, FIRST_TRY = 20, 50
MOST_TRY = 200  # steps beyond the engine's own work, as its forecast may be far too high
WARM_GRACE = 300  # the work that a support which was given or kept may take undisturbed
FIRST_STEPS = 600
GROWTH = 4  # of the steps, from one guess to the next
MOST_GUESSES = 3
POLISHING = 0.5  # the share of a guess's steps that may be added for a plan within ε
FINE_ROUNDS = 2  # one fine gap may be only its sign changing
USEFUL_GAP = 0.02  # a rougher guess saves nothing
FINE_GAP = 1e-3  # no second guess follows one this good
CHEAP_PACE = 0.1  # where an iteration takes less than this, a fine guess is not refined
WARM_PATIENCE = 0.3  # of the cost of interior steps, that any good support may take undisturbed
GAMBLE = 3.5  # a first-order guess may fail, so interior steps must cost this many times as much


class RestartFromGuess(Exception):
    """Raised to make the engine start again from a computed guess."""

    def __init__(self, guess: Guess) -> None:
        self.guess = guess


class InteriorIsDue(Exception):
    """Raised when interior steps promise to finish sooner than the engine."""


class Forecast:
    """Predicts the work that an engine has left.

    After `update` returns True, `pace` is the recent work of an iteration, `spent` the work so far,
    and `foreseen` the prediction. `left` is the share of the most wrong entries that still are.
    """

    def __init__(self, engine: Engine, interval: float) -> None:
        """The work between forecasts grows from `interval` to `SLOWING` times that."""
        self.engine, self.interval = engine, max(interval, LEAST_LOOK)
        self.longest = max(SLOWING * interval, LEAST_LOOK)
        self.first_work = self.work = engine.support.factors.work
        self.iterations = engine.support.iterations
        self.pace = self.spent = self.foreseen = self.most_wrong = 0.0
        self.left = 1.0
        engine.work_share = min(self.interval, WORK_SHARE)

    def update(self) -> bool:
        form, support = self.engine.form, self.engine.support
        work, iterations = support.factors.work, support.iterations
        if work - self.work < min(max(self.interval, 0.5 * self.spent), self.longest):
            return False
        self.pace = (work - self.work) / max(iterations - self.iterations, 1)
        self.work, self.iterations, self.spent = work, iterations, work - self.first_work
        wrong = support.count_violations() + support.count_wrong_signs()
        self.most_wrong = max(self.most_wrong, wrong, 1.0)
        self.left = wrong / self.most_wrong
        self.foreseen = self.pace * min(wrong, form.rows, form.cols)
        if not self.engine.support_loop.moves_plan:  # the dual first phase, with the second to come
            self.foreseen *= 2.0
        return True


class GuessTrigger:
    """Interrupts an engine for first-order or interior steps, when its forecast justifies them."""

    def __init__(self, engine: Engine, choice: InteriorChoice, is_guided: bool) -> None:
        self.choice, self.is_warm = choice, engine.is_warm or is_guided
        self.engine, self.form = engine, engine.form
        self.step_work = stepping.step_work(engine.form)
        self.guesses = self.steps = 0
        self.gap_to_beat = USEFUL_GAP
        self.spent_at_guess = 0.0
        self.grace = WARM_GRACE if self.is_warm else 0
        self.forecast = Forecast(engine, LOOK * self.step_work)
        self.early = EngineOffers(engine) if engine.best.is_loose else None
        # Without equalities a guess is easily made a plan, so a few steps may reach ε.
        self.may_repair = (
            self.early is not None and not self.is_warm and lacks_equalities(self.form)
        )
        engine.monitor.follow(self.standing)

    def look(self) -> None:
        forecast = self.forecast
        if not forecast.update():
            return
        self.engine.monitor.follow(self.standing)
        if self.early is not None:
            self.early.try_to_stop(forecast.spent, forecast.foreseen)
        if self.may_repair and forecast.foreseen >= WORTH_A_TRY * self.step_work:
            self.may_repair = False
            self.try_for_gap(FIRST_TRY, GROWTH * FIRST_TRY)
        if self.is_first_order_due():
            if self.is_gamble_cheap():
                self.guess(self.next_steps(), forecast.pace / self.step_work)
            elif not self.is_warm:  # the solve looks long, and interior steps are the surer help
                self.choice.is_due = True
                raise InteriorIsDue
        if self.is_interior_due():
            raise InteriorIsDue
        if self.early is not None and not self.guesses:
            expected = forecast.spent + SHORTFALL * forecast.left * forecast.foreseen
            steps = min(TRY_SHARE * expected, MOST_TRY * self.step_work + forecast.spent)
            if (steps := steps / self.step_work) >= FIRST_TRY:
                self.try_for_gap(steps, steps)

    def try_for_gap(self, steps: float, most_steps: float) -> None:
        """Takes first-order steps up to this count, and lets polishing take as many."""
        rough = self.choice.rough_guess(self.engine.best)
        rough.allowance += max(steps - rough.method.steps, 0.0) * self.step_work
        rough.advance(steps, most_steps)

    def standing(self) -> Standing:
        support, forecast = self.engine.support, self.forecast
        foreseen = forecast.foreseen if forecast.spent else math.inf
        is_rough = support.count_violations() > 0
        if is_rough and self.guesses:
            x = self.choice.rough_guess(self.engine.best).method.x
            return Standing(x, support.potentials(), foreseen)
        return Standing(support.pseudoplan(), support.potentials(), foreseen, is_rough)

    def is_interior_due(self) -> bool:
        forecast, patience = self.forecast, WARM_PATIENCE if self.is_warm else 0.0
        return self.choice.weigh(forecast.spent, forecast.left * forecast.foreseen, patience)

    def is_gamble_cheap(self) -> bool:
        stake = self.next_steps() * self.step_work
        return not (self.choice.costs_less(GAMBLE * stake) or self.is_interior_due())

    def next_steps(self) -> int:
        return GROWTH * self.steps or FIRST_STEPS

    def is_first_order_due(self) -> bool:
        """Whether enough work is foreseen, and as much spent since the last guess as one costs."""
        spent = (self.forecast.spent - self.spent_at_guess) / self.step_work
        return (
            self.guesses < MOST_GUESSES
            and self.forecast.foreseen / self.step_work >= max(WORTH_A_GUESS, 0.5 * self.steps)
            and spent >= max(self.grace, GROWTH * self.steps)
        )

    def guess(self, steps: int, pace: float) -> None:
        rough = self.choice.rough_guess(self.engine.best)
        rough.allowance += POLISHING * steps * self.step_work
        self.guesses += 1
        self.spent_at_guess = self.forecast.spent
        method, fine_rounds = rough.method, 0
        while method.steps < steps and fine_rounds < FINE_ROUNDS:
            if not rough.take_round():
                self.guesses = MOST_GUESSES
                return
            if pace < CHEAP_PACE and method.steps % 50 == 0:
                fine_rounds = fine_rounds + 1 if method.measure() < FINE_GAP else 0
        self.steps, gap = method.steps, method.measure()
        if gap < self.gap_to_beat:
            self.gap_to_beat, self.is_warm = 0.1 * gap, self.is_warm or gap < FINE_GAP
            if gap < FINE_GAP:
                self.guesses = MOST_GUESSES
            raise RestartFromGuess(Guess(method.x, method.potentials, is_rough=True))
