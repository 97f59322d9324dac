"""A support, and what it determines: potentials, estimates and the pseudoplan.

The support's columns and the rows outside it are *basic*: each has a slot in the factors, and its
value solves [A −I] χ = 0. Every other entry is *held*, as a rule at the bound that its estimate
points at. Costs and bounds here are working copies, which perturbations and shifts may change.
"""

from typing import Any

import numpy as np

from adaptive_lp.core import native, scans
from adaptive_lp.core.native import Bytes, Floats
from adaptive_lp.core.tolerances import FAR
from adaptive_lp.engine import codes
from adaptive_lp.linalg import exact
from adaptive_lp.linalg.factors import Factors
from adaptive_lp.linalg.scaled_form import ScaledForm
from adaptive_lp.linalg.vector import Vector

MAGNIFIED = 1024.0  # a residual, or the solve would drop it as noise


class WorkingSupport:
    """The current support with its LU factors, working costs and bounds, in scaled units."""

    def __init__(self, scaled: ScaledForm, seed: int = 0) -> None:
        self.owner: list[Any] = []
        self.scaled = scaled
        self.rows, self.cols, self.entries = scaled.rows, scaled.cols, scaled.entries
        self.factors = Factors(scaled.rows, scaled.starts, scaled.indices, scaled.values)
        self.vector = Vector(self.factors.capacity)
        self.potential = native.zero_floats(self.owner, self.rows)
        # By entry. `value` is kept up to date for held entries only.
        self.cost = native.zero_floats(self.owner, self.entries)
        self.lower = native.new_floats(self.owner, self.entries)
        self.upper = native.new_floats(self.owner, self.entries)
        self.value = native.zero_floats(self.owner, self.entries)
        self.estimate = native.zero_floats(self.owner, self.entries)
        self.freedom = native.zero_octets(self.owner, self.entries)
        self.slot_of = native.new_ints(self.owner, self.entries)
        # By slot. `weight` approximates the squared length of that row of B⁻¹.
        self.value_at = native.zero_floats(self.owner, self.factors.capacity)
        self.lower_at = native.zero_floats(self.owner, self.factors.capacity)
        self.upper_at = native.zero_floats(self.owner, self.factors.capacity)
        self.weight_at = native.floats(self.owner, scans.filled(self.factors.capacity, 1.0))
        self.weight_of_member = native.new_floats(self.owner, self.rows)
        self.bound_tolerance = 1e-7
        self.sign_tolerance = 1e-7
        self.costs_differ = False
        self.bounds_differ = False
        self.jumps = 0  # changes of support other than by `exchange`
        self.repairs = 0
        self.iterations = 0
        self.seed = 1 + seed * 1327217885 % 2147483646  # spread over the generator's range
        for j in range(self.entries):
            self.slot_of[j] = -1 if j < self.cols else 0

    def random(self) -> float:
        """Returns the next number in [0, 1) of a fixed sequence (Park and Miller's generator)."""
        self.seed = self.seed * 48271 % 2147483647
        return self.seed / 2147483647.0

    def set_support(self, flags: Bytes) -> None:
        """Makes the first `rows` flagged entries basic. `factorise` drops dependent ones."""
        owner: list[Any] = []
        basis = native.octets(owner, flags)
        count = 0
        for j in range(self.entries):
            is_taken = native.one_if(basis[j] != 0 and count < self.rows)
            self.slot_of[j] = is_taken - 1
            count += is_taken
        self.weight_at[0] = 1.0
        self.factors.is_usable = False
        self.jumps += 1

    def basis(self) -> Bytes:
        owner: list[Any] = []
        flags = native.octet_array(self.entries)
        flag = native.octets(owner, flags)
        for j in range(self.entries):
            flag[j] = native.one_if(self.slot_of[j] >= 0)
        return flags

    def weights(self) -> Floats:
        """Returns each entry's dual steepest-edge weight, which is 1 for a held entry."""
        owner: list[Any] = []
        result = np.ones(self.entries)
        weight = native.floats(owner, result)
        for j in range(self.entries):
            if self.slot_of[j] >= 0:
                weight[j] = self.weight_at[self.slot_of[j]]
        return result

    def set_weights(self, weights: Floats) -> None:
        """Sets the edge weights from an array by entry. The support must be factorised."""
        owner: list[Any] = []
        weight = native.floats(owner, weights)
        for j in range(self.entries):
            if self.slot_of[j] >= 0:
                self.weight_at[self.slot_of[j]] = weight[j]

    def factorise(self) -> bool:
        """Factorises the support, and repairs it if singular. False if the factors must grow."""
        members = 0
        for j in range(self.entries):
            if self.slot_of[j] >= 0 and members < self.rows:
                self.factors.order.member[members] = j
                self.weight_of_member[members] = self.weight_at[self.slot_of[j]]
                members += 1
        self.factors.order.members = members
        if not self.factors.factorise():
            return False
        rank = self.factors.order.pivots
        if rank < self.rows:
            self.repairs += 1
            self.jumps += 1
            for k in range(members):
                if self.factors.order.slot_of_member[k] < 0:
                    j = self.factors.order.member[k]
                    self.value[j] = self.value_at[self.slot_of[j]]
                    self.slot_of[j] = -1
                    self.hold_near(j, self.value[j])
        for slot in range(self.rows):
            j = self.factors.column_at[slot]
            self.slot_of[j] = slot
            self.freedom[j] = 0
            self.lower_at[slot] = self.lower[j]
            self.upper_at[slot] = self.upper[j]
            is_old = native.one_if(slot < rank)
            member = self.factors.order.member_at[slot] if is_old else 0
            self.weight_at[slot] = self.weight_of_member[member] if is_old else 1.0
        return True

    def ensure_factors(self, is_fresh_needed: bool) -> None:
        if self.factors.is_usable and not (is_fresh_needed and self.factors.slots > self.rows):
            return
        while True:
            thread = native.release_gil()
            is_done = self.factorise()
            native.acquire_gil(thread)
            if is_done:
                return
            self.factors.grow()

    def hold_at(self, j: int, is_upper: bool) -> None:
        self.value[j] = self.upper[j] if is_upper else self.lower[j]
        if self.lower[j] == self.upper[j]:
            self.freedom[j] = 0
        else:
            self.freedom[j] = codes.FALL if is_upper else codes.RISE

    def hold_near(self, j: int, target: float) -> None:
        """Holds entry j at its bound nearest the target, or at zero if both bounds are huge."""
        low, high = self.lower[j], self.upper[j]
        if low < -FAR and high > FAR and low < target < high:
            self.value[j] = 0.0
            self.freedom[j] = codes.RISE + codes.FALL
        else:
            self.hold_at(j, low == -native.INF or high - target < target - low)

    def hold_all_near(self, targets: native.Floats) -> None:
        for j in range(self.entries):
            if self.slot_of[j] < 0:
                self.hold_near(j, targets[j])

    def restore_costs(self) -> None:
        for j in range(self.entries):
            self.cost[j] = self.scaled.cost[j]
        self.costs_differ = False

    def restore_bounds(self) -> None:
        for j in range(self.entries):
            self.lower[j] = self.scaled.lower[j]
            self.upper[j] = self.scaled.upper[j]
        self.bounds_differ = False
        self.follow_bounds()

    def follow_bounds(self) -> None:
        """After a change of bounds, holds each entry on the same side as before, if it can."""
        for j in range(self.entries):
            slot = self.slot_of[j]
            if slot >= 0:
                self.lower_at[slot] = self.lower[j]
                self.upper_at[slot] = self.upper[j]
            elif self.freedom[j] == codes.RISE and self.lower[j] > -native.INF:
                self.hold_at(j, False)
            elif self.freedom[j] == codes.FALL and self.upper[j] < native.INF:
                self.hold_at(j, True)
            else:
                self.hold_near(j, self.value[j])

    def compute_pseudoplan(self) -> None:
        """Solves [A −I] χ = 0 for the basic entries."""
        start, index, value = self.scaled.start, self.scaled.index, self.scaled.value
        residual, slot_of_row = self.vector.value, self.factors.order.slot_of_row
        for slot in range(self.factors.slots):
            self.value_at[slot] = 0.0
        self.vector.clear()
        for j in range(self.entries):
            amount = self.value[j] if self.slot_of[j] < 0 else 0.0
            if amount != 0.0:
                for p in range(start[j], start[j + 1]):
                    residual[slot_of_row[index[p]]] -= amount * value[p]
        self.add_to_pseudoplan(1.0)

    def refine_pseudoplan(self) -> None:
        """Corrects the basic entries by B⁻¹ times the residual, taken in twice the precision."""
        start, index, value = self.scaled.start, self.scaled.index, self.scaled.value
        residual, slot_of_row = self.vector.value, self.factors.order.slot_of_row
        error = self.weight_of_member  # which only factorising needs
        self.vector.clear()
        for slot in range(self.rows):
            error[slot] = 0.0
        for j in range(self.entries):
            amount = -self.value[j] if self.slot_of[j] < 0 else -self.value_at[self.slot_of[j]]
            if amount != 0.0:
                for p in range(start[j], start[j + 1]):
                    slot, term = slot_of_row[index[p]], amount * value[p]
                    error[slot] += exact.product_error(amount, value[p])
                    error[slot] += exact.sum_error(residual[slot], term)
                    residual[slot] += term
        for slot in range(self.rows):
            residual[slot] = MAGNIFIED * (residual[slot] + error[slot])
        self.add_to_pseudoplan(1.0 / MAGNIFIED)

    def add_to_pseudoplan(self, factor: float) -> None:
        self.vector.list_nonzeros(self.rows)
        self.factors.solve(self.vector, False)
        for k in range(self.vector.count):
            slot = self.vector.index[k]
            self.value_at[slot] += factor * self.vector.value[slot]
        self.factors.work += 2.0 * self.entries

    def compute_estimates(self) -> None:
        for i in range(self.rows):
            self.potential[i] = 0.0
        self.vector.clear()
        for slot in range(self.factors.slots):
            j = self.factors.column_at[slot]
            self.vector.value[slot] = self.cost[j] if j >= 0 else 0.0
        self.add_to_potentials(1.0)

    def refine_estimates(self) -> None:
        """After `compute_estimates`, corrects the potentials by B⁻ᵀ times their residual."""
        self.vector.clear()
        for slot in range(self.factors.slots):
            j = self.factors.column_at[slot]
            if j >= 0:
                self.vector.value[slot] = MAGNIFIED * self.exact_estimate(j)
        self.add_to_potentials(1.0 / MAGNIFIED)

    def add_to_potentials(self, factor: float) -> None:
        self.vector.list_nonzeros(self.factors.slots)
        self.factors.solve_transposed(self.vector, False)
        for k in range(self.vector.count):
            slot = self.vector.index[k]
            self.potential[self.factors.order.row_at[slot]] += factor * self.vector.value[slot]
        for i in range(self.rows):
            if self.slot_of[self.cols + i] >= 0:
                self.potential[i] = -self.cost[self.cols + i]
        for j in range(self.entries):
            self.estimate[j] = self.cost[j] - self.priced(j) if self.slot_of[j] < 0 else 0.0
        self.factors.work += self.scaled.start[self.entries] + 3.0 * self.entries

    def priced(self, j: int) -> float:
        index, value, potential = self.scaled.index, self.scaled.value, self.potential
        total = 0.0
        for p in range(self.scaled.start[j], self.scaled.start[j + 1]):
            total += value[p] * potential[index[p]]
        return total

    def exact_estimate(self, j: int) -> float:
        """Returns entry j's estimate, summed in twice the precision for iterative refinement."""
        total, error = self.cost[j], 0.0
        for p in range(self.scaled.start[j], self.scaled.start[j + 1]):
            a, u = -self.scaled.value[p], self.potential[self.scaled.index[p]]
            error += exact.product_error(a, u) + exact.sum_error(total, a * u)
            total += a * u
        return native.number(total + error)

    def wrongness(self, j: int) -> float:
        """Returns entry j's dual infeasibility: the gain per unit of a move that it may make."""
        rise = -self.estimate[j] if self.freedom[j] & 1 else 0.0
        fall = self.estimate[j] if self.freedom[j] & 2 else 0.0
        return max(rise, fall)

    def count_wrong_signs(self) -> int:
        count = 0
        for j in range(self.entries):
            count += native.one_if(self.wrongness(j) > self.sign_tolerance)
        return count

    def count_endless_signs(self) -> int:
        """Counts the estimates of the wrong sign that point at an infinite bound."""
        count = 0
        for j in range(self.entries):
            end = self.lower[j] if self.estimate[j] > 0.0 else self.upper[j]
            count += native.one_if(
                self.wrongness(j) > self.sign_tolerance and abs(end) == native.INF
            )
        return count

    def count_violations(self) -> int:
        count = 0
        for slot in range(self.factors.slots):
            value = self.value_at[slot]
            excess = max(self.lower_at[slot] - value, value - self.upper_at[slot])
            count += native.one_if(
                excess > self.bound_tolerance and self.factors.column_at[slot] >= 0
            )
        return count

    def mend_signs(self, may_shift: bool) -> int:
        """Moves each held entry to the bound that its estimate points at.

        Returns the number of entries for which that bound is infinite. With `may_shift`, their
        costs are shifted until their estimates have the right sign.
        """
        count = 0
        for j in range(self.entries):
            if self.wrongness(j) <= self.sign_tolerance:
                continue
            sign = 1.0 if self.estimate[j] > 0.0 else -1.0
            if abs(self.lower[j] if sign > 0.0 else self.upper[j]) < native.INF:
                self.hold_at(j, sign < 0.0)
                continue
            count += 1
            if may_shift:
                margin = self.sign_tolerance * (1.0 + self.random())
                self.shift_estimate(j, 0.0 if self.freedom[j] == 3 else -sign * margin)
        return count

    def shift_estimate(self, j: int, target: float) -> None:
        self.cost[j] += target - self.estimate[j]
        self.estimate[j] = target
        self.costs_differ = True

    def exchange(self, slot: int, entering: int, pivot: float, value: float) -> int:
        """Makes a held entry basic, at `value`, in place of the one at `slot`. Returns its slot."""
        self.slot_of[self.factors.column_at[slot]] = -1
        self.value_at[slot] = 0.0
        self.lower_at[slot] = 0.0
        self.upper_at[slot] = 0.0
        new_slot = self.factors.update(slot, entering, pivot)
        self.slot_of[entering] = new_slot
        self.freedom[entering] = 0
        self.estimate[entering] = 0.0
        self.value_at[new_slot] = value
        self.lower_at[new_slot] = self.lower[entering]
        self.upper_at[new_slot] = self.upper[entering]
        self.iterations += 1
        return new_slot

    def is_worn(self) -> bool:
        """Whether to refactorise: the updates have now cost as much as new factors would."""
        afresh = self.factors.factor_work + self.scaled.start[self.entries] + 10.0 * self.entries
        return not self.factors.is_usable or self.factors.update_work > afresh

    def gather_pseudoplan(self) -> None:
        """Copies the basic values into `value`, which then holds every entry of the pseudoplan."""
        for slot in range(self.factors.slots):
            if self.factors.column_at[slot] >= 0:
                self.value[self.factors.column_at[slot]] = self.value_at[slot]

    def bound(self) -> float:
        """Returns the pseudoplan's objective under the working costs."""
        self.gather_pseudoplan()
        total = 0.0
        for j in range(self.entries):
            total += self.cost[j] * self.value[j]
        return total

    def pseudoplan(self) -> Floats:
        """Returns the pseudoplan's columns, unscaled."""
        self.gather_pseudoplan()
        return self.scaled.unscaled_columns(self.value)

    def potentials(self) -> Floats:
        """Returns the potentials, unscaled, from the rows' estimates, which every step updates."""
        for i in range(self.rows):
            self.potential[i] = self.estimate[self.cols + i] - self.cost[self.cols + i]
        return self.scaled.unscaled_potentials(self.potential)
