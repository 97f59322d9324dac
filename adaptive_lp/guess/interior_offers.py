"""Decides when to make a plan and a proof of an interior point: for ε, or ahead of a limit."""

import math

from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import offers, polishing
from adaptive_lp.interior.barrier import Barrier
from adaptive_lp.interior.layout import Layout
from adaptive_lp.interior.projection import Projection

SHARE = 0.15  # of the steps' work, that projections may take
FIRST_ROUNDS = 6  # that they may take beyond their share
FEW_ROUNDS, MOST_ROUNDS = 3, 16
FACTORISING = 0.5  # the share of a step that it takes
IN_SIGHT = 4.0  # times ε: the potentials alone often prove much more than the barrier's bound
AT_RISK = 0.3  # of the time limit, after which a solve keeps a plan and a bound in hand
GAIN = 10.0  # the factor by which μ falls before those are renewed
NEAR = 0.01  # of the first errors; from further off a projection seldom succeeds
POLISH_AT = 0.7  # of the time limit
REFUSALS = 3  # of points within their bounds, after which the factors are to blame


class InteriorOffers:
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
            self._offer(is_plan=False)
        if known.bound >= least - allowed and not known.is_close_enough():
            self._offer(is_plan=True)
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
        if is_last or barrier.primal_error <= self.near_errors[0]:
            if is_renewed or not self.known.is_strict:
                self._offer(is_plan=True)
        if is_last or barrier.dual_error <= self.near_errors[1]:
            if is_renewed or self.known.bound == -math.inf:
                self._offer(is_plan=False)
        self.last_look = monitor.elapsed()

    def _offer(self, is_plan: bool) -> None:
        """Projects with the step's factors, and if that fails and work is left, with new ones."""
        project = self._project_plan if is_plan else self._project_potentials
        price = FACTORISING * self.step_work / self.round_work  # in rounds
        if not project(MOST_ROUNDS) and self.rounds >= price + FEW_ROUNDS:
            self.rounds -= price
            self.monitor.work += FACTORISING * self.step_work
            self.projection.factorise(is_plan, self.monitor)
            project(MOST_ROUNDS)

    def _project_plan(self, rounds: float) -> bool:
        projection, refusals = self.projection, 0
        projection.begin_plan()
        while (rounds := rounds - 1.0) >= 0.0 and refusals < REFUSALS and self._may_take_round():
            if projection.improve_plan() <= self.best.tolerance:
                if offers.offer_plan(self.best, projection.columns()):
                    return True
                refusals += 1
        return False

    def _project_potentials(self, rounds: float) -> bool:
        projection, tolerance = self.projection, self.best.options.optimality_tolerance
        worst = projection.begin_potentials()
        while worst > tolerance or not offers.offer_potentials(self.best, projection.potentials()):
            if (rounds := rounds - 1.0) < 0.0 or not self._may_take_round():
                return False
            worst = projection.improve_potentials()
        return True

    def _may_take_round(self) -> bool:
        if self.rounds < 1.0:
            return False
        self.rounds -= 1.0
        self.monitor.work += self.round_work
        return not self.monitor.is_late()

    def _unscaled(self, objective: float) -> float:
        return objective * self.unit + self.best.form.offset
