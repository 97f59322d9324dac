"""One solve's first-order steps, which give a rough guess and may prove a gap within ε on the way."""

import numpy as np

from adaptive_lp.guess import offers, polishing, stepping
from adaptive_lp.guess.first_order import FirstOrder
from adaptive_lp.monitor import Monitor, Standing
from adaptive_lp.proof.best_known import BestKnown

STEPS_A_ROUND = 25
PROMISING = 0.6  # the share of ε that the steps' own gap must be within, as polishing adds to it
PROOF_STEPS = 60  # potentials that take longer to polish end far from where they began
GROWTH = 1.5  # of the steps, from one try to the next


class RoughGuess:
    """The steps, which each stage of a solve takes further.

    Attributes:
        allowance: the work that polishing may still take. It bounds what ε can add to a solve.
    """

    def __init__(self, best: BestKnown, monitor: Monitor) -> None:
        self.best, self.monitor, form = best, monitor, best.form
        self.method = FirstOrder(form, stepping.cheapest_corner(form), np.zeros(form.rows), 0.0)
        self.step_work = stepping.step_work(form)
        self.has_diverged = False
        self.allowance = self.next_try = 0.0

    def take_round(self) -> bool:
        """Takes a few steps, and returns False if they have diverged."""
        method, monitor = self.method, self.monitor
        monitor.follow(self.standing)
        if not self.has_diverged:
            self.has_diverged = not stepping.take_steps(method, method.form, STEPS_A_ROUND, monitor)
        if self.best.is_loose and not self.has_diverged and method.steps >= self.next_try:
            self._try_to_stop()
        return not self.has_diverged

    def standing(self) -> Standing:
        return Standing(self.method.x, self.method.potentials)

    def _try_to_stop(self) -> None:
        best, method, monitor = self.best, self.method, self.monitor
        known = offers.proven(best)
        method.measure()
        allowed = best.allowed_gap(method.objective)
        gap = abs(method.objective - method.bound) + method.doubt
        if not gap <= PROMISING * allowed or self.allowance <= 0.0:
            return
        self.next_try, began = GROWTH * method.steps, monitor.work
        last_work = began + self.allowance
        if known.bound < (goal := method.objective - PROMISING * allowed):
            end = min(last_work, began + PROOF_STEPS * self.step_work)
            potentials = method.potentials.copy()
            polishing.polish_potentials(best, potentials, monitor, lambda: monitor.work < end, goal)
        if known.bound >= method.objective - allowed and not known.is_close_enough():
            goal = known.bound + allowed
            polishing.polish_plan(best, method.x, monitor, lambda: monitor.work < last_work, goal)
        self.allowance -= monitor.work - began
        offers.stop_if_close_enough(best)
