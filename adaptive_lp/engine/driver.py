"""The main loop of the adaptive method of Gabasov and Kirillova.

A support determines potentials u, estimates Δ = c − Aᵀu, and a pseudoplan χ that holds each entry
outside the support at a bound. It is optimal if χ breaks no bound and no estimate has the wrong
sign. Dual steps (support_loop.py) remove the first kind of fault, and primal steps (plan_loop.py)
the second. Both perturb the data, so they alternate until an answer passes its check on the true
data.
"""

import math
from collections.abc import Callable

import numpy as np

from adaptive_lp.core.clock import WORK_SHARE
from adaptive_lp.core.form import Form
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.tolerances import FAR, LEAST_ALPHA, PERTURBATION
from adaptive_lp.engine import codes, perturbation
from adaptive_lp.engine.early_stop import EarlyStop
from adaptive_lp.engine.pivot_row import PivotRow
from adaptive_lp.engine.plan import Plan
from adaptive_lp.engine.plan_loop import PlanLoop
from adaptive_lp.engine.reporter import EngineReporter
from adaptive_lp.engine.resumable_loop import ResumableLoop
from adaptive_lp.engine.stall_guard import StallGuard
from adaptive_lp.engine.support_loop import SupportLoop
from adaptive_lp.engine.working_support import WorkingSupport
from adaptive_lp.linalg.scaled_form import ScaledForm
from adaptive_lp.monitor import Monitor, Stop
from adaptive_lp.proof.best_known import BestKnown, Verdict
from adaptive_lp.proof.certificates import certify
from adaptive_lp.result import Status

MOST_ROUNDS = 24
LEAST_TOLERANCE = 1e-14
TIE_SHARE = 0.1  # far below the perturbation, or perturbed breakpoints would still tie
CLASSIC_PATIENCE = 100  # steps of length zero that count as a stall
# Looking up a member of an enum is slow.
_OPTIMAL, _INFEASIBLE, _UNBOUNDED = Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED
_PROVEN = (_OPTIMAL, _INFEASIBLE, _UNBOUNDED)
_WITH_FARKAS = (Status.INFEASIBLE, Status.NUMERICAL_ERROR)


class Engine:
    """Solves LPs with one matrix pattern, and keeps the plan, support and factors between them.

    It decides which loop runs next. Reporting, stopping within ε and detecting a stall are left to
    `reporter`, `early_stop` and `stall_guard`.
    """

    def __init__(self, form: Form, method: str, is_scaled: bool = True, seed: int = 0) -> None:
        self.form, self.method = form, method
        self.scaled = ScaledForm(form, is_scaled and method != "classic")
        self.support = WorkingSupport(self.scaled, seed)
        self.plan = Plan(self.support)
        self.row = PivotRow(self.support)
        self.support_loop = SupportLoop(self.support, self.row, self.plan)
        self.support_loop.plan_picks_leaving = method != "auto"
        self.plan_loop: PlanLoop | None = None
        self.reporter = EngineReporter(self.scaled, self.support, self.plan)
        self.early_stop = EarlyStop(self.support, self.plan, self.support_loop)
        self.stall_guard = StallGuard(self.scaled, self.support, self.support_loop)
        self.is_warm = False
        self.has_sides = False  # whether the held entries remember their bounds
        self.ray: Floats | None = None
        self.farkas: Floats | None = None
        self.doubts = 0  # answers and certificates that failed their check on the true data
        self.most_iterations = 50_000 + 50 * self.scaled.entries
        self.work_share = WORK_SHARE
        self.after_work_share: Callable[[], None] | None = None

    def reload(self, form: Form) -> None:
        """Takes new costs, bounds or coefficients. The matrix must have the same pattern."""
        is_new = not form.has_values_of(self.form)
        if is_new:
            self.scaled.load_matrix(form)
            self.row.load_matrix()
            self.set_support(self.support.basis())
        if is_new or form.cost is not self.form.cost:
            self.scaled.load_costs(form.cost)
        self.scaled.load_bounds(form.lower, form.upper)
        self.scaled.drop_far_bounds()
        self.form = form

    def set_support(self, basis: Bytes, weights: Floats | None = None) -> None:
        """Replaces the support, and if given the edge weights. Both are indexed by entry."""
        self.support.set_support(basis)
        if weights is not None:
            self.support.restore_bounds()
            self.support.ensure_factors(False)
            self.support.set_weights(weights)
        self.is_warm, self.has_sides = True, False

    def begin(self, monitor: Monitor, best: BestKnown, start: Floats) -> None:
        """Prepares a solve from `start`, which must lie within the columns' bounds."""
        self.monitor: Monitor = monitor
        self.best: BestKnown = best
        self.ray = self.farkas = None
        support, loop = self.support, self.support_loop
        sign_tolerance = best.options.optimality_tolerance
        self.doubts = 0
        self.stall_guard.begin(self.most_iterations)
        support.bound_tolerance = min(best.tolerance, 1e-6)
        support.sign_tolerance = min(sign_tolerance, 1e-6)
        loop.step.is_long = loop.breaks_ties = self.method != "classic"
        loop.patience = CLASSIC_PATIENCE if self.method == "classic" else 0
        loop.perturbation, loop.least_alpha = PERTURBATION, LEAST_ALPHA
        loop.step.tie_share = TIE_SHARE
        loop.reports = monitor.listener is not None
        self.early_stop.aim(best, self.scaled.cost_scale * self.scaled.value_scale)
        self.plan.begin(start)
        if self.is_warm and self.scaled.lacks_far_bounds and self.plan.largest() > FAR:
            self.scaled.load_bounds(self.form.lower, self.form.upper)  # the start may rest on one
            self.plan.begin(start)
        support.restore_costs()
        support.restore_bounds()
        support.ensure_factors(False)
        if not self.has_sides:
            self.plan.hold_pseudoplan_near()
            self.has_sides = True

    def conclude(self, status: Status) -> Verdict:
        """Returns the verdict, with the best plan and bound so far if the solve was cut short."""
        if status not in _PROVEN:
            self.early_stop.harvest(self.best, is_final=True)
        self.is_warm = True
        certificate = self.ray if status is _UNBOUNDED else None
        if status in _WITH_FARKAS:
            certificate = self.farkas
        return Verdict(status, self.best, self.support.basis(), certificate)

    def optimise(self) -> Status:
        """Alternates dual and primal steps until a status is proven, or the rounds run out.

        Each round starts from the true costs and bounds, and ends primal or dual feasible.
        """
        support = self.support
        for turn in range(MOST_ROUNDS):
            self.recompute()
            violations, wrong_signs = support.count_violations(), support.count_wrong_signs()
            if self.ray is not None:
                if self.best.offer_plan(support.pseudoplan()) or self.best.x is not None:
                    return _UNBOUNDED
                wrong_signs = 0
            is_done = violations == 0 and wrong_signs == 0
            if (is_done or self.doubts) and self.ray is None and self.is_proven_optimal():
                return _OPTIMAL
            if turn and (self.doubts or not is_done):
                self.early_stop.stop_if_close_enough(self.best)
            self.monitor.check_clock()
            if is_done and self.scaled.lacks_far_bounds:
                self.admit_far_bounds()
            elif is_done and self.doubts and self.best.is_provisional:
                self.best.x, self.best.potentials = support.pseudoplan(), support.potentials()
                return _OPTIMAL
            elif is_done:
                self.tighten()
            elif violations or (turn == 0 and self.favours_dual_steps(wrong_signs)):
                if not self.improve_support(is_first=turn == 0, may_box=turn == 0):
                    return _INFEASIBLE
            else:
                self.improve_plan()
        return Status.NUMERICAL_ERROR

    def favours_dual_steps(self, wrong_signs: int) -> bool:
        """Whether to take dual steps although the pseudoplan is feasible.

        A primal step mends one wrong sign, but a long dual step can flip many entries.
        """
        if not self.is_warm or self.method != "auto":
            return True
        return wrong_signs > 10 + self.scaled.rows // 2 and not self.support.count_endless_signs()

    def recompute(self) -> None:
        """Recomputes the estimates and the pseudoplan from the true costs and bounds."""
        support = self.support
        support.ensure_factors(self.doubts > 0)
        if support.costs_differ:
            support.restore_costs()
        if support.bounds_differ:
            support.restore_bounds()
        support.compute_estimates()
        support.compute_pseudoplan()
        if self.doubts:
            support.refine_estimates()
            support.refine_pseudoplan()

    def is_proven_optimal(self) -> bool:
        """Checks the pseudoplan and the potentials on the true data, and keeps them if optimal."""
        x = self.support.pseudoplan()
        best = self.best.proof_of(x, self.support.potentials())
        if best is None or not (self.doubts or best.is_sharp(self.support.basis())):
            return False
        self.best = best
        if self.monitor.listener is not None and not np.allclose(
            self.plan.columns(), x, 1e-9, 1e-9
        ):
            self.plan.begin(best.audit.clipped(x))
            self.plan.step = 1.0
            self.reporter.show_step(self.monitor, self.best, has_pseudoplan=True)
        return True

    def admit_far_bounds(self) -> None:
        """Restores the huge bounds that were first treated as infinite."""
        self.scaled.load_bounds(self.form.lower, self.form.upper)
        self.support.restore_bounds()
        self.plan.begin(self.best.audit.clipped(self.plan.columns()))

    def tighten(self) -> None:
        """Handles an answer that failed its check: refines it first, then tightens tolerances."""
        if self.doubts:
            support, best = self.support, self.best
            is_plan = best.offer_plan(support.pseudoplan())
            if not is_plan or best.bound_of(support.potentials()) > -math.inf:
                support.bound_tolerance = max(0.1 * support.bound_tolerance, LEAST_TOLERANCE)
            support.sign_tolerance = max(0.1 * support.sign_tolerance, LEAST_TOLERANCE)
        self.doubts += 1

    def improve_support(self, is_first: bool, may_box: bool) -> bool:
        """Takes dual steps until the pseudoplan is feasible. False if infeasibility is proven."""
        support, loop, audit = self.support, self.support_loop, self.best.audit
        if support.mend_signs(False) and may_box:
            self.make_bound_finite()
        if not is_first:
            loop.perturbation = max(0.1 * loop.perturbation, 5.0 * support.sign_tolerance)
        loop.begin()
        while self.run(loop) == codes.ENDLESS:
            units = 1.0 / self.scaled.units[self.form.cols :]
            farkas = certify(loop.direction(), units, audit.proves_infeasible)
            if farkas is not None:
                self.farkas = farkas
                if self.best.x is None:  # a plan within the tolerance is the better answer
                    return False
            elif self.farkas is None:  # no proof, but it names the bounds that are at odds
                self.farkas = certify(loop.direction(), units, self.is_at_odds)
            self.overcome(loop)
        return True

    def is_at_odds(self, farkas: Floats) -> bool:
        """Whether only rounding keeps this from being a certificate."""
        audit = self.best.audit
        audit.proves_infeasible(farkas)
        return abs(audit.margin) <= audit.margin_noise < math.inf

    def make_bound_finite(self) -> None:
        """Dual phase 1: seeks a support whose estimates point at finite bounds. The plan stays."""
        support, loop = self.support, self.support_loop
        perturbation.box_directions(support)
        loop.moves_plan = False
        try:
            loop.begin()
            while self.run(loop) == codes.ENDLESS:
                loop.forgive()
        finally:
            loop.moves_plan = True
            support.restore_bounds()
        support.ensure_factors(False)
        self.plan.hold_pseudoplan_near()
        support.compute_estimates()

    def improve_plan(self) -> None:
        """Takes primal steps until no estimate has the wrong sign, or a ray is found."""
        if self.plan_loop is None:
            self.plan_loop = PlanLoop(self.support, self.row)
        loop, audit = self.plan_loop, self.best.audit
        loop.reports, loop.patience = self.support_loop.reports, 10
        loop.perturbation, loop.least_alpha = 5.0 * self.support.bound_tolerance, LEAST_ALPHA
        loop.begin()
        while self.run(loop) == codes.ENDLESS:
            units = self.scaled.units[: self.form.cols]
            self.ray = certify(loop.direction(), units, audit.proves_unbounded)
            if self.ray is not None:
                return
            if self.scaled.lacks_far_bounds:
                self.admit_far_bounds()
                return
            self.overcome(loop)

    def overcome(self, loop: SupportLoop | PlanLoop) -> None:
        """Handles an unblocked step that proves nothing: admits smaller pivots, or skips it."""
        self.monitor.check_clock()
        self.doubts += 1
        # With a certificate in hand, widening the bounds that it names is the quicker way.
        if self.doubts > (1000 + self.scaled.entries if self.farkas is None else 100):
            raise Stop(Status.NUMERICAL_ERROR)
        if loop.least_alpha > 1e-13:
            loop.least_alpha *= 1e-3
        else:
            loop.forgive()
            loop.least_alpha = LEAST_ALPHA

    def run(self, loop: ResumableLoop) -> int:
        """Runs a loop until it finishes or nothing blocks its step, and returns that code.

        Between shares of work it reports progress, and raises `Stop` at a limit.
        """
        support, monitor = self.support, self.monitor
        is_boxed = not self.support_loop.moves_plan
        while True:
            before, left = support.iterations, monitor.iterations_left()
            until_check = self.stall_guard.next_check - before
            allowed = min(left, 1 if is_boxed and loop.reports else until_check)
            work = support.factors.work
            try:
                halt = loop.run(self.work_share, before + allowed)
            finally:
                monitor.iterations += support.iterations - before
                monitor.work += support.factors.work - work
            if halt == codes.FINISHED or halt == codes.ENDLESS:
                return halt
            if halt == codes.AT_LIMIT and monitor.iterations_left() <= 0:
                raise Stop(Status.ITERATION_LIMIT)
            if halt == codes.PLAN_CHANGED and loop is self.plan_loop:
                self.plan.longest_step(False)
                self.plan.advance()
            if halt == codes.PLAN_CHANGED or (halt == codes.AT_LIMIT and is_boxed and loop.reports):
                self.reporter.show_step(monitor, self.best, not is_boxed)
            if halt == codes.GAP_CLOSED:
                self.early_stop.confirm_closed_gap(self.best)
            elif halt == codes.PLAN_CHANGED and self.plan.step < 1.0:
                self.early_stop.stop_if_close_enough(self.best)
            self.reporter.show_progress(monitor, self.best)
            self.stall_guard.check(self.doubts)
            if self.after_work_share is not None and loop.has_pseudoplan:
                self.after_work_share()
