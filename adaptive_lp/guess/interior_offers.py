"""Decides when to make a plan and a proof of an interior point: for ε, or ahead of a limit."""

import math

from adaptive_lp.core.native import Floats
from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import offers, polishing, stepping
from adaptive_lp.interior.barrier import Barrier
from adaptive_lp.interior.layout import Layout
from adaptive_lp.interior.projection import Projection

SHARE = 0.15  # of the steps' work, that projections may take
FIRST_ROUNDS = 8  # that they may take beyond their share
FEW_ROUNDS, MOST_ROUNDS = 4, 16
IN_SIGHT = 4.0  # times ε: the potentials alone often prove much more than the barrier's bound
AT_RISK = 0.3  # of the time limit, after which a solve keeps a plan and a bound in hand
GAIN = 10.0  # the factor by which μ falls before those are renewed
NEAR = 0.05  # of the first errors; from further off a projection seldom succeeds
POLISH_AT = 0.7  # of the time limit: a solve with no bound by then tries first-order steps for one
REFINEMENTS = 2  # rounds for a point that is within its bounds, but misses its rows
LAST_STEPS = 30  # first-order steps, for a point that is all but a plan


class InteriorOffers:
    """Projects a barrier's point after a step, when that is likely to succeed and of use."""

    def __init__(self, engine: Engine, barrier: Barrier, layout: Layout) -> None:
        self.best, self.monitor, self.barrier = engine.best, engine.monitor, barrier
        self.known = offers.proven(engine.best)
        self.unit = engine.scaled.cost_scale * engine.scaled.value_scale
        self.step_work, self.round_work = layout.step_work(), layout.solve_work()
        self.projection = Projection(barrier)
        self.rounds = float(FIRST_ROUNDS)  # that may still be taken
        self.last_look, self.last_mu = self.monitor.elapsed(), math.inf
        self.near_errors = [max(NEAR * e, 1e-6) for e in (barrier.primal_error, barrier.dual_error)]
        self.has_polished = False

    def after_step(self) -> None:
        self.rounds += SHARE * self.step_work / self.round_work
        if self.best.is_loose:
            self._try_to_stop()
        if self.monitor.is_limited:
            self._prepare_for_limit()

    def _try_to_stop(self) -> None:
        known, objective = self.known, self._unscaled(self.barrier.objective)
        allowed = known.allowed_gap(objective)
        least = min(objective, known.objective)
        if least - max(self._unscaled(self.barrier.bound), known.bound) > IN_SIGHT * allowed:
            return
        self.projection.begin_potentials()
        if not least - max(self._unscaled(self.projection.bound), known.bound) <= allowed:
            return
        if known.bound < least - allowed:
            self._project_potentials(MOST_ROUNDS if self._is_near(is_plan=False) else 0)
        if known.bound >= least - allowed and not known.is_close_enough():
            if self._is_near(is_plan=True):
                self._project_plan()
        offers.stop_if_close_enough(self.best)

    def _prepare_for_limit(self) -> None:
        monitor, barrier, now = self.monitor, self.barrier, self.monitor.elapsed()
        limit = math.inf if monitor.time_limit is None else monitor.time_limit
        step_time, self.last_look = now - self.last_look, now
        if now + step_time < AT_RISK * limit and monitor.iterations_left() > self.best.form.rows:
            return
        is_last = now + 2.0 * step_time > limit
        is_renewed = is_last or GAIN * barrier.mu < self.last_mu
        if is_renewed:
            self.last_mu = barrier.mu
        if is_last:
            self.rounds = math.inf
        if is_renewed or self.known.bound == -math.inf:
            self._project_potentials(0)
        if self.known.bound == -math.inf and now > POLISH_AT * limit and not self.has_polished:
            self.has_polished, potentials = True, barrier.potentials()
            polishing.repair_potentials(self.best, potentials, monitor)
            if self.known.bound == -math.inf:
                rounds = polishing.polish_potentials(self.best, potentials, monitor)
                polishing.run(rounds, monitor, monitor.work + 2.0 * self.step_work)
        if is_last or self._is_near(is_plan=True):
            if is_renewed or not self.known.is_strict:
                self._project_plan()
        if is_last or self._is_near(is_plan=False):
            if is_renewed or self.known.bound == -math.inf:
                self._project_potentials(MOST_ROUNDS)
        self.last_look = monitor.elapsed()

    def _is_near(self, is_plan: bool) -> bool:
        """Whether a projection is worth trying: the error is small, and enough rounds are saved."""
        error = self.barrier.primal_error if is_plan else self.barrier.dual_error
        return self.rounds >= FEW_ROUNDS and error <= self.near_errors[not is_plan]

    def _project_plan(self) -> None:
        projection, refusals = self.projection, 0
        projection.begin_plan()
        for _ in range(MOST_ROUNDS):
            if not self._may_take_round():
                return
            if projection.improve_plan() > self.best.tolerance:
                continue
            offers.offer_plan(self.best, x := projection.columns())
            if self.best.was_offer_strict:
                return
            if (refusals := refusals + 1) > REFINEMENTS:
                return self._polish(x)

    def _polish(self, x: Floats) -> None:
        """Removes the slight misses that the factors' rounding has left."""
        best, monitor, began = self.best, self.monitor, self.monitor.work
        last_work = began + LAST_STEPS * stepping.step_work(best.form)
        polishing.run(polishing.polish_plan(best, x, monitor), monitor, last_work)
        self.rounds = max(self.rounds - (monitor.work - began) / self.round_work, 0.0)

    def _project_potentials(self, rounds: int) -> None:
        projection, tolerance = self.projection, self.best.options.optimality_tolerance
        worst = projection.begin_potentials()
        while worst > tolerance or not offers.offer_potentials(self.best, projection.potentials()):
            if (rounds := rounds - 1) < 0 or not self._may_take_round():
                return
            worst = projection.improve_potentials()

    def _may_take_round(self) -> bool:
        if self.rounds < 1.0:
            return False
        self.rounds -= 1.0
        self.monitor.work += self.round_work
        return not self.monitor.is_late()

    def _unscaled(self, objective: float) -> float:
        return objective * self.unit + self.best.form.offset
