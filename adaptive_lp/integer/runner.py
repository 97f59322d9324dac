"""What all the stages on one thread share: the incumbent, the counts, and careful LP solves."""

import math

from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes
from adaptive_lp.engine.monitor import Monitor, Stop
from adaptive_lp.integer.incumbent import Incumbent
from adaptive_lp.integer.pacer import Pacer
from adaptive_lp.linear.pipeline import STOPPED, Pipeline
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.proof.leeway import uncrossed
from adaptive_lp.result import Status

WORK_OF_A_CALL = 3e5  # of `solve_lp`, beside its iterations


class Runner:
    """`bound` is the best that is proven, in the user's units."""

    def __init__(self, monitor: Monitor, incumbent: Incumbent) -> None:
        self.monitor, self.options, self.incumbent = monitor, monitor.options, incumbent
        self.pacer = Pacer(self.look_in)
        limit = self.options.iteration_limit
        self.pacer.last_iteration = math.inf if limit is None else limit
        self.nodes = 0
        self.bound = -math.inf
        self.lp_monitor = monitor.for_exact_solves()
        self.lp_monitor.next_log = monitor.next_log

    def look_in(self) -> None:
        self.monitor.check_clock()
        if self.pacer.iterations >= self.pacer.last_iteration:
            raise Stop(Status.ITERATION_LIMIT)

    def check(self) -> None:
        self.pacer.check()
        self.monitor.check_clock()

    def note(self, text: str) -> None:
        """For the log."""

    def solve_lp(self, form: Form, basis: Bytes | None = None) -> Verdict:
        """With every check and retry of an LP's own solve."""
        monitor, before = self.lp_monitor, self.pacer.iterations
        monitor.iterations = before
        best = BestKnown(uncrossed(form, self.options.feasibility_tolerance), monitor.options)
        verdict = Pipeline().solve(best, monitor, basis=basis)
        self.pacer.iterations = monitor.iterations
        size = len(form.values) + form.rows + form.cols
        pace = 500.0 + 5.0 * math.sqrt(size) + 0.1 * size
        self.pacer.work += WORK_OF_A_CALL + 50.0 * size + pace * (monitor.iterations - before)
        if verdict.status in STOPPED:
            raise Stop(verdict.status)
        return verdict
