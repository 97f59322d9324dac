"""One solve's first-order steps, which give a rough guess and may reach ε on the way."""

import numpy as np

from adaptive_lp.core.form import Form
from adaptive_lp.guess import offers, polishing, stepping
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.monitor import Monitor, Standing
from adaptive_lp.proof.best_known import BestKnown

STEPS_A_ROUND = 25
PROMISING = 0.6  # the share of ε that the steps' own gap must be within, as polishing adds to it
NEAR = 5.0  # times ε
LEAST_POLISHING = 150  # fewer steps would seldom reach a plan
PROOF_STEPS = 60  # potentials that take longer to polish end far from where they began
GROWTH = 1.5  # of the steps, from one try to the next


def lacks_equalities(form: Form) -> bool:
    return bool((form.lower[form.cols :] < form.upper[form.cols :]).all())


class RoughGuess:
    """The steps, which each stage of a solve takes further.

    Attributes:
        allowance: the work that polishing may still take. It bounds what ε can add to a solve.
        is_near: whether a few times as many steps may reach ε.
    """

    def __init__(self, best: BestKnown, monitor: Monitor) -> None:
        self.best, self.monitor, form = best, monitor, best.form
        self.method = FirstOrder(form, stepping.cheapest_corner(form), np.zeros(form.rows), 0.0)
        self.step_work = stepping.step_work(form)
        self.has_diverged = self.is_near = False
        # Without equalities a greedy repair often succeeds, so it is tried until it fails.
        self.is_easily_repaired = lacks_equalities(form)
        self.allowance = self.next_try = 0.0

    def take_round(self) -> bool:
        """Takes a few steps, and returns False if they have diverged."""
        method, monitor = self.method, self.monitor
        monitor.follow(self.standing)
        if not self.has_diverged:
            self.has_diverged = not stepping.take_steps(method, method.form, STEPS_A_ROUND, monitor)
        if self.best.is_loose and not self.has_diverged:
            self._try_to_stop()
        return not self.has_diverged

    def advance(self, steps: float, most_steps: float) -> None:
        """Goes on until it has taken this many steps in all, or up to the most while ε is near."""
        while self.method.steps < (max(steps, most_steps) if self.is_near else steps):
            if not self.take_round():
                return

    def standing(self) -> Standing:
        return Standing(self.method.x, self.method.potentials)

    def _try_to_stop(self) -> None:
        best, method, monitor = self.best, self.method, self.monitor
        known, began = offers.proven(best), monitor.work
        method.measure()
        allowed, gap = best.allowed_gap(method.objective), abs(method.objective - method.bound)
        may_polish = self.allowance >= LEAST_POLISHING * self.step_work
        is_hopeful = may_polish or self.is_easily_repaired
        self.is_near = is_hopeful and gap + method.doubt <= NEAR * allowed
        if self.is_easily_repaired and gap <= allowed:
            self._repair()
        is_due = may_polish and method.steps >= self.next_try
        if not (is_due and gap + method.doubt <= PROMISING * allowed):
            return
        self.next_try, last_work = GROWTH * method.steps, began + self.allowance
        if known.bound < method.objective - PROMISING * allowed:
            rounds = polishing.polish_potentials(best, method.potentials, monitor)
            polishing.run(rounds, monitor, min(last_work, began + PROOF_STEPS * self.step_work))
        if known.bound >= method.objective - allowed and not known.is_close_enough():
            polishing.run(polishing.polish_plan(best, method.x, monitor), monitor, last_work)
        self.allowance -= monitor.work - began
        offers.stop_if_close_enough(best)

    def _repair(self) -> None:
        self.is_easily_repaired = polishing.repair_plan(self.best, self.method.x, self.monitor)
        polishing.repair_potentials(self.best, self.method.potentials, self.monitor)
        offers.stop_if_close_enough(self.best)
