"""Grows a support that fits given potentials, without ever worsening the bound that they prove.

From the empty support, the rows' working costs are shifted so that the potentials are the given
ones. Each such row then takes a long dual step in the direction that improves the bound, with u = 0
as one more breakpoint. Either its potential reaches zero or it joins the support, and both ways
its shift is gone.
"""

from typing import Any

from adaptive_lp import _native as native
from adaptive_lp._native import Floats
from adaptive_lp.engine import codes
from adaptive_lp.engine.state import State
from adaptive_lp.engine.support_loop import SupportLoop

LEAST_ALPHA = 1e-5


class Growth:
    def __init__(self, state: State, loop: SupportLoop, potentials: Floats) -> None:
        """The state holds the empty support, and the potentials are in the caller's units."""
        owner: list[Any] = []
        self.state = state
        self.loop = loop
        self.reports = False
        self.next_row = 0
        u = native.floats(owner, potentials)
        for i in range(self.state.rows):
            j = self.state.cols + i
            end = self.state.lower[j] if u[i] > 0.0 else self.state.upper[j]
            if abs(end) < native.INF:
                self.state.cost[j] = -u[i] * self.state.model.unit[j] / self.state.model.cost_scale
        self.state.costs_differ = True
        self.state.compute_estimates()
        self.loop.begin()

    def run(self, work: float, last_iteration: int) -> int:
        while True:
            thread = native.release_gil()
            halt = self.iterate(self.state.factors.work + work, last_iteration)
            native.acquire_gil(thread)
            if halt != codes.NEEDS_ROOM:
                return halt
            self.state.factors.grow()

    def iterate(self, last_work: float, last_iteration: int) -> int:
        while self.next_row < self.state.rows:
            j = self.state.cols + self.next_row
            if self.state.cost[j] != 0.0:
                if self.state.factors.work > last_work:
                    return codes.PAUSED
                if self.state.iterations >= last_iteration:
                    return codes.AT_LIMIT
                if self.state.is_worn() and not self.loop.refresh():
                    return codes.NEEDS_ROOM
                if self.state.slot_of[j] >= 0:
                    self.settle(j)
            self.next_row += 1
        return codes.FINISHED

    def settle(self, j: int) -> None:
        slot, potential = self.state.slot_of[j], -self.state.cost[j]
        end = self.state.lower[j] if potential > 0.0 else self.state.upper[j]
        excess = self.state.value_at[slot] - end
        to_zero = native.copysign(1.0, potential)
        self.loop.row.compute_rho(slot)
        self.loop.row.compute()
        # A step of length t in the direction `sign` takes sign · t off the potential.
        sign = to_zero
        if excess * to_zero < -self.state.bound_tolerance:
            if self.loop.step.choose(-to_zero, abs(excess), LEAST_ALPHA, native.INF):
                sign = -to_zero
        self.loop.sign = sign
        slope = max(excess * to_zero, 0.0)
        if sign == to_zero and not self.loop.step.choose(sign, slope, LEAST_ALPHA, abs(potential)):
            self.loop.flip()
            self.loop.row.move_estimates(potential)
            self.state.cost[j] = 0.0
            return
        self.state.factors.load_column(self.loop.column, self.loop.step.entering)
        self.state.factors.solve(self.loop.column, True)
        if not abs(self.loop.column.value[slot] - self.loop.step.alpha) < 1e-3 * LEAST_ALPHA:
            self.state.factors.is_usable = False  # the shift stays until the others go
            return
        self.loop.flip()
        self.loop.pivot(slot, end, self.loop.row.rho.squared_norm())
        self.state.hold_at(j, potential < 0.0)
        self.state.estimate[j] = potential - sign * self.loop.step.length
        self.state.cost[j] = 0.0
