"""Watches a solve from the user's start, and gives the start up before it costs too much.

Nobody knows what a solve from cold would cost. But it seldom takes less than a few hundred passes
over the problem, and seldom more than interior steps would. The trial gets a share of one or the
other, according to what it shows: the objective gained is a lower bound on the start's error.
"""

from collections.abc import Callable

from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import stepping
from adaptive_lp.guess.crossover import Guess
from adaptive_lp.guess.interior_choice import USUAL_STEPS, InteriorChoice
from adaptive_lp.guess.trigger import InteriorIsDue, RestartFromGuess

LOOK = 8  # passes from one look to the next
LEAST_LOOK = 1e4
GRACE = 80  # passes, that any start may take which is not plainly poor
# Shares of the start's objective. The first may come from perturbation alone.
NO_GAIN, SOME_GAIN, GREAT_GAIN = 1e-5, 0.01, 0.05
FEW_FAULTS = 10  # broken bounds and wrong signs
LEEWAYS = (0.05, 3.0), (0.2, 2.0), (0.5, 1.5), (1.0, 1.0)
PATIENCE = 4.5  # interior steps, whose work a promising start may take
INSURANCE = 0.2  # of the pushes' work
CLOSE_STEPS = 8.0  # about what they need to find the potentials of an optimal plan


class PoorStart(Exception):
    """Raised when the user's start proves so poor that a solve from cold is better."""


class Trial:
    """Judges the progress from one start, on the whole problem or on its working sets.

    Args:
        grace: For working sets, the work that the start may take unless it seems optimal.
    """

    def __init__(self, guess: Guess, choice: InteriorChoice, grace: float | None = None) -> None:
        form = choice.form
        self.x, self.choice, self.is_strict = guess.x, choice, grace is not None
        self.grace = GRACE * stepping.step_work(form) if grace is None else grace
        self.objective = float(form.cost @ guess.x)
        self.spent = self.spent_on_pushes = self.gain = 0.0
        self.most_faults = 0

    def watch(self, engine: Engine, guess: Guess | None) -> None:
        """Lets the engine, and its crossover from `guess`, raise `PoorStart` or `InteriorIsDue`."""
        self.engine, self.work = engine, engine.support.factors.work
        self.then: Callable[[], None] | None = engine.after_work_share
        interval = max(LOOK * stepping.step_work(engine.form), LEAST_LOOK)
        engine.work_share, engine.after_work_share = min(engine.work_share, interval), self.look
        if guess is not None:
            guess.after_pushes = self.look_at_pushes

    def look_at_pushes(self, done: float, has_potentials: bool) -> None:
        """`done` is the share of the pushes so far.

        Without potentials, pushes cannot tell a value that is inside from one that has not quite
        reached its bound. Interior steps can, and so may spare most of them. With potentials, they
        are only a cheap insurance against making very many pushes twice.
        """
        self.take_stock()
        self.gain, self.spent_on_pushes = max(self.gain, self.gain_now()), self.spent
        if self.gain > GREAT_GAIN or (self.gain > NO_GAIN and self.spent > self.grace):
            raise PoorStart
        if self.seems_optimal():
            foreseen = self.spent * (1.0 - done) / done
            self.weigh_close_steps(INSURANCE * foreseen if has_potentials else foreseen)

    def look(self) -> None:
        support = self.engine.support
        self.take_stock()
        violations = support.count_violations()
        faults = violations + support.count_wrong_signs()
        self.most_faults = max(self.most_faults, faults)
        leeway = 2.0 if faults <= FEW_FAULTS else _leeway(faults / self.most_faults)
        if not violations:
            self.gain = max(self.gain, self.gain_now())
        if leeway == 1.0 and self.gain > (SOME_GAIN if self.spent > self.grace else GREAT_GAIN):
            raise PoorStart
        if self.seems_optimal() and not violations:
            self.weigh_close_steps((self.spent - self.spent_on_pushes) / leeway)
        elif self.is_over_budget(self.spent / leeway):
            raise PoorStart
        elif self.then is not None:
            self.ask_trigger(self.then)

    def seems_optimal(self) -> bool:
        """Whether nothing speaks against the start, and interior steps could prove it optimal."""
        return self.gain <= NO_GAIN and self.choice.is_open and not self.choice.layout.is_too_large

    def weigh_close_steps(self, work: float) -> None:
        if self.is_worth(work, CLOSE_STEPS):
            self.choice.is_due, self.choice.plan = True, self.x
            raise InteriorIsDue

    def is_over_budget(self, work: float) -> bool:
        return work > self.grace and (self.is_strict or self.is_worth(work, PATIENCE))

    def is_worth(self, work: float, steps: float) -> bool:
        """Whether this much work would pay for so many interior steps."""
        return self.choice.costs_less(work * USUAL_STEPS / steps)

    def ask_trigger(self, look: Callable[[], None]) -> None:
        """A start can mislead the forecast, so the solve from cold must choose its own route."""
        try:
            look()
        except InteriorIsDue:
            self.choice.is_due = False
            raise PoorStart from None
        except RestartFromGuess:
            self.engine.after_work_share = look
            raise

    def take_stock(self) -> None:
        work = self.engine.support.factors.work
        self.spent, self.work = self.spent + work - self.work, work

    def gain_now(self) -> float:
        engine = self.engine
        unit = engine.scaled.cost_scale * engine.scaled.value_scale
        reached = engine.support.bound() * unit + engine.form.offset - self.choice.form.offset
        return (self.objective - reached) / max(abs(self.objective), abs(reached), unit)


def _leeway(left: float) -> float:
    """Returns the factor on a start's budget, when this share of its faults is left."""
    return next(factor for share, factor in LEEWAYS if left <= share)
