"""Cheap steps towards a plan and potentials: the primal-dual hybrid gradient method.

One step T is  x⁺ = clip(x − τ(c − Aᵀu)),  then  u⁺ = u + σ(clip(z − u/σ) − z)  with z = A(2x⁺ − x).
The step sizes are diagonal (Pock and Chambolle, 2011). The iterate is w ← ((k + 1)(2Tw − w) + w₀) /
(k + 2), Halpern's average of the reflected step, restarted whenever it has gained enough (Lu and
Yang, 2024). A restart also rebalances τ against σ by how far x and u have travelled.
"""

import numpy as np

from adaptive_lp.core import native
from adaptive_lp.core.form import Form
from adaptive_lp.core.form_view import FormView
from adaptive_lp.core.native import Floats
from adaptive_lp.core.tolerances import FAR

POWER_STEPS = 3


class FirstOrder(FormView):
    """The iteration. `x` and `potentials` hold the latest Tw, with valid bounds and signs."""

    def __init__(self, form: Form, x: Floats, potentials: Floats, balance: float) -> None:
        """`balance` weighs the primal step against the dual. Zero takes it from the data."""
        FormView.__init__(self, form)
        self.x, self.potentials = x.copy(), potentials.copy()
        self.next_x = native.floats(self.owner, self.x)
        self.next_u = native.floats(self.owner, self.potentials)
        self.now_x = native.floats(self.owner, x.copy())
        self.now_u = native.floats(self.owner, potentials.copy())
        self.anchor_x = native.floats(self.owner, x.copy())
        self.anchor_u = native.floats(self.owner, potentials.copy())
        self.tau = native.floats(self.owner, np.empty(self.cols))
        self.sigma = native.floats(self.owner, np.zeros(self.rows))
        self.activity = native.floats(self.owner, np.zeros(self.rows))
        self.steps = 0
        self.since_restart = 0
        self.first_residual = 0.0
        self.residual = 0.0
        thread = native.release_gil()
        self.choose_sizes()
        native.acquire_gil(thread)
        self.balance = balance if balance > 0.0 else self.natural_balance()

    def choose_sizes(self) -> None:
        """Sets τ and σ to the inverse column and row sums of |A|, after equilibration."""
        start, index, value = self.start, self.index, self.value
        row_factor, sigma = self.activity, self.sigma
        for p in range(start[self.cols]):
            row_factor[index[p]] = max(row_factor[index[p]], abs(value[p]))
        for i in range(self.rows):
            row_factor[i] = 1.0 / row_factor[i] if row_factor[i] > 0.0 else 1.0
        has_negatives = 0
        for j in range(self.cols):
            largest, total = 0.0, 0.0
            for p in range(start[j], start[j + 1]):
                largest = max(largest, abs(value[p]) * row_factor[index[p]])
                total += abs(value[p]) * row_factor[index[p]]
                has_negatives |= native.one_if(value[p] < 0.0)
            factor = 1.0 / largest if largest > 0.0 else 1.0
            self.tau[j] = factor / total if total > 0.0 else 1.0
            for p in range(start[j], start[j + 1]):
                sigma[index[p]] += abs(value[p]) * factor
        for i in range(self.rows):
            sigma[i] = row_factor[i] / sigma[i] if sigma[i] > 0.0 else 1.0
        # The sums bound the scaled norm by one, which mixed signs can undercut by far.
        self.length = max(0.99, 0.75 / max(self.scaled_norm(), 1e-3)) if has_negatives else 0.99

    def scaled_norm(self) -> float:
        """Estimates the norm of √σ A √τ by a few steps of the power method."""
        start, index, value = self.start, self.index, self.value
        u, z = self.now_u, self.activity
        for i in range(self.rows):
            z[i] = (1.0 + i * 37 % 11) / native.sqrt(self.sigma[i])
        size = 0.0
        for turn in range(POWER_STEPS + 1):
            size = 0.0
            for i in range(self.rows):
                size += z[i] * z[i] * self.sigma[i]
            size = native.sqrt(size)
            if turn == POWER_STEPS or not size > 0.0:
                break
            for i in range(self.rows):
                u[i] = z[i] * self.sigma[i] / size
                z[i] = 0.0
            for j in range(self.cols):
                total = 0.0
                for p in range(start[j], start[j + 1]):
                    total += value[p] * u[index[p]]
                total *= self.tau[j]
                for p in range(start[j], start[j + 1]):
                    z[index[p]] += value[p] * total
        for i in range(self.rows):
            u[i] = self.anchor_u[i]
        return native.sqrt(size)

    def natural_balance(self) -> float:
        """Returns the size of the costs divided by the size of the bounds."""
        costs, sides, boxes = 0.0, 0.0, 0.0
        for j in range(self.cols):
            costs += self.cost[j] * self.cost[j] * self.tau[j]
            width = self.upper[j] - self.lower[j]
            boxes += width * width / self.tau[j] if width < FAR else 0.0
        for i in range(self.rows):
            low, high = abs(self.lower[self.cols + i]), abs(self.upper[self.cols + i])
            side = max(low if low < FAR else 0.0, high if high < FAR else 0.0)
            sides += side * side * self.sigma[i]
        sides = sides if sides > 0.0 else boxes
        return 0.25 * native.sqrt(costs / sides) if costs > 0.0 and sides > 0.0 else 1.0

    def run(self, steps: int) -> None:
        thread = native.release_gil()
        for _ in range(steps):
            self.step()
        native.acquire_gil(thread)

    def step(self) -> None:
        pull = 1.0 / (self.since_restart + 2.0)
        residual = self.balance * self.step_columns(pull)
        residual += self.step_rows(pull) / self.balance
        if self.since_restart == 0:
            self.first_residual = residual
        self.steps += 1
        self.since_restart += 1
        # The residuals are squares.
        has_gained = native.one_if(residual < 0.04 * self.first_residual)
        has_turned = native.one_if(self.residual < residual < 0.25 * self.first_residual)
        if has_gained or has_turned or self.since_restart >= 8 + 0.36 * self.steps:
            self.restart()
        self.residual = residual

    def step_columns(self, pull: float) -> float:
        start, index, value = self.start, self.index, self.value
        cost, lower, upper, tau = self.cost, self.lower, self.upper, self.tau
        now, anchor, after, u, z = self.now_x, self.anchor_x, self.next_x, self.now_u, self.activity
        for i in range(self.rows):
            z[i] = 0.0
        length, moved = self.length / self.balance, 0.0
        for j in range(self.cols):
            estimate = cost[j]
            for p in range(start[j], start[j + 1]):
                estimate -= value[p] * u[index[p]]
            x = min(max(now[j] - length * tau[j] * estimate, lower[j]), upper[j])
            after[j] = x
            moved += (x - now[j]) * (x - now[j]) / tau[j]
            reflected = 2.0 * x - now[j]
            now[j] = reflected + pull * (anchor[j] - reflected)
            if reflected != 0.0:
                for p in range(start[j], start[j + 1]):
                    z[index[p]] += value[p] * reflected
        return moved

    def step_rows(self, pull: float) -> float:
        now, moved = self.now_u, 0.0
        for i in range(self.rows):
            sigma = self.length * self.balance * self.sigma[i]
            aim = self.activity[i] - now[i] / sigma
            u = sigma * (min(max(aim, self.lower[self.cols + i]), self.upper[self.cols + i]) - aim)
            self.next_u[i] = u
            moved += (u - now[i]) * (u - now[i]) / self.sigma[i]
            reflected = 2.0 * u - now[i]
            now[i] = reflected + pull * (self.anchor_u[i] - reflected)
        return moved

    def measure(self) -> float:
        """Returns the relative duality gap, ignoring primal and dual infeasibility.

        Sets `objective` and `bound`, and `doubt` to what that infeasibility is worth at the present
        potentials and values.
        """
        objective, bound, doubt, z = 0.0, 0.0, 0.0, self.activity
        for i in range(self.rows):
            z[i] = 0.0
        for j in range(self.cols + self.rows):
            if j < self.cols:
                value, estimate = self.next_x[j], self.cost[j]
                objective += estimate * value
                for p in range(self.start[j], self.start[j + 1]):
                    estimate -= self.value[p] * self.next_u[self.index[p]]
                    z[self.index[p]] += self.value[p] * value
            else:
                value, estimate = z[j - self.cols], self.next_u[j - self.cols]
                doubt += abs(estimate) * max(self.lower[j] - value, value - self.upper[j], 0.0)
            end = self.lower[j] if estimate > 0.0 else self.upper[j]
            bound += estimate * end if abs(end) < FAR else 0.0
            doubt += 0.0 if abs(end) < FAR else abs(estimate * value)
        self.objective, self.bound = objective + self.form.offset, bound + self.form.offset
        self.doubt, size = doubt, abs(objective) + abs(bound)
        return abs(objective - bound) / size if size > 0.0 else 1.0

    def restart(self) -> None:
        primal, dual = 0.0, 0.0
        for j in range(self.cols):
            change = self.next_x[j] - self.anchor_x[j]
            primal += change * change / self.tau[j]
            self.anchor_x[j] = self.next_x[j]
            self.now_x[j] = self.next_x[j]
        for i in range(self.rows):
            change = self.next_u[i] - self.anchor_u[i]
            dual += change * change / self.sigma[i]
            self.anchor_u[i] = self.next_u[i]
            self.now_u[i] = self.next_u[i]
        if primal > 0.0 and dual > 0.0:
            ratio = native.sqrt(native.sqrt(dual / primal) / self.balance)
            self.balance *= min(max(ratio, 0.1), 10.0)
        self.since_restart = 0
