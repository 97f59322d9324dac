"""Decides whether interior steps would finish a solve sooner, from counted work alone.

What they will cost is predicted in stages: from the problem's size, from the lengths of its
columns, and from the order of the factors. A stage is reached only when the last has not ruled the
steps out, so an easy problem pays for none.
"""

import math

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Floats
from adaptive_lp.guess.rough_guess import RoughGuess
from adaptive_lp.interior.layout import Layout, least_step_work
from adaptive_lp.monitor import Monitor
from adaptive_lp.proof.best_known import BestKnown

USUAL_STEPS = 25  # with the way to a support counted in
HASTE = 1.7  # how many times sooner they end if a gap is allowed
EARLY = 4.0  # in steps: an engine that has done more is left as it would be in an exact solve
FIXED_WORK = 1e6
SHORTFALL = 5.0  # of the work that the engine foresees, against what it goes on to take


class InteriorChoice:
    """Weighs the cost of interior steps against that of going on with the engine.

    Attributes:
        is_open: True until the steps are ruled out or taken.
        is_due: True once they should be taken.
        plan: A start that seems optimal, from which they should be taken.
    """

    def __init__(self, form: Form, monitor: Monitor, is_cold: bool) -> None:
        self.form, self.monitor = form, monitor
        wish = monitor.options.interior
        self.is_open = wish is not False and monitor.options.method == "auto"
        self.is_due = self.is_open and wish is True and is_cold
        self.yields = False  # whether the caller wants to take over when the steps are due
        self.plan: Floats | None = None
        self._layout: Layout | None = None
        self._rough: RoughGuess | None = None

    @property
    def layout(self) -> Layout:
        if self._layout is None:
            self._layout = Layout(self.form)
        return self._layout

    def rough_guess(self, best: BestKnown) -> RoughGuess:
        """Returns the solve's first-order steps, which serve the engine and the interior steps."""
        if self._rough is None:
            self._rough = RoughGuess(best, self.monitor)
        return self._rough

    def weigh(self, spent: float, foreseen: float, patience: float) -> bool:
        """Sets and returns `is_due`, but not before `patience` times the steps' cost is spent.

        Work spent hints at as much to come, so the engine never takes more than the steps would.
        """
        options = self.monitor.options
        haste = HASTE if options.epsilon > 0.0 or options.relative_epsilon > 0.0 else 1.0
        worth = SHORTFALL * foreseen + spent
        most = haste * spent / patience if patience else math.inf
        self.is_due = self.costs_less(min(worth, most))
        if haste > 1.0 and not self.is_due and self.costs_less(min(haste * worth, most)):
            self.is_due = spent < EARLY * self.layout.step_work()
        return self.is_due

    def costs_less(self, work: float) -> bool:
        """Whether the interior steps are predicted to take less than this much work."""
        step_work = (work - FIXED_WORK) / USUAL_STEPS
        if not self.is_open or least_step_work(self.form) > step_work:
            return False
        layout = self.layout
        if layout.step_work() <= step_work:
            layout.analyse(self.monitor, step_work)
        return layout.pattern is not None and layout.step_work() <= step_work
