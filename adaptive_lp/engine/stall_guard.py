"""Detects a solve that is lost in rounding, so that it can be retried with more care.

Many iterations alone prove nothing, since the problem may just be hard. A solve has stalled if it
is long and also keeps having setbacks: singular supports, cycles, and answers that fail their
check.
"""

from adaptive_lp.core import scans
from adaptive_lp.engine.support_loop import SupportLoop
from adaptive_lp.engine.working_support import WorkingSupport
from adaptive_lp.linalg.scaled_form import ScaledForm
from adaptive_lp.monitor import Stop
from adaptive_lp.result import Status

USUAL_ITERATIONS = 5  # for each entry; a solve that takes more is watched for a stall
MOST_SETBACKS = 30
WILD = 1e6  # in scaled units: the rounding of such values nears the tolerance


class StallGuard:
    """Counts one engine's setbacks. `check` must be called by the iteration `next_check`."""

    def __init__(self, scaled: ScaledForm, support: WorkingSupport, loop: SupportLoop) -> None:
        self.scaled, self.support, self.loop = scaled, support, loop
        self.repairs = self.next_check = self.last_iteration = 0

    def begin(self, most_iterations: int) -> None:
        """Starts the counts for a new solve."""
        iterations = self.support.iterations
        self.repairs = self.loop.cycles = 0
        self.next_check = iterations + 100 + USUAL_ITERATIONS * self.scaled.entries
        self.last_iteration = iterations + most_iterations

    def check(self, doubts: int) -> None:
        """Asks for larger pivots if the support keeps turning singular, and stops a stall."""
        support = self.support
        if support.repairs > 3:
            self.repairs += support.repairs
            support.repairs = 0
            support.factors.threshold = max(support.factors.threshold, 0.5)
            self.loop.least_alpha = min(10.0 * self.loop.least_alpha, 1e-6)
        if support.iterations >= self.next_check:
            self.next_check = support.iterations + 100 + self.scaled.entries
            if self._has_stalled(doubts):
                raise Stop(Status.NUMERICAL_ERROR)

    def _has_stalled(self, doubts: int) -> bool:
        support, scaled = self.support, self.scaled
        setbacks = self.repairs + support.repairs + self.loop.cycles + doubts
        x = support.pseudoplan()
        is_wild = not scans.is_below(x / (scaled.units[: scaled.cols] * scaled.value_scale), WILD)
        allowed = 1 if is_wild else MOST_SETBACKS + scaled.entries // 100
        return setbacks > allowed or support.iterations > self.last_iteration
