"""Decides when to make a plan and a proof of an interior point: for ε, or ahead of a limit."""

import math

from adaptive_lp.engine.driver import Engine
from adaptive_lp.guess import offers
from adaptive_lp.guess.fallback import LAST_ALARM
from adaptive_lp.interior.barrier import Barrier
from adaptive_lp.interior.layout import Layout
from adaptive_lp.interior.projection import Projection

SHARE = 0.15  # of the steps' work, that projections may take
FIRST_ROUNDS = 6  # that they may take beyond their share
FEW_ROUNDS, MOST_ROUNDS = 7, 16
FACTORISING = 0.5  # the share of a step that it takes
IN_SIGHT = 4.0  # times ε: the potentials alone often prove much more than the barrier's bound
AT_RISK = 0.3  # of the time limit, after which a solve keeps a plan and a bound in hand
GAIN = 10.0  # the factor by which the gap falls before those are renewed


class InteriorOffers:
    def __init__(self, engine: Engine, barrier: Barrier, layout: Layout) -> None:
        self.best, self.monitor, self.barrier = engine.best, engine.monitor, barrier
        self.known = offers.proven(engine.best)
        self.unit = engine.scaled.cost_scale * engine.scaled.value_scale
        self.step_work, self.round_work = layout.step_work(), layout.solve_work()
        self.projection = Projection(barrier)
        self.rounds = float(FIRST_ROUNDS)  # that may still be taken
        self.last_look, self.last_gap = self.monitor.elapsed(), math.inf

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
        monitor, now = self.monitor, self.monitor.elapsed()
        limit = math.inf if monitor.time_limit is None else monitor.time_limit
        step_time, self.last_look = now - self.last_look, now
        if step_time < 0.1 * limit:  # the steps will find a plan sooner than polishing would
            monitor.alarm_time = max(monitor.alarm_time, LAST_ALARM * limit)
        if now + step_time < AT_RISK * limit and monitor.iterations_left() > self.best.form.rows:
            return
        gap = self.barrier.mu * self.barrier.sides
        is_last = now + 2.0 * step_time > limit
        is_renewed = is_last or GAIN * gap < self.last_gap
        if is_renewed:
            self.last_gap = gap
        if is_last:
            self.rounds = math.inf
        if is_renewed or not self.known.is_strict:
            self._offer(is_plan=True)
        if is_renewed or self.known.bound == -math.inf:
            self._offer(is_plan=False)
        self.last_look = monitor.elapsed()

    def _offer(self, is_plan: bool) -> None:
        """Projects with the step's factors, and if that fails and work is left, with new ones."""
        project = self._project_plan if is_plan else self._project_potentials
        price = FACTORISING * self.step_work / self.round_work  # in rounds
        if project(min(max(price, FEW_ROUNDS), MOST_ROUNDS)):
            return
        if self.rounds >= price + FEW_ROUNDS:
            self.rounds -= price
            self.monitor.work += FACTORISING * self.step_work
            self.projection.factorise(is_plan, self.monitor)
        project(MOST_ROUNDS)

    def _project_plan(self, rounds: float) -> bool:
        projection = self.projection
        projection.begin_plan()
        while (rounds := rounds - 1.0) >= 0.0 and self._may_take_round():
            is_near = projection.improve_plan() <= self.best.tolerance
            if is_near and offers.offer_plan(self.best, projection.columns()):
                return True
        return False

    def _project_potentials(self, rounds: float) -> bool:
        projection, tolerance = self.projection, self.best.options.optimality_tolerance
        worst = projection.begin_potentials()
        while not (
            worst <= tolerance and offers.offer_potentials(self.best, projection.potentials())
        ):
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
