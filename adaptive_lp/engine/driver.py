"""The main loop: runs the two sides of the method in turn until the answer is proven."""

import math
from collections.abc import Callable

import numpy as np

from adaptive_lp._native import Bytes, Floats
from adaptive_lp.engine import perturbation
from adaptive_lp.engine.certificates import certify
from adaptive_lp.engine.codes import Halt
from adaptive_lp.engine.growth import Growth
from adaptive_lp.engine.model import Model
from adaptive_lp.engine.pivot_row import PivotRow
from adaptive_lp.engine.plan import Plan
from adaptive_lp.engine.plan_loop import PlanLoop
from adaptive_lp.engine.record import Record, Verdict
from adaptive_lp.engine.state import State
from adaptive_lp.engine.support_loop import SupportLoop
from adaptive_lp.engine.watch import WORK_SHARE, Sighting, Stop, Watch
from adaptive_lp.linalg.form import Form
from adaptive_lp.result import Status

MOST_ROUNDS = 24
LEAST_TOLERANCE = 1e-14
LEAST_ALPHA = 1e-9
PERTURBATION = 5e-7
TIE_SHARE = 0.1  # far below the perturbation, or perturbed breakpoints would still tie
CLASSIC_PATIENCE = 100  # steps of length zero that count as a stall


class Engine:
    """One matrix, with the plan, the support and the factors that the last solve left."""

    watch: Watch
    record: Record

    def __init__(self, form: Form, method: str, is_scaled: bool = True) -> None:
        self.form, self.method = form, method
        self.model = Model(form, is_scaled and method != "classic")
        self.state = State(self.model)
        self.plan = Plan(self.state)
        self.row = PivotRow(self.state)
        self.support_loop = SupportLoop(self.state, self.row, self.plan)
        self.support_loop.follows_plan = method != "auto"
        self.plan_loop: PlanLoop | None = None
        self.is_warm = False
        self.has_sides = False  # whether the held entries remember their bounds
        self.ray: Floats | None = None
        self.farkas: Floats | None = None
        self.doubts = 0
        self.last_iteration = 0
        self.work_share = WORK_SHARE
        self.overseer: Callable[[], None] | None = None  # called after each share of work

    def reload(self, form: Form) -> None:
        """Takes other costs and bounds for the same matrix."""
        if form.cost is not self.form.cost:
            self.model.load_costs(form.cost)
        self.model.load_bounds(form.lower, form.upper)
        self.model.drop_far_bounds()
        self.form = form

    def set_support(self, follows: Bytes, weights: Floats | None = None) -> None:
        self.state.set_support(follows)
        if weights is not None:
            self.state.restore_bounds()
            self.state.ensure_factors(False)
            self.state.set_weights(weights)
        self.is_warm, self.has_sides = True, False

    def begin(self, watch: Watch, record: Record, start: Floats) -> None:
        """`start` lies within the columns' bounds."""
        self.watch, self.record = watch, record
        self.ray = self.farkas = None
        self.doubts = 0
        state, loop, options = self.state, self.support_loop, record.options
        state.bound_tolerance = min(options.feasibility_tolerance, 1e-6)
        state.sign_tolerance = min(options.optimality_tolerance, 1e-6)
        self.last_iteration = state.iterations + 50_000 + 50 * self.model.entries
        loop.step.is_long = loop.breaks_ties = self.method != "classic"
        loop.patience = CLASSIC_PATIENCE if self.method == "classic" else 0
        loop.perturbation, loop.least_alpha = PERTURBATION, LEAST_ALPHA
        loop.step.tie_share = TIE_SHARE
        loop.reports = watch.listener is not None
        self.aim_at(options.epsilon, options.relative_epsilon)
        self.plan.begin(start)
        state.restore_costs()
        state.restore_bounds()
        state.ensure_factors(False)
        if not self.has_sides:
            self.plan.hold_pseudoplan_near()
            self.has_sides = True

    def aim_at(self, epsilon: float, relative_epsilon: float) -> None:
        loop, unit = self.support_loop, self.model.cost_scale * self.model.value_scale
        is_exact = epsilon == 0.0 and relative_epsilon == 0.0
        loop.absolute_gap = -1.0 if is_exact else max(epsilon, relative_epsilon) / unit
        loop.relative_gap, loop.offset = relative_epsilon, self.form.offset / unit

    def conclude(self, status: Status) -> Verdict:
        if status not in (Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED):
            self.harvest(is_final=True)
        self.is_warm = True
        certificate = self.ray if status is Status.UNBOUNDED else None
        if status in (Status.INFEASIBLE, Status.NUMERICAL_ERROR):
            certificate = self.farkas
        return Verdict(status, self.record, self.state.follows(), certificate)

    def grow_support(self, potentials: Floats) -> bool:
        """From the empty support to one that fits the potentials, and on. False if infeasible."""
        self.run(Growth(self.state, self.support_loop, potentials))
        self.is_warm = True
        self.state.ensure_factors(False)
        return self.improve_support(is_first=False, may_box=False)

    def optimise(self) -> Status:
        """Each round starts from the true costs and bounds, and ends with one side satisfied."""
        state = self.state
        for turn in range(MOST_ROUNDS):
            self.recompute()
            violations, wrong_signs = state.count_violations(), state.count_wrong_signs()
            if self.ray is not None:
                if self.record.offer_plan(state.pseudoplan()) or self.record.x is not None:
                    return Status.UNBOUNDED
                wrong_signs = 0
            is_done = violations == 0 and wrong_signs == 0
            if (is_done or self.doubts) and self.ray is None and self.is_proven_optimal():
                return Status.OPTIMAL
            if turn:
                self.stop_if_close_enough()
            self.watch.check_clock()
            if is_done and self.model.lacks_far_bounds:
                self.admit_far_bounds()
            elif is_done:
                self.tighten()
            elif violations or (turn == 0 and self.favours_dual_steps(wrong_signs)):
                if not self.improve_support(is_first=turn == 0, may_box=turn == 0):
                    return Status.INFEASIBLE
            else:
                self.improve_plan()
        return Status.NUMERICAL_ERROR

    def favours_dual_steps(self, wrong_signs: int) -> bool:
        """At a plan. A primal step mends one sign, but a long dual step flips many entries."""
        if not self.is_warm or self.method != "auto":
            return True
        return wrong_signs > 10 + self.form.rows // 2 and not self.state.count_endless_signs()

    def recompute(self) -> None:
        state = self.state
        state.ensure_factors(self.doubts > 0)
        if state.costs_differ:
            state.restore_costs()
        if state.bounds_differ:
            state.restore_bounds()
        state.compute_estimates()
        state.compute_pseudoplan()
        if self.doubts:
            state.refine_estimates()
            state.refine_pseudoplan()

    def is_proven_optimal(self) -> bool:
        x = self.state.pseudoplan()
        record = self.record.proof_of(x, self.state.potentials())
        if record is None:
            return False
        self.record = record
        if self.watch.listener is not None and not np.allclose(self.plan.columns(), x, 1e-9, 1e-9):
            self.plan.begin(record.audit.clipped(x))
            self.plan.step = 1.0
            self.report(has_pseudoplan=True)
        return True

    def admit_far_bounds(self) -> None:
        self.model.load_bounds(self.form.lower, self.form.upper)
        self.state.restore_bounds()
        self.plan.begin(self.record.audit.clipped(self.plan.columns()))

    def tighten(self) -> None:
        """The scaled answer failed on the true data. First refine it; then ask for more."""
        if self.doubts:
            state = self.state
            state.bound_tolerance = max(0.1 * state.bound_tolerance, LEAST_TOLERANCE)
            state.sign_tolerance = max(0.1 * state.sign_tolerance, LEAST_TOLERANCE)
        self.doubts += 1

    def improve_support(self, is_first: bool, may_box: bool) -> bool:
        """Dual steps until the pseudoplan is a plan. False if the problem is proven infeasible."""
        state, loop = self.state, self.support_loop
        if state.mend_signs(False) and may_box:
            self.make_bound_finite()
        if not is_first:
            loop.perturbation = max(0.1 * loop.perturbation, 5.0 * state.sign_tolerance)
        loop.begin()
        while self.run(loop) == Halt.endless:
            units = 1.0 / self.model.units[self.form.cols :]
            farkas = certify(loop.direction(), units, self.record.audit.proves_infeasible)
            if farkas is not None:
                self.farkas = farkas
                if self.record.x is None:  # a plan within the tolerance is the better answer
                    return False
            self.overcome(loop)
        return True

    def make_bound_finite(self) -> None:
        """Looks for a support whose estimates point at finite bounds. The plan stays still."""
        state, loop = self.state, self.support_loop
        perturbation.box_directions(state)
        loop.moves_plan = False
        try:
            loop.begin()
            while self.run(loop) == Halt.endless:
                loop.forgive()
        finally:
            loop.moves_plan = True
            state.restore_bounds()
        state.ensure_factors(False)
        self.plan.hold_pseudoplan_near()
        state.compute_estimates()

    def improve_plan(self) -> None:
        """Primal steps until no estimate has the wrong sign, or a ray is found."""
        if self.plan_loop is None:
            self.plan_loop = PlanLoop(self.state, self.row)
        loop = self.plan_loop
        loop.reports, loop.patience = self.support_loop.reports, 10
        loop.perturbation, loop.least_alpha = 5.0 * self.state.bound_tolerance, LEAST_ALPHA
        loop.begin()
        while self.run(loop) == Halt.endless:
            units = self.model.units[: self.form.cols]
            self.ray = certify(loop.direction(), units, self.record.audit.proves_unbounded)
            if self.ray is not None:
                return
            if self.model.lacks_far_bounds:
                self.admit_far_bounds()
                return
            self.overcome(loop)

    def overcome(self, loop: SupportLoop | PlanLoop) -> None:
        """After an endless step that proves nothing: admit smaller pivots, or else pass it by."""
        self.watch.check_clock()
        self.doubts += 1
        if self.doubts > 1000 + self.model.entries:
            raise Stop(Status.NUMERICAL_ERROR)
        if loop.least_alpha > 1e-13:
            loop.least_alpha *= 1e-3
        else:
            loop.forgive()
            loop.least_alpha = LEAST_ALPHA

    def run(self, loop: SupportLoop | PlanLoop | Growth) -> int:
        """Runs a loop to its end, a share of work at a time."""
        state, watch = self.state, self.watch
        is_boxed = not self.support_loop.moves_plan
        while True:
            before, left = state.iterations, watch.iterations_left()
            allowed = min(left, 1) if is_boxed and loop.reports else left
            try:
                halt = loop.run(self.work_share, before + allowed)
            finally:
                watch.iterations += state.iterations - before
            if halt in (Halt.finished, Halt.endless):
                return halt
            if halt == Halt.at_limit and watch.iterations_left() <= 0:
                raise Stop(Status.ITERATION_LIMIT)
            if halt == Halt.plan_changed and loop is self.plan_loop:
                self.plan.longest_step(False)
                self.plan.advance()
            if halt in (Halt.plan_changed, Halt.at_limit):
                self.report(has_pseudoplan=not is_boxed)
            if halt == Halt.gap_closed:
                self.meet_closed_gap()
            elif halt == Halt.plan_changed and self.plan.step < 1.0:
                self.stop_if_close_enough()
            self.look_up(is_boxed)
            if self.overseer is not None and not isinstance(loop, Growth):
                self.overseer()

    def look_up(self, is_boxed: bool) -> None:
        state, watch = self.state, self.watch
        watch.check_clock()
        if watch.log is not None and watch.is_log_due():
            unit, offset = self.model.cost_scale * self.model.value_scale, self.form.offset
            objective = self.plan.objective * unit + offset if self.plan.is_feasible() else None
            has_bound = not is_boxed and not state.count_wrong_signs()
            self.log(objective, state.bound() * unit + offset if has_bound else -math.inf)
        if state.repairs > 3:  # pivots that keep making the support singular were too small
            state.repairs = 0
            state.factors.threshold = max(state.factors.threshold, 0.5)
            self.support_loop.least_alpha = min(10.0 * self.support_loop.least_alpha, 1e-6)
        if state.iterations > self.last_iteration:
            raise Stop(Status.NUMERICAL_ERROR)

    def log(self, objective: float | None, bound: float) -> None:
        if self.watch.log is not None:
            self.watch.log(objective, bound)

    def meet_closed_gap(self) -> None:
        self.stop_if_close_enough()
        # Perturbed costs promised more than the true ones prove, so ask for more.
        loop = self.support_loop
        loop.relative_gap *= 0.5
        loop.absolute_gap = 0.5 * loop.absolute_gap if loop.absolute_gap > 1e-12 else -1.0

    def stop_if_close_enough(self) -> None:
        if self.record.is_loose and self.support_loop.moves_plan:
            self.harvest(is_final=False)
            if self.record.is_close_enough():
                raise Stop(Status.EPSILON_OPTIMAL)

    def harvest(self, is_final: bool) -> None:
        """Offers the record whatever might be a plan or prove a bound."""
        state, record = self.state, self.record
        if self.plan.is_feasible():
            record.offer_plan(self.plan.columns())
        if is_final or not state.count_violations():
            record.offer_plan(state.pseudoplan())
        record.settle()
        record.offer_potentials(state.potentials())
        if is_final:
            state.ensure_factors(True)
            state.restore_costs()
            state.compute_estimates()
            record.offer_potentials(state.potentials())

    def report(self, has_pseudoplan: bool) -> None:
        record, x = self.record, self.plan.columns()
        is_plan = self.plan.is_feasible() and record.offer_plan(x)
        record.offer_potentials(self.state.potentials())
        step, pseudoplan = (self.plan.step, self.state.pseudoplan()) if has_pseudoplan else (0.0, x)
        self.tell(Sighting(x, is_plan, record.bound, step, pseudoplan, self.state.follows()))

    def tell(self, sighting: Sighting) -> None:
        if self.watch.listener is not None:
            self.watch.listener(sighting)
