"""The steps of barrier.py for a quadratic objective, whose gradient stands in for the costs."""

from typing import Any

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.interior.barrier import Barrier
from adaptive_lp.interior.quadratic_newton import QuadraticNewton
from adaptive_lp.monitor import Monitor

STEP_SHIFT, SUPPORT_SHIFT = 1e-10, 1e-9  # of both blocks, in a step and in a solve on a support
ERROR_SHARE = 0.1  # of the point's errors, which a step's equations may leave
MOST_CORRECTIONS = 12


class QuadraticBarrier(Barrier):
    """The interior point of a QP.

    Attributes:
        balance: the size of the estimates over that of the values, which the shifts follow.
        caution: a factor on the shifts, which grows when pivots are lost to rounding.
    """

    def __init__(
        self, system: QuadraticNewton, lower: Floats, upper: Floats, correctors: int
    ) -> None:
        Barrier.__init__(self, system, lower, upper, correctors)
        self.system, self.quadratic = system, system.quadratic
        self.cols = self.quadratic.cols
        self.balance = self.caution = self.largest_estimate = 1.0

    def begin(self, monitor: Monitor) -> None:
        """Finds the least objective plus ½|v − v₀|² on the rows, and shifts it well inside."""
        for j in range(self.entries):
            self.value[j] = min(max(0.0, self.lower[j]), self.upper[j])
            self.system.diagonal[j] = native.INF if self.is_fixed[j] else 1.0
        self.system.column_shift, self.system.row_shift = 0.0, 1e-8
        self.system.factorise(monitor)
        self.measure()
        self.system.solve(self.force, self.row_error, self.direction.value, self.trial.potential)
        for j in range(self.entries):
            self.value[j] += self.direction.value[j]
        self.measure()
        for j in range(self.entries):
            self.force[j] = -self.scaled.cost[j]
        for i in range(self.rows):
            self.row_error[i] = 0.0
        self.system.solve(self.force, self.row_error, self.direction.value, self.potential)
        if self.sides:
            self.move_inside()

    def move_inside(self) -> None:
        """Sets Mehrotra's slacks and prices. `direction.value` holds the negated estimates."""
        slack_shift, price_shift = 1e-2, 1e-2
        for k in range(self.sides):
            j = self.entry[k]
            self.slack[k] = self.sign[k] * (self.value[j] - self.end[k])
            self.price[k] = -self.sign[k] * self.direction.value[j]
            if self.upper[j] - self.lower[j] < native.INF:
                self.price[k] = max(self.price[k], 0.0)
            slack_shift = max(slack_shift, -1.5 * self.slack[k])
            price_shift = max(price_shift, -1.5 * self.price[k])
        products, slacks, prices = 0.0, 0.0, 0.0
        for k in range(self.sides):
            slacks += self.slack[k] + slack_shift
            prices += self.price[k] + price_shift
            products += (self.slack[k] + slack_shift) * (self.price[k] + price_shift)
        for k in range(self.sides):
            self.slack[k] += slack_shift + 0.5 * products / prices
            self.price[k] += price_shift + 0.5 * products / slacks
        self.measure()

    def measure(self) -> None:
        square, largest = 0.0, 0.0
        for j in range(self.cols):
            product = self.quadratic.column_times(j, self.value)
            self.scaled.cost[j] = self.quadratic.cost[j] + product
            square += product * self.value[j]
            largest = max(largest, abs(product), abs(self.quadratic.cost[j]))
        for i in range(self.rows):
            largest = max(largest, abs(self.potential[i]))
        Barrier.measure(self)
        self.objective -= 0.5 * square
        self.bound -= 0.5 * square
        self.largest_estimate = largest

    def set_diagonal(self) -> None:
        Barrier.set_diagonal(self)
        self.set_shifts(STEP_SHIFT)

    def set_shifts(self, shift: float) -> None:
        if self.system.factors.lost:
            self.caution = min(10.0 * self.caution, 1e4)
        balance = (self.largest_estimate + 1e-6) / (self.largest_value + 1e-6)
        self.balance = min(max(balance, 1e-8), 1e8)
        self.system.column_shift = shift * self.caution * self.balance
        self.system.row_shift = shift * self.caution / self.balance

    def refine(self) -> None:
        self.load_force(self.direction)
        allowed = max(ERROR_SHARE * self.primal_error, 1e-13 * self.largest_value, 1e-30)
        in_columns = max(ERROR_SHARE * self.dual_error, 1e-12 * self.largest_estimate, 1e-30)
        self.system.column_weight = allowed / in_columns
        move, turn, solves = self.direction.value, self.direction.potential, self.system.solves
        self.system.refine(self.force, self.row_error, move, turn, allowed)
        if self.system.solves > solves:
            self.complete(self.direction)

    def suggested_support(self) -> tuple[Bytes, Floats]:
        """Returns a flag for each entry that seems free, and each entry's unscaled value."""
        owner: list[Any] = []
        flags, values = np.empty(self.entries, np.uint8), np.empty(self.entries)
        flag, value = native.octets(owner, flags), native.floats(owner, values)
        for j in range(self.entries):
            flag[j] = native.one_if(self.leaning[j] == 0.0 and not self.is_fixed[j])
            end = self.lower[j] if self.leaning[j] > 0.0 else self.upper[j]
            value[j] = (self.value[j] if flag[j] else end) * self.scaled.unit[j]
        return flags, values

    def pseudoplan(self, monitor: Monitor, rounds: int) -> tuple[Floats, Floats]:
        """Returns x and u for the suggested support, unscaled, by one more factorisation.

        Where that support leaves them open, the shifts keep them near the interior point, and so
        within their bounds (Mehrotra and Ye, 1993). Each further round first changes the entries
        that came out on the wrong side.
        """
        value, potential, diagonal = self.trial.value, self.trial.potential, self.system.diagonal
        for j in range(self.entries):
            value[j] = self.value[j]
        for i in range(self.rows):
            potential[i] = self.potential[i]
        self.set_shifts(SUPPORT_SHIFT)
        for _ in range(rounds):
            for j in range(self.entries):
                diagonal[j] = 1e-40
                if self.leaning[j] != 0.0 or self.is_fixed[j]:
                    diagonal[j] = native.INF
                    value[j] = self.lower[j] if self.leaning[j] > 0.0 else self.upper[j]
            self.system.factorise(monitor)
            self.solve_on_support(value, potential)
            self.misplaced = self.change_misplaced(value, potential)
            if self.misplaced == 0 or self.misplaced > 0.1 * self.entries + 3:
                break
        for i in range(self.rows):
            end = self.lower[self.cols + i] if potential[i] > 0.0 else self.upper[self.cols + i]
            if diagonal[self.cols + i] < native.INF or abs(end) == native.INF:
                potential[i] = 0.0
        self.system.factors.lost = 0
        return self.scaled.unscaled_columns(value), self.scaled.unscaled_potentials(potential)

    def solve_on_support(self, value: native.Floats, potential: native.Floats) -> None:
        """Corrects the free values and the potentials until their errors stop falling."""
        start, index, coefficient = self.scaled.start, self.scaled.index, self.scaled.value
        move, turn, error = self.direction.value, self.direction.potential, self.system.pivot
        before = native.INF
        for _ in range(MOST_CORRECTIONS):
            primal, dual = 0.0, 0.0
            for i in range(self.rows):
                error[i] = 0.0
            for j in range(self.entries):
                estimate = self.quadratic.cost[j]
                estimate += self.quadratic.column_times(j, value) if j < self.cols else 0.0
                for p in range(start[j], start[j + 1]):
                    error[index[p]] -= value[j] * coefficient[p]
                    estimate -= coefficient[p] * potential[index[p]]
                self.force[j] = -estimate
                dual = max(dual, abs(estimate) if self.system.diagonal[j] < native.INF else 0.0)
            for i in range(self.rows):
                primal = max(primal, abs(error[i]))
            size = max(
                primal / (self.largest_value + 1e-30), dual / (self.largest_estimate + 1e-30)
            )
            if size < 1e-15 or size > 0.7 * before:
                return
            before = size
            self.system.solve(self.force, error, move, turn)
            for j in range(self.entries):
                value[j] += move[j]
            for i in range(self.rows):
                potential[i] += turn[i]

    def change_misplaced(self, value: native.Floats, potential: native.Floats) -> int:
        """Holds the entries that passed a bound, frees those with wrong estimates, and counts."""
        count = 0
        for j in range(self.entries):
            before = self.leaning[j]
            if self.is_fixed[j]:
                continue
            if before * self.force[j] > 1e-13 * self.largest_estimate:
                self.leaning[j] = 0.0
            elif (
                max(self.lower[j] - value[j], value[j] - self.upper[j]) > 1e-14 * self.largest_value
            ):
                self.leaning[j] = 1.0 if value[j] < self.lower[j] else -1.0
            count += native.one_if(self.leaning[j] != before)
        return count

    def potentials(self) -> Floats:
        """Returns the unscaled potentials, with zero for any that points at an infinite bound."""
        potential = self.trial.potential
        for i in range(self.rows):
            end = (
                self.lower[self.cols + i] if self.potential[i] > 0.0 else self.upper[self.cols + i]
            )
            potential[i] = self.potential[i] if abs(end) < native.INF else 0.0
        return self.scaled.unscaled_potentials(potential)
