"""Makes a plan of an interior point, and a proof of its potentials, with the last step's factors.

A plan lies in two sets: the solutions of Āv = 0, and the box of the bounds. The factors project on
the first, and move each entry in proportion to its room. Clipping projects on the second. Douglas
and Rachford's iteration (1956) finds a point of both:

    c = clip(w),   y = project(2c − w),   w ← w + y − c.

Potentials are the same problem in the estimates, which must equal cost − Āᵀu for some u, and must
point at no infinite bound.
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Floats
from adaptive_lp.interior import newton as equations
from adaptive_lp.interior.barrier import Barrier


class Projection:
    """The iteration for one barrier, whose own point it leaves as it is."""

    def __init__(self, barrier: Barrier) -> None:
        self.owner: list[Any] = []
        self.barrier = barrier
        self.scaled, self.newton = self.barrier.scaled, self.barrier.newton
        self.rows, self.entries = self.barrier.rows, self.barrier.entries
        self.point = native.floats(self.owner, np.empty(self.entries))  # w
        self.found = native.floats(self.owner, np.empty(self.entries))  # y
        self.potential = native.floats(self.owner, np.empty(self.rows))
        self.force = native.floats(self.owner, np.empty(self.entries))
        self.residual = native.floats(self.owner, np.empty(self.rows))
        self.move = native.floats(self.owner, np.empty(self.entries))
        self.turn = native.floats(self.owner, np.empty(self.rows))

    def begin_plan(self) -> None:
        for j in range(self.entries):
            self.point[j], self.force[j] = self.barrier.value[j], 0.0

    def improve_plan(self) -> float:
        """Takes one round, and returns the most by which y breaks a bound, unscaled."""
        thread = native.release_gil()
        start, index, coefficient = self.scaled.start, self.scaled.index, self.scaled.value
        lower, upper, point, found = self.barrier.lower, self.barrier.upper, self.point, self.found
        for i in range(self.rows):
            self.residual[i] = 0.0
        for j in range(self.entries):
            found[j] = 2.0 * min(max(point[j], lower[j]), upper[j]) - point[j]
            for p in range(start[j], start[j + 1]):
                self.residual[index[p]] -= found[j] * coefficient[p]
        self.newton.solve(self.force, self.residual, self.move, self.turn)
        worst = 0.0
        for j in range(self.entries):
            found[j] += 0.0 if self.barrier.is_fixed[j] else self.move[j]
            point[j] += found[j] - min(max(point[j], lower[j]), upper[j])
            worst = max(worst, max(lower[j] - found[j], found[j] - upper[j]) * self.scaled.unit[j])
        native.acquire_gil(thread)
        return worst * self.scaled.value_scale

    def columns(self) -> Floats:
        return self.scaled.unscaled_columns(self.found)

    def begin_potentials(self) -> float:
        """Starts from the barrier's potentials, and returns what `improve_potentials` does."""
        for i in range(self.rows):
            self.potential[i], self.residual[i] = self.barrier.potential[i], 0.0
        worst = self.find_estimates()
        for j in range(self.entries):
            self.point[j] = self.found[j]
        return worst

    def improve_potentials(self) -> float:
        """Takes one round, and returns the largest estimate that points at no bound, unscaled."""
        thread = native.release_gil()
        for j in range(self.entries):
            if self.barrier.lower[j] == -native.INF and self.barrier.upper[j] == native.INF:
                self.point[j] = (
                    0.0  # a free entry weighs so much that one solve clears its estimate
                )
            allowed = self.allowed(j, self.point[j])
            self.force[j] = 2.0 * allowed - self.point[j] - self.found[j]
            self.point[j] -= allowed
        self.newton.solve(self.force, self.residual, self.move, self.turn)
        for i in range(self.rows):
            self.potential[i] += self.turn[i]
        worst = self.find_estimates()
        for j in range(self.entries):
            self.point[j] += self.found[j]
        native.acquire_gil(thread)
        return worst

    def find_estimates(self) -> float:
        """Sets `found` to the estimates, and `bound` to their dual objective, in scaled units."""
        worst, self.bound = 0.0, 0.0
        for j in range(self.entries):
            estimate = self.scaled.cost[j] - equations.priced(self.scaled, j, self.potential)
            self.found[j] = estimate
            end = self.barrier.lower[j] if estimate > 0.0 else self.barrier.upper[j]
            if abs(end) == native.INF:
                worst = max(worst, abs(estimate) / self.scaled.unit[j])
                end = self.barrier.value[j]
            self.bound += estimate * end
        return worst * self.scaled.cost_scale

    def allowed(self, j: int, estimate: float) -> float:
        """Returns the nearest estimate that points at no infinite bound of entry j."""
        end = self.barrier.lower[j] if estimate > 0.0 else self.barrier.upper[j]
        return native.number(estimate if abs(end) < native.INF else 0.0)

    def potentials(self) -> Floats:
        for i in range(self.rows):
            self.turn[i] = self.allowed(self.entries - self.rows + i, self.potential[i])
        return self.scaled.unscaled_potentials(self.turn)
